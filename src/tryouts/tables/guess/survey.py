"""What a table's cells show of its columns, as evidence for a suggestion."""

import re
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from tryouts.tables.cells.numbers import are_numerals, as_text, without_missing
from tryouts.tables.checks.dependence import LEAST_FILLED
from tryouts.tables.columns.header import Header
from tryouts.tables.guess import signs

_MOST_COLUMNS, _MOST_CELLS = 200, 2_000_000
"""Telling whether a column holds numbers takes a query, so advice looks at only so much."""
_TOWERING = 5
"""No one's marks are so many times the next best."""


@dataclass
class Survey:
    """Columns are given by their positions. `items` are those already known to hold the ids."""

    header: Header
    items: list[int]

    @cached_property
    def free(self) -> list[int]:
        return self.header.unused[:_MOST_COLUMNS]

    @cached_property
    def numeric(self) -> list[int]:
        """With any that has a slip among its numbers, so that reading it points to the slip."""
        filled = {at: self.cells(at).drop_nulls() for at in self.free}
        return [
            at
            for at, cells in filled.items()
            if len(cells) and self.header.is_mostly_numeric(at, cells)
        ]

    @cached_property
    def words(self) -> list[str]:
        return list(map(signs.words, self.header.names))

    def cells(self, at: int) -> pl.Series:
        columns = [piece[str(at)] for piece in self._pieces]
        if any(column.dtype.is_nested() or column.dtype == pl.Object for column in columns):
            return pl.Series([None] * sum(map(len, columns)), dtype=pl.String)
        return pl.concat(list(map(as_text, columns))).replace("", None)

    def written(self, at: int) -> pl.Series:
        return without_missing(self.cells(at), self.header.missing).drop_nulls().unique()

    def best(self, places: list[int], tiers: list[re.Pattern[str]]) -> int | None:
        """Within a tier, the shortest name: "Name" before "Name + ID"."""
        for tier in tiers:
            if named := [at for at in places if tier.search(self.words[at])]:
                return min(named, key=lambda at: len(self.words[at].split()))
        return None

    def along(self, item: int, sign: re.Pattern[str]) -> list[int]:
        """The columns so named that differ between a candidate's rows."""
        named = [at for at in self.free if at != item and sign.search(self.words[at])]
        return [at for at in named if self.varies(at, item)]

    def counts(self, at: int) -> bool:
        """Numbers under "samples" say how many, and under "sample" which."""
        return at in self.numeric and self.words[at].endswith("s")

    def is_unique(self, at: int) -> bool:
        return self._ids(at).drop_nulls().is_unique().all()

    def varies(self, at: int, item: int) -> bool:
        pairs = self._pairs(at, item)
        return len(pairs) > pairs["item"].n_unique()

    def is_shared(self, at: int, item: int) -> bool:
        pairs = self._pairs(at, item)
        levels, items = pairs["cell"].n_unique(), pairs["item"].n_unique()
        return len(pairs) > levels and len(pairs) >= LEAST_FILLED * levels * items

    def has_amounts(self, at: int) -> bool:
        """One is enough, since many may be yet to name their price."""
        cells = self.written(at)
        return (are_numerals(cells) | cells.str.contains(r"\p{Sc} ?\d")).any()

    def has_currency(self, at: int) -> bool:
        cells = self.cells(at).drop_nulls()
        return 2 * cells.str.contains(r"\p{Sc}").sum() > len(cells)

    def towers(self, label: str) -> bool:
        """Whether the row with this first cell is far above the others in every column."""
        is_own = self.cells(0).str.strip_chars().eq_missing(label)
        digits = [self.cells(at).str.replace_all(r"[^\d.]", "") for at in self.numeric]
        figures = pl.DataFrame([cells.cast(pl.Float64, strict=False) for cells in digits])
        is_above = pl.all().filter(is_own).max() > _TOWERING * pl.all().filter(~is_own).max()
        verdicts = figures.select(is_above).row(0) if figures.width else ()
        return verdicts.count(True) > 1 and False not in verdicts

    @cached_property
    def id_parts(self) -> list[int]:
        """The columns that were named as ids; or else a first name and a surname, if both exist."""
        if self.items:
            return self.items
        named = (
            [at for at in self.free if part.fullmatch(self.words[at]) and at not in self.numeric]
            for part in signs.NAME_PARTS
        )
        parts = [places[0] for places in named if places]
        return parts if len(parts) == len(signs.NAME_PARTS) else []

    def with_other_parts(self, item: int) -> list[int]:
        return self.id_parts if item in self.id_parts else [item]

    def _ids(self, item: int) -> pl.Series:
        parts = pl.DataFrame({str(at): self.cells(at) for at in self.with_other_parts(item)})
        joined = parts.select(pl.concat_str(pl.all(), separator="\n", ignore_nulls=True))
        return joined.to_series().replace("", None)

    def _pairs(self, at: int, item: int) -> pl.DataFrame:
        return pl.DataFrame({"item": self._ids(item), "cell": self.cells(at)}).drop_nulls().unique()

    @cached_property
    def _pieces(self) -> list[pl.DataFrame]:
        """More than the sample, in which a price may not have changed yet."""
        pieces: list[pl.DataFrame] = []
        for piece in self.header.table.pieces(()):
            pieces.append(piece)
            if sum(one.height * one.width for one in pieces) >= _MOST_CELLS:
                break
        return pieces or [self.header.table.sample]
