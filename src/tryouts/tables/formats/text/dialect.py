"""What the start of delimited text shows: its separator, its header, and what stands above that."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

from tryouts.errors import DataError
from tryouts.tables.formats.headers import (
    HEADER_WITHIN,
    HeaderRow,
    filled_cells,
    header_row,
    is_number,
)
from tryouts.tables.formats.ledger import Ledger, Reason, excerpt
from tryouts.tables.formats.table import MOST_ROW_BYTES, check_width, folded
from tryouts.tables.formats.text.aligned import Alignment
from tryouts.tables.formats.text.groups import grouped_header
from tryouts.tables.formats.text.quotes import NEVER_CLOSED, LineFault, Quoting

SEPARATORS = ",;\t| "
_OTHER_SEPARATOR = re.compile(r'(?:[^"]|"[^"]*+")*?[,;\t|]')
"""Outside quotes."""
_DECLARATION = re.compile(r'\s*"?sep=([\t -!#-\[\]-~])', re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Dialect:
    separator: str
    names: list[str]
    own_names: list[str]
    """As the last row of the header has them, and as a repeated header would."""
    skipped: int
    """Lines up to the end of the header."""
    width: int
    """Cells in the widest of the first records."""
    quoting: Quoting
    alignment: Alignment | None
    """Where spaces are the separator."""
    above: Ledger


class _Record(NamedTuple):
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


class _Fit(NamedTuple):
    """How well a separator explains the first records. Earlier fields count for more."""

    wanted_names: int
    gives_columns: bool
    share_as_wide_as_header: float
    width: int


class _Trial(NamedTuple):
    separator: str
    records: list[_Record]
    """The first few, as this separator splits them."""
    header_at: int
    fit: _Fit


def cells_of(record: str, separator: str) -> list[str]:
    reader = csv.reader(io.StringIO(record), delimiter=separator, skipinitialspace=True)
    return next(reader, [])


def find_dialect(name: str, start: str, wanted: Collection[str]) -> Dialect:
    csv.field_size_limit(max(csv.field_size_limit(), MOST_ROW_BYTES, len(start)))
    lines, declared = io.StringIO(start).readlines(), _DECLARATION.match(start)
    trials = [_split(lines, one, wanted) for one in (declared[1] if declared else SEPARATORS)]
    separator, records, at, _ = max(trials, key=lambda trial: trial.fit)
    if declared and len(records) > 1 and _DECLARATION.match(records[at].text):
        at = min(at + 1, len(records) - 1)
    width = max(len(record.cells) for record in records[at:])
    check_width(name, width)
    grouped = grouped_header([record.cells for record in records], at, wanted)
    first, last = (grouped.upper_at, grouped.upper_at + 1) if grouped else (at, at)
    header, body = records[last], [record for record in records[last + 1 :] if record.is_filled]
    above = [r for r in records[:first] if r.is_filled and not _DECLARATION.match(r.text)]
    quoting = Quoting(
        separator=separator,
        width=len(header.cells),
        quotes_all_text=header.text.startswith('"') and f'{separator}"' in header.text,
    )
    for record in above:
        if record.text.count("\n") > 1:
            _regular_cells(name, record, quoting)
    names = own_names = _regular_cells(name, header, quoting)
    _check_no_table_above(name, trials, records[first], body, wanted)
    if grouped:
        grouped.check_chosen(f"{name}, line {records[first].line}", wanted)
        names = grouped.names
    has_index = not grouped and _lacks_index_name(header, body, separator)
    rows, ledger = [record.text for record in body], Ledger()
    for record in above:
        ledger.add(Reason.ABOVE_HEADER, record.text, f"{name}, line {record.line}")
    return Dialect(
        separator=separator,
        names=[""] * has_index + names,
        own_names=[""] * has_index + own_names,
        skipped=header.line + header.text.count("\n") - 1,
        width=max(width, len(names) + has_index),
        quoting=quoting,
        alignment=Alignment.of(header.text, rows, has_index=has_index)
        if separator == " "
        else None,
        above=ledger,
    )


def _split(lines: list[str], separator: str, wanted: Collection[str]) -> _Trial:
    # Spaces also stand between words, so they win only where nothing else gives columns.
    spaces, records, before = separator == " ", [], 0
    trimmed = (line.rstrip(" \r\n") + "\n" for line in lines) if spaces else lines
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True)
    for cells in islice(reader, HEADER_WITHIN):
        records.append(_Record(cells, "".join(lines[before : reader.line_num]), before + 1))
        before = reader.line_num
    rows = [record.cells for record in records]
    header = _header(records, wanted)
    widths, width = Counter(len(row) for row in rows[header.at :] if row), len(rows[header.at])
    matches = header.matches
    if spaces and 2 * matches <= width:  # Such words also stand in "Name,Day cost", or in a title.
        is_table = 2 * (widths[width] + widths[width + 1]) > widths.total()
        matches *= is_table and not _OTHER_SEPARATOR.match(records[header.at].text)
    fit = _Fit(
        wanted_names=min(matches, 1) if spaces else matches,
        gives_columns=width > 1 and not spaces,
        share_as_wide_as_header=widths[width] / max(widths.total(), 1) if width > 1 else 0,
        width=width,
    )
    return _Trial(separator, records, header.at, fit)


def _header(records: list[_Record], wanted: Collection[str]) -> HeaderRow:
    """R leaves out the cell above the ids, so its header is a cell shorter than its rows."""
    header = header_row([filled_cells(record.cells) for record in records], wanted)
    if header.matches or not header.at:
        return header
    row, above = records[header.at].cells, records[header.at - 1]
    is_shifted = 1 < len(above.cells) == len(row) - 1 and above.text.startswith((" ", '"'))
    if is_shifted and all(map(str.strip, above.cells)) and any(map(is_number, row[1:])):
        matches = {folded(one) for one in wanted} & set(map(folded, above.cells))
        return HeaderRow(header.at - 1, len(matches))
    return header


def _lacks_index_name(header: _Record, body: list[_Record], separator: str) -> bool:
    """R's write.table, and a printed frame, write no cell at all above the names of the rows."""
    if not body or max(len(record.cells) for record in body) != len(header.cells) + 1:
        return False
    if separator == " " and header.text.startswith(" "):
        indent = len(header.text) - len(header.text.lstrip(" "))
        return all(len(record.text.split(" ")[0]) in range(1, indent) for record in body)
    return (
        header.text.startswith('"')
        and all(
            record.text.startswith('"') and len(record.cells) > len(header.cells) for record in body
        )
        and any(record.cells[-1] for record in body)
    )


def _regular_cells(name: str, record: _Record, quoting: Quoting) -> list[str]:
    try:
        text, rest = Quoting(separator=quoting.separator, width=0).regular(record.text.encode())
    except LineFault as fault:
        line = record.line + fault.lines_before
        raise DataError(f"{name}, line {line}: {fault.problem}", code=fault.code) from None
    if rest:
        raise DataError(f"{name}, line {record.line}: {NEVER_CLOSED}", code="bad_quotes")
    return cells_of(text.decode().rstrip(" \r\n"), quoting.separator)


def _check_no_table_above(
    name: str, trials: list[_Trial], header: _Record, body: list[_Record], wanted: Collection[str]
) -> None:
    """Titles may be passed over. Results may not, whatever their separator."""
    names = {folded(one) for one in (*wanted, *header.cells) if not is_number(one)} - {""}
    rows: list[_Record] = []
    for trial in trials:
        above = [one for one in trial.records if one.line < header.line]
        above = [one for one in above if one.is_filled and not one.is_comment]
        if header in trial.records:
            rows += [one for one in above if any(_is_like(one.cells, r.cells) for r in body[:3])]
        rows += [
            row for top, row in pairwise(above) if _start_table(top, row, names, trial.separator)
        ]
    if rows:
        row = min(rows, key=lambda record: record.line)
        raise DataError(
            f"{name}, line {header.line}: this is the header, but line {row.line} above it holds "
            f"results too: {excerpt(row.text)}. Give the file one header, at its top; or save "
            "each table in a file of its own, and name them all.",
            code="second_header",
        )


def _is_like(cells: Sequence[str], row: Sequence[str]) -> bool:
    """Numbers and words in the same places. Two cells, such as `Season,2024`, prove nothing."""

    def kinds(cells: Sequence[str]) -> list[tuple[int, bool]]:
        return [(at, is_number(cell)) for at, cell in enumerate(cells) if cell.strip()]

    ours = kinds(cells)
    return len(ours) > 2 and ours == kinds(row) and any(is_figure for _, is_figure in ours)


def _start_table(top: _Record, row: _Record, names: set[str], separator: str) -> bool:
    known = sum(folded(cell) in names for cell in top.cells)
    is_sentence = separator == " " and 2 * known <= len(top.cells)
    has_results = 1 < len(row.cells) <= len(top.cells) and any(map(is_number, row.cells))
    return known > 1 and not is_sentence and has_results
