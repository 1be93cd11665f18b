"""An unused column, such as a task, along which candidates' results move together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tryouts.support.arrays import Array, Floats, Id, Ints


class Crossing(NamedTuple):
    """Every result, with its candidate and its level of the column."""

    ids: Array
    owners: Ints
    """Positions in `ids`."""
    levels: Ints
    values: Floats

    def grid(self, items: Sequence[Id]) -> Floats:
        """These candidates' mean results at each level that one of them met; NaN for none."""
        row_of = {item: row for row, item in enumerate(items)}
        rows = np.array([row_of.get(item, -1) for item in self.ids.tolist()])[self.owners]
        kept = rows >= 0
        levels, columns = np.unique(self.levels[kept], return_inverse=True)
        cells, size = rows[kept] * len(levels) + columns, len(items) * len(levels)
        sums, counts = np.bincount(cells, self.values[kept], size), np.bincount(cells, None, size)
        means = np.divide(sums, counts, out=np.full(size, np.nan), where=counts > 0)
        return means.reshape(len(items), len(levels))


@dataclass(frozen=True)
class LikelyScenario:
    column: str
    correlation: float
    crossing: Crossing | None = field(default=None, repr=False, compare=False)
    """None where the table is too large to keep it for a mere warning."""
