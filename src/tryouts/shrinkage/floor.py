"""Results with a firm floor and a long tail, whose lowest say most about their mean."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.binning import Bins, condense
from tryouts.shrinkage.families import Atoms, Family
from tryouts.support.arrays import Floats

_POWER = -6
"""So negative that the power mean is nearly the minimum, which best measures a Pareto scale."""
_FLOOR_RATIO, _FLOORED_SHARE, _FLOOR_COUNT = 0.3, 0.95, 8
"""Results have a firm floor if the minimum exceeds this ratio to the median, in this share of the
records, and no record is shorter than this count."""
_MOST_RATIO = 1e30
"""To the unit, either way. It keeps the power finite."""


@dataclass(frozen=True)
class Floor(Family):
    """A result is scale * R, where the ratio R has one distribution for everyone.

    The statistic is (x / unit) ** -6, and the scale is the x whose statistic is the level. Levels
    are not pooled, since the candidate with the smallest scale would swamp any average.
    """

    unit: float
    """A typical result, which keeps the statistic near 1 in any unit of measurement."""
    ceiling: float
    shape: Bins = Bins(means=np.ones(1), chances=np.ones(1), tops=np.ones(1))  # noqa: RUF009
    """The distribution of R."""

    def statistic(self, values: Floats) -> Floats:
        return (values / self.unit).clip(1 / _MOST_RATIO, _MOST_RATIO) ** _POWER

    def _scales(self, levels: Floats) -> Floats:
        return self.unit * np.maximum(levels, _MOST_RATIO**_POWER) ** (1 / _POWER)

    @property
    def _mean_ratio(self) -> float:
        return float(self.shape.chances @ self.shape.means)

    def fit_shape(self, values: Floats, levels: Floats, weights: Floats) -> Self:
        return replace(self, shape=condense(values / self._scales(levels), weights))

    def means_at(self, levels: Floats) -> Floats:
        return self._scales(levels) * self._mean_ratio

    @property
    def span(self) -> tuple[float, float]:
        return self.unit / _MOST_RATIO, self.ceiling

    def survival(self, means: Floats, thresholds: Floats) -> Floats:
        ratios = thresholds * self._mean_ratio / means[:, None]
        ends = np.append(2 * self.shape.means[0] - self.shape.tops[0], self.shape.tops)
        return np.interp(ratios, ends, np.append(1, 1 - np.cumsum(self.shape.chances)))

    def atoms(self, means: Floats) -> Atoms:
        values = np.minimum(np.outer(means, self.shape.means / self._mean_ratio), self.ceiling)
        return Atoms(values, np.tile(self.shape.chances, (len(means), 1)))


def has_firm_floor(outcomes: Outcomes) -> bool:
    """Each record must ascend."""
    starts, stops = outcomes.offsets[:-1], outcomes.offsets[1:]
    minima, medians = outcomes.values[starts], outcomes.values[(starts + stops) // 2]
    is_floored = np.mean(minima > _FLOOR_RATIO * medians) > _FLOORED_SHARE
    return bool(is_floored and minima.min() > 0 and outcomes.counts.min() >= _FLOOR_COUNT)
