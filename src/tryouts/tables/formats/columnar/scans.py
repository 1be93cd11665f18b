"""What Parquet and Arrow share: typed columns, read a slice at a time."""

import json
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import polars as pl

from tryouts.errors import DataError
from tryouts.tables.formats.base import Hints, refusing_damage
from tryouts.tables.formats.columnar.schemas import Oddities, allowing
from tryouts.tables.formats.frames import flattened
from tryouts.tables.formats.table import PIECE_CELLS, SAMPLE_ROWS, Table, check_width, nth_row

_CELLS_PER_OBSERVATION = 3
"""An id, a value and a cost. A wider table counts as that many more rows."""


class Scan(NamedTuple):
    rows: pl.LazyFrame
    pandas: str | None = None
    """The JSON in which pandas describes the frame that it saved."""
    oddities: Oddities = Oddities()


def open_scan(name: str, kind: str, scan: Callable[[], Scan], hints: Hints) -> Table:
    with refusing_damage(name, kind):
        source, pandas, oddities = scan()
        with allowing(oddities):
            check_width(name, len(source.collect_schema()))
            height, counted = _height(source), _counted_indexes(pandas)

    def read(start: int, count: int) -> tuple[list[str], pl.DataFrame]:
        with refusing_damage(name, kind), allowing(oddities):
            frame = source.slice(start, count).collect()
            place = pl.int_range(start, start + frame.height)
            for index in counted:
                if index.name not in frame.columns:
                    frame = frame.with_columns((index.start + index.step * place).alias(index.name))
            return flattened(frame, hints.wanted)

    header, sample = read(0, SAMPLE_ROWS)
    check_width(name, len(header))
    step = max(PIECE_CELLS // max(len(header), 1), 1)

    def pieces(numeric: Collection[int]) -> Iterator[pl.DataFrame]:
        return (read(start, step)[1] for start in range(0, max(height, 1), step))

    return Table(name=name, header=header, sample=sample, pieces=pieces, locate=nth_row)


def count_observations(scan: Callable[[], Scan]) -> int:
    try:
        with refusing_damage("The file", "a table"):
            source, _, oddities = scan()
            with allowing(oddities):
                height, width = _height(source), len(source.collect_schema())
        return int(height * max(width / _CELLS_PER_OBSERVATION, 1))
    except DataError:
        return 0  # Opening it will say what is wrong.


def _height(source: pl.LazyFrame) -> int:
    return int(source.select(pl.len()).collect().item())


class _CountedIndex(NamedTuple):
    name: str
    start: int
    step: int


def _counted_indexes(pandas: str | None) -> list[_CountedIndex]:
    """Of a named index such as 1, 2, 3, pandas saves a description and no column."""
    try:
        indexes = json.JSONDecoder().raw_decode(pandas or "{}")[0]["index_columns"]
        return [
            _CountedIndex(str(index["name"]), int(index["start"]), int(index["step"]))
            for index in indexes
            if isinstance(index, dict) and index["name"] is not None
        ]
    except (ValueError, LookupError, TypeError):
        return []  # The columns themselves may well be sound.
