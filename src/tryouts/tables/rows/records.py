"""A table's rows in one standard form, with their numbers read.

The columns are `item` and `value`; `cost`, `scenario`, `weight` and `spread` where used; `column`,
the header that a wide table's value stood under; and `@name` for each of the others. With a time or
predictors there are also `row`, a row's place in its table, and `time`, as it was spelt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from tryouts.data.scenarios import gaps_are_results
from tryouts.tables.cells.lists import separator_of, split
from tryouts.tables.cells.numbers import Spelling
from tryouts.tables.cells.texts import without_missing
from tryouts.tables.cells.typed import TYPED, has_tags
from tryouts.tables.columns.layout import Layout
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.numbers import NumberReader
from tryouts.tables.rows.sections import as_one_table
from tryouts.tables.rows.sifting import Piece, Sieve, empty_label, labels

ATTRIBUTE = "@"
"""Starts the name of each other column, so that none collides with a standard one."""
PREDICTOR = "#"
"""Starts the name of a numeric predictor's floats, which stand beside its text."""


@dataclass
class Records:
    table: Table
    layout: Layout
    request: Request
    spellings: dict[str, Spelling] = field(default_factory=dict)
    """What each numeric role has shown so far, and each attribute that holds typed numbers."""

    def __post_init__(self) -> None:
        self.table.check_cells(self.layout.with_roles, self.request.empty_words)
        self.sieve = Sieve(self.table, self.layout, self.request)

    def whole(self) -> pl.DataFrame:
        return self._standard(list(self.sieve.pieces()))

    def in_pieces(self, rows: int) -> Iterator[pl.DataFrame]:
        """About so many observations at a time. A piece keeps the conventions of those before."""
        held: list[Piece] = []
        for piece in self.sieve.pieces():
            held.append(piece)
            if sum(len(one.cells.values) for one in held) >= rows:
                yield self._standard(held)
                held = []
        if held:
            yield self._standard(held)

    def name(self, at: int) -> str:
        return self.table.header[at].strip()

    def place(self, row: int, column: str) -> str:
        return f'{self.sieve.place(row)}, column "{column}"'

    def some_ids(self) -> frozenset[str]:
        if self.request.costs is None or self.layout.owners:
            return frozenset(self.layout.owners)
        return frozenset(self.sieve.ids(self.table.sample).drop_nulls())

    def _standard(self, pieces: list[Piece]) -> pl.DataFrame:
        piece, layout = Piece.stacked(pieces, self.table.parsed_decimal), self.layout
        with as_one_table(self.table, self.request.missing_words):
            numbers = NumberReader(self.sieve, self.spellings).of(piece)
        self._note_typed(piece)
        per_row = {"item": piece.ids} | {role: numbers.pop(role) for role in layout.amounts}
        if layout.scenario is not None:
            cells = piece.frame[str(layout.scenario)]
            per_row["scenario"] = labels(cells, untidy=self.table.is_untidy())
        if layout.time is not None:
            per_row["time"] = piece.frame[str(layout.time)]
        per_row |= {ATTRIBUTE + self.name(at): piece.frame[str(at)] for at in layout.others}
        rows = pl.DataFrame(per_row)
        if self.request.has_history:
            rows = rows.with_row_index("row", piece.start)
        if piece.cells.rows is not None:
            rows = rows[piece.cells.rows]
        rows = self._with_headers(rows.with_columns(**numbers), piece)
        if layout.lists_hits:
            return _one_hit_each(rows, self.request.missing_words)
        for role, at in (("scenario", layout.scenario), ("spread", layout.spread)):
            if (
                at is not None
                and (bare := rows[role].is_null() & rows["value"].is_not_null()).any()
            ):
                row = piece.cells.position(bare.arg_true()[0])[0]
                raise empty_label(self.sieve.place(piece.start + row, at))
        if layout.owners and self.request.is_priced_elsewhere:
            rows = rows.drop("cost", strict=False)
        return _with_labels(rows, keep_tasks=gaps_are_results(self.request.gaps))

    def _note_typed(self, piece: Piece) -> None:
        for at in self.layout.others if self.table.parsed_decimal == TYPED else ():
            if (other := piece.frame[str(at)]).dtype.is_numeric() or has_tags(other):
                self.spellings[ATTRIBUTE + self.name(at)] = Spelling(is_typed=True)

    def _with_headers(self, rows: pl.DataFrame, piece: Piece) -> pl.DataFrame:
        """In a wide table, with what the header above each value says."""
        layout = self.layout
        if layout.owners:
            owners = pl.Series(layout.owners)[piece.cells.places]
            return rows.with_columns(scenario="item", item=owners).drop_nulls("scenario")
        if len(layout.values) < 2:
            return rows
        names = pl.Series([self.name(at) for at in layout.values])[piece.cells.places]
        role = "column"
        if self.request.has_scenarios and layout.scenario is None:
            role = "scenario"
        rows = rows.with_columns(names.alias(role))
        if "cost" in rows and self.request.cost_rule and not self.request.has_history:
            # In an average, a row's cost counts once, however many of its cells are filled.
            is_first = pl.Series(np.diff(piece.cells.owners, prepend=-1) > 0)
            rows = rows.with_columns(pl.when(is_first).then("cost").name.keep())
        is_timed = self.request.time is not None and layout.time is None
        return rows.with_columns(time=role) if is_timed else rows


def _with_labels(rows: pl.DataFrame, *, keep_tasks: bool) -> pl.DataFrame:
    """Where a gap counts as a result, a task counts even if no candidate stands beside it."""
    if not keep_tasks or "scenario" not in rows:
        return rows.drop_nulls("item")
    return rows.filter(pl.col("item").is_not_null() | pl.col("scenario").is_not_null())


def _one_hit_each(rows: pl.DataFrame, missing: frozenset[str]) -> pl.DataFrame:
    """A row for each pair of candidate and task that a cell lists, however often it is listed."""
    for role in ("item", "scenario"):
        if separator := separator_of(rows[role].unique()):
            lists = split(without_missing(rows[role], missing), separator)
            rows = rows.with_columns(lists.alias(role)).explode(role, empty_as_null=True)
    is_pair = pl.col("item").is_not_null() & pl.col("scenario").is_not_null()
    is_hit = is_pair & pl.struct("item", "scenario").is_first_distinct()
    return _with_labels(rows.with_columns(value=pl.when(is_hit).then(1.0)), keep_tasks=True)


def in_one_spelling(frames: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """Each attribute gets the name that it has in the first frame to hold it."""
    spelt: dict[str, str] = {}
    renamed = []
    for frame in frames:
        own = [name for name in frame.columns if name.startswith(ATTRIBUTE)]
        names = {spelt[folded(name)]: name for name in own if folded(name) in spelt}
        renamed.append(frame.rename({old: new for new, old in names.items() if new not in own}))
        spelt = {folded(name): name for name in own} | spelt
    return renamed


def unused_columns(rows: pl.DataFrame) -> dict[str, str]:
    """The attributes and a wide table's headers, each with the name that a setting would take."""
    names = (name for name in rows.columns if name.startswith(ATTRIBUTE) or name == "column")
    return {name: COLUMNS if name == "column" else name.removeprefix(ATTRIBUTE) for name in names}
