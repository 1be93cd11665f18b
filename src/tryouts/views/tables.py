"""The one description of a table, which the terminal, a notebook and the pages all draw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tryouts.messages import Note, Severity
from tryouts.results.units import Notation
from tryouts.support.arrays import Id
from tryouts.support.text import visible


class Column(NamedTuple):
    title: str
    cells: list[str]
    is_text: bool = False
    """Text is aligned to the left, and figures to the right."""


@dataclass(frozen=True)
class TextTable:
    columns: Sequence[Column]
    items: Sequence[Id] = ()
    """The candidate that each row is about, where a page may offer to lock or drop them."""
    grouped_by: int | None = None
    """A column whose equal cells stand together, and may be drawn as headings."""

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


Element = str | Note | TextTable
"""An answer is a list of these: sentences, notes and tables, in the order of reading."""
BREAK = ""
"""Between sentences: a new thought starts."""


def is_warning(part: object) -> bool:
    return isinstance(part, Note) and part.severity is Severity.WARNING


def text(title: str, values: Iterable[object]) -> Column:
    return Column(visible(title), ["" if one is None else visible(one) for one in values], True)


def figures(
    title: str,
    values: Iterable[float | None],
    scale: Notation | None = None,
    *,
    signed: bool = False,
) -> Column:
    return Column(title, (scale or Notation()).column(values, signed=signed))
