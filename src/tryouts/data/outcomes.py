"""Rows of unequal length in one flat array: the form that every kernel reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tryouts.support.arrays import Array, Floats, Ints, Mask

# A few megabytes of values: small enough for the cache, large enough to hide Python's overhead.
_SMALL_BLOCK, _LARGE_BLOCK = 1 << 19, 1 << 21
_ENOUGH_BLOCKS = 32
"""To keep the threads busy. With more values than that, the blocks grow."""
_FIRST_FEW = 1000


def _read_only(array: Array) -> Array:
    """Numba compiles again for a writable array, and no kernel may alter the caller's data."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


_NO_CHANCES = _read_only(np.empty(0))
_NO_COLUMNS = _read_only(np.empty(0, np.int32))


class Weighted(NamedTuple):
    """Rows for a kernel that reads chances. Empty `chances` stand for equal ones."""

    values: Floats
    offsets: Ints
    chances: Floats


class Placed(NamedTuple):
    """Rows for a kernel that reads `columns`, which it needs only for a row that is not full."""

    values: Floats
    offsets: Ints
    columns: Array


def offsets_of(counts: Array) -> Ints:
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What each candidate may deliver. Row `i` is `values[offsets[i]:offsets[i + 1]]`.

    `chances` is each value's probability; without it, a row's values are equally likely.
    `columns` is each value's scenario, ascending within a row; without it, a value's position
    in its row is its scenario, where there are scenarios. A cell that is not stored is 0.
    `filled` marks the values that were never observed, and stand in for a missing cell.
    """

    values: Floats
    offsets: Ints
    chances: Floats | None = None
    columns: Array | None = None
    filled: Mask | None = None

    def __post_init__(self) -> None:
        for name in ("values", "offsets", "chances", "columns", "filled"):
            if (array := getattr(self, name)) is not None:
                object.__setattr__(self, name, _read_only(array))

    @classmethod
    def from_matrix(cls, matrix: Floats, chances: Floats | None = None) -> "Outcomes":
        offsets = np.arange(len(matrix) + 1) * matrix.shape[1]
        return cls(matrix.ravel(), offsets, None if chances is None else chances.ravel())

    @classmethod
    def from_rows(cls, rows: Sequence[Array], chances: Sequence[Array] | None = None) -> "Outcomes":
        offsets = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
        values = np.concatenate([np.empty(0), *rows])
        return cls(values, offsets, None if chances is None else np.concatenate(chances))

    @classmethod
    def concatenate(cls, parts: Sequence["Outcomes"]) -> "Outcomes":
        weighted = any(part.chances is not None for part in parts)
        placed = any(part.columns is not None for part in parts)
        gapped = any(part.filled is not None for part in parts)
        return cls(
            np.concatenate([part.values for part in parts]),
            offsets_of(np.concatenate([part.counts for part in parts])),
            np.concatenate([part.probabilities for part in parts]) if weighted else None,
            np.concatenate([part.column_index for part in parts]) if placed else None,
            np.concatenate([~part.observed for part in parts]) if gapped else None,
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def counts(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def width(self) -> int:
        """The length that all rows share, or 0."""
        return int(self.counts[0]) if len(self) and (self.counts == self.counts[0]).all() else 0

    @cached_property
    def means(self) -> Floats:
        if self.width and self.chances is None:  # Several times as fast as the general way.
            return np.einsum("ij->i", self.values.reshape(-1, self.width)) / self.width
        return self.expect(self.values)

    @property
    def probabilities(self) -> Floats:
        return self.spread(1 / np.maximum(self.counts, 1)) if self.chances is None else self.chances

    @property
    def owners(self) -> Ints:
        """Each value's row."""
        return self.spread(np.arange(len(self)))

    @property
    def column_index(self) -> Array:
        if self.columns is not None:
            return self.columns
        return (np.arange(len(self.values)) - self.spread(self.offsets[:-1])).astype(np.int32)

    @property
    def observed(self) -> Mask:
        return np.ones(len(self.values), bool) if self.filled is None else ~self.filled

    @property
    def weighted(self) -> Weighted:
        chances = _NO_CHANCES if self.chances is None else self.chances
        return Weighted(self.values, self.offsets, chances)

    @property
    def placed(self) -> Placed:
        columns = _NO_COLUMNS if self.columns is None else self.columns
        return Placed(self.values, self.offsets, columns)

    def row(self, index: int | np.integer) -> tuple[Floats, Floats]:
        """One candidate's values and their probabilities."""
        start, stop = self.offsets[index], self.offsets[index + 1]
        values = self.values[start:stop]
        if self.chances is None:
            return values, np.full(len(values), 1 / max(len(values), 1))
        return values, self.chances[start:stop]

    def cells_of(self, rows: Ints | slice) -> tuple[Ints | slice, Ints]:
        """Where these rows' values stand, and the offsets that they have by themselves."""
        if isinstance(rows, slice):
            ends = self.offsets[rows.start : rows.stop + 1]
            return slice(ends[0], ends[-1]), ends - ends[0]
        starts = self.offsets[rows]
        counts = self.offsets[rows + 1] - starts
        offsets = offsets_of(counts)
        return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], counts), offsets

    def take(self, rows: Ints | slice) -> "Outcomes":
        is_matrix = self.width and self.chances is None and self.columns is None
        if is_matrix and self.filled is None and not isinstance(rows, slice):
            return Outcomes.from_matrix(self.values.reshape(-1, self.width)[rows])
        cells, offsets = self.cells_of(rows)
        chances = None if self.chances is None else self.chances[cells]
        columns = None if self.columns is None else self.columns[cells]
        filled = None if self.filled is None else self.filled[cells]
        return Outcomes(self.values[cells], offsets, chances, columns, filled)

    def where(self, kept: Mask) -> "Outcomes":
        """Only these of the results on scenarios, each with its column."""
        offsets = offsets_of(kept)[self.offsets]
        return Outcomes(self.values[kept], offsets, columns=self.column_index[kept])

    def with_values(self, values: Floats) -> "Outcomes":
        return replace(self, values=values)

    def spread(self, per_row: Array) -> Array:
        """Repeat each row's figure for each of its values."""
        return np.repeat(per_row, self.counts)

    def reduce(self, operation: np.ufunc, per_value: Array) -> Floats:
        """Fold a figure over each row. An empty row gives 0."""
        folded = np.zeros(len(self))
        filled = self.counts > 0
        folded[filled] = operation.reduceat(per_value, self.offsets[:-1][filled], dtype=float)
        return folded

    def expect(self, per_value: Array) -> Floats:
        """Each row's mean of a figure."""
        if self.chances is None:
            return self.reduce(np.add, per_value) / np.maximum(self.counts, 1)
        return self.reduce(np.add, per_value * self.chances)

    def dot(self, per_value: Floats, per_column: Floats) -> Floats:
        """Each row's sum of a figure, weighted by its column."""
        if self.columns is None:
            return np.einsum("ij,j->i", per_value.reshape(-1, len(per_column)), per_column)
        return self.reduce(np.add, per_value * per_column[self.columns])

    def dense(self, width: int) -> Floats:
        """As a candidates-by-scenarios matrix. No cell may hold several values."""
        if len(self.values) == len(self) * width:
            return self.values.reshape(len(self), width)
        matrix = np.zeros((len(self), width))
        matrix[self.owners, self.column_index] = self.values
        return matrix

    def varies(self) -> bool:
        """Whether any row holds two different values. The first few mostly settle it."""
        parts = (self.take(slice(0, min(len(self), _FIRST_FEW))), self)
        return any((p.values != p.values[p.spread(p.offsets[:-1])]).any() for p in parts)

    def fingerprints(self) -> list[tuple[bytes, ...]]:
        """For each row, a key that is equal only where the rows are."""
        cells = [self.values, self.probabilities, self.column_index]
        spans = pairwise(self.offsets.tolist())
        return [tuple(part[start:stop].tobytes() for part in cells) for start, stop in spans]

    def blocks(self) -> list[slice]:
        """Runs of rows of about equal size, to share among threads."""
        if len(self.values) <= _SMALL_BLOCK:
            return [slice(0, len(self))]
        size = min(max(len(self.values) // _ENOUGH_BLOCKS, _SMALL_BLOCK), _LARGE_BLOCK)
        cuts = self.offsets.searchsorted(np.arange(size, len(self.values), size))
        return [slice(a, b) for a, b in pairwise(sorted({0, *cuts.tolist(), len(self)}))]

    def sorted_by_count(self) -> Iterator[tuple[Ints, Floats, Floats | None]]:
        """Rows of one length at a time, as (rows, ascending values, their chances) matrices.

        NumPy sorts the rows of a matrix ten times as fast as a compiled loop can.
        """
        for count in [self.width] if self.width else np.unique(self.counts).tolist():
            rows = np.flatnonzero(self.counts == count)
            part = self if self.width else self.take(rows)
            values = part.values.reshape(len(rows), count)
            if part.chances is None:
                yield rows, np.sort(values, axis=1), None
            else:
                order = values.argsort(axis=1) + part.offsets[:-1, None]
                yield rows, part.values[order], part.chances[order]

    def ascending(self) -> "Outcomes":
        """With each row sorted, so that nothing downstream depends on the order of the file."""
        values = np.empty(len(self.values))
        chances = None if self.chances is None else np.empty(len(self.values))
        for rows, ordered, odds in self.sorted_by_count():
            cells = self.offsets[rows, None] + np.arange(ordered.shape[1])
            values[cells] = ordered
            if chances is not None:
                chances[cells] = odds
        return Outcomes(values, self.offsets, chances)
