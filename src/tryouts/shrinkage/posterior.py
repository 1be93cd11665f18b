"""The fitted model, which turns any candidate's record into a predictive distribution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.errors import listing
from tryouts.shrinkage import profiles
from tryouts.shrinkage.calibration import Calibration
from tryouts.shrinkage.estimates import Estimate
from tryouts.shrinkage.means import FormModel, Stacking
from tryouts.shrinkage.recency import Recency
from tryouts.shrinkage.shape import Shape, mixture
from tryouts.support.arrays import Floats

_LEAST_DRAW = 1e-300
"""Avoids a division by 0."""


@dataclass(frozen=True)
class Shrinkage:
    """Implements `base.Posterior`. Its level is the families' mean."""

    estimates: Sequence[tuple[float, Estimate]]
    """Each with its share."""
    shape: Shape
    calibration: Calibration
    update: Stacking | FormModel | None = None
    recency: Recency | None = None
    certainty: float | None = None
    """In time: a usual candidate's true mean is known as well as from so many results."""

    def __str__(self) -> str:
        if self.recency is None:
            leading = max(self.estimates, key=lambda pair: pair[0])[1]
            parts = [
                str(leading.effects or "each record keeps its own level"),
                "how a candidate's results vary is partly learnt from all results",
            ]
        else:
            parts = ["means are those that best predicted the table's own later results"]
        if self.update is not None:
            helpful = (expectation := self.update.credibility.expectation).helpful
            idle = [name for name in expectation.coding.predictors if name not in helpful]
            if helpful:
                parts.append(f"predicted with {listing(helpful)}")
            if idle:
                parts.append(f"little help from {listing(idle)}")
        return "; ".join(parts)

    def means(self, candidates: CandidateSet) -> Floats:
        evidence, costs, start = self._evidence(candidates), candidates.costs, None
        is_tried = candidates.outcomes.counts > 0
        if self.recency is None:
            start, tried = np.zeros(len(candidates)), candidates.tried()
            for share, estimate in self.estimates:
                start[is_tried] += share * estimate.means(tried.outcomes, tried.costs)
            if self.update is None:
                return self.calibration(start, evidence, costs)
        assert self.update is not None
        known = profiles.today(candidates, self.recency)
        means = self.calibration(self.update(known, start), evidence, costs)
        return np.where(is_tried, means, self.update.credibility.expectation(known))

    def at_levels(self, levels: Floats) -> Outcomes:
        return Outcomes.from_matrix(*self.shape.atoms(levels))

    def mixing_of(self, candidates: CandidateSet) -> tuple[Floats, Floats]:
        records, evidence = self._records(candidates), self._evidence(candidates)
        return self.shape.mixing(records, evidence, self.means(candidates))

    def predictive(self, candidates: CandidateSet) -> Outcomes:
        levels, weights = self.mixing_of(candidates)
        return mixture(self._records(candidates), self.shape.atoms(levels), weights)

    def draw(self, candidates: CandidateSet, rng: np.random.Generator) -> Outcomes:
        """Dirichlet chances around the predictive ones. With a total of t, a row's mean varies as
        that of t + 1 results does."""
        centres, evidence = self.predictive(candidates), self._evidence(candidates)
        if self.certainty is None:
            totals = np.sum([share * one.evidence(evidence) for share, one in self.estimates], 0)
        else:
            totals = self.certainty / self.calibration.doubt(evidence)
        gammas = rng.gamma(centres.spread(totals) * centres.probabilities) + _LEAST_DRAW
        chances = gammas / centres.spread(centres.reduce(np.add, gammas))
        return Outcomes(centres.values, centres.offsets, chances)

    def _records(self, candidates: CandidateSet) -> Outcomes:
        return candidates.outcomes if self.recency is None else self.recency.weighted(candidates)

    def _evidence(self, candidates: CandidateSet) -> Floats:
        if self.recency is None:
            return candidates.outcomes.counts.astype(float)
        return candidates.outcomes.reduce(np.add, self.recency.weights(candidates))
