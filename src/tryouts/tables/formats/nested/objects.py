"""The table in a list of records, or in an object: parsed JSON, or Python's lists and dicts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from tryouts.errors import DataError, listing
from tryouts.messages import note
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.nested.fields import is_sequence, nested_columns, record_columns
from tryouts.tables.formats.nested.logs import KEY, find_records, leaves
from tryouts.tables.formats.sparse import SparseColumn, sparse_table
from tryouts.tables.formats.table import Table, check_gaps, check_width, wanted_among

Locate = Callable[[int], str]


def from_records(name: str, records: Sequence[Any], hints: Hints, locate: Locate) -> Table:
    for at, record in enumerate(records):
        if type(record) is not dict and not isinstance(record, Mapping):
            raise DataError(
                f'{name}, {locate(at)}: a record is an object such as {{"item": "a", "value": '
                f"1}}; got {str(record)[:40]!a}.",
                code="bad_row",
            )
    return from_columns(name, record_columns(name, records, hints.wanted), len(records), locate)


def from_columns(name: str, columns: Sequence[SparseColumn], height: int, locate: Locate) -> Table:
    check_width(name, len(columns))
    check_gaps(name, len(columns) * height, sum(len(column.rows) for column in columns))
    return sparse_table(name, columns, height, locate)


def from_mapping(name: str, mapping: Mapping[Any, Any], hints: Hints, locate: Locate) -> Table:
    """A header and rows; a list for each column; or records, perhaps among other things."""
    if _has_header_and_rows(mapping):
        table = _from_rows(name, mapping, hints, locate)
        unread = [str(key) for key in mapping if key not in ("columns", "data", "index")]
        return _noting(table, "data", unread)
    if _holds_columns(mapping, hints):
        return _from_lists(name, mapping, hints, locate)
    found = find_records(name, mapping, hints)
    return _noting(from_records(name, found.records, hints, locate), found.path, found.unread)


def _noting(table: Table, path: str, unread: Sequence[str]) -> Table:
    if not unread:
        return table
    source = f'the records under "{path}"' if path else "the records"
    texts = table.name, f": read {source}, and passed over {listing(unread)}."
    parts = [text.encode(errors="replace").decode() for text in texts]
    return table.noting(note(*parts, code="unread_keys"))


def _has_header_and_rows(mapping: Mapping[Any, Any]) -> bool:
    names, rows = mapping.get("columns"), mapping.get("data")
    return (
        isinstance(names, list)
        and isinstance(rows, list)
        and not any(isinstance(row, Mapping) for row in rows)
    )


def _from_rows(name: str, mapping: Mapping[Any, Any], hints: Hints, locate: Locate) -> Table:
    """As pandas writes with orient="split"."""
    names, rows, index = mapping["columns"], mapping["data"], mapping.get("index")
    for at, row in enumerate(rows):
        if not is_sequence(row) or len(row) > len(names):
            raise DataError(
                f"{name}, {locate(at)}: a row is a list with a cell for each of the {len(names)} "
                f"columns; got {str(row)[:40]!a}. Correct it.",
                code="bad_row",
            )
    check_width(name, len(names))
    check_gaps(name, len(names) * len(rows), sum(map(len, rows)))
    records = [dict(enumerate(row)) for row in rows]
    lists = [(str(key), [row.get(at) for row in records]) for at, key in enumerate(names)]
    if isinstance(index, list) and len(index) == len(rows):
        lists = _with_index(index, lists)
    return _of_lists(name, lists, hints, locate)


def _holds_columns(mapping: Mapping[Any, Any], hints: Hints) -> bool:
    cells = mapping.values()
    if len(wanted_among(map(str, mapping), hints.wanted)) < (1 if hints.is_one_candidate else 2):
        return False
    if all(map(is_sequence, cells)):
        return True
    # An object for each column, as pandas writes by default, unless the keys inside are the names.
    return all(isinstance(cell, Mapping) for cell in cells) and not wanted_among(
        leaves(mapping), hints.wanted
    )


def _from_lists(name: str, mapping: Mapping[Any, Any], hints: Hints, locate: Locate) -> Table:
    if all(isinstance(cell, Mapping) for cell in mapping.values()):
        records: dict[Any, dict[Any, Any]] = {}
        for key, cells in mapping.items():
            for row, cell in cells.items():
                records.setdefault(row, {KEY: row} if hints.is_one_candidate else {})[key] = cell
        return from_records(name, list(records.values()), hints, locate)
    lists = [(str(key), list(cells)) for key, cells in mapping.items()]
    if len(lengths := {len(cells) for _, cells in lists}) > 1:
        raise DataError(
            f"{name}: columns must be of one length; got {sorted(lengths)}.", code="bad_shape"
        )
    return _of_lists(name, lists, hints, locate)


Lists = list[tuple[str, list[Any]]]


def _with_index(index: list[Any], lists: Lists) -> Lists:
    """An index of text may hold the ids. One of numbers only counts the rows."""
    return [("", index), *lists] if any(isinstance(one, str) for one in index) else lists


def _of_lists(name: str, lists: Lists, hints: Hints, locate: Locate) -> Table:
    height = len(lists[0][1]) if lists else 0
    columns = [
        column
        for key, cells in lists
        for column in nested_columns(key, range(height), cells, hints.wanted)
    ]
    return from_columns(name, columns, height, locate)
