"""A fitted model whose distributions are moved to the means that `means` predicts.

The form stays `w * record + (1 - w) * family(level)`. For a predicted mean `m` and a record with
the mean `x`, the level is the one at which the family's mean is `(m - w x) / (1 - w)`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.errors import listing
from tryouts.shrinkage import profiles
from tryouts.shrinkage.families import MeanLadder
from tryouts.shrinkage.means import Calibration, FormModel, Stacking
from tryouts.shrinkage.posterior import Shrinkage, dirichlet, mixture
from tryouts.shrinkage.profiles import Examples
from tryouts.shrinkage.recency import Recency
from tryouts.support.arrays import Floats

_SUREST = 10
"""No mean is taken to be surer than one of so many times the usual evidence."""
_NEARLY_ALL = 1 - 1e-9
"""The family keeps some weight, since the level is found by dividing by it."""


@dataclass(frozen=True)
class Recentred:
    """Implements `base.Posterior`."""

    base: Shrinkage
    calibration: Calibration
    certainty: float
    """A usual candidate's true mean is known as well as from so many results."""
    update: Stacking | FormModel | None = None
    recency: Recency | None = None

    def __str__(self) -> str:
        if self.recency is None:
            parts = [str(self.base)]
            if self.calibration.coefficients.any():
                parts.append("means are corrected by how well they predict unseen results")
        else:
            parts = ["means are those that best predicted the table's own later results"]
        if self.update is not None:
            helpful = (expectation := self.update.credibility.expectation).helpful
            idle = [name for name in expectation.coding.predictors if name not in helpful]
            if helpful:
                parts.append(f"predicted with {listing(helpful)}")
            if idle:
                parts.append(f"no help from {listing(idle)}")
        return "; ".join(parts)

    def at_levels(self, levels: Floats) -> Outcomes:
        return self.base.at_levels(levels)

    def mixing_of(self, candidates: CandidateSet) -> tuple[Floats, Floats]:
        return self._mixing(candidates, self._records(candidates))

    def predictive(self, candidates: CandidateSet) -> Outcomes:
        records = self._records(candidates)
        levels, weights = self._mixing(candidates, records)
        return mixture(records, self.base.family.atoms(levels), weights)

    def draw(self, candidates: CandidateSet, rng: np.random.Generator) -> Outcomes:
        doubt = self.calibration.doubt(self._evidence(candidates))
        return dirichlet(self.predictive(candidates), self.certainty / doubt, rng)

    def _records(self, candidates: CandidateSet) -> Outcomes:
        return candidates.outcomes if self.recency is None else self.recency.weighted(candidates)

    def _evidence(self, candidates: CandidateSet) -> Floats:
        if self.recency is None:
            return candidates.outcomes.counts.astype(float)
        return candidates.outcomes.reduce(np.add, self.recency.weights(candidates))

    def _mixing(self, candidates: CandidateSet, records: Outcomes) -> tuple[Floats, Floats]:
        base, evidence, ladder = self.base, self._evidence(candidates), self._ladder
        tried, weights, start = records.counts > 0, np.zeros(len(records)), None
        if self.recency is None:
            levels, weights[tried] = base.mixing_of(candidates.tried())
            start = weights * records.means
            start[tried] += (1 - weights[tried]) * ladder.means_at(levels)
        means = self._means(candidates, start, evidence).clip(ladder.means[0], ladder.means[-1])
        if self.recency is not None:
            some = records.take(np.flatnonzero(tried))
            weights[tried] = base.record_weights(
                some, ladder.levels_at(means[tried]), evidence[tried]
            )
        # The family makes up for the record, but goes no more than halfway to its own limit.
        # Upward, it also moves no more than half of the mean's height above the lowest.
        excess = records.means - means
        room = np.where(excess > 0, means - ladder.means[0], ladder.means[-1] - means)
        room = np.minimum(room, means - ladder.means[0]) / 2
        most = np.divide(room, room + np.abs(excess), out=np.ones(len(room)), where=excess != 0)
        weights = np.minimum(weights, most * _NEARLY_ALL)
        return ladder.levels_at(means - excess * weights / (1 - weights)), weights

    def _means(self, candidates: CandidateSet, start: Floats | None, evidence: Floats) -> Floats:
        if self.update is None:
            assert start is not None
            return self.calibration(start, evidence, candidates.costs)
        known = profiles.today(candidates, self.recency)
        means = self.calibration(self.update(known, start), evidence, candidates.costs)
        newcomers = candidates.outcomes.counts == 0
        return np.where(newcomers, self.update.credibility.expectation(known), means)

    @cached_property
    def _ladder(self) -> MeanLadder:
        return self.base.family.ladder()


def certainty_of(examples: Examples, means: Floats, usual_evidence: float) -> float:
    """`noise / (squared error - noise of the target)`: a result's variance over its mean's."""
    known = np.isfinite(examples.noise)
    if not known.any():
        return max(usual_evidence, 1.0)
    weights, noise = examples.weights[known], examples.noise[known]
    unexplained = weights @ (
        (examples.targets - means)[known] ** 2 - noise / examples.counts[known]
    )
    most = _SUREST * max(usual_evidence, 1.0)
    return float(np.clip(weights @ noise / unexplained, 1, most)) if unexplained > 0 else most
