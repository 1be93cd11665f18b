"""A table that cannot be read may be several, one under another. That is the fault to report."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import islice, pairwise
from typing import NamedTuple

from tryouts.errors import DataError
from tryouts.tables.formats.headers import SECOND_TABLE, Cells, is_number
from tryouts.tables.formats.ledger import excerpt
from tryouts.tables.formats.table import Table, folded

_MOST_CELLS = 100_000
"""So many are searched, one by one."""
_FAULTS = {"not_a_number", "unclear_columns", "unknown_column", "missing_column", "unnamed_column"}
"""Those that a second table can cause."""


class _Start(NamedTuple):
    row: int
    names: Cells
    is_sure: bool
    """Otherwise it may be a row such as `ben,absent` after a gap."""


@contextmanager
def as_one_table(table: Table, missing: Collection[str]) -> Iterator[None]:
    """Only what is refused anyway is searched, since a row of words may also be a sound one."""
    try:
        yield
    except DataError as error:
        start = None
        if error.code in _FAULTS and not table.files:
            with suppress(DataError):
                start = _second_start(table, missing)
        if start is None or not (start.is_sure or error.code == "not_a_number"):
            raise
        raise DataError(
            f"{table.placed(table.locate(start.row))}: ",
            SECOND_TABLE.format(excerpt(", ".join(start.names.values()))),
            *(() if start.is_sure else (" If it is all one table, then in ", *error.note.parts)),
            code="second_header",
        ) from error


def _rows(table: Table, missing: Collection[str]) -> Iterator[Cells]:
    for piece in table.pieces(()):
        for row in piece.drop(map(str, table.added)).iter_rows():
            texts = ("" if cell is None else str(cell).strip() for cell in row)
            yield {at: one for at, one in enumerate(texts) if one and one.lower() not in missing}


def _second_start(table: Table, missing: Collection[str]) -> _Start | None:
    """Names over numbers: after a gap or a title, or where columns of numbers turn to words."""
    numeric: set[int] = set()
    above: Cells = {}
    rows = islice(_rows(table, missing), _MOST_CELLS // len(table.header))
    for at, (row, below) in enumerate(pairwise(rows)):
        if numeric and _heads(row, below):
            turned = [n for n in numeric & below.keys() if not is_number(below[n])]
            is_apart = len(above) < 2 and len(numeric & row.keys()) > 1
            is_sure = is_apart or any(below[column] != row[column] for column in turned)
            if is_sure or not above:
                return _Start(at, row, is_sure)
        numeric.update(column for column, cell in row.items() if is_number(cell))
        above = row
    return None


def _heads(row: Cells, below: Cells) -> bool:
    names = set(map(folded, row.values()))
    return (
        len(names) == len(row) > 1
        and below.keys() <= row.keys()
        and names.isdisjoint(["yes", "no", "true", "false"])
        and not any(map(is_number, names))
        and any(map(is_number, below.values()))
    )
