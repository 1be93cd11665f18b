"""Parquet, read a slice at a time so that a file may be larger than memory."""

import base64
import re

import polars as pl

from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.columnar.foreign import check_pyarrow, from_arrow
from tryouts.tables.formats.columnar.scans import Scan, count_observations, open_scan
from tryouts.tables.formats.columnar.schemas import oddities
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table


def open_parquet(file: File, hints: Hints) -> Table:
    return open_scan(file.name, "Parquet", lambda: _scan(file), hints)


def count_rows(file: File) -> int:
    return count_observations(lambda: _scan(file))


def _scan(file: File) -> Scan:
    # Given a path, Polars would take brackets in it for a pattern.
    with file.open() as stream:
        metadata = pl.read_parquet_metadata(stream)
    found = oddities(base64.b64decode(metadata.get("ARROW:schema", "")))
    if not found.foreign:
        rows = pl.scan_parquet(file.content, glob=False, hive_partitioning=False)
        return Scan(rows, metadata.get("pandas"), found)
    check_pyarrow(file.name, found.foreign)
    from pyarrow.parquet import ParquetFile

    with file.open() as stream:
        return Scan(from_arrow(ParquetFile(stream).read()).lazy(), metadata.get("pandas"))


FORMAT = Format(signature=re.compile(b"PAR1"), open=open_parquet, count_rows=count_rows)
