"""Scale families: one shared shape, stretched by a power mean of each candidate's results."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.binning import Bins, condense
from tryouts.shrinkage.families import Atoms, Family, RecordSummaries
from tryouts.shrinkage.trends import Trend, TrendFit, least_squares
from tryouts.support.arrays import Floats, Ints

# Which families are worth trying.
_FLOOR_POWER = -6
"""So negative that the power mean is nearly the minimum, which best measures a Pareto scale."""
_FLOOR_RATIO, _FLOORED_SHARE, _FLOOR_COUNT = 0.3, 0.95, 8
"""Results have a firm floor if the minimum exceeds this ratio to the median, in this share of the
records, and no record is shorter than this count."""
_CROWDED_QUANTILE, _CROWDED_RATIO = 0.98, 0.9
"""Results crowd against a limit if this quantile exceeds this ratio to the largest."""

# Floors that keep logarithms and negative powers finite.
_LEAST_SCALE_DIVISOR = 100
"""No scale is below the smallest positive result over this."""
_LEAST_VALUE = 1e-3
"""As a share of the least scale."""
_LEAST_RATIO, _LEAST_LEVEL, _TINY = 1e-30, 1e-120, 1e-300

_SCORING_ROUNDS = 6
_MOST_FALL = 4
"""A round divides a fitted scale by at most this, since its weight is its inverse square."""
_TREND_FLOOR_DIVISOR = 100
"""The trend stays above the median scale over this, or records of zeros take all the weight."""
_GRID_FLOOR_DIVISOR = 30
"""The grid stays above the mean scale over this, or most of it is spent on scales near 0."""
_SURVIVAL_CELLS = 2048
_MOST_SCALE, _RUNGS = 1e9, 2048
"""In typical results. So many scales up to it are about 2% apart."""


class _SurvivalTable(NamedTuple):
    """P(R > r), in cells of equal width in log r: far finer than the shape's bins."""

    start: float
    step: float
    chances: Floats

    @classmethod
    def of(cls, ratios: Floats, chances: Floats) -> "_SurvivalTable":
        """A spare cell at each end answers for all below, and all above, the positive ratios."""
        logs = np.log(ratios[ratios > 0])
        step = float(np.ptp(logs)) / (_SURVIVAL_CELLS - 3) + 1e-9  # Above 0, even if all are equal.
        start = float(logs.min()) - step
        cells = ((logs - start) / step).astype(np.int64)
        mass = np.bincount(cells, chances[ratios > 0], _SURVIVAL_CELLS)
        return cls(start, step, np.cumsum(mass[::-1])[::-1] - mass / 2)

    def survival(self, scales: Floats, thresholds: Floats) -> Floats:
        """P(scale * R > threshold), with a row for each scale."""
        unscaled = (np.log(np.maximum(thresholds, _TINY)) - self.start) / self.step
        places = unscaled - np.log(scales)[:, None] / self.step
        cells: Ints = np.clip(places, 0, len(self.chances) - 1, out=places).astype(np.int64)
        return self.chances[cells]


_CONSTANT_SHAPE = Bins(means=np.ones(1), chances=np.ones(1), tops=np.ones(1))
_UNFITTED_TABLE = _SurvivalTable(start=0.0, step=1.0, chances=np.zeros(1))


@dataclass(frozen=True)
class ScaleFamily(Family):
    """A result is scale * R, where the ratio R has one distribution for everyone.

    The statistic is T(x) = (x / unit) ** power, or log(x / unit) at a power of 0. The scale is the
    x whose T is the level: the power mean of the results. A power of 1 suits light tails, 0 (the
    geometric mean) heavy ones, and a negative power results with a firm floor. Values must not be
    negative, nor 0 unless the power is above 0.
    """

    power: float
    unit: float
    """A typical result, which keeps the statistic near 1 in any unit of measurement."""
    least_scale: float
    """What a record of nothing but zeros gets."""
    ceiling: float
    shape: Bins = _CONSTANT_SHAPE
    """The distribution of R."""
    table: _SurvivalTable = _UNFITTED_TABLE
    description = "how a candidate's results vary is partly learnt from the others, scaled to size"

    @property
    def kind(self) -> float:
        return self.power

    @property
    def can_pool(self) -> bool:
        """Under a negative power, the candidate with the smallest scale swamps any average."""
        return self.power >= 0

    @property
    def is_heavy_tailed(self) -> bool:
        return self.power <= 0

    def statistic(self, values: Floats) -> Floats:
        if self.power == 1:
            return values / self.unit
        if self.power > 0:
            return (values / self.unit) ** self.power
        ratios = np.maximum(values, self.least_scale * _LEAST_VALUE) / self.unit
        return np.log(ratios) if self.power == 0 else np.maximum(ratios, _LEAST_RATIO) ** self.power

    def levels(self, outcomes: Outcomes) -> Floats:
        return outcomes.means / self.unit if self.power == 1 else super().levels(outcomes)

    def _scales(self, levels: Floats) -> Floats:
        """The inverse of `statistic`."""
        if self.power == 0:
            ratios = np.exp(levels)
        else:
            ratios = np.maximum(levels, _LEAST_LEVEL) ** (1 / self.power)
        return np.maximum(ratios * self.unit, self.least_scale)

    def _deviation(self, levels: Floats) -> Floats:
        """The root of V. Scaling shifts a logarithm, and multiplies a power as it does its mean."""
        return np.ones(len(levels)) if self.power == 0 else self.statistic(self._scales(levels))

    def variance(self, levels: Floats) -> Floats:
        return self._deviation(levels) ** 2

    def fit_trend(self, knots: Floats, records: RecordSummaries, weights: Floats) -> TrendFit:
        """A trend in the scale itself, by iteratively reweighted least squares (Fisher scoring).

        At a fitted scale s, the working response is s + (level - T(s)) / T'(s). Errors are
        relative, so its weight is proportional to 1 / s ** 2.
        """
        levels, costs = records.levels, records.costs
        if len(knots) == 1 or not self.can_pool:
            return self._constant_trend(knots[:1], levels, weights)
        scales = self._scales(levels)
        if self.power == 0:
            floor = scales.min() / 2
            fitted = np.maximum(scales, floor)
        else:
            floor = max(scales.min() / 2, np.median(scales) / _TREND_FLOOR_DIVISOR)
            fitted = np.full(len(scales), scales.mean())
        for _ in range(_SCORING_ROUNDS):
            fitted_levels = self.statistic(fitted)
            residuals = (levels - fitted_levels) / self._deviation(fitted_levels)
            responses = fitted * (1 + residuals / (self.power or 1))
            fit = least_squares(knots, costs, responses, weights / (fitted / scales.mean()) ** 2)
            fitted = np.maximum(fit.trend(costs), np.maximum(floor, fitted / _MOST_FALL))
        trend = Trend(knots, np.maximum(fit.trend.heights, floor))
        return TrendFit(trend, left_out=self.statistic(np.maximum(fit.left_out, floor)))

    def _constant_trend(self, knot: Floats, levels: Floats, weights: Floats) -> TrendFit:
        mean = np.average(levels, weights=weights)
        left_out = (mean * weights.sum() - levels * weights) / (weights.sum() - weights)
        return TrendFit(Trend(knot, self._scales(np.array([mean]))), left_out)

    def on_trend(self, trend: Trend, costs: Floats) -> Floats:
        return self.statistic(trend(costs))

    def fit_shape(self, values: Floats, levels: Floats, weights: Floats) -> Self:
        """The empirical distribution of the results over their candidates' scales."""
        ratios, chances = values / self._scales(levels), weights / weights.sum()
        table = _SurvivalTable.of(ratios, chances)
        return replace(self, shape=condense(ratios, chances), table=table)

    def survival(self, levels: Floats, thresholds: Floats) -> Floats:
        return self.table.survival(self._scales(levels), thresholds)

    def atoms(self, levels: Floats) -> Atoms:
        values = np.minimum(np.outer(self._scales(levels), self.shape.means), self.ceiling)
        return Atoms(values, np.tile(self.shape.chances, (len(levels), 1)))

    def grid(self, levels: Floats, size: int) -> Floats:
        scales = self._scales(levels)
        lowest = max(scales.min(), scales.mean() / _GRID_FLOOR_DIVISOR)
        return np.sort(self.statistic(np.geomspace(lowest, scales.max(), size)))

    def all_levels(self) -> Floats:
        return self.statistic(np.geomspace(self.least_scale, self.unit * _MOST_SCALE, _RUNGS))

    def draw_levels(self, means: Floats, variances: Floats, rng: np.random.Generator) -> Floats:
        """From a gamma distribution, since the mean of a power is positive.

        Its shape is at least 1, because under a negative power a level near 0 is a vast scale.
        """
        if self.power == 0:
            return super().draw_levels(means, variances, rng)
        shapes = np.maximum((means / np.sqrt(variances + _TINY)) ** 2, 1)
        return means * rng.gamma(shapes) / shapes


def scale_families(outcomes: Outcomes, ceiling: float) -> list[ScaleFamily]:
    """Those that suit these records, each of which must ascend."""
    values = outcomes.values
    if values.min() < 0:
        return []
    # Where results crowd against a limit, such as full marks, no scale may stretch past it.
    if np.quantile(values, _CROWDED_QUANTILE) > _CROWDED_RATIO * values.max():
        ceiling = min(ceiling, values.max())
    powers: list[float] = [1, 0.5]
    if values.min() > 0:
        powers += [0, _FLOOR_POWER] if _has_firm_floor(outcomes) else [0]
    positive = values[values > 0]
    unit, least = float(np.median(positive)), float(positive.min()) / _LEAST_SCALE_DIVISOR
    return [
        ScaleFamily(power=power, unit=unit, least_scale=least, ceiling=ceiling) for power in powers
    ]


def _has_firm_floor(outcomes: Outcomes) -> bool:
    starts, stops = outcomes.offsets[:-1], outcomes.offsets[1:]
    minima, medians = outcomes.values[starts], outcomes.values[(starts + stops) // 2]
    floored = np.mean(minima > _FLOOR_RATIO * medians)
    return bool(floored > _FLOORED_SHARE and outcomes.counts.min() >= _FLOOR_COUNT)
