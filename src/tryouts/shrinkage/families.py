"""What a family of distributions provides, and what it keeps of a record.

A family has a statistic T of one result. A candidate's *level* is E[T], and is its only parameter;
the rest of the distribution, its *shape*, is shared. Because a level is a mean, a record estimates
it by a plain average, and shrinking it is a weighted average too.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import NamedTuple, Self

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.trends import Trend, TrendFit, least_squares
from tryouts.support.arrays import Floats


class RecordSummaries(NamedTuple):
    """All that a prior sees of the candidates."""

    levels: Floats
    """The mean of the statistic over each record."""
    counts: Floats
    costs: Floats


class Atoms(NamedTuple):
    """Discrete distributions, one in each row."""

    values: Floats
    chances: Floats


class MeanLadder(NamedTuple):
    """Levels and the family's mean at each, which rises. Between them it is nearly straight."""

    levels: Floats
    means: Floats

    def levels_at(self, means: Floats) -> Floats:
        return np.interp(means, self.means, self.levels)

    def means_at(self, levels: Floats) -> Floats:
        way = 1 if self.levels[0] < self.levels[-1] else -1
        return np.interp(levels, self.levels[::way], self.means[::way])


class Family(ABC):
    description: str
    """For the user, after the prior's own."""

    @property
    def kind(self) -> Hashable:
        """Equal for one family, whatever it was fitted to."""
        return type(self)

    @property
    def can_pool(self) -> bool:
        """Whether levels may be averaged over candidates. If not, each record keeps its own."""
        return True

    @property
    def is_heavy_tailed(self) -> bool:
        """It suits results whose average says too little of their mean to check a prediction."""
        return False

    @abstractmethod
    def statistic(self, values: Floats) -> Floats:
        """T of each result."""

    def levels(self, outcomes: Outcomes) -> Floats:
        """The mean of T over each record."""
        return outcomes.expect(self.statistic(outcomes.values))

    @abstractmethod
    def variance(self, levels: Floats) -> Floats:
        """The variance function V: at a level, T has a variance of dispersion * V(level)."""

    def fit_trend(self, knots: Floats, records: RecordSummaries, weights: Floats) -> TrendFit:
        """Regress on cost. The left-out predictions are levels; for the trend see `on_trend`."""
        return least_squares(knots, records.costs, records.levels, weights)

    def on_trend(self, trend: Trend, costs: Floats) -> Floats:
        """The level that a trend from `fit_trend` predicts at each cost."""
        return trend(costs)

    @abstractmethod
    def fit_shape(self, values: Floats, levels: Floats, weights: Floats) -> Self:
        """This family with its shape fitted to weighted results.

        Each result comes with its candidate's level as estimated without it. A level that had seen
        the result would lie too near it, and make the shape too narrow.
        """

    @abstractmethod
    def survival(self, levels: Floats, thresholds: Floats) -> Floats:
        """At each level (rows), the chance of a result above each threshold (columns)."""

    @abstractmethod
    def atoms(self, levels: Floats) -> Atoms:
        """The distribution of a result at each level."""

    @abstractmethod
    def grid(self, levels: Floats, size: int) -> Floats:
        """So many ascending levels that span these."""

    @abstractmethod
    def all_levels(self) -> Floats:
        """Closely spaced, from that of the worst candidate there could be to that of the best."""

    def ladder(self) -> MeanLadder:
        levels = self.all_levels()
        values, chances = self.atoms(levels)
        means = (values * chances).sum(axis=1)
        rises = np.append(True, means[1:] > np.maximum.accumulate(means)[:-1])
        return MeanLadder(levels[rises], means[rises])

    def draw_levels(self, means: Floats, variances: Floats, rng: np.random.Generator) -> Floats:
        """Random levels with these means and variances."""
        return rng.normal(means, np.sqrt(variances))
