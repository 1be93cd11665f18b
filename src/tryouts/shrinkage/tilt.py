"""Exponential tilting of everyone's pooled results."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Self

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.binning import Bins, empirical_survival
from tryouts.shrinkage.families import Atoms, Family
from tryouts.support.arrays import Floats, Ints

_TILTS = np.sinh(np.linspace(-4, 4, 161))
"""The values of theta that are tabulated: dense near 0, and out to 27 either way."""
_TABLE_ROWS = 257
_MARGIN = 1e-9
"""Keeps a quantile off 0 and 1."""
_LEAST_VARIANCE = 1e-4
"""At the two extreme levels the variance is 0, and the priors divide by it."""

_FITTING_ROUNDS = 8
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 5
"""The limits on one round's change to a bin, which damp the fit where a bin is nearly empty."""
_POOLED_SHARE = 0.01
"""The pooled chances' part in the target of the fit, so that no bin's chance falls to 0."""
_LEAST_CHANCE = 1e-12
"""Avoids a division by 0."""


@dataclass(frozen=True)
class Tilt(Family):
    """The exponential family P(bin b) ~ pooled[b] * narrowing[b] * exp(theta * z[b]).

    The statistic z is the normal (van der Waerden) score of the bin's mid-rank among all results,
    so values may have any sign and unit. Theta is whatever makes E[z] equal the level. On 0/1 data
    this is the Bernoulli family, and on bell-shaped data a shift.
    """

    pooled: Bins
    narrowing: Floats | float = 1.0
    """The shape: factors on the pooled chances, since one candidate varies less than all do."""

    @cached_property
    def _scores(self) -> Floats:
        chances = self.pooled.chances
        mid_ranks = np.clip(np.cumsum(chances) - chances / 2, _MARGIN, 1 - _MARGIN)
        return np.array([NormalDist().inv_cdf(rank) for rank in mid_ranks])

    @cached_property
    def _table(self) -> Floats:
        """The bins' chances at evenly spaced levels, from all on the worst bin to all on the best.

        E[z] rises with theta, so interpolation inverts it.
        """
        z = self._scores
        logs = np.outer(_TILTS, z)
        chances = (
            self.pooled.chances * self.narrowing * np.exp(logs - logs.max(axis=1, keepdims=True))
        )
        chances = np.vstack([z == z[0], chances, z == z[-1]])
        chances /= chances.sum(axis=1, keepdims=True)
        reached = np.maximum.accumulate(chances @ z)
        return np.column_stack([np.interp(self._levels, reached, column) for column in chances.T])

    @cached_property
    def _levels(self) -> Floats:
        return np.linspace(self._scores[0], self._scores[-1], _TABLE_ROWS)

    @cached_property
    def _means(self) -> Floats:
        return np.maximum.accumulate(self._table @ self.pooled.means)

    def _interpolate(self, table: Floats, means: Floats) -> Floats:
        """A row for each mean, from a table whose rows stand for those of `_table`."""
        place = np.interp(means, self._means, np.arange(_TABLE_ROWS))
        row = np.minimum(place.astype(np.int64), _TABLE_ROWS - 2)
        return table[row] + (place - row)[:, None] * np.diff(table, axis=0)[row]

    def _bin_of(self, values: Floats) -> Ints:
        return self.pooled.tops[:-1].searchsorted(values)

    def statistic(self, values: Floats) -> Floats:
        return self._scores[self._bin_of(values)]

    def levels(self, outcomes: Outcomes) -> Floats:
        """E[z] = z[0] + sum of (z[b + 1] - z[b]) P(X > top[b]), which needs no search for bins."""
        z = self._scores
        steps = empirical_survival(outcomes, self.pooled.tops[:-1]) * np.diff(z)
        return z[0] + steps.sum(axis=1)

    def variance(self, levels: Floats) -> Floats:
        """The variance function V: at a level, T has a variance of dispersion * V(level)."""
        squares = np.interp(levels, self._levels, self._table @ self._scores**2)
        return np.maximum(squares - levels**2, _LEAST_VARIANCE)

    def fit_shape(self, values: Floats, levels: Floats, weights: Floats) -> Self:
        """Iterative proportional fitting: multiply each bin's factor by observed / implied, until
        the distributions at the candidates' levels average to the observed one."""
        bins = len(self.pooled.tops)
        if bins <= 2:  # The level alone fixes a distribution on two values.
            return self
        places = np.interp(levels, self._scores[[0, -1]], [0, _TABLE_ROWS - 1])
        rows = np.rint(places).astype(np.int64)
        row_shares = np.bincount(rows, weights, _TABLE_ROWS) / weights.sum()
        seen = np.bincount(self._bin_of(values), weights, bins)
        observed = (1 - _POOLED_SHARE) * seen / seen.sum() + _POOLED_SHARE * self.pooled.chances
        family = self
        for _ in range(_FITTING_ROUNDS):
            implied = (row_shares[:, None] * family._table).sum(axis=0) + _LEAST_CHANCE
            factors = np.clip(observed / implied, _LEAST_FACTOR, _MOST_FACTOR)
            family = replace(family, narrowing=family.narrowing * factors)
        return family

    def means_at(self, levels: Floats) -> Floats:
        return np.interp(levels, self._levels, self._means)

    @property
    def span(self) -> tuple[float, float]:
        return float(self._means[0]), float(self._means[-1])

    def survival(self, means: Floats, thresholds: Floats) -> Floats:
        return self._interpolate(self._table @ (self.pooled.means[:, None] > thresholds), means)

    def atoms(self, means: Floats) -> Atoms:
        values = np.tile(self.pooled.means, (len(means), 1))
        return Atoms(values, self._interpolate(self._table, means))


class MeanTilt(Tilt):
    """The same with the standardised result for its statistic, so the level is the plain mean."""

    @cached_property
    def _moments(self) -> tuple[float, float]:
        means, chances, _ = self.pooled
        centre = float(chances @ means)
        return centre, float(np.sqrt(chances @ (means - centre) ** 2))

    @cached_property
    def _scores(self) -> Floats:
        return self.statistic(self.pooled.means)

    def statistic(self, values: Floats) -> Floats:
        return (values - self._moments[0]) / self._moments[1]

    def levels(self, outcomes: Outcomes) -> Floats:
        return self.statistic(outcomes.means)

    def means_at(self, levels: Floats) -> Floats:
        return self._moments[0] + self._moments[1] * levels
