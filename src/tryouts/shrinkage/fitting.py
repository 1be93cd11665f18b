"""Choose the shrinkage, or none, by how well it predicts each result from all the others.

For each family in turn: choose a prior by the squared error of the statistic; fit the shape; and
choose the mixing by the ranked probability score. The family with the least score wins, provided
that it beats the raw records by a standard error. Last, `means` checks the means that it predicts.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage import profiles
from tryouts.shrinkage.base import Declined, Posterior
from tryouts.shrinkage.binning import Bins, condense, empirical_survival
from tryouts.shrinkage.credibility import fit_credibility_prior, shrunk
from tryouts.shrinkage.cross_validation import (
    PRIOR_STANDARD_ERRORS,
    HeldOut,
    candidate_weights,
    one_standard_error_rule,
)
from tryouts.shrinkage.families import Family, RecordSummaries
from tryouts.shrinkage.grid_prior import QuasiLikelihood, fit_grid_prior, mean_level
from tryouts.shrinkage.means import Calibration, FormModel, Stacking
from tryouts.shrinkage.posterior import Mixing, Prior, Shrinkage
from tryouts.shrinkage.profiles import Examples
from tryouts.shrinkage.recency import Origins, Recency, percentiles
from tryouts.shrinkage.recentring import Recentred, certainty_of
from tryouts.shrinkage.scale import scale_families
from tryouts.shrinkage.scoring import RankedProbabilityScore
from tryouts.shrinkage.tilt import Tilt
from tryouts.shrinkage.trends import knot_choices
from tryouts.support.arrays import Floats
from tryouts.support.compiled import in_threads

FEWEST_CANDIDATES = 11
"""The prior is learnt from the other candidates, and standard errors are taken over them."""
_FEWEST_VARYING = 3
"""Only a record whose results differ shows how large luck is."""
_MIXINGS = [
    Mixing(concentration, tolerance)
    for concentration in (np.inf, 1000, 300, 100, 30, 10, 3, 1, 0.3)
    for tolerance in (16, 8, 4)
]
"""From the most shrinkage to the least, which is the order of preference."""
_CONTENDER_QUANTILE = 0.75
"""Tails are measured at this quantile of the levels, since teams come from the better ones."""


def fit(
    candidates: CandidateSet,
    ceiling: float,
    like: Posterior | None = None,
    recency: Recency | None = None,
) -> Posterior | Declined:
    """The model, or the reason for having none. No fitted value will exceed `ceiling`.

    Given an earlier fit to be `like`, only its family is tried, if that suits these records.
    """
    outcomes = candidates.outcomes
    if len(candidates) < FEWEST_CANDIDATES:
        return Declined(f"it needs {FEWEST_CANDIDATES} candidates or more to learn from")
    lowest, highest = (outcomes.reduce(end, outcomes.values) for end in (np.minimum, np.maximum))
    if (highest > lowest).sum() < _FEWEST_VARYING:
        return Declined(
            "too few candidates have results that vary, so luck cannot be told from merit"
        )
    candidates = _ascending(candidates)
    outcomes = candidates.outcomes
    pooled = _pool(outcomes)
    families: list[Family] = [Tilt(pooled)]
    if len(pooled.means) > 2:  # On two values, the tilts are all the distributions there are.
        families += scale_families(outcomes, ceiling)
    like = like.base if isinstance(like, Recentred) else like
    if isinstance(like, Shrinkage):
        families = [one for one in families if one.kind == like.family.kind] or families
    score = RankedProbabilityScore.of(pooled, len(outcomes.values))
    fitter = _Fitter(outcomes, candidates.costs, score)
    best = min(in_threads(fitter.fit, families), key=lambda fitted: fitted.losses.sum())
    if recency is not None:
        return _forward_in_time(candidates, best.model, recency)
    if not candidates.traits and one_standard_error_rule([best.raw_losses, best.losses]) == 0:
        return Declined("the raw records predict held-out results as well")
    if best.model.family.is_heavy_tailed and not candidates.traits:
        return best.model
    examples = profiles.left_out(candidates, fitter.held_out)
    own = best.model.family.ladder().means_at(best.levels)
    means = own + best.record_weights * np.nan_to_num(examples.profiles.form[:, 0] - own)
    model = _recentred(best.model, examples, means)
    return model if candidates.traits or model.calibration.coefficients.any() else best.model


def _ascending(candidates: CandidateSet) -> CandidateSet:
    if candidates.history is None:
        return replace(candidates, outcomes=candidates.outcomes.ascending())
    return candidates.by_value()


def _forward_in_time(
    candidates: CandidateSet, base: Shrinkage, recency: Recency
) -> Posterior | Declined:
    origins = Origins(candidates)
    if len(np.unique(origins.owners)) < FEWEST_CANDIDATES:
        return Declined(f"it needs {FEWEST_CANDIDATES} candidates with results at several times")
    recency = replace(recency, pooled=percentiles(candidates.outcomes.values))
    return replace(_recentred(base, profiles.forward(origins, recency), None), recency=recency)


def _recentred(base: Shrinkage, examples: Examples, start: Floats | None) -> Recentred:
    """`start` holds the means that `base` predicts for the examples, where it can."""
    update: Stacking | FormModel | None
    if start is None:
        update = FormModel.fit(examples)
        means = update(examples.profiles, start)
    elif examples.profiles.predictors:
        update = Stacking.fit(examples, start)
        means = update(examples.profiles, start)
    else:
        update, means = None, start
    calibration, known = (
        Calibration.fit(examples, means, is_forward=start is None),
        examples.profiles,
    )
    means = calibration(means, known.evidence, known.costs)
    return Recentred(
        base, calibration, certainty_of(examples, means, calibration.usual_evidence), update
    )


def _pool(outcomes: Outcomes) -> Bins:
    """Everyone's results as one distribution."""
    counts = outcomes.counts.astype(float)
    return condense(outcomes.values, outcomes.spread(candidate_weights(counts) / counts))


class _FittedModel(NamedTuple):
    model: Shrinkage
    losses: Floats
    """Each candidate's leave-one-out score."""
    raw_losses: Floats
    """The same without shrinkage, except that a lone result can only be predicted by the model."""
    levels: Floats
    record_weights: Floats
    """These two make the prediction of each held-out result."""


class _FittedPrior(NamedTuple):
    prior: Prior
    levels: Floats
    """For each held-out result, its candidate's posterior mean level without it."""


@dataclass(frozen=True)
class _MixtureLoss:
    """The score on each held-out result, as a quadratic in the record's weight w.

    The mixture's error is w times the record's plus (1 - w) times the family's, and the score is
    a quadratic form in the error. So three numbers for each result serve every w.
    """

    record: Floats
    cross: Floats
    family: Floats
    discrepancies: Floats
    """Of the rest of the record from the family, on which w depends."""

    def __call__(self, w: Floats) -> Floats:
        rest = 1 - w
        return w * (w * self.record + 2 * rest * self.cross) + rest * rest * self.family


class _Fitter:
    """Fits one family after another to the same records, each of which must ascend."""

    def __init__(self, outcomes: Outcomes, costs: Floats, score: RankedProbabilityScore) -> None:
        self.outcomes, self.costs, self.score = outcomes, costs, score
        self.counts = outcomes.counts.astype(float)
        self.held_out = HeldOut.of(outcomes)
        # With a row for each held-out result, and a column for each threshold:
        self.exceeds = self.held_out.results.values[:, None] > score.thresholds
        totals = empirical_survival(outcomes, score.thresholds) * self.counts[:, None]
        self.record_errors = self.held_out.mean_of_remaining(totals, self.exceeds) - self.exceeds
        self.record_squares = score.inner(self.record_errors, self.record_errors)

    def fit(self, family: Family) -> _FittedModel:
        held_out = self.held_out
        prior, levels = self._choose_prior(family)
        family = family.fit_shape(held_out.results.values, levels, held_out.weights)
        loss = self._mixture_loss(family, levels)
        weights = (one.record_weights(held_out.remaining, loss.discrepancies) for one in _MIXINGS)
        losses = [held_out.by_candidate(loss(w)) for w in weights]
        best = one_standard_error_rule(losses)
        # The score sees bins. Under a heavy tail, one lucky result moves a mean much more.
        concentration = _MIXINGS[best].concentration * max(_tail_weight(family, levels), 1)
        mixing = replace(_MIXINGS[best], concentration=concentration)
        return _FittedModel(
            Shrinkage(family, prior, mixing, self.score),
            losses=losses[best],
            raw_losses=held_out.by_candidate(loss((held_out.remaining > 0).astype(float))),
            levels=levels,
            record_weights=mixing.record_weights(held_out.remaining, loss.discrepancies),
        )

    def _choose_prior(self, family: Family) -> _FittedPrior:
        """The credibility prior, unless a grid prior predicts held-out statistics better."""
        outcomes, held_out, owners = self.outcomes, self.held_out, self.held_out.owners
        statistics = family.statistic(outcomes.values)
        levels = outcomes.expect(statistics)
        variances = outcomes.expect((statistics - outcomes.spread(levels)) ** 2)
        records = RecordSummaries(levels, self.counts, self.costs)

        # Each held-out result is predicted from the rest of its record, and from a prior that
        # was fitted without its candidate.
        targets = family.statistic(held_out.results.values)
        rest = RecordSummaries(
            levels=held_out.mean_of_remaining(self.counts * levels, targets),
            counts=held_out.remaining,
            costs=self.costs[owners],
        )
        linear, prior_means = fit_credibility_prior(family, records, variances)
        choices = [_FittedPrior(linear, shrunk(rest, prior_means[owners], linear.strength))]
        if family.can_pool and np.ptp(levels):
            likelihood = QuasiLikelihood.of(family, linear.dispersion, levels)
            likelihoods = likelihood(rest)
            for knots in knot_choices(self.costs):
                grid_fit = fit_grid_prior(likelihood, knots, records)
                predicted = mean_level(likelihood.grid, likelihoods * grid_fit.left_out[owners])
                choices.append(_FittedPrior(grid_fit.prior, predicted))
        losses = [held_out.by_candidate((targets - choice.levels) ** 2) for choice in choices]
        return choices[one_standard_error_rule(losses, PRIOR_STANDARD_ERRORS)]

    def _mixture_loss(self, family: Family, levels: Floats) -> _MixtureLoss:
        score, remaining = self.score, self.held_out.remaining
        survival = family.survival(levels, score.thresholds)
        family_errors = survival - self.exceeds
        family_squares = score.inner(family_errors, family_errors)
        products = score.inner(family_errors, self.record_errors)
        # The record and the family differ as their errors do.
        distances = (self.record_squares - 2 * products + family_squares) * (remaining > 0)
        record_means = score.mean_error(self.record_errors)
        family_means = score.mean_error(family_errors)
        return _MixtureLoss(
            record=self.record_squares + record_means**2,
            cross=products + record_means * family_means,
            family=family_squares + family_means**2,
            discrepancies=score.discrepancy(distances, survival, remaining),
        )


def _tail_weight(family: Family, levels: Floats) -> float:
    """E[X ** 2] / (2 E[|X|] ** 2) over a good candidate's nonzero results: 1 if exponential."""
    atoms = family.atoms(np.quantile(levels, [_CONTENDER_QUANTILE]))
    sizes, chances = np.abs(atoms.values[atoms.values != 0]), atoms.chances[atoms.values != 0]
    return (chances * sizes**2).sum() * chances.sum() / ((chances * sizes).sum() ** 2 or 1) / 2
