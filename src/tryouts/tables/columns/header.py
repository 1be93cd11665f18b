"""A table's header: columns by name, and what names alone suggest."""

import re
from collections import defaultdict
from typing import Any

import polars as pl

from tryouts.errors import DataError, listing, suggestion
from tryouts.messages import Part
from tryouts.tables.cells import totals
from tryouts.tables.cells.numbers import NumberColumn, are_numerals
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import Request
from tryouts.tables.vocabulary import Role

_COUNTER = re.compile(
    r"\d+(st|nd|rd|th)?|(?<![a-z])[a-z]$"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)"
    r"([a-z]*(day|ber|ary)|ch|il|e|y|ust|t|s|rs?)?\b"
)

# A table may have thousands of columns. These keep guesses quick, and messages readable.
_CELLS_TO_TELL_NUMBERS = 20
_MOST_RESULTS_INSPECTED = 20
_MOST_COLUMNS_LISTED = 80


def stem(name: str) -> str | None:
    """What a numbered heading shares with the rest of its series: `week#` for `Week 3`."""
    kind = re.sub(r"[ _.-]", "", _COUNTER.sub("#", folded(name)))
    return kind if "#" in kind else None


def is_price_label(label: str) -> bool:
    """As in "Weekly cost" or "Fee per day", and not in tasks such as "price lookup"."""
    lead = re.split(r"[\s_-]+", re.split(r" ?[(/]| per ", folded(label))[0])
    return (
        0 < len(lead) <= 3
        and Role.PRICE.fits(" ".join(lead))
        and not Role.PRICE.fits(" ".join(lead[:-1]))
    )


class UnclearColumnsError(DataError):
    """The settings and the default names do not tell every column's role."""


class Header:
    def __init__(self, table: Table, request: Request | None = None) -> None:
        request = request or Request()
        self.missing, self.words, self.has_ticks = (
            request.missing_words,
            request.words,
            request.hits,
        )
        self.table, self.names = table, [name.strip() for name in table.header]
        self.places: dict[str, list[int]] = defaultdict(list)
        for at, name in enumerate(self.names):
            self.places[folded(name)].append(at)
        self.used: set[int] = set()

    @property
    def unused(self) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and at not in self.used]

    def columns(self) -> str:
        return listing([name for name in self.names if name], _MOST_COLUMNS_LISTED)

    def take(self, name: Any, option: Part) -> int | None:
        """The column that the user named, if any."""
        if name is None:
            return None
        places = self.places.get(folded(str(name)), [])
        places = [at for at in places if self.names[at] == name] or places
        if not places:
            raise DataError(
                f'{self.table.name} has no column "{name}" for ',
                option,
                f". Its columns are {self.columns()}.{suggestion(name, self.names)}",
                code="unknown_column",
            )
        if len(places) > 1:
            raise self._twice(name, places)
        self.used.add(places[0])
        return places[0]

    def _twice(self, name: str, places: list[int]) -> DataError:
        found = listing(self.names[at] for at in places)
        return DataError(
            f'{self.table.name} has {len(places)} columns called "{name}": {found}. Rename one.',
            code="repeated_column",
        )

    def default(self, name: str) -> int | None:
        places = self.places.get(name, [])
        if len(places) > 1:
            raise self._twice(name, places)
        if not places or places[0] in self.used:
            return None
        self.used.add(places[0])
        return places[0]

    def is_numeric(self, at: int, cells: pl.Series | None = None) -> bool:
        """By the first of these cells, or of the sample's."""
        try:
            NumberColumn(
                self._first(at, cells), str, missing=self.missing, is_money=self.is_price(at)
            )
        except DataError:
            return False
        return True

    def is_mostly_numeric(self, at: int, cells: pl.Series | None = None) -> bool:
        """With a slip or two allowed, which is no reason to overlook a column of results."""
        if self.is_numeric(at, cells):
            return True
        texts = filled_text(self._first(at, cells)).drop_nulls().str.strip_chars()
        return 2 * are_numerals(texts).sum() > len(texts)

    def _first(self, at: int, cells: pl.Series | None) -> pl.Series:
        return (self.table.sample[str(at)] if cells is None else cells).head(_CELLS_TO_TELL_NUMBERS)

    def is_filled(self, at: int) -> bool:
        return filled_text(self.table.sample[str(at)]).count() > 0

    def is_price(self, at: int) -> bool:
        return Role.PRICE.fits(self.names[at])

    def prices(self) -> list[int]:
        return list(filter(self.is_price, self.unused))

    def labels(self, at: int) -> list[str]:
        """The first rows' cells in a column of text."""
        return filled_text(self.table.sample[str(at)]).drop_nulls().str.strip_chars().to_list()

    def price_row(self, at: int) -> str | None:
        """The one row that this column labels like a price, as in "Weekly cost"."""
        found = [label for label in self.labels(at) if is_price_label(label)]
        return found[0] if len(found) == 1 else None

    def indexes(self) -> list[int]:
        """The columns with no name that stand where a frame's index is saved: first, or in a
        format with types, last."""
        last = len(self.names) - 1 - len(self.table.added)
        is_typed = any(kind != pl.String for kind in self.table.sample.dtypes)
        ends = (0, last) if is_typed else (0,)
        return [at for at in dict.fromkeys(ends) if not self.names[at] and self.is_filled(at)]

    def results(self) -> list[int]:
        """The unused columns, mostly of numbers, that are named like results."""
        named = [at for at in self.unused if Role.RESULT.fits(self.names[at])]
        first = named[:_MOST_RESULTS_INSPECTED]
        return [at for at in first if at not in self.prices() and self.is_mostly_numeric(at)]

    def series(self) -> list[int]:
        """The unused columns that are numbered alike, as `week 1, week 2`, if one set is."""
        kinds, prices, unused = defaultdict(list), set(self.prices()), self.unused
        for at in unused:
            name = folded(self.names[at])
            if at not in prices and (stem(name) or len(self.places[name]) > 1):
                kinds[stem(name) or name].append(at)
        found = [places for places in kinds.values() if len(places) > 1 or len(unused) == 1]
        return found[0] if len(found) == 1 else []

    def doubts(self, series: list[int]) -> list[int]:
        """Numeric columns that may belong with a series, or be the results in its place."""
        rest = sorted(set(self.unused).difference(series, self.prices(), self.table.added))
        doubtful = {*(at for at in rest if at > series[0]), *self.results()} - set(series)
        doubtful = set(filter(self.is_numeric, doubtful))
        return [at for at in sorted(doubtful) if not _stands_beside(self.names[at])]


def _stands_beside(name: str) -> bool:
    return totals.has_summary_word(name) or any(
        role.fits(name) for role in (Role.ROW, Role.PERSONAL, Role.FACT)
    )
