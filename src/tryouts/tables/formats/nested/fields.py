"""Python's own values as columns. Each field of a nested object is one: `metrics.score`."""

import json
import numbers
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from typing import Any

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.tables.cells.kinds import bytes_text
from tryouts.tables.cells.typed import tagged
from tryouts.tables.formats.sparse import SparseColumn
from tryouts.tables.formats.table import MOST_NESTING, check_width, folded

MOST_FIELDS = 1000
"""An object with more keys, such as a count of words, stays one column unless it is asked for."""
_BYTES = (bytes, bytearray, memoryview)
_SINGLE = (str, Mapping, Enum, *_BYTES)
"""They may be iterable, but each is one cell."""


def is_sequence(cell: Any) -> bool:
    return isinstance(cell, Iterable) and not isinstance(cell, _SINGLE)


def is_asked_for(path: str, wanted: Collection[str]) -> bool:
    """Whether a wanted name is that of a field of this object."""
    return any(folded(name).startswith(f"{folded(path)}.") for name in wanted)


def record_columns(
    name: str, records: Sequence[Mapping[Any, Any]], wanted: Collection[str]
) -> list[SparseColumn]:
    fields = _fields(range(len(records)), records)
    check_width(name, len(fields))
    return [
        column
        for key, (rows, cells) in fields.items()
        for column in nested_columns(str(key), rows, cells, wanted)
    ]


def nested_columns(
    path: str, rows: Sequence[int], cells: list[Any], wanted: Collection[str], depth: int = 1
) -> Iterator[SparseColumn]:
    """The column of these cells, or those of their fields if they are objects."""
    if depth > MOST_NESTING:
        raise _too_deep(path)
    kinds = {kind for kind in set(map(type, cells)) if issubclass(kind, Mapping)}
    objects = [at for at, cell in enumerate(cells) if type(cell) in kinds] if kinds else []
    fields = _fields([rows[at] for at in objects], [cells[at] for at in objects])
    if not fields or (len(fields) > MOST_FIELDS and not is_asked_for(path, wanted)):
        yield SparseColumn(path, np.asarray(rows, np.int64), series(path, cells))
        return
    if plain := [
        at for at, cell in enumerate(cells) if cell is not None and type(cell) not in kinds
    ]:
        yield from nested_columns(path, [rows[at] for at in plain], [cells[at] for at in plain], ())
    for key, (inner_rows, inner) in fields.items():
        yield from nested_columns(f"{path}.{key}", inner_rows, inner, wanted, depth + 1)


def _fields(
    rows: Iterable[int], records: Iterable[Mapping[Any, Any]]
) -> dict[Any, tuple[list[int], list[Any]]]:
    """For each key, the rows that have it and their cells."""
    fields: dict[Any, tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))
    for row, record in zip(rows, records, strict=True):
        for key, cell in record.items():
            places, cells = fields[key]
            places.append(row)
            cells.append(cell)
    return fields


def series(name: str, cells: list[Any]) -> pl.Series:
    """Cells of mixed kinds become text, for the reader of numbers to judge one by one."""
    try:
        name.encode()
        return _series(cells)
    except UnicodeEncodeError as error:
        raise DataError(
            f"Text must be valid Unicode; got {error.object!a}. Correct it.", code="bad_encoding"
        ) from error
    except RecursionError as error:
        raise _too_deep(name) from error


def _series(cells: list[Any]) -> pl.Series:
    kinds = set(map(type, cells)) - {type(None)}
    if np.ndarray in kinds:  # One of no dimensions is a number.
        cells = [cell[()] if type(cell) is np.ndarray else cell for cell in cells]
        kinds = set(map(type, cells)) - {type(None)}
    if any(issubclass(kind, Iterable) and not issubclass(kind, _SINGLE) for kind in kinds):
        lists = [list(cell) if is_sequence(cell) else [cell] for cell in cells]
        flat = _series([cell for row in lists for cell in row or [None]])
        owners = np.repeat(np.arange(len(lists)), [len(row) or 1 for row in lists])
        grouped = flat.to_frame("cell").group_by(pl.Series("owner", owners), maintain_order=True)
        return grouped.agg("cell")["cell"]
    if kinds <= {float, np.float64, int, np.int64} and kinds & {float, np.float64}:
        # A whole number that is too large for a float fails, or passes for an empty cell.
        with suppress(OverflowError):
            floats = pl.Series(cells, dtype=pl.Float64, strict=False)
            if not floats.has_nulls() or floats.null_count() == cells.count(None):
                return floats
    return pl.Series(cells if kinds <= {str} else list(map(_text, cells)), dtype=pl.String)


def _text(cell: Any) -> str | None:
    if cell is None or isinstance(cell, str):
        return cell
    if isinstance(cell, Decimal):
        return tagged(str(cell))
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        number = float(str(cell) if isinstance(cell, np.floating) else cell)
        return f"{number:.0f}" if number.is_integer() else tagged(repr(number))
    if isinstance(cell, _BYTES):
        return bytes_text(bytes(cell))
    if isinstance(cell, dict):
        return json.dumps(cell, default=str, skipkeys=True, check_circular=False)
    return str(cell)


def _too_deep(path: str) -> DataError:
    return DataError(
        f'Objects may nest {MOST_NESTING} deep; "{path[:40]}" goes deeper. Give flat records.',
        code="too_large",
    )
