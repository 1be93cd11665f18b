"""PyArrow's tables and columns, with the types that Polars lacks. PyArrow is optional."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import polars as pl

from tryouts.errors import DataError, listing
from tryouts.tables.cells.kinds import ordinary
from tryouts.tables.formats.columnar.schemas import allowing, oddities
from tryouts.tables.formats.nested.fields import series


def check_pyarrow(name: str, columns: Sequence[str]) -> None:
    if find_spec("pyarrow") is None:
        raise DataError(
            f"{name}: only PyArrow can read the type of {listing(columns)}. Install it with "
            "`pip install pyarrow`, or save the table without that type.",
            code="unknown_format",
        )


def from_arrow(table: Any) -> pl.DataFrame:
    if not any(oddities(table.schema.serialize().to_pybytes())):
        return pl.DataFrame(table)
    return pl.DataFrame(list(map(arrow_column, table.column_names, table.columns)))


def arrow_column(name: str, cells: Any) -> pl.Series:
    import pyarrow

    table = pyarrow.table([cells], ["cells"])
    found = oddities(table.schema.serialize().to_pybytes())
    if found.foreign:
        return series(name, cells.to_pylist()).alias(name)
    with allowing(found):
        return ordinary(pl.DataFrame(table).to_series()).alias(name)
