"""How much of the pattern in a table is luck, and tasks like its own with that luck redrawn.

Take each task's mean from its results. What remains has a mean `m_i` for each candidate, and a
covariance `S` that says who complements whom. Both are shrunk:

    m -> (1 - a) m + a * (the trend in cost),        S -> (1 - b) S + b * (equal, unrelated noise)

Each strength is the one from 0 to 1 that best predicts a held-out task from all the others, in
squared error. That has a closed form, sampling variance over squared distance from the target, as
in James and Stein (1961) and Ledoit and Wolf (2004).

A redrawn task keeps the very results of a real one, and so its difficulty. They are dealt out
again, in the order of a draw from the shrunk model.
"""

from typing import NamedTuple

import numpy as np

from tryouts.shrinkage.tasks.grid import TaskGrid, effective_count
from tryouts.support.arrays import Array, Floats, Ints

_MOST_ROWS, _MOST_COLUMNS = 300, 4000
"""So many candidates and columns, evenly spaced, measure the strength `b` well enough."""
_FEWEST_FOR_TREND = 6
"""A line through fewer means would only follow their luck."""
_TAIL_ALLOWANCE = 3
"""Means of heavy-tailed results may hold so many times the luck that their ranks do."""
_MATCHING_STEPS = 8
_AFTER_OVERSHOOT, _AFTER_PROGRESS = 0.5, 1.3
"""What multiplies a step in matching a mean, as in resilient propagation."""


class Luck(NamedTuple):
    of_means: float
    """The strength `a`."""
    of_likeness: float
    """The strength `b`."""
    means: Floats
    """Each candidate's, less that of everyone, in units of the table's range."""
    targets: Floats
    """What they are shrunk toward."""

    @property
    def share(self) -> float:
        """The weight of redrawn tasks, which must carry both kinds of shrinkage."""
        return max(self.of_means, self.of_likeness)


def measure_luck(table: Floats, grid: TaskGrid, costs: Floats) -> Luck:
    """`table` is candidates by tasks by copies.

    A few huge results can drown differences that are plain in the ranks, as between a steady
    candidate and a gambler. So the strengths that the ranks call for limit these.
    """
    luck = _luck(table / _unit(table), grid, costs)
    if len(np.unique(grid.cells.values)) <= 2:
        return luck
    ranked = _luck(_ranks(table, grid.cells.values), grid, costs)
    return luck._replace(
        of_means=min(luck.of_means, _TAIL_ALLOWANCE * ranked.of_means),
        of_likeness=min(luck.of_likeness, _TAIL_ALLOWANCE * ranked.of_likeness),
    )


def _luck(table: Floats, grid: TaskGrid, costs: Floats) -> Luck:
    (size, width, copies), weights = table.shape, grid.weights
    spare = effective_count(weights) - 1
    contrasts = table - table.mean(axis=0)
    by_task = contrasts.mean(axis=2)
    means = (by_task * weights).sum(axis=1)
    # Had the gaps been seen, the means would be both noisier and further apart by this much.
    unseen = float((contrasts.var(axis=2) * ~grid.seen * weights).sum()) / spare
    noise = float(((by_task - means[:, None]) ** 2 * weights).sum()) / spare + unseen
    targets = _trend(means, costs, noise / (size - 1))
    of_means = _strength(noise, float(((means - targets) ** 2).sum()) + unseen)

    rows = slice(None, None, -(-size // _MOST_ROWS))
    kept = max(min(copies, _MOST_COLUMNS // width), 1)
    rest = (contrasts[rows, :, :kept] - means[rows, None, None]).reshape(-1, width * kept)
    of_likeness = _covariance_strength(rest - rest.mean(axis=0), weights.repeat(kept) / kept, spare)
    return Luck(of_means, of_likeness, means, targets)


def _ranks(figures: Floats, among: Floats) -> Floats:
    """From -1 to 1, with ties at their middle."""
    values, counts = np.unique(among, return_counts=True)
    middles = (2 * np.cumsum(counts) - counts - len(among)) / len(among)
    return middles[values.searchsorted(figures)]


def _strength(noise: float, distance: float) -> float:
    return 0.0 if noise <= 0 else 1.0 if noise >= distance else noise / distance


def _covariance_strength(rest: Floats, weights: Floats, spare: float) -> float:
    """Columns sum to 0, so the target is a multiple of the projection on `size - 1` dimensions."""
    if (dimensions := len(rest) - 1) < 2:
        return 0.0
    covariance = (rest * weights) @ rest.T
    distance = float((covariance**2).sum() - np.trace(covariance) ** 2 / dimensions)
    of_one_task = float((weights * (rest**2).sum(axis=0) ** 2).sum()) * (1 - 1 / dimensions)
    return _strength((of_one_task - distance) / spare, distance)


def _trend(means: Floats, costs: Floats, variance: float) -> Floats:
    """A line in the rank of cost, whose slope is itself shrunk by its sampling variance."""
    ranks = _ranks(costs, costs)
    if len(costs) < _FEWEST_FOR_TREND or not ranks.any():
        return np.zeros(len(means))
    direction = ranks / np.sqrt((ranks**2).sum())
    slope = float((direction * means).sum())
    return direction * slope * (1 - _strength(variance, slope**2))


def redrawn(
    table: Floats, weights: Floats, luck: Luck, copies: int, rng: np.random.Generator
) -> Floats:
    """So many new columns for each task, side by side. They are to have `luck.share` of the weight.

    Their means and covariance are set so that those of the mixture are the shrunk ones.
    """
    real = table[:, :, np.arange(copies) % table.shape[2]].reshape(len(table), -1)
    unit, weights = _unit(table), weights.repeat(copies) / copies
    contrasts = (real - real.mean(axis=0)) / unit
    own = contrasts - (contrasts * weights).sum(axis=1, keepdims=True)
    fresh = np.sqrt((own**2 * weights).sum() / (len(real) - 1)) * _white_noise(real.shape, rng)
    new = luck.of_likeness / luck.share
    draws = np.sqrt(1 - new) * own + np.sqrt(new) * fresh
    wanted = luck.means + luck.of_means / luck.share * (luck.targets - luck.means)
    order = _matching_order(np.sort(contrasts, axis=0), draws, wanted, weights)
    np.put_along_axis(real, order, np.sort(real, axis=0), axis=0)
    return real


def _matching_order(ascending: Floats, draws: Floats, wanted: Floats, weights: Floats) -> Ints:
    """Who gets each column's results: by the draws, offset until the means are as wanted."""
    offsets, steps, before = wanted.copy(), np.ones(len(wanted)), np.zeros(len(wanted))
    dealt = np.empty_like(ascending)
    for _ in range(_MATCHING_STEPS):
        order = (draws + offsets[:, None]).argsort(axis=0, kind="stable")
        np.put_along_axis(dealt, order, ascending, axis=0)
        errors = wanted - (dealt * weights).sum(axis=1)
        steps *= np.where(errors * before < 0, _AFTER_OVERSHOOT, _AFTER_PROGRESS)
        offsets, before = offsets + steps * errors, errors
    return order


def _white_noise(shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Normal draws whose rows are exactly uncorrelated, so that no pair complements by chance."""
    noise = rng.standard_normal(shape)
    if len(noise) > min(shape[1] // 2, _MOST_ROWS):
        return noise
    noise -= noise.mean(axis=1, keepdims=True)
    white: Array = np.linalg.solve(np.linalg.cholesky(noise @ noise.T / shape[1]), noise)
    return white


def _unit(table: Floats) -> float:
    """To divide by, so that fourth powers neither overflow nor vanish."""
    return float(np.ptp(table)) or 1.0
