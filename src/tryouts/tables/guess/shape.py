"""What a table's cells show, measured once: of each column, and of one column within another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.support.arrays import Floats, Ints
from tryouts.tables.cells.dates import readings
from tryouts.tables.cells.numbers import rough_numbers
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.cells.typed import TAG, has_tags
from tryouts.tables.cells.words import success_first
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import Request
from tryouts.tables.vocabulary import PLACEHOLDERS, VERDICTS, Role

_MOST_ROWS = 50_000
"""More than a sample, in which a price may not have changed yet."""
_FEWEST_IN_GRID = 3


class Pairs(NamedTuple):
    """How many distinct pairs a column makes with a key."""

    least: int
    found: int
    by_chance: int


@dataclass(eq=False)
class Column:
    names: tuple[str, ...]
    """A first name and a surname make one column of two."""
    at: int
    cells: pl.Series
    numbers: Floats
    """NaN for a cell that is none."""
    words: tuple[str, ...] = ()
    """Where the numbers stand for two words: the likelier success, and then the other."""

    def __post_init__(self) -> None:
        self.name = " ".join(" ".join(self.names).split())  # A line break cannot be typed.
        self.labels = self.cells.drop_nulls().unique(maintain_order=True)
        self.codes: Ints = (self.cells.rank("dense").cast(pl.Int64) - 1).fill_null(-1).to_numpy()
        self.figures = np.sort(self.numbers[~np.isnan(self.numbers)])
        self.filled = self.cells.count()
        self.repeats = len(self.labels) < 0.9 * self.filled
        # A slip is no reason to overlook results, and many may be yet to name their price.
        self.is_numeric = len(self.figures) > (0 if Role.PRICE.fits(self.name) else self.filled / 2)
        self.is_whole = self.is_numeric and not (self.figures % 1).any()
        self.is_binary = self.is_whole and self.figures[0] >= 0 and self.figures[-1] <= 1
        self._pairs: dict[Column, Pairs] = {}

    @property
    def is_label(self) -> bool:
        """It may name something."""
        return not self.is_numeric or self.is_whole or self.is_code

    @cached_property
    def gist(self) -> bytes:
        """Alike for two columns that say the same in other words."""
        if self.is_numeric and not self.is_code:
            return self.numbers.tobytes()
        _, firsts, kinds = np.unique(self.codes, return_index=True, return_inverse=True)
        # Where no row repeats another, only a look at them tells names from row ids.
        return firsts[kinds].tobytes() + (
            b"" if self.repeats or self.holds_names else self.name.encode()
        )

    def mostly(self, pattern: str) -> bool:
        return 2 * self.labels.str.contains(pattern).sum() > len(self.labels)

    @cached_property
    def is_money(self) -> bool:
        return self.mostly(r"\p{Sc}")

    @cached_property
    def is_date(self) -> bool:
        return not self.is_numeric and all(map(readings, self.labels.head(5)))

    @cached_property
    def is_code(self) -> bool:
        """Its digits measure nothing: it numbers the rows, or is like 007 or a telephone's."""
        counts = self.is_whole and (np.diff(self.figures) == 1).all()
        if counts and len(self.figures) > (2 if self.figures[0] == 1 else 4):
            return True
        is_even = self.labels.str.len_bytes().n_unique() == 1
        return self.mostly(r"^0\d") or (is_even and self.mostly(r"^[\da-f-]{7,}[1-9a-f]$"))

    @cached_property
    def holds_names(self) -> bool:
        """Unlike numbers, `t1, t2` or `Site A, Site B`."""
        stems = self.labels.str.replace_all(r"\d+|[ _-]\p{Lu}$", "")
        has_letters = 3 * stems.str.len_chars().sum() >= 2 * self.labels.str.len_chars().sum()
        return has_letters and not self.is_numeric and stems.n_unique() > max(len(stems) / 3, 1)

    @cached_property
    def ranks(self) -> Floats:
        """From -1/2 to 1/2, and 0 for a cell that is no number."""
        return np.where(np.isnan(self.numbers), 0, self.ranks_of(self.numbers))

    def ranks_of(self, values: Floats) -> Floats:
        ends = self.figures.searchsorted(values) + self.figures.searchsorted(values, "right")
        return ends / max(2 * len(self.figures), 1) - 0.5

    def pairs(self, key: "Column") -> Pairs:
        if key not in self._pairs:
            is_known = (self.codes >= 0) & (key.codes >= 0)
            keys, own = key.codes[is_known], self.codes[is_known]
            shuffled = np.random.default_rng(0).permutation(own)
            counts = (len(np.unique(keys << 32 | codes)) for codes in (keys, own, shuffled))
            self._pairs[key] = Pairs(*counts)
        return self._pairs[key]

    def fill(self, key: "Column") -> float:
        """The share of all possible pairs that occur."""
        return self.pairs(key).found / (len(key.labels) * len(self.labels))

    def steadiness(self, key: "Column") -> float:
        """1 if it is constant within the key, and 0 if it changes as often as when shuffled."""
        least, found, by_chance = self.pairs(key)
        return max(1 - (found - least) / max(by_chance - least, 1), 0)

    def explained_by(self, key: "Column") -> float:
        """The share of its ranks' variance that lies between the keys: the adjusted R squared."""
        keys, counts = key.codes + 1, np.bincount(key.codes + 1)
        inside = self.ranks - (np.bincount(keys, self.ranks) / counts.clip(1))[keys]
        expected = (len(keys) - np.count_nonzero(counts)) * self.ranks.var()
        return max(1 - inside @ inside / expected, 0) if expected else 0


def joined(parts: Sequence[Column]) -> Column:
    if len(parts) == 1:
        return parts[0]
    cells = pl.select(pl.concat_str([one.cells for one in parts], separator=" ", ignore_nulls=True))
    names = tuple(one.name for one in parts)
    return Column(names, parts[0].at, cells.to_series(), np.full(len(cells), np.nan))


def measure(tables: Sequence[Table], places: list[int], request: Request) -> list[Column]:
    """Those of the first table's columns that hold anything, with the rows of all the tables."""
    header, most = tables[0].header, _MOST_ROWS // len(tables)
    cells = pl.concat([_texts(table, header, places, most) for table in tables], how="diagonal")
    text = pl.all().str.strip_chars()
    is_gap = text.str.to_lowercase().is_in([*request.missing_words, *PLACEHOLDERS])
    cells = cells.select(pl.when(~is_gap).then(text)).filter(pl.any_horizontal(~pl.all().is_null()))
    distinct = pl.concat([one.rename("") for one in cells]).drop_nulls().unique()
    words = {word: float(number) for word, number in (VERDICTS | request.words).items()}
    numbers = distinct.str.to_lowercase().replace_strict(words, default=None)
    numbers = numbers.fill_null(rough_numbers(distinct, tables[0].parsed_decimal))
    figures = cells.select(pl.all().replace_strict(distinct, numbers, default=None).cast(float))
    # Tick-boxes come several at a time, each with one word or nothing.
    ticks = [one.name for one in cells if one.n_unique() == 2 and one.has_nulls()]
    ticks = [name for name in ticks if not figures[name].count()]
    if len(ticks) > 1:
        figures = figures.with_columns(
            cells.select(pl.col(ticks).is_not_null().cast(float).replace(0, None))
        )
    columns = [
        Column((header[int(at)],), int(at), cells[at], figures[at].to_numpy())
        for at in cells.columns
    ]
    return _with_shared_words([one for one in columns if one.filled])


def _with_shared_words(columns: list[Column]) -> list[Column]:
    """Several columns that hold the same two words and nothing else are a grid of 1 and 0."""
    worded = [one for one in columns if len(one.labels) <= 2 and not len(one.figures)]
    pairs = [set(one.labels) for one in worded if len(one.labels) == 2]
    grids = ([one for one in worded if set(one.labels) <= pair] for pair in pairs)
    if len(grid := max(grids, key=len, default=[])) < _FEWEST_IN_GRID:
        return columns
    words = success_first(pl.concat([one.cells for one in grid]), is_rare=True)  # As ticks are.

    def numbered(one: Column) -> Column:
        return replace(one, numbers=(one.cells == words[0]).cast(float).to_numpy(), words=words)

    return [numbered(one) if one in grid else one for one in columns]


def _texts(table: Table, header: list[str], places: list[int], most: int) -> pl.DataFrame:
    """These columns of the first table, wherever this one has them."""
    own = {folded(name): at for at, name in enumerate(table.header)}
    found = {at: at if table.header == header else own.get(folded(header[at])) for at in places}
    names = {str(at): str(here) for at, here in found.items() if here is not None}
    pieces: list[pl.DataFrame] = []
    for piece in table.pieces(()):
        pieces.append(pl.DataFrame({at: _text(piece[names[at]][:most]) for at in names}))
        if sum(map(len, pieces)) >= most:
            break
    return pl.concat(pieces).head(most)


def _text(cells: pl.Series) -> pl.Series:
    """With any currency that a workbook's format shows."""
    return filled_text(cells.str.replace(TAG, "$1") if has_tags(cells) else cells)
