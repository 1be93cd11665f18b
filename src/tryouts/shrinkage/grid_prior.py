"""A nonparametric prior on a grid of levels, fitted by smoothed EM.

It finds what linear shrinkage cannot: a few stars, a ceiling on talent, or starters and reserves
who should each be compared with their own kind.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tryouts.shrinkage.families import RecordSummaries
from tryouts.shrinkage.tilt import Tilt
from tryouts.support.arrays import Floats
from tryouts.support.compiled import inner_kernel, kernel

_GRID_SIZE = 48
_EM_ROUNDS = 30
"""EM stops here, converged or not."""
_KNOTS = 3
_UNIFORM_MASS = 0.2
"""A pseudo-count, spread evenly over each knot's grid, so that no level is ruled out."""
_NEGLIGIBLE_LOG = -35
"""No prior chance is small enough for so unlikely a level to matter."""


@dataclass(frozen=True)
class QuasiLikelihood:
    """A likelihood of levels on a grid, which needs only the statistic's variance function V.

    For a record of n results with mean statistic m, the log-likelihood of the level g is

        n * integral up to g of (m - t) / (dispersion * V(t)) dt = n * (natural * m - cumulant),

    as in an exponential family.
    """

    grid: Floats
    natural: Floats
    """The integral of 1 / (dispersion * V(t)), up to each level of the grid."""
    cumulant: Floats
    """The integral of t / (dispersion * V(t))."""

    @classmethod
    def of(cls, family: Tilt, dispersion: float, levels: Floats) -> "QuasiLikelihood":
        """On a grid that spans these levels, by the midpoint rule."""
        grid = np.linspace(levels.min(), levels.max(), _GRID_SIZE)
        midpoints = (grid[1:] + grid[:-1]) / 2
        steps = np.diff(grid) / (dispersion * family.variance(midpoints))
        natural, cumulant = np.append(0, steps).cumsum(), np.append(0, steps * midpoints).cumsum()
        return cls(grid, natural, cumulant)

    def __call__(self, records: RecordSummaries) -> Floats:
        """A row for each record, scaled to a maximum of 1."""
        logs = np.multiply.outer(records.levels, self.natural) - self.cumulant
        logs -= logs.max(axis=1, keepdims=True)
        logs *= records.counts[:, None]
        return np.exp(np.maximum(logs, _NEGLIGIBLE_LOG, out=logs).astype(np.float32))


@dataclass(frozen=True)
class GridPrior:
    """A distribution of levels at each knot of the cost, mixed linearly between the knots."""

    likelihood: QuasiLikelihood
    knots: Floats
    chances: Floats
    """A row for each knot, and a column for each level of the grid."""

    def posterior_mean(self, records: RecordSummaries) -> Floats:
        likelihood, means = self.likelihood, np.empty(len(records.levels))
        grid = _Grid(likelihood.grid, likelihood.natural, likelihood.cumulant, self.chances)
        places = np.interp(records.costs, self.knots, np.arange(len(self.knots)))
        _posterior_means(grid, np.array(records.levels), np.array(records.counts), places, means)
        return means


class _Grid(NamedTuple):
    levels: Floats
    natural: Floats
    cumulant: Floats
    chances: Floats


@kernel
def _posterior_means(
    grid: _Grid, seen: Floats, counts: Floats, places: Floats, out: Floats
) -> None:
    """The mean under likelihood times prior. `places` are the costs' places among the knots."""
    levels, natural, cumulant, chances = grid
    for i in range(len(out)):
        peak = 0  # The likelihood rises for as long as the midpoints lie below the record's level.
        for g in range(len(levels) - 1):
            peak += levels[g] + levels[g + 1] < 2 * seen[i]
        level, count, below = seen[i], counts[i], int(places[i])
        top, share = level * natural[peak] - cumulant[peak], places[i] - below
        cheaper, dearer = chances[below], chances[min(below + 1, len(chances) - 1)]
        mass = total = 0.0
        for g in range(len(levels)):
            likelihood = _exp(count * (level * natural[g] - cumulant[g] - top))
            joint = likelihood * ((1 - share) * cheaper[g] + share * dearer[g])
            mass, total = mass + joint, total + joint * levels[g]
        out[i] = total / mass


@inner_kernel
def _exp(log: float) -> float:
    """exp(x) = exp(x / 256) ** 256 by Taylor's series, within 1e-13 for x <= 0; 0 if negligible.

    A loop that calls `math.exp` cannot be vectorised, and takes over twice as long.
    """
    x, power = log / 256, 1.0
    for term in range(7, 0, -1):
        power = 1 + power * (x * (1 / term))
    for _ in range(8):
        power *= power
    return power if log > _NEGLIGIBLE_LOG else 0.0


def mean_level(grid: Floats, weights: Floats) -> Floats:
    """The mean of the grid under each row of weights."""
    return np.einsum("ig,g->i", weights, grid) / weights.sum(axis=1)


def fit_grid_prior(
    likelihood: QuasiLikelihood, records: RecordSummaries
) -> tuple[GridPrior, Floats]:
    """Maximise the marginal likelihood by EM, smoothing after each round (the EMS algorithm).

    Candidate i belongs to knot k with the known chance B[i, k], and then has level g with the
    chance P[k, g]. With L[i, g] its likelihood, its share of the count at (k, g) is in proportion
    to B[i, k] P[k, g] L[i, g]. Smoothed, the counts are the next P.

    Also gives each candidate's prior with its own share taken out of the counts.
    """
    knots = np.unique(np.quantile(np.unique(records.costs), np.linspace(0, 1, _KNOTS)))
    basis, likelihoods = _hat_basis(knots, records.costs), likelihood(records).astype(float)
    counts = np.ones((len(knots), len(likelihood.grid)))
    for _ in range(_EM_ROUNDS):
        chances = _smoothed(counts)
        scaled = likelihoods / ((likelihoods @ chances.T) * basis).sum(axis=1, keepdims=True)
        counts = chances * (basis.T @ scaled)
    left_out = sum(
        share[:, None] * _smoothed((row - share[:, None] * own * scaled).clip(0))
        for share, row, own in zip(basis.T, counts, chances, strict=True)
    )
    return GridPrior(likelihood, knots, _smoothed(counts)), np.asarray(left_out)


def _hat_basis(knots: Floats, costs: Floats) -> Floats:
    """Each cost's (rows) weight on each knot (columns) in linear interpolation."""
    return np.column_stack([np.interp(costs, knots, unit) for unit in np.eye(len(knots))])


def _smoothed(counts: Floats) -> Floats:
    """Chances along the last axis, after a (1, 2, 1) / 4 filter. Plain EM tends to a few spikes."""
    padded = np.concatenate([counts[..., :1], counts, counts[..., -1:]], axis=-1)
    blurred = (padded[..., :-2] + 2 * counts + padded[..., 2:]) / 4
    blurred += _UNIFORM_MASS / counts.shape[-1]
    return blurred / blurred.sum(axis=-1, keepdims=True)
