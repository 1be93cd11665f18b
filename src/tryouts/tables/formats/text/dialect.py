"""What the start of delimited text shows: its separator, its header, and what stands above that."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tryouts.errors import DataError
from tryouts.tables.formats.headers import is_number
from tryouts.tables.formats.ledger import Ledger, Reason, excerpt
from tryouts.tables.formats.table import MOST_ROW_BYTES, check_width, folded
from tryouts.tables.formats.text.aligned import Alignment
from tryouts.tables.formats.text.groups import grouped_header
from tryouts.tables.formats.text.quotes import NEVER_CLOSED, LineFault, Quoting
from tryouts.tables.formats.text.separators import SEPARATORS, Record, Trial, check_clear, tried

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


def cells_of(record: str, separator: str) -> list[str]:
    reader = csv.reader(io.StringIO(record), delimiter=separator, skipinitialspace=True)
    return next(reader, [])


def find_dialect(name: str, start: str, wanted: Collection[str], given: str | None) -> Dialect:
    """`given` is the user's separator."""
    csv.field_size_limit(max(csv.field_size_limit(), MOST_ROW_BYTES, len(start)))
    lines, declared = io.StringIO(start).readlines(), _DECLARATION.match(start)
    if declared:
        lines[declared[0].count("\n")] = "\n"
    trials = tried(lines, given or (declared[1] if declared else SEPARATORS), wanted)
    check_clear(name, trials)
    separator, records, at, _ = trials[0]
    width = max(len(record.cells) for record in records[at:])
    check_width(name, width)
    grouped = grouped_header([record.cells for record in records], at, wanted)
    first, last = (grouped.upper_at, grouped.upper_at + 1) if grouped else (at, at)
    header, body = records[last], [record for record in records[last + 1 :] if record.is_filled]
    above = [record for record in records[:first] if record.is_filled]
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


def _lacks_index_name(header: Record, body: list[Record], separator: str) -> bool:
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


def _regular_cells(name: str, record: Record, quoting: Quoting) -> list[str]:
    try:
        text, rest = Quoting(separator=quoting.separator, width=0).regular(record.text.encode())
    except LineFault as fault:
        line = record.line + fault.lines_before
        raise DataError(f"{name}, line {line}: {fault.problem}", code=fault.code) from None
    if rest:
        raise DataError(f"{name}, line {record.line}: {NEVER_CLOSED}", code="bad_quotes")
    return cells_of(text.decode().rstrip(" \r\n"), quoting.separator)


def _check_no_table_above(
    name: str, trials: list[Trial], header: Record, body: list[Record], wanted: Collection[str]
) -> None:
    """Titles may be passed over. Results may not, whatever their separator."""
    names = {folded(one) for one in (*wanted, *header.cells) if not is_number(one)} - {""}
    rows: list[Record] = []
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


def _start_table(top: Record, row: Record, names: set[str], separator: str) -> bool:
    known = sum(folded(cell) in names for cell in top.cells)
    is_sentence = separator == " " and 2 * known <= len(top.cells)
    has_results = 1 < len(row.cells) <= len(top.cells) and any(map(is_number, row.cells))
    return known > 1 and not is_sentence and has_results
