"""How far a team's true worth may lie from the fitted one, since the tasks are only a sample."""

import math
from collections.abc import Callable

import numpy as np

from tryouts.shrinkage.tasks.fitting import FittedTasks
from tryouts.shrinkage.tasks.grid import effective_count
from tryouts.support.arrays import Floats, Ints

_DRAWS = 1000
_MANY_TASKS = 2000
"""The mean of more is taken as normal, which bounds the work."""
_TIE_COLUMNS = 150
"""A sample of fewer tasks leaves many teams tied."""
_MISFIT = 2
"""Who fails with whom is learnt too, and roughly. That error is taken to be as large again."""
_SURPRISE = 0.5
"""The prior counts for so many tasks, as Jeffreys's does. A team that never failed yet may."""


def plausible_means(
    fitted: FittedTasks, rows: Ints, outings: Callable[[Floats], Floats], rng: np.random.Generator
) -> Floats:
    """The Bayesian bootstrap (Rubin 1981) over tasks, with the doubt that gaps add.

    `outings` gives the team's worth in each column of a table with a row for each member.
    """
    weights = fitted.grid.weights
    count = effective_count(weights)
    worths = outings(fitted.table[rows])
    by_task = worths[: len(weights) * fitted.copies].reshape(len(weights), -1)
    means = by_task.mean(axis=1)
    centre = float((weights * means).sum())
    between = float((weights * (means - centre) ** 2).sum())
    filling = float((weights * by_task.var(axis=1)).sum())
    every = fitted.scenarios.weights
    overall = float((every * (worths - (every * worths).sum()) ** 2).sum())
    # Redrawn tasks may vary where the real ones happened not to.
    within = _MISFIT * filling * _cost_of_gaps(fitted, rows) + max(overall - between - filling, 0)
    if len(weights) > _MANY_TASKS:
        return centre + np.sqrt((between + within) / count) * rng.standard_normal(_DRAWS)

    masses = rng.standard_gamma(count * weights, (_DRAWS, len(weights)))
    surprise = rng.standard_gamma(_SURPRISE, _DRAWS)
    strangers = rng.integers(len(fitted.table), size=_DRAWS)
    strange = fitted.table[strangers, rng.choice(len(every), _DRAWS, p=every)]
    totals = (masses * means).sum(axis=1) + surprise * outings(np.tile(strange, (len(rows), 1)))
    drawn = totals / (masses.sum(axis=1) + surprise)
    return drawn + np.sqrt(within / count) * rng.standard_normal(_DRAWS)


def _cost_of_gaps(fitted: FittedTasks, rows: Ints) -> float:
    """What multiplies the variance between fillings: `(1 + p) / p`, with a share `p` of cells seen.

    Noise of variance `s` in a cell puts `s / (n p)` into a mean over `n` tasks. The seen cells show
    `p s / n` of that, and fillings vary by `(1 - p) s`. Members count by how much theirs vary.
    """
    grid, weights = fitted.grid, fitted.grid.weights
    cells = fitted.table[rows, : len(weights) * fitted.copies].reshape(len(rows), len(weights), -1)
    variances = cells.var(axis=2) * weights
    if not variances.any():
        return 0.0
    shares = np.maximum((grid.seen[rows] * weights).sum(axis=1), 1 / effective_count(weights))
    in_gaps = (variances * ~grid.seen[rows]).sum(axis=1)
    return float((in_gaps * (1 + shares) / shares).sum() / variances.sum())


def plausible_weights(fitted: FittedTasks, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Columns of the table, and their weights: a new sample with as much evidence as the real one.

    A few more columns with next to no weight break ties as the fitted model would.
    """
    grid, weights = fitted.grid, fitted.scenarios.weights
    count = math.ceil(effective_count(grid.weights) * grid.seen.mean())
    spare = max(_TIE_COLUMNS - count, 0)
    columns, which = np.unique(
        rng.choice(len(weights), count + spare, p=weights), return_inverse=True
    )
    masses = np.bincount(which, np.append(np.ones(count), np.full(spare, 1 / max(spare, 1))))
    return columns, masses / masses.sum()
