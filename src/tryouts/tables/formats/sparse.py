"""Columns held as their filled cells, and spread into rows a piece at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.tables.formats.table import PIECE_CELLS, SAMPLE_ROWS, Table


class SparseColumn(NamedTuple):
    name: str
    rows: np.ndarray
    """Where each cell stands, in rising order."""
    cells: pl.Series


def sparse_table(
    name: str, columns: Sequence[SparseColumn], height: int, locate: Callable[[int], str]
) -> Table:
    step = max(PIECE_CELLS // max(len(columns), 1), 1)

    def pieces(_: object) -> Iterator[pl.DataFrame]:
        for start in range(0, max(height, 1), step):
            yield _spread(columns, start, min(start + step, height))

    return Table(
        name=name,
        header=[column.name for column in columns],
        sample=_spread(columns, 0, min(SAMPLE_ROWS, height)),
        pieces=pieces,
        locate=locate,
    )


def _spread(columns: Sequence[SparseColumn], start: int, stop: int) -> pl.DataFrame:
    # Empty columns share one buffer.
    blanks = {
        kind: pl.Series(dtype=kind).clear(stop - start) for kind in {c.cells.dtype for c in columns}
    }
    spread = {}
    for at, (_, rows, cells) in enumerate(columns):
        first, last = map(int, rows.searchsorted((start, stop)))
        if last - first == stop - start:
            spread[str(at)] = cells.slice(first, last - first)
        elif last == first:
            spread[str(at)] = blanks[cells.dtype]
        else:
            sources = np.full(stop - start, np.nan)
            sources[rows[first:last] - start] = np.arange(first, last)
            spread[str(at)] = cells.gather(pl.Series(sources, nan_to_null=True).cast(pl.Int64))
    return pl.DataFrame(spread)
