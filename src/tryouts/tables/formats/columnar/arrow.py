"""Arrow's file format, which is also Feather, and its stream format."""

import io
import re

import polars as pl

from tryouts.errors import DataError
from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.columnar.foreign import check_pyarrow, from_arrow
from tryouts.tables.formats.columnar.scans import Scan, count_observations, open_scan
from tryouts.tables.formats.columnar.schemas import allowing, oddities
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table

_FILE, _STREAM, _OLD_FEATHER = b"ARROW1\0\0", b"\xff\xff\xff\xff", b"FEA1"
_PANDAS = re.compile(rb'\{"index_columns": [^\0]*')
"""Polars does not hand on a schema's metadata, which stands at the start of the file."""


def open_arrow(file: File, hints: Hints) -> Table:
    if file.start().startswith(_OLD_FEATHER):
        raise DataError(
            f"{file.name} is in Feather's first format, which cannot be read. Save it as Feather "
            "version 2, Parquet or CSV.",
            code="unknown_format",
        )
    return open_scan(file.name, "Arrow", lambda: _scan(file), hints)


def count_rows(file: File) -> int:
    """A stream has to be read whole in any case."""
    return count_observations(lambda: _scan(file)) if file.start().startswith(_FILE) else 0


def _scan(file: File) -> Scan:
    start = next(file.blocks())
    pandas = found[0].decode(errors="replace") if (found := _PANDAS.search(start)) else None
    odd, is_stream = oddities(start.removeprefix(_FILE)), start.startswith(_STREAM)
    if odd.foreign:
        check_pyarrow(file.name, odd.foreign)
        from pyarrow import ipc

        reader = (ipc.open_stream if is_stream else ipc.open_file)(b"".join(file.blocks()))
        table = reader.read_all()
        table.validate(full=True)
        return Scan(from_arrow(table).lazy(), pandas)
    with allowing(odd):
        if is_stream:
            rows = pl.read_ipc_stream(io.BytesIO(b"".join(file.blocks()))).lazy()
        else:
            rows = pl.scan_ipc(file.content, glob=False, hive_partitioning=False)
    return Scan(rows, pandas, odd)


FORMAT = Format(
    signature=re.compile(b"|".join([_FILE, _STREAM, _OLD_FEATHER])),
    open=open_arrow,
    count_rows=count_rows,
)
