"""Parquet, read a slice at a time so that a file may be larger than memory."""

import io
import re
from pathlib import Path

import polars as pl

from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.columnar.scans import Scan, count_observations, open_scan
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table


def open_parquet(file: File, hints: Hints) -> Table:
    return open_scan(file.name, "Parquet", lambda: _scan(file.content), hints)


def count_rows(file: File) -> int:
    return count_observations(lambda: _scan(file.content))


def _scan(content: Path | bytes) -> Scan:
    # Given a path, Polars would take brackets in it for a pattern.
    with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream:
        pandas = pl.read_parquet_metadata(stream).get("pandas")
    return Scan(pl.scan_parquet(content, glob=False, hive_partitioning=False), pandas)


FORMAT = Format(signature=re.compile(b"PAR1"), open=open_parquet, count_rows=count_rows)
