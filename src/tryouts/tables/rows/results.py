"""The cells of a table's columns of results, as one column that holds only the filled ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from tryouts.support.arrays import Ints
from tryouts.tables.cells.numbers import spelt_out
from tryouts.tables.cells.texts import as_floats


@dataclass(frozen=True)
class Cells:
    """Row by row. Every row and every column has at least one, which may be empty."""

    values: pl.Series
    height: int
    rows: Ints | None = None
    """The row of each, unless each row has just one."""
    columns: Ints | None = None
    """Which of the columns of results each stood in, if there are several."""

    @classmethod
    def of(cls, columns: Sequence[pl.Series], decimal: str, *, keep_empty: bool = False) -> Self:
        first, height = columns[0], len(columns[0])
        if len(columns) > 1:
            stacked = concatenate(columns, decimal).rechunk()
            kept = stacked.is_not_null().to_numpy().reshape(len(columns), height).T | keep_empty
            kept[:, 0] |= ~kept.any(axis=1)
            kept[:1] |= ~kept.any(axis=0)
            rows, places = np.nonzero(kept)
            return cls(stacked[places * height + rows], height, rows, places)
        if first.dtype in (pl.List, pl.Array):
            lists = first.arr.to_list() if first.dtype == pl.Array else first
            lengths = lists.list.len().fill_null(0).to_numpy()
            padded = lists.zip_with(pl.Series(lengths > 0), pl.Series([[None]], dtype=lists.dtype))
            return cls(padded.explode(), height, np.arange(height).repeat(np.maximum(lengths, 1)))
        return cls(first, height)

    @classmethod
    def stacked(cls, parts: Sequence[Self], decimal: str) -> Self:
        values = concatenate([part.values for part in parts], decimal)
        starts = np.cumsum([0, *(part.height for part in parts)])
        rows = columns = None
        if any(part.rows is not None for part in parts):
            rows = np.concatenate([p.owners + at for p, at in zip(parts, starts, strict=False)])
        if parts[0].columns is not None:
            columns = np.concatenate([part.places for part in parts])
        return cls(values, int(starts[-1]), rows, columns)

    @property
    def owners(self) -> Ints:
        return np.arange(self.height) if self.rows is None else self.rows

    @property
    def places(self) -> Ints:
        return np.zeros(len(self.values), np.int64) if self.columns is None else self.columns

    def position(self, at: int) -> tuple[int, int]:
        """One cell's row, and its place among the columns of results."""
        row = at if self.rows is None else int(self.rows[at])
        return row, 0 if self.columns is None else int(self.columns[at])

    def spread(self, per_row: pl.Series) -> pl.Series:
        return per_row if self.rows is None else per_row[self.rows]

    def any_in_row(self, marked: pl.Series) -> pl.Series:
        if self.rows is None:
            return marked
        return pl.Series(np.bincount(self.rows[marked.to_numpy()], minlength=self.height) > 0)


def concatenate(parts: Sequence[pl.Series], decimal: str) -> pl.Series:
    """One under another. If only some hold numbers, all become text."""
    kinds = {part.dtype for part in parts} - {pl.Null()}
    if len(kinds) > 1 and not all(kind.is_numeric() for kind in kinds):
        parts = [spelt_out(part, decimal) for part in parts]
    elif len(kinds) > 1:
        parts = [as_floats(part) if part.dtype == pl.Float32 else part for part in parts]
    frames = [part.to_frame(parts[0].name) for part in parts]
    return pl.concat(frames, how="vertical_relaxed", rechunk=False).to_series()
