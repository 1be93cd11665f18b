"""Each member draws a result from its own distribution, whatever the others draw."""

from dataclasses import replace
from typing import Any

import numpy as np

from tryouts.data import distributions
from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.data.shards import Shards
from tryouts.models.base import Formulation, Model
from tryouts.models.screening import Digest, Screen
from tryouts.shrinkage import fitting
from tryouts.shrinkage.base import Declined, Posterior
from tryouts.support.arrays import Array, Floats, Id
from tryouts.support.progress import Stop
from tryouts.worth.base import Worth

_REFITS, _DRAWS = 16, 25
"""Each refit takes a fit, so they are few; draws are cheap."""
_LONGEST = 1024
"""A forecast gives a longer record the luck of this many results: 3% of one result's spread."""


class Independent(Model):
    """A candidate's distribution is its record or, with a posterior, what that predicts."""

    posterior: Posterior | None

    def covering(self, shards: Shards[CandidateSet]) -> Model:
        is_certain = not any(shards.collect(lambda part: part.outcomes.varies()))
        model = Certain(self.objective, self.seed) if is_certain else self
        return Model.covering(model, shards)

    def fit(self, sample: CandidateSet) -> "Independent | Declined":
        orientation = self.orientation
        ceiling = orientation.pivot if orientation.places else self.objective.fitted_ceiling
        posterior = fitting.fit(sample, ceiling, self.recency)
        if isinstance(posterior, Declined):
            return posterior
        return Independent(self.objective, self.seed, posterior, orientation, self.recency)

    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        fitted = self.posterior is not None
        scores = self.objective.rough_scores if fitted else self.objective.exact_scores
        return scores(self.outcomes(candidates), copies, self.seed)

    def worth(self, candidates: CandidateSet) -> Worth:
        return self.objective.independent(self.outcomes(candidates), self.seed)

    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        outcomes = self.outcomes(shortlist)
        nodes = self.objective.nodes(outcomes, columns)

        def relaxed(outcomes: Outcomes) -> Any:
            relaxation = self.objective.relaxed(outcomes, nodes)
            if relaxation is not None:
                relaxation.error += self.error
            return relaxation

        return Formulation(
            worth=self.objective.independent(outcomes, self.seed),
            relaxation=relaxed(outcomes),
            relaxer=lambda some: relaxed(self.outcomes(some)),
            screener=lambda some, digest, points: self._screen.slopes(
                some, digest, relaxed, points
            ),
        )

    def digest(self, candidates: CandidateSet) -> Digest | None:
        can_screen = self.objective.bend and candidates.outcomes.chances is None
        return self._screen.digest(candidates) if can_screen and self.recency is None else None

    @property
    def _screen(self) -> Screen:
        return Screen(self.objective, self.posterior, self.orientation)

    def resampled(self, candidates: CandidateSet, rng: np.random.Generator) -> CandidateSet:
        """Each record is drawn from itself, with replacement."""
        outcomes = candidates.outcomes
        starts = outcomes.spread(outcomes.offsets[:-1])
        drawn = starts + rng.integers(outcomes.spread(outcomes.counts))
        return candidates.with_results(drawn)

    def plausible_worths(
        self, team: CandidateSet, sample: CandidateSet, rng: np.random.Generator, stop: Stop
    ) -> Floats:
        """Conditioning on the records removes the winner's curse, whatever picked the team. The
        model is fitted again on random halves of the candidates, so that its own doubt counts too.
        """
        # Half a sample varies as a bootstrap does, with no copies to fool the held-out fit.
        size, worths = max(len(sample) // 2, fitting.FEWEST_CANDIDATES), []
        for _ in stop.steps("Forecasting", _REFITS):
            again = self.fit(sample.take(np.sort(rng.choice(len(sample), size, replace=False))))
            posterior = self.posterior if isinstance(again, Declined) else again.posterior
            assert posterior is not None
            for _ in range(_DRAWS):
                drawn = replace(team, outcomes=posterior.draw(team, rng), history=None)
                worths.append(self.raw.value(drawn))
        return np.array(worths)

    def abridged(self, candidates: CandidateSet) -> CandidateSet:
        """A longer record becomes the means of `_LONGEST` equal runs of its sorted results."""
        outcomes = candidates.outcomes
        is_plain = outcomes.chances is None and candidates.history is None
        if not is_plain or outcomes.counts.max(initial=0) <= _LONGEST:
            return candidates
        rows = [outcomes.row(at)[0] for at in range(len(outcomes))]
        for at in np.flatnonzero(outcomes.counts > _LONGEST):
            totals = np.append(0, np.cumsum(np.sort(rows[at])))
            ends = np.linspace(0, len(rows[at]), _LONGEST + 1)
            means = np.diff(np.interp(ends, np.arange(len(totals)), totals)) / ends[1]
            rows[at] = means.clip(rows[at].min(), rows[at].max())
        return replace(candidates, outcomes=Outcomes.from_rows(rows))

    def unresampled(self, candidates: CandidateSet) -> list[Id]:
        return candidates.ids[candidates.outcomes.counts == 1].tolist()

    def simulate(self, team: CandidateSet, count: int, rng: np.random.Generator) -> Floats:
        members = map(self.outcomes(team).row, range(len(team)))
        return np.column_stack(
            [rng.choice(values, count, p=odds / odds.sum()) for values, odds in members]
        )


class Certain(Independent):
    """No record varies, as with a table of projections. A team then has a single outing, so every
    objective is its own relaxation, and the search is an integer programme."""

    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        return self.objective.alike(self._results(candidates), copies)

    def worth(self, candidates: CandidateSet) -> Worth:
        column = Outcomes.from_matrix(self._results(candidates)[:, None])
        return self.objective.paired(column, np.ones(1))

    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        return self._self_relaxing(shortlist)

    def digest(self, candidates: CandidateSet) -> None:
        return None

    def _results(self, candidates: CandidateSet) -> Floats:
        outcomes = self.outcomes(candidates)
        return outcomes.values[outcomes.offsets[:-1]]


class KnownDistributions(Independent):
    """The distributions were given and not observed, so there is no luck in them."""

    error = distributions.ERROR

    def covering(self, shards: Shards[CandidateSet]) -> Model:
        return Model.covering(self, shards)

    def fit(self, sample: CandidateSet) -> Declined:
        return Declined("the distributions are known")

    def counts(self, candidates: CandidateSet) -> Array:
        return np.full(len(candidates), None)

    def resampled(self, candidates: CandidateSet, rng: np.random.Generator) -> CandidateSet:
        return candidates

    def unresampled(self, candidates: CandidateSet) -> list[Id]:
        return []
