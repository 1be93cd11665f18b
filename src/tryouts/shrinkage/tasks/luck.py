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

from tryouts.shrinkage.tasks.grid import effective_count
from tryouts.support.arrays import Floats, Ints

_MOST_ROWS, _MOST_COLUMNS = 300, 4000
"""So many candidates and columns, evenly spaced, measure the strength `b` well enough."""
_FEWEST_FOR_TREND = 6
"""A line through fewer means would only follow their luck."""
_MATCHING_STEPS = 8
_AFTER_OVERSHOOT, _AFTER_PROGRESS = 0.5, 1.3
"""What multiplies a step in matching a mean, as in resilient propagation."""


class Luck(NamedTuple):
    of_means: float
    """The strength `a`."""
    of_likeness: float
    """The strength `b`."""
    means: Floats
    """Each candidate's, less that of everyone."""
    shifts: Floats
    """What shrinking adds to each candidate's mean."""

    @property
    def share(self) -> float:
        """The weight of redrawn tasks, which must carry both kinds of shrinkage."""
        return max(self.of_means, self.of_likeness)


def measure_luck(table: Floats, weights: Floats, costs: Floats) -> Luck:
    """`table` is candidates by tasks by copies."""
    size, _, copies = table.shape
    spare = effective_count(weights) - 1
    unit = _unit(table)
    contrasts = (table - table.mean(axis=0)) / unit
    by_task = contrasts.mean(axis=2)
    means = (by_task * weights).sum(axis=1)
    noise = float(((by_task - means[:, None]) ** 2 * weights).sum()) / spare
    shifts = _trend(means, costs, noise / (size - 1)) - means
    of_means = _strength(noise, float((shifts**2).sum()))

    rows = slice(None, None, -(-size // _MOST_ROWS))
    kept = max(min(copies, _MOST_COLUMNS // len(weights)), 1)
    rest = (contrasts[rows, :, :kept] - means[rows, None, None]).reshape(-1, len(weights) * kept)
    of_likeness = _covariance_strength(rest - rest.mean(axis=0), weights.repeat(kept) / kept, spare)
    return Luck(of_means, of_likeness, unit * means, unit * of_means * shifts)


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
    ordered = np.sort(costs)
    ranks = ordered.searchsorted(costs, "left") + ordered.searchsorted(costs, "right") - len(costs)
    if len(costs) < _FEWEST_FOR_TREND or not ranks.any():
        return np.zeros(len(means))
    direction = ranks / np.sqrt((ranks**2.0).sum())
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
    rest = contrasts - (contrasts * weights).sum(axis=1, keepdims=True)
    deviation = np.sqrt((rest**2 * weights).sum() / (len(real) - 1))
    new = luck.of_likeness / luck.share
    draws = np.sqrt(1 - new) * rest + np.sqrt(new) * deviation * rng.standard_normal(real.shape)
    wanted = (luck.means + luck.shifts / luck.share) / unit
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


def _unit(table: Floats) -> float:
    """To divide by, so that fourth powers neither overflow nor vanish."""
    return float(np.ptp(table)) or 1.0
