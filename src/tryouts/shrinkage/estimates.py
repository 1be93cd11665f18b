"""One family's estimate of each candidate's mean, and how well it predicts held-out results."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.averaging import weigh
from tryouts.shrinkage.binning import empirical_survival
from tryouts.shrinkage.cross_validation import HeldOut
from tryouts.shrinkage.families import Family, RecordSummaries
from tryouts.shrinkage.grid_prior import GridPrior, QuasiLikelihood, fit_grid_prior, mean_level
from tryouts.shrinkage.random_effects import RandomEffects
from tryouts.shrinkage.scoring import RankedProbabilityScore
from tryouts.shrinkage.shape import record_weights
from tryouts.shrinkage.tilt import MeanTilt, Tilt
from tryouts.support.arrays import Floats

_CONCENTRATIONS = np.array([1e5, 1000, 300, 100, 30, 10, 3, 1])
"""The numbers of results that a family's distribution may be worth."""
_MOST_FOR_MEAN = 300
"""Held-out results cannot show that one rare candidate has a mean unlike their ranks'."""
_MOST_GRID_SHARE, _GRID_LEANING = 0.5, -4.0
"""The grid prior is the freer, so it only ever tempers the normal one, and must earn even that."""


@dataclass(frozen=True)
class Estimate:
    family: Family
    effects: RandomEffects | None = None
    """None where each record keeps its own level."""
    grid: GridPrior | None = None
    grid_share: float = 0.0
    concentration: float = np.inf
    """A record of n results has n / (n + this) of the say, and the family the rest."""

    def means(self, outcomes: Outcomes, costs: Floats) -> Floats:
        counts, levels = outcomes.counts.astype(float), self.family.levels(outcomes)
        records = RecordSummaries(levels, counts, costs)
        if self.effects is not None:
            levels = self.effects.posterior_mean(records)
        if self.grid is not None:
            levels += self.grid_share * (self.grid.posterior_mean(records) - levels)
        return self.toward_records(self.family.means_at(levels), outcomes.means, counts)

    def toward_records(self, means: Floats, own: Floats, counts: Floats) -> Floats:
        """Ranks do not fix a mean, so a long record must come to its own."""
        if isinstance(self.family, MeanTilt) or self.effects is None:
            return means
        return means + counts / (counts + min(self.concentration, _MOST_FOR_MEAN)) * (own - means)

    def evidence(self, counts: Floats) -> Floats:
        """A candidate's level is known as well as from so many results."""
        return counts if self.effects is None else self.effects.evidence(counts)


class Trial(NamedTuple):
    estimate: Estimate
    loss: float
    means: Floats
    """What it predicts for each held-out result."""


class Trials:
    """Fits one family after another to the same records, each of which must ascend."""

    def __init__(self, outcomes: Outcomes, costs: Floats, score: RankedProbabilityScore) -> None:
        self.outcomes, self.costs, self.score = outcomes, costs, score
        self.counts = outcomes.counts.astype(float)
        self.held_out = HeldOut.of(outcomes)
        # With a row for each held-out result, and a column for each threshold:
        self.exceeds = self.held_out.results.values[:, None] > score.thresholds
        totals = empirical_survival(outcomes, score.thresholds) * self.counts[:, None]
        self.record_errors = self.held_out.mean_of_remaining(totals, self.exceeds) - self.exceeds

    def of(self, family: Family) -> Trial:
        held_out, values = self.held_out, self.held_out.results.values
        estimate, levels = self._with_prior(family)
        family = family.fit_shape(values, levels, held_out.weights)
        means = family.means_at(levels)
        losses = self._losses(family.survival(means, self.score.thresholds))
        chances = weigh(losses, self.counts.sum())
        concentration = float(np.exp(chances @ np.log(_CONCENTRATIONS)))
        estimate = replace(estimate, family=family, concentration=concentration)
        own = held_out.mean_of_remaining(self.counts * self.outcomes.means, values)
        means = estimate.toward_records(means, own, held_out.remaining)
        return Trial(estimate, float(chances @ losses), means)

    def _with_prior(self, family: Family) -> tuple[Estimate, Floats]:
        """Also each held-out result's level, from the rest of its record and from a prior that was
        fitted without its candidate."""
        outcomes, held_out, owners = self.outcomes, self.held_out, self.held_out.owners
        statistics = family.statistic(outcomes.values)
        records = RecordSummaries(outcomes.expect(statistics), self.counts, self.costs)
        targets = statistics[held_out.cells]
        rest = RecordSummaries(
            levels=held_out.mean_of_remaining(self.counts * records.levels, targets),
            counts=held_out.remaining,
            costs=self.costs[owners],
        )
        if not isinstance(family, Tilt):
            return Estimate(family), rest.levels
        within = float(((statistics - outcomes.spread(records.levels)) ** 2).sum())
        effects, left_out = RandomEffects.fit(records, within)
        levels = effects.posterior_mean(rest, left_out[owners])
        usual = np.average(family.variance(effects.posterior_mean(records)), weights=self.counts)
        likelihood = QuasiLikelihood.of(family, effects.noise / usual, records.levels)
        grid, priors = fit_grid_prior(likelihood, records)
        way = mean_level(likelihood.grid, likelihood(rest) * priors[owners]) - levels
        shares = np.array([0, _MOST_GRID_SHARE])
        losses = (targets - levels - shares[:, None] * way) ** 2 @ held_out.weights
        share = float(weigh(losses, self.counts.sum(), np.array([0, _GRID_LEANING])) @ shares)
        return Estimate(family, effects, grid if share else None, share), levels + share * way

    def _losses(self, survival: Floats) -> Floats:
        """For each concentration, the total score of the family's mixture with the record.

        The mixture's error is w times the record's plus (1 - w) times the family's, and the score
        is a quadratic form in the error. So three numbers for each result serve every w.
        """
        score, remaining = self.score, self.held_out.remaining
        own, theirs = self.record_errors, survival - self.exceeds
        record, cross, family = (
            score.inner(*pair) for pair in ((own, own), (own, theirs), (theirs, theirs))
        )
        # The record and the family differ as their errors do.
        distances = (record - 2 * cross + family) * (remaining > 0)
        discrepancies = score.discrepancy(distances, survival, remaining)
        w = record_weights(remaining, _CONCENTRATIONS[:, None], discrepancies)
        of_means = w * score.mean_error(own) + (1 - w) * score.mean_error(theirs)
        losses = w * (w * record + 2 * (1 - w) * cross) + (1 - w) ** 2 * family + of_means**2
        return losses @ self.held_out.weights
