"""Which separator makes a table of a text's first lines. Names help, but the shape decides."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import islice
from typing import NamedTuple

from tryouts.errors import DataError, OptionError
from tryouts.messages import setting
from tryouts.tables.formats.headers import (
    USUAL_DEPTH,
    HeaderRow,
    filled_cells,
    header_row,
    holds_names,
    is_number,
    search_depth,
)
from tryouts.tables.formats.table import folded
from tryouts.tables.formats.text.quotes import QUOTED

SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
SEPARATORS = "".join(SEPARATOR_NAMES)
_WORDS = {"tab": "\t", "space": " "}
"""For those that are hard to type."""
_OTHER_SEPARATOR = re.compile(r'(?:[^"]|"[^"]*+")*?[,;\t|]')
"""Outside quotes."""
_LEFT_OVER = re.compile(r'[;\t|"]|,(?!(?<=\d,)[\d-]|(?<=[^\d,],) [^\W\d])')
"""A quote or a separator within a cell, other than the commas of `7,5` and of `Li, Ana`."""
_DECIMAL = re.compile(r"-?\d+(,\d+)?")
_MOST_CELLS_JUDGED = 20


class Record(NamedTuple):
    cells: list[str]
    text: str
    line: int
    """Its first, counted from 1. A quoted cell may span several lines."""

    @property
    def is_filled(self) -> bool:
        return any(cell.strip() for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return self.text.startswith(("#", "%", "//"))

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells[:_MOST_CELLS_JUDGED]))

    def fits_under(self, header: "Record") -> bool:
        """A row may be short. It may have a cell more, as R leaves out the one above the ids."""
        return len(self.cells) > 1 and not "".join(self.cells[len(header.cells) + 1 :]).strip()


class _Shape(NamedTuple):
    """How well a separator explains the lines. Earlier fields count for more."""

    has_header: bool
    """It is the first line, or else holds names and is no row of results; and no quote is cut."""
    has_clean_rows: bool
    has_numbers: bool
    fitting_lines: int
    """Minus the number that do not fit, which include any that are passed over as titles."""
    clean_cuts: int
    """Minus the number of separators that are left over."""


_FLAWLESS = _Shape(
    has_header=True, has_clean_rows=True, has_numbers=True, fitting_lines=0, clean_cuts=0
)


class _Fit(NamedTuple):
    """Earlier fields count for more. The last two choose whose error a damaged table gets."""

    wanted_names: int
    shape: tuple[()] | _Shape
    """Empty unless most lines below the header are rows."""
    gives_columns: bool
    share_as_wide_as_header: float


class Trial(NamedTuple):
    separator: str
    records: list[Record]
    """The first few, as this separator splits them."""
    header_at: int
    fit: _Fit


def given_separator(typed: str | None) -> str | None:
    if typed is None:
        return None
    one = _WORDS.get(typed.lower(), typed.replace("\\t", "\t")) if isinstance(typed, str) else ""
    if not re.fullmatch(r"[\t -!#-\[\]-~]", one) or one.isalnum():
        raise OptionError(
            setting("separator"),
            f" takes one sign such as ; or |, or the word tab or space; got {typed!r}.",
            code="bad_value",
        )
    return one


def tried(lines: list[str], separators: str, wanted: Collection[str]) -> list[Trial]:
    """The best comes first."""
    depth = search_depth(lines, wanted, separators)
    trials = [_split(lines, one, wanted, depth) for one in separators]
    return sorted(trials, key=lambda trial: trial.fit, reverse=True)


def check_clear(name: str, trials: Sequence[Trial]) -> None:
    best, *rest = trials
    rivals = [one for one in rest if one.fit.shape and one.fit[:2] == best.fit[:2]]
    if not rivals:
        return
    words = {sign: word for word, sign in _WORDS.items()}
    one, other = best.separator, rivals[0].separator
    raise DataError(
        f"{name}: the cells may be set apart by {SEPARATOR_NAMES[one]} or by "
        f"{SEPARATOR_NAMES[other]}, which give different tables. Use ",
        setting("separator", words.get(one, one)),
        " or ",
        setting("separator", words.get(other, other)),
        f', or start the file with a line such as "sep={one}".',
        code="unclear_separator",
    )


def _split(lines: list[str], separator: str, wanted: Collection[str], depth: int) -> Trial:
    spaces, records, before = separator == " ", [], 0
    trimmed = (line.rstrip(" \r\n") + "\n" for line in lines) if spaces else lines
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True)
    for cells in islice(reader, depth):
        records.append(Record(cells, "".join(lines[before : reader.line_num]), before + 1))
        before = reader.line_num
    at, matches = _header(records, separator, wanted)
    widths, width = Counter(len(r.cells) for r in records[at:] if r.cells), len(records[at].cells)
    if spaces and 2 * matches <= width:  # Such words also stand in "Name,Day cost", or in a title.
        is_table = 2 * (widths[width] + widths[width + 1]) > widths.total()
        matches *= is_table and not _OTHER_SEPARATOR.match(records[at].text)
    fit = _Fit(
        wanted_names=min(matches, 1) if spaces else matches,
        shape=_shape(records, at, separator),
        gives_columns=width > 1 and not spaces,
        share_as_wide_as_header=widths[width] / max(widths.total(), 1) if width > 1 else 0,
    )
    return Trial(separator, records[: at + USUAL_DEPTH], at, fit)


def _shape(records: list[Record], at: int, separator: str) -> tuple[()] | _Shape:
    header = records[at]
    below = [record for record in records[at + 1 :] if record.is_filled]
    if separator == ";" and _is_one_column(header, below):
        return _FLAWLESS
    below = [one for one in below if one.fits_under(header) or not one.is_comment]
    rows = [record for record in below if record.fits_under(header)]
    if len(header.cells) < 2 or not rows or 2 * len(rows) < len(below):
        return ()
    # Spaces also stand between words, as in a title above `Team,score`.
    if separator == " " and any(_left_over(one, " ") for one in below if not one.has_number):
        return ()
    in_header, *in_rows = (_left_over(one, separator) for one in (header, *rows))
    passed_over = sum(one.is_filled and not one.is_comment for one in records[:at])
    too_wide = sum(bool("".join(row.cells[len(header.cells) :]).strip()) for row in rows)
    has_numbers = 2 * sum(row.has_number for row in rows) > len(rows)
    # A line with digits may well be a row, if the rows have no numbers or it is badly cut itself.
    is_badly_cut = in_header and re.search(rf"\d{re.escape(separator)}\d", header.text)
    stands_out = (has_numbers and not is_badly_cut) or not re.search(r"\d", header.text)
    is_named = not passed_over or (stands_out and holds_names(filled_cells(header.cells)))
    return _Shape(
        has_header=is_named and in_header.count('"') < 2,
        has_clean_rows=2 * in_rows.count([]) > len(rows),
        has_numbers=has_numbers,
        fitting_lines=len(rows) - len(below) - passed_over - too_wide,
        clean_cuts=-sum(map(len, (in_header, *in_rows))),
    )


def _is_one_column(header: Record, below: list[Record]) -> bool:
    """One name over numbers with decimal commas, as a spreadsheet that uses semicolons saves it."""
    cells = [record.text.strip() for record in below]
    are_decimals = any("," in cell for cell in cells) and all(map(_DECIMAL.fullmatch, cells))
    return are_decimals and not _OTHER_SEPARATOR.match(header.text)


def _left_over(record: Record, separator: str) -> list[str]:
    """The signs that this separator leaves unexplained. A cell in quotes may hold any."""
    text, mark = record.text, re.escape(separator)
    if '"' in text:
        text = re.sub(rf"(?<![^{mark}]) *+{QUOTED} *?(?![^{mark}\r\n])", "", text)
    cells = text.split(separator, _MOST_CELLS_JUDGED)[:_MOST_CELLS_JUDGED]
    return [sign for cell in cells for sign in _LEFT_OVER.findall(cell.strip())]


def _header(records: list[Record], separator: str, wanted: Collection[str]) -> HeaderRow:
    """R leaves out the cell above the ids, so its header is a cell shorter than its rows."""
    rows = [filled_cells(record.cells) for record in records]
    header = header_row(rows, wanted)
    if not header.matches and (titles := _titles(records, header.at, separator)):
        header = header_row([{}] * titles + rows[titles:], wanted)
    if header.matches or not header.at:
        return header
    row, above = records[header.at].cells, records[header.at - 1]
    is_shifted = 1 < len(above.cells) == len(row) - 1 and above.text.startswith((" ", '"'))
    if is_shifted and all(map(str.strip, above.cells)) and any(map(is_number, row[1:])):
        matches = {folded(one) for one in wanted} & set(map(folded, above.cells))
        return HeaderRow(header.at - 1, len(matches))
    return header


def _titles(records: list[Record], at: int, separator: str) -> int:
    """How many records stand above the header, if the one at `at` only looks like it.

    A comment, or a title such as `Trials, spring`, may split into as many cells as a row does.
    """

    def is_prose(one: Record) -> bool:
        is_spaced = separator in ",;" and not re.search(f"{separator}[^ ]", one.text)
        return one.is_comment or is_spaced or len(one.cells) < 2 or not one.is_filled

    end = next((n for n in range(at, len(records)) if not is_prose(records[n])), at)
    cells = filled_cells(records[end].cells)
    is_over_results = any(one.has_number for one in records[end + 1 : end + 3])
    return end if end > at and len(cells) > 1 and holds_names(cells) and is_over_results else 0
