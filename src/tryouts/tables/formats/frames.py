"""Frames and dicts that are already in memory."""

import re
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.tables.cells.kinds import ordinary
from tryouts.tables.formats.base import Hints, refusing_damage
from tryouts.tables.formats.columnar.foreign import arrow_column, from_arrow
from tryouts.tables.formats.nested.fields import MOST_FIELDS, is_asked_for, nested_columns, series
from tryouts.tables.formats.nested.objects import from_columns, from_mapping, from_records
from tryouts.tables.formats.sparse import SparseColumn
from tryouts.tables.formats.table import Table, nth_row

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
"""What pandas calls an index without a name, when it hands a frame to Arrow or Parquet."""


def open_frame(frame: Any, wanted: Collection[str]) -> Table:
    if isinstance(frame, Mapping):
        return from_mapping("the dict", frame, Hints(wanted=wanted), nth_row)
    if isinstance(frame, list):
        return from_records("the list", frame, Hints(wanted=wanted), nth_row)
    _check_is_whole(frame)
    if isinstance(frame, pl.LazyFrame):
        frame = frame.collect()
    elif hasattr(frame, "iloc") and hasattr(frame, "columns"):
        return _from_pandas(frame, wanted)
    elif hasattr(frame, "__arrow_c_stream__") and not isinstance(frame, pl.DataFrame):
        with refusing_damage("The frame", "a table", "Give a pandas or Polars frame."):
            pyarrow = sys.modules.get("pyarrow")
            frame = from_arrow(pyarrow.table(frame)) if pyarrow else pl.DataFrame(frame)
    if not isinstance(frame, pl.DataFrame):
        raise DataError(
            "A table is a path, a list of paths, a pandas, Polars or Arrow frame, or a dict of id "
            f"to observations; got {type(frame).__name__}. For arrays, use tryouts.Candidates.",
            code="bad_shape",
        )
    return from_polars("the frame", frame, wanted)


def _check_is_whole(frame: Any) -> None:
    if hasattr(type(frame), "__dask_graph__"):
        raise DataError(
            "A frame must be in memory; got one of Dask's. Give frame.compute(), or the paths of "
            "its files, which may be larger than memory.",
            code="bad_shape",
        )
    if hasattr(type(frame), "to_frame") and not isinstance(getattr(frame, "dtype", 0), pl.Struct):
        raise DataError(
            f"A table has columns of ids and of results; got a single {type(frame).__name__}. Give "
            'a frame, as from series.rename_axis("item").reset_index(name="value") in pandas.',
            code="bad_shape",
        )


def from_polars(
    name: str, frame: pl.DataFrame, wanted: Collection[str], locate: Callable[[int], str] = nth_row
) -> Table:
    header, body = flattened(frame, wanted)
    return replace(Table.of_frame(name, body, locate), header=header)


def flattened(frame: pl.DataFrame, wanted: Collection[str]) -> tuple[list[str], pl.DataFrame]:
    """The header, with dotted names for the fields of structs; and the columns, by position."""
    named = [pair for column in frame for pair in _fields(column.name, column, wanted)]
    header = ["" if _UNNAMED_INDEX.fullmatch(name) else name for name, _ in named]
    return header, pl.DataFrame({str(at): column for at, (_, column) in enumerate(named)})


def _fields(
    path: str, cells: pl.Series, wanted: Collection[str]
) -> Iterator[tuple[str, pl.Series]]:
    cells = series(path, cells.to_list()) if cells.dtype == pl.Object else ordinary(cells)
    count = len(cells.dtype.fields) if isinstance(cells.dtype, pl.Struct) else 0
    if not count or (count > MOST_FIELDS and not is_asked_for(path, wanted)):
        yield path, cells
        return
    for field in cells.struct.unnest():
        yield from _fields(f"{path}.{field.name}", field, wanted)


def _from_pandas(frame: Any, wanted: Collection[str]) -> Table:
    """Column by column, so that neither pandas nor Arrow is a dependency. NaN is a gap."""
    names = list(map(_pandas_name, frame.columns))
    if len(set(names)) < len(names):
        raise DataError(
            f"The frame's columns must have distinct names; got {names}.", code="repeated_column"
        )
    named = [*_index_levels(frame, names), *zip(names, (c for _, c in frame.items()), strict=True)]
    rows, columns = np.arange(len(frame)), []
    for name, cells in named:
        if hasattr(cells.dtype, "pyarrow_dtype"):
            for path, field in _fields(
                name, arrow_column(name, cells.array.__arrow_array__()), wanted
            ):
                filled = field.fill_nan(None) if field.dtype.is_float() else field
                columns.append(SparseColumn(path, rows, filled))
        elif (numbers := _pandas_numbers(cells)) is not None:
            columns.append(SparseColumn(name, rows, ordinary(pl.Series(numbers, nan_to_null=True))))
        else:
            objects = cells.astype(object).where(cells.notna(), None).tolist()
            columns += nested_columns(name, range(len(frame)), objects, wanted)
    return from_columns("the frame", columns, len(frame), nth_row)


def _pandas_numbers(cells: Any) -> np.ndarray | None:
    """Floats keep their width, however they are stored, so that a float32 0.1 stays 0.1."""
    kind = getattr(cells.dtype, "categories", cells).dtype
    if type(kind).__name__ == "SparseDtype":
        kind = kind.subtype
    kind = getattr(kind, "numpy_dtype", kind)
    if not isinstance(kind, np.dtype):
        return None
    if kind.kind == "f":
        return np.asarray(cells.astype(f"f{min(kind.itemsize, 8)}"))
    is_plain = isinstance(cells.dtype, np.dtype) and kind.kind in "iub"
    return np.asarray(cells, kind.newbyteorder("=")) if is_plain else None


def _pandas_name(label: Any) -> str:
    """Several levels of labels, as `pivot` leaves them, give a dotted name."""
    parts = label if isinstance(label, tuple) else (label,)
    return ".".join(str(part) for part in parts if str(part))


def _index_levels(frame: Any, names: Collection[str]) -> Iterator[tuple[str, Any]]:
    """Those that say something: not a copy of a column, nor unnamed numbers of rows."""
    for at, label in enumerate(frame.index.names):
        level = frame.index.get_level_values(at)
        if label is None and level.dtype.kind not in "iu":
            yield "", level.to_series()
        elif label is not None and _pandas_name(label) not in names:
            yield _pandas_name(label), level.to_series()
