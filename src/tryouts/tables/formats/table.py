"""A table of any origin, before its columns have a meaning; and the limits on its size."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

import polars as pl

from tryouts.errors import DataError
from tryouts.messages import Note
from tryouts.tables.cells.typed import TYPED
from tryouts.tables.formats.ledger import Ledger

# No honest table comes near these limits. They turn a damaged or hostile file into an error, before
# it fills the memory. docs/files.md lists them for users.
MOST_ROW_BYTES = 16 << 20
"""A quote that is never closed would make one row of all the rest."""
MOST_COLUMNS = 50_000
"""Each column takes time and memory, however little it holds."""
MOST_NESTING = 32
"""JSON parsers recurse, and deep nesting would overflow their stack."""
MOST_EXPANSION, FREE_EXPANSION = 250, 256 << 20
"""A packed file may unpack to the larger of these: so many times its size, or so many bytes."""
MOST_EMPTY_CELLS = 100_000_000
"""One stray cell far from the data makes a small file span a vast grid."""

SAMPLE_ROWS = 1000
"""Rows from which the kinds of columns are guessed, before the whole table is read."""
PIECE_CELLS = 6_000_000
"""About 50 MB of numbers at a time, however wide the table is."""


@dataclass(frozen=True, kw_only=True)
class Table:
    """Frames name their columns by position: "0", "1", ..."""

    name: str
    header: list[str]
    sample: pl.DataFrame
    pieces: Callable[[Collection[int]], Iterator[pl.DataFrame]]
    """The rows, a piece at a time. It is told which columns should hold numbers."""
    locate: Callable[[int], str]
    """Where a row is, as its owner would look for it: "line 14"."""
    is_untidy: Callable[[], bool] = lambda: False
    """Whether the cells read so far may be padded or escaped, as in CSV and workbooks."""
    writes_points: bool = True
    """Whether its format suggests that 1.200 has a decimal point."""
    parsed_decimal: str = TYPED
    """The decimal mark of those columns that arrive as floats, if they were parsed from text."""
    guessed_encoding: str | None = None
    """The encoding, where nothing stated it and the text was not UTF-8."""
    ledger: Ledger = field(default_factory=Ledger)
    """The lines that the format itself passes over. It is complete once every piece is read."""
    notes: tuple[Note, ...] = ()
    """On whatever else the file holds, such as other sheets."""
    has_price_sheet: bool = False
    """Another sheet of its workbook is named for prices."""
    files: tuple[str, ...] = ()
    """If it joins several, their names. `locate` then starts with the row's own."""
    added: Collection[int] = ()
    """Columns that are not in the file: a part of its path, or the numbers of its rows."""
    check_cells: Callable[[Collection[int], Collection[str]], None] = lambda used, missing: None
    """Refuses a cell that the file itself marks as faulty, in the columns that are used. It is
    also told the user's own spellings of a missing value."""

    @classmethod
    def of_frame(
        cls, name: str, frame: pl.DataFrame, locate: Callable[[int], str] | None = None
    ) -> "Table":
        check_width(name, frame.width)
        body = by_position(frame)
        return cls(
            name=name,
            header=frame.columns,
            sample=body.head(SAMPLE_ROWS),
            pieces=lambda _: iter([body]),
            locate=locate or nth_row,
        )

    def placed(self, spot: str) -> str:
        """A spot that starts with what `locate` gave, with the name of its file."""
        return spot if self.files else f"{self.name}, {spot}"

    def noting(self, *notes: Note) -> "Table":
        """With these notes first."""
        return replace(self, notes=(*notes, *self.notes))

    def with_column(self, name: str, cells: Callable[[int, int], pl.Series]) -> "Table":
        """With one more column, last. `cells` is told a piece's first row and its height."""
        at = len(self.header)

        def widened(pieces: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
            start = 0
            for piece in pieces:
                yield piece.with_columns(cells(start, len(piece)).alias(str(at)))
                start += len(piece)

        return replace(
            self,
            header=[*self.header, name],
            sample=next(widened([self.sample])),
            pieces=lambda numeric: widened(self.pieces([n for n in numeric if n != at])),
            added=(*self.added, at),
        )


def nth_row(row: int) -> str:
    return f"row {row + 1}"


def by_position(frame: pl.DataFrame) -> pl.DataFrame:
    renamed = frame.clone()
    renamed.columns = [str(at) for at in range(frame.width)]
    return renamed


def folded(name: str) -> str:
    """A header without its case, padding and invisible marks, and with its accents in one form."""
    name = unicodedata.normalize("NFC", name)
    return re.sub(r"\s+", " ", name.strip("\ufeff\u200b")).strip().casefold()


def wanted_among(names: Iterable[str], wanted: Collection[str]) -> set[str]:
    """The wanted names and patterns that one of these names meets. A bare * tells nothing."""
    known = set(map(folded, names))
    return {
        name
        for name in map(folded, wanted)
        if name in known
        or ("*" in name and name != "*" and any(fnmatchcase(one, name) for one in known))
    }


def check_width(name: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise DataError(
            f"{name}: a table may have {MOST_COLUMNS:,} columns; got {columns:,}. "
            "Save it with a row for each observation.",
            code="too_large",
        )


def check_gaps(name: str, cells: int, filled: int) -> None:
    if cells - filled > MOST_EMPTY_CELLS:
        raise DataError(
            f"{name}: a table may have {MOST_EMPTY_CELLS:,} empty cells; this one spans "
            f"{cells:,} and fills at most {filled:,}. Delete stray cells far from the data, or "
            "save it with a row for each observation.",
            code="too_large",
        )


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > max(FREE_EXPANSION, MOST_EXPANSION * packed):
        raise DataError(
            f"{name}: a packed file may unpack to {FREE_EXPANSION >> 20} MB, or to "
            f"{MOST_EXPANSION} times its size; this one of {packed:,} bytes unpacks to more. "
            "If it is sound, unpack it yourself and save it as CSV.",
            code="too_large",
        )
