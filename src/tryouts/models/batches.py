"""The paper's estimator, which uses each observation once and in the order given."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.errors import DataError, plural
from tryouts.messages import setting
from tryouts.models.base import Formulation, Model
from tryouts.models.independent import Independent
from tryouts.support.arrays import Floats
from tryouts.worth.base import Worth
from tryouts.worth.sampled import SideBySide


@dataclass(frozen=True)
class Batches(Independent):
    """A score is the mean worth of disjoint batches of `k_i` observations. A team's worth is the
    mean over its members' first, second, ... observations, for as long as all have one."""

    ragged: bool = False
    """Records differ in length somewhere, if not among the candidates at hand."""

    estimator: ClassVar[str] = "batch"
    takes_posterior: ClassVar[bool] = False

    def covering(self, shards: Shards[CandidateSet]) -> Model:
        widths = set(shards.collect(lambda part: part.outcomes.width if len(part) else None))
        return Model.covering(replace(self, ragged=len(widths - {None}) > 1 or 0 in widths), shards)

    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        counts = candidates.outcomes.counts
        if len(short := np.flatnonzero(counts < copies)):
            at = short[0]
            raise DataError(
                "The batch estimator needs as many observations as the budget buys copies: "
                f'"{candidates.ids[at]}" has {plural(counts[at], "observation")} and needs '
                f"{copies[at]:,.0f}. Use the exact estimator (",
                setting("estimator", "exact"),
                "), which works with any number.",
                code="too_few_results",
            )
        return self.objective.batch_scores(self.outcomes(candidates), copies)

    def worth(self, candidates: CandidateSet) -> Worth:
        outcomes = self.outcomes(candidates)
        if not len(outcomes):
            return super().worth(candidates)
        if self.ragged or not outcomes.width:
            # A short record cuts the whole team's short, so gains need not diminish.
            return SideBySide(outcomes, self.objective.outings, False, None)
        return self.objective.paired(outcomes, np.full(outcomes.width, 1 / outcomes.width))

    def abridged(self, candidates: CandidateSet) -> CandidateSet:
        return candidates  # Batches follow the order of the results.

    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        return self._self_relaxing(shortlist)
