"""From results on a sample of tasks to the table that stands for new ones."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import Scenarios
from tryouts.errors import plural
from tryouts.shrinkage.base import Declined
from tryouts.shrinkage.tasks.dominance import dominated_pairs, keep_order
from tryouts.shrinkage.tasks.gaps import fill_gaps
from tryouts.shrinkage.tasks.grid import TaskGrid, effective_count
from tryouts.shrinkage.tasks.luck import measure_luck, redrawn
from tryouts.support.arrays import Array, Floats, Id, Ints

_FEWEST_TASKS, _FEWEST_WITH_GAPS = 8, 5
"""With fewer, held-out tasks say next to nothing. Gaps have to be filled somehow, so a table that
has them is fitted sooner."""
_FILLED_COLUMNS, _REDRAWN_COLUMNS = 2400, 900
"""About so many make the error of simulation small beside that of a few hundred tasks."""
_REDRAWS = 3
"""With so many times `share ** 2` redraws of each task, they add a third to its variance."""
_FEWEST_FILLINGS = 4
"""With fewer, a search would pick up the luck of the filling."""
_USUAL_CELLS, _MOST_CELLS = 1_500_000, 8_000_000
"""Copies are made fewer to keep within the first. The second takes some seconds and under 1 GB."""
_NEGLIGIBLE = 0.02
"""A smaller share of redrawn tasks is not worth their columns."""


@dataclass(frozen=True, eq=False)
class FittedTasks:
    """Copies of the real tasks with their gaps filled, and then redrawn ones."""

    ids: Array
    rows: Ints
    """Each candidate's row of the table. Those with the very same record share one."""
    table: Floats
    scenarios: Scenarios
    """The table's columns."""
    grid: TaskGrid
    copies: int
    """Of each real task, side by side."""
    share: float
    """The weight of the redrawn tasks."""

    @cached_property
    def _row_of(self) -> dict[Id, int]:
        return dict(zip(self.ids.tolist(), self.rows.tolist(), strict=True))

    def rows_of(self, candidates: CandidateSet) -> Ints:
        return np.array([self._row_of[item] for item in candidates.ids.tolist()], np.int64)

    def predictive(self, candidates: CandidateSet) -> Outcomes:
        return Outcomes.from_matrix(self.table[self.rows_of(candidates)])

    def __str__(self) -> str:
        gaps = int((~self.grid.seen).sum(axis=1)[self.rows].sum())
        luck = "held-out tasks show no luck to allow for"
        if self.share:
            luck = f"{self.share:.0%} of the weight goes to tasks with their luck redrawn"
        if not gaps:
            return luck
        return f"{plural(gaps, 'missing cell')} estimated from the other results; {luck}"


def fit_tasks(
    everyone: CandidateSet, *, lower_is_better: bool, seed: int
) -> FittedTasks | Declined:
    """The candidates must be in the order of their ids, which fixes that of the random draws."""
    scenarios = everyone.scenarios
    assert scenarios is not None
    has_gaps = scenarios.missing is None and everyone.outcomes.filled is not None
    needed = _FEWEST_WITH_GAPS if has_gaps else _FEWEST_TASKS
    if (count := effective_count(scenarios.weights)) < needed - 0.5:
        return Declined(f"it needs {needed} scenarios, and these count for {count:.2g}")
    fewest = _FEWEST_FILLINGS if has_gaps or scenarios.repeated else 1
    most = _MOST_CELLS // (fewest + 1)
    if (cells := len(everyone) * np.count_nonzero(scenarios.weights)) > most:
        return Declined(
            f"it takes at most {most:,} candidate-scenario cells, and there are {cells:,}"
        )
    grid = TaskGrid.of(everyone.outcomes, scenarios)
    firsts, rows = grid.distinct()
    if len(firsts) < 2 or len(np.unique(grid.cells.values)) < 2:
        return Declined("the candidates' results do not differ")
    grid, costs = grid.take(firsts), np.full(len(firsts), np.inf)
    np.minimum.at(costs, rows, everyone.costs)

    rng = np.random.default_rng(seed)
    copies = _copies(grid, _FILLED_COLUMNS, fewest) if fewest > 1 else 1
    filled = grid.drawn(copies, rng)
    if not grid.seen.all():
        fill_gaps(grid, filled, rng)
    luck = measure_luck(filled, grid, costs)
    share = luck.share if luck.share >= _NEGLIGIBLE else 0.0
    table, weights = filled.reshape(len(filled), -1), grid.weights.repeat(copies) / copies
    seen = grid.seen.repeat(copies, axis=1)
    sign = -1.0 if lower_is_better else 1.0
    ranking = np.argsort(-sign * (table * weights).sum(axis=1), kind="stable")
    if share:
        needed = math.ceil(_REDRAWS * share**2) * len(grid.weights)
        again = _copies(grid, max(_REDRAWN_COLUMNS, needed), 1)
        table = np.hstack([table, redrawn(filled, grid.weights, luck, again, rng)])
        weights = np.append((1 - share) * weights, share * grid.weights.repeat(again) / again)
        seen = np.pad(seen, ((0, 0), (0, again * len(grid.weights))))
    if not seen.all():
        keep_order(table, seen, dominated_pairs(grid, ranking, sign), sign)
    columns = Scenarios(np.arange(len(weights)), weights)
    return FittedTasks(everyone.ids, rows, table, columns, grid, copies, share)


def _copies(grid: TaskGrid, columns: int, fewest: int) -> int:
    return max(min(columns // len(grid.weights), _USUAL_CELLS // grid.seen.size), fewest)
