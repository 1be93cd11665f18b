"""Bühlmann credibility: shrink each level linearly, toward a trend over the cost."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tryouts.shrinkage.cross_validation import (
    PRIOR_STANDARD_ERRORS,
    candidate_weights,
    one_standard_error_rule,
)
from tryouts.shrinkage.families import Family, RecordSummaries
from tryouts.shrinkage.trends import Trend, TrendFit, knot_choices
from tryouts.support.arrays import Floats

_STRENGTHS = (
    1e6, 2000, 1000, 500, 250, 120, 60, 40, 25, 16, 10, 7, 5, 3, 2, 1, 0.5, 0.2, 0.05, 1e-6,
)  # fmt: skip
"""The values of k that are tried, from complete pooling to none. Ties go to the earlier."""
_NEGLIGIBLE_STRENGTH, _OVERWHELMING_STRENGTH = 0.1, 100
"""Beyond these the user is told no exact number."""
_LEAST_DISPERSION = 1e-12
"""The grid prior divides by the dispersion."""


@dataclass(frozen=True)
class CredibilityPrior:
    """The posterior mean is (n * level + k * trend(cost)) / (n + k), for a record of n results.

    For a scale family the spline predicts the scale, and `trend` is the statistic of that.
    The posterior variance is that of a mean of n + k results: dispersion * V(mean) / (n + k).
    """

    family: Family
    trend: Trend
    strength: float
    """k: the number of results that the prior is worth."""
    dispersion: float
    """The statistic's variance, as a multiple of the family's variance function V."""

    def __str__(self) -> str:
        if self.strength < _NEGLIGIBLE_STRENGTH:
            return "each record keeps its own level"
        target = "what the price predicts" if len(self.trend.knots) > 1 else "the average"
        weight = (
            f"{self.strength:g}"
            if self.strength < _OVERWHELMING_STRENGTH
            else f"over {_OVERWHELMING_STRENGTH}"
        )
        results = "result" if self.strength == 1 else "results"
        return f"records are pulled toward {target}, as if by {weight} more {results}"

    def posterior_mean(self, records: RecordSummaries) -> Floats:
        return shrunk(records, self.family.on_trend(self.trend, records.costs), self.strength)

    def draw(self, records: RecordSummaries, rng: np.random.Generator) -> Floats:
        """A level for each candidate, from its posterior."""
        means = self.posterior_mean(records)
        variances = self.dispersion * self.family.variance(means) / (records.counts + self.strength)
        return self.family.draw_levels(means, variances, rng)


def shrunk(records: RecordSummaries, prior_means: Floats, strength: float) -> Floats:
    """The credibility formula."""
    return (records.counts * records.levels + strength * prior_means) / (records.counts + strength)


class CredibilityFit(NamedTuple):
    prior: CredibilityPrior
    left_out: Floats
    """Each candidate's prior mean, by the trend of all the others."""


class _Choice(NamedTuple):
    fit: TrendFit
    strength: float
    losses: Floats


def fit_credibility_prior(
    family: Family, records: RecordSummaries, variances: Floats
) -> CredibilityFit:
    """Choose the trend and k by leave-one-out error, and estimate the dispersion by moments.

    `variances` are those of the statistic within each record, with n as the divisor.
    """
    counts = records.counts
    # Where the cost says nearly all, results should weigh alike; where it says little, candidates.
    weightings = [counts, candidate_weights(counts)] if np.ptp(counts) else [counts]
    strengths = _STRENGTHS if family.can_pool else _STRENGTHS[-1:]
    choices = [
        _best_under(family.fit_trend(knots, records, weights), strengths, records, variances)
        for knots in knot_choices(records.costs)
        for weights in weightings
    ]
    losses = [choice.losses for choice in choices]
    fit, strength, _ = choices[one_standard_error_rule(losses, PRIOR_STANDARD_ERRORS)]
    # A record's sum of squares has the expectation (n - 1) * dispersion * V(level).
    unit_squares = (counts - 1) * family.variance(shrunk(records, fit.left_out, strength))
    dispersion = max(float((counts * variances).sum() / unit_squares.sum()), _LEAST_DISPERSION)
    return CredibilityFit(CredibilityPrior(family, fit.trend, strength, dispersion), fit.left_out)


def _best_under(
    fit: TrendFit, strengths: tuple[float, ...], records: RecordSummaries, variances: Floats
) -> _Choice:
    """The k with the least leave-one-out squared error, under this trend.

    Take a record of n statistics with mean m and variance v, and a prior mean t. Without its
    statistic x, the formula misses x by ((n + k) (x - m) + k (m - t)) / (n - 1 + k). Squared and
    summed over x, that is (n v (n + k) ** 2 + n k ** 2 (m - t) ** 2) / (n - 1 + k) ** 2.
    """
    n, k = records.counts, np.array(strengths)[:, None]
    divisor = n - 1 + k
    noise = n * variances * ((n + k) / divisor) ** 2
    bias = n * (k / divisor * (records.levels - fit.left_out)) ** 2
    losses = noise + bias
    best = int(losses.sum(axis=1).argmin())
    return _Choice(fit, strengths[best], losses[best])


def best_strength(
    evidence: Floats, totals: Floats, prior_means: Floats, targets: Floats, weights: Floats
) -> float:
    """The k with which `(total + k * prior) / (evidence + k)` best predicts some other results."""
    k = np.array(_STRENGTHS)[:, None]
    errors = weights * ((totals + k * prior_means) / (evidence + k) - targets) ** 2
    return _STRENGTHS[int(errors.sum(axis=1).argmin())]
