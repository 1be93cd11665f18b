"""Fit each family, weigh them by how well they predict held-out results, and check the means."""

from dataclasses import replace

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.shrinkage import profiles
from tryouts.shrinkage.averaging import weigh
from tryouts.shrinkage.base import Declined
from tryouts.shrinkage.binning import condense
from tryouts.shrinkage.calibration import Calibration, certainty_of
from tryouts.shrinkage.cross_validation import candidate_weights
from tryouts.shrinkage.estimates import Trials
from tryouts.shrinkage.families import Family
from tryouts.shrinkage.floor import Floor, has_firm_floor
from tryouts.shrinkage.means import FormModel, Stacking
from tryouts.shrinkage.posterior import Shrinkage
from tryouts.shrinkage.recency import Origins, Recency, percentiles
from tryouts.shrinkage.scoring import RankedProbabilityScore
from tryouts.shrinkage.shape import Shape
from tryouts.shrinkage.tilt import MeanTilt, Tilt
from tryouts.support.compiled import in_threads

FEWEST_CANDIDATES = 5
_LEANING = 2.0
"""The log odds on plain means against each other family, before the results are seen."""
_CROWDED_QUANTILE, _CROWDED_RATIO = 0.98, 0.9
"""Results crowd against a limit if this quantile exceeds this ratio to the largest."""


def fit(
    candidates: CandidateSet, ceiling: float, recency: Recency | None = None
) -> Shrinkage | Declined:
    """The model, or the reason for having none. No fitted value will exceed `ceiling`."""
    if not candidates.outcomes.varies():
        return Declined("no candidate's results vary, so luck cannot be told from merit")
    if len(candidates) < FEWEST_CANDIDATES:
        return Declined(f"it needs {FEWEST_CANDIDATES} candidates or more to learn from")
    if candidates.history is None:
        candidates = replace(candidates, outcomes=candidates.outcomes.ascending())
    else:
        candidates = candidates.by_value()
    outcomes, counts = candidates.outcomes, candidates.outcomes.counts.astype(float)
    pooled = condense(outcomes.values, outcomes.spread(candidate_weights(counts) / counts))
    families: list[Family] = [MeanTilt(pooled)]
    if len(pooled.means) > 2:  # On two values, all tilts are the same.
        families.append(Tilt(pooled))
    if has_firm_floor(outcomes):
        top = float(outcomes.values.max())
        # Where results crowd against a limit, such as full marks, no scale may stretch past it.
        is_crowded = np.quantile(outcomes.values, _CROWDED_QUANTILE) > _CROWDED_RATIO * top
        families.append(Floor(float(np.median(outcomes.values)), top if is_crowded else ceiling))

    score = RankedProbabilityScore.of(pooled, len(outcomes.values))
    trials = Trials(outcomes, candidates.costs, score)
    tried = in_threads(trials.of, families)
    leanings = _LEANING * (np.arange(len(tried)) == 0)
    shares = weigh(np.array([one.loss for one in tried]), counts.sum(), leanings)
    estimates = [(float(w), one.estimate) for w, one in zip(shares, tried, strict=True) if w]
    concentration = float(np.exp(shares @ np.log([one.estimate.concentration for one in tried])))
    shape = Shape([(share, one.family) for share, one in estimates], concentration, score)

    if recency is not None:
        origins = Origins(candidates)
        if len(np.unique(origins.owners)) < FEWEST_CANDIDATES:
            return Declined(
                f"it needs {FEWEST_CANDIDATES} candidates with results at several times"
            )
        recency = replace(recency, pooled=percentiles(outcomes.values))
        examples = profiles.forward(origins, recency)
        form = FormModel.fit(examples)
        means, known = form(examples.profiles, None), examples.profiles
        calibration = Calibration.forward(examples, means)
        means = calibration(means, known.evidence, known.costs)
        certainty = certainty_of(examples, means, calibration.usual_evidence)
        return Shrinkage(estimates, shape, calibration, form, recency, certainty)

    examples = profiles.left_out(candidates, trials.held_out)
    means, stacking = shares @ np.array([one.means for one in tried]), None
    if candidates.traits:
        stacking = Stacking.fit(examples, means)
        means = stacking(examples.profiles, means)
    # Under a long tail, the average of the held-out results checks nothing.
    say = sum(share for share, one in estimates if not isinstance(one.family, Floor))
    return Shrinkage(estimates, shape, Calibration.left_out(examples, means, say), stacking)
