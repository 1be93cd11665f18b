"""What every kind of workbook has to say of a sheet. Rows and columns are counted from 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from tryouts.errors import DataError

CELLS = pl.Schema({"row": pl.Int64, "column": pl.Int64, "text": pl.String})
ERROR_CODES = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
"""As the binary workbooks hold them."""
MOST_COPIES = 10_000_000
"""Cells that merging or repeating may fill. A few bytes can ask for billions."""


class Area(NamedTuple):
    """A rectangle of cells, with its edges."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, kw_only=True)
class CellGrid:
    cells: pl.DataFrame
    """The sound cells, in the form of `CELLS`, with numbers in full and tagged as typed."""
    faults: pl.DataFrame
    """Each is an error such as #DIV/0!, or a formula with no result, such as =A1+A2.
    It overrules any of `cells` in its place."""
    merged: Sequence[Area] = ()
    hidden_rows: Sequence[range] = ()
    hidden_columns: Sequence[range] = ()


class Tab(NamedTuple):
    """A sheet, whose cells are read only on demand."""

    title: str
    is_hidden: bool
    is_empty: bool
    load: Callable[[], CellGrid]


def cell_frame(cells: Sequence[tuple[int, int, str | None]]) -> pl.DataFrame:
    columns = list(zip(*cells, strict=True)) or None
    return pl.DataFrame(columns, schema=CELLS, orient="col")


def number_text(number: float) -> str:
    return f"{number:.0f}" if number.is_integer() else repr(number)


def column_letters(column: int) -> str:
    """0 is A, 25 is Z and 26 is AA."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def check_copies(name: str, copies: int) -> None:
    if copies > MOST_COPIES:
        raise DataError(
            f"{name}: merged and repeated cells may fill {MOST_COPIES:,} cells; got {copies:,}. "
            "Unmerge them, or save the sheet as CSV.",
            code="too_large",
        )
