"""Results on shared tasks as dense arrays, with the cells that are still to be filled."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import Scenarios, seen
from tryouts.support.arrays import Floats, Ints, Mask


def effective_count(weights: Floats) -> float:
    """Kish's: so many equally weighted tasks give a mean that is as precise."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def strata(rows: int, copies: int, rng: np.random.Generator) -> Floats:
    """Uniform numbers. Each row has one in each of `copies` equal parts, in a random order."""
    order = rng.permuted(np.tile(np.arange(copies), (rows, 1)), axis=1)
    return (order + rng.random((rows, 1))) / copies


@dataclass(frozen=True, eq=False)
class TaskGrid:
    cells: Outcomes
    """A row for each cell, candidate by candidate, with its results ascending. A gap is empty."""
    weights: Floats
    """Of the tasks: above 0, and summing to 1."""

    @classmethod
    def of(cls, outcomes: Outcomes, scenarios: Scenarios) -> Self:
        """Where the user gave a rule for missing cells, they are settled by it and are no gaps."""
        counted = scenarios.weights > 0
        real = seen(outcomes) if scenarios.missing is None else outcomes
        real = real.where(counted[real.column_index])
        size, width = len(real), int(counted.sum())
        columns = (np.cumsum(counted) - 1)[real.column_index]
        values, cells = real.values, real.owners * width + columns
        counts = np.bincount(cells, minlength=size * width)
        if scenarios.missing is not None:
            empty = np.flatnonzero(counts == 0)
            values, cells = np.append(values, np.zeros(len(empty))), np.append(cells, empty)
            counts = np.maximum(counts, 1)
        order = np.lexsort((values, cells)) if scenarios.repeated else cells.argsort(kind="stable")
        return cls(Outcomes(values[order], offsets_of(counts)), scenarios.weights[counted])

    @cached_property
    def counts(self) -> Ints:
        return self.cells.counts.reshape(-1, len(self.weights))

    @cached_property
    def seen(self) -> Mask:
        return self.counts > 0

    @cached_property
    def means(self) -> Floats:
        """Of each cell, and 0 in a gap."""
        return self.average(self.cells.values)

    def average(self, per_result: Floats) -> Floats:
        return self.cells.expect(per_result).reshape(self.counts.shape)

    def row(self, candidate: int) -> Outcomes:
        width = len(self.weights)
        return self.cells.take(slice(candidate * width, (candidate + 1) * width))

    def take(self, candidates: Ints) -> "TaskGrid":
        width = len(self.weights)
        cells = candidates[:, None] * width + np.arange(width)
        return TaskGrid(self.cells.take(cells.ravel()), self.weights)

    def distinct(self) -> tuple[Ints, Ints]:
        """The first of each set of candidates with the very same record, and each one's set."""
        sets: dict[tuple[bytes, bytes], int] = {}
        rows = map(self.row, range(len(self.counts)))
        keys = ((row.values.tobytes(), row.offsets.tobytes()) for row in rows)
        which = np.array([sets.setdefault(key, len(sets)) for key in keys])
        return np.unique(which, return_index=True)[1], which

    def drawn(self, copies: int, rng: np.random.Generator) -> Floats:
        """Candidates by tasks by copies: each cell's results in even shares. A gap is arbitrary."""
        counts, values = self.cells.counts, self.cells.values
        at = np.repeat(np.minimum(self.cells.offsets[:-1], len(values) - 1)[:, None], copies, 1)
        several = np.flatnonzero(counts > 1)
        at[several] += (strata(len(several), copies, rng) * counts[several, None]).astype(np.int64)
        return values[at].reshape(*self.counts.shape, copies)
