"""Numbers in the columns that were kept as text, for the rules that add them up."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tryouts.messages import Part
from tryouts.support import money
from tryouts.support.forks import check_polars

_PLAIN = re.compile(r"-?(0\.[0-9]{3}|[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?)")
"""Numbers that no convention changes, unlike 1.200. They need no Polars, which a fork can stop."""
_AS_TYPED = re.compile(r"-?[0-9]+\.[0-9]+(e[-+]?[0-9]+)?")


@dataclass(frozen=True)
class TableNumbers:
    """A `NumberReader`. It imports Polars on use, since most selections have no such rule."""

    decimal: str | None
    typed: frozenset[str] = frozenset()
    """As in `TableFacts`."""

    def column(
        self, cells: Sequence[str], where: Callable[[int], str], name: str = ""
    ) -> list[float]:
        if all(map(_PLAIN.fullmatch, cells)):
            return list(map(float, cells))
        check_polars()
        import polars as pl

        from tryouts.tables.cells.numbers import NumberColumn
        from tryouts.tables.cells.typed import tagged

        if f"@{name}".casefold() in map(str.casefold, self.typed):
            cells = [tagged(cell) if _AS_TYPED.fullmatch(cell) else cell for cell in cells]
        texts = pl.Series(cells, dtype=pl.String)
        column = NumberColumn(texts, where, remedy=("exclude the candidate",), is_money=True)
        return column.read(given=None, clue=self.decimal, writes_points=True).to_list()

    def amount(self, text: str, what: Part) -> float:
        if _PLAIN.fullmatch(text):
            return float(text)
        check_polars()
        from tryouts.tables.cells.numbers import Spelling, read_amount

        typed = text.strip()
        spelling = Spelling(self.decimal, is_typed=bool(self.typed))
        number = read_amount(typed.removesuffix("%"), what, None, spelling)
        return float(money.exact(number) / 100) if typed.endswith("%") else number
