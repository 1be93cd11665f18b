"""Which of a table's first rows are its header, in text and in workbooks alike."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from tryouts.tables.formats.table import folded

USUAL_DEPTH, HEADER_WITHIN = 100, 10_000
"""Rows searched for the header: as a rule, and below a long preamble."""
SECOND_TABLE = (
    "a second table starts here, with other columns than the first: {}. Save each table in a file "
    "of its own; or if the lines above are no results, delete them."
)
_NUMBER = re.compile(
    r"[\s\"(+\-$€£]*+[.,]?\d[\d.,'\u2019\xa0\u202f]*+([eE][-+]?\d+)?[\s\")%€£km]*+"
)
_YEAR = re.compile(r"(19|20)\d\d")

Cells = Mapping[int, str]
"""A row's filled cells, by column, from the left."""


class HeaderRow(NamedTuple):
    at: int
    matches: int
    """How many of the wanted names it has."""


def filled_cells(row: Sequence[str]) -> Cells:
    return {column: cell for column, cell in enumerate(row) if cell.strip()}


def is_number(cell: str) -> bool:
    """Roughly: enough to tell a row of results from a title."""
    return bool(_NUMBER.fullmatch(cell))


def search_depth(lines: Sequence[str], wanted: Collection[str], separators: str) -> int:
    """How many of these lines to search for the header: down to where the results have begun."""
    lines, marks = lines[:HEADER_WITHIN], re.escape(separators.replace(" ", "") or " ")
    depth = USUAL_DEPTH
    for start in range(0, len(lines), USUAL_DEPTH):
        some = [line for line in lines[start : start + USUAL_DEPTH] if not line.startswith("#")]
        count = sum(_has_results(re.split(f"[{marks}]|  +", line)) for line in some)
        depth = start + USUAL_DEPTH if count else depth
        if 2 * count > USUAL_DEPTH:
            break
    # A preamble may have numbers too, as in `gain,3`. Then only names can tell it from results.
    names = {folded(name) for name in wanted}
    for at, line in enumerate(map(str.casefold, lines)):
        if len([name for name in names if name in line]) > 1:
            cells = {*re.split(f'[{marks}"]', line), *line.split()}
            if len(names.intersection(map(folded, cells))) > 1:
                return max(depth, at + USUAL_DEPTH)
    return depth


def _has_results(cells: Collection[str]) -> bool:
    return len(cells) > 1 and any(map(is_number, cells))


def header_row(rows: Sequence[Cells], wanted: Collection[str]) -> HeaderRow:
    """The row with most wanted names; failing that, the first as wide as the usual results."""
    names = {folded(name) for name in wanted}
    texts = [list(map(folded, row.values())) for row in rows]
    found = [len(names.intersection(row)) if _may_be_header(row) else 0 for row in texts]
    if max(found, default=0):
        best = max(range(len(rows)), key=lambda at: (found[at], len(rows[at])))
        return HeaderRow(at=best, matches=found[best])
    results = [row for row in rows if _has_results(row.values())]
    usual = max(_median_width(rows), _median_width(results))
    first = next((at for at, row in enumerate(rows) if row and len(row) >= usual), None)
    if first is None:
        return HeaderRow(at=0, matches=0)
    at = _above_results(rows, first)
    return HeaderRow(at, matches=len(names.intersection(texts[at])) if at < first else 0)


def _median_width(rows: Sequence[Cells]) -> int:
    widths = sorted(len(row) for row in rows if row)
    return widths[len(widths) // 2] if widths else 0


def _may_be_header(cells: Sequence[str]) -> bool:
    """Not a title; nor `cost, 3, 5`, the row of costs in a transposed table."""
    if len(cells) < 2:
        return False
    return [cell for cell in cells if not re.match(r"\W*\d", cell)] != ["cost"]


def _above_results(rows: Sequence[Cells], at: int) -> int:
    """A header with a gap, or in two rows, is narrower than the results, and `at` is among them."""
    row, above = rows[at], [up for up in reversed(range(at)) if rows[up]]
    if not above or not any(map(is_number, list(row.values())[1:])):
        return at
    nearest = rows[above[0]]
    if list(nearest) == list(row)[1:] and len(set(nearest.values())) == len(nearest):
        return above[0]  # It lacks only a name for the ids.
    if holds_names(row):
        return at
    headers = [up for up in above if len(rows[up]) > 1 and holds_names(rows[up])]
    return max(headers, key=lambda up: len(rows[up]), default=at)


def holds_names(row: Cells) -> bool:
    """Words, and only such numbers as label columns: `1, 2, 3`, years, or `10, 20, 10, 20`."""
    numbers = [cell.strip() for cell in row.values() if is_number(cell)]
    if all(map(_YEAR.fullmatch, numbers)):
        return True
    labels = list(dict.fromkeys(numbers))
    repeats = len(numbers) // len(labels)
    if len(labels) < 2 or numbers != labels * repeats or not all(map(str.isdecimal, labels)):
        return False
    start = float(labels[0])
    counts_up = all(float(label) == start + step for step, label in enumerate(labels))
    return repeats > 1 or (counts_up and (start <= 1 or len(labels) > 2))


def header_rows(rows: Sequence[Cells], at: int) -> range:
    """The row at `at`, with its neighbour if the two name the columns between them."""
    for upper in range(max(at - 1, 0), min(at + 1, len(rows) - 1)):
        if _interlock(rows[upper], rows[upper + 1]):
            return range(upper, upper + 2)
    return range(at, at + 1)


def _interlock(upper: Cells, lower: Cells) -> bool:
    """As `name, scores` over ` , first, second`: the upper names the ids, and spans a group."""
    if len(upper) < 2 or len(lower) < 2 or min(upper) >= min(lower) or min(lower) not in upper:
        return False
    spans = any(at not in upper or upper[at] == upper.get(at - 1) for at in lower)
    return spans and holds_names(lower)
