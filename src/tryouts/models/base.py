"""What every model of results offers. The rest of the package never asks which one it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import fair_sample
from tryouts.data.outcomes import Outcomes
from tryouts.data.shards import Shards
from tryouts.data.validation import LARGEST
from tryouts.messages import Note
from tryouts.models.orientation import Orientation
from tryouts.models.screening import Digest
from tryouts.objectives.base import Valuation
from tryouts.shrinkage.base import Declined, Predictive
from tryouts.shrinkage.recency import Recency
from tryouts.support import money
from tryouts.support.arrays import SUMMATION, Array, Floats, Id, Mask
from tryouts.support.compiled import in_threads
from tryouts.support.progress import Stop
from tryouts.worth.base import Relaxation, Worth

Relaxer = Callable[[CandidateSet], Relaxation | None]
"""Relaxes any candidates on the same columns, so that one plane's tangent points serve all."""

_CANCELLED = 1e-14
"""A difference below this share of its terms is all rounding."""

Screener = Callable[[CandidateSet, Digest, Floats], Floats]
"""From candidates, their digest and tangent points to upper bounds on their slopes."""


class Formulation(NamedTuple):
    """What a search needs to know of a shortlist's teams."""

    worth: Worth
    relaxation: Relaxation | None
    """None where no bound is known."""
    relaxer: Relaxer
    screener: Screener | None = None


class Appraisal(NamedTuple):
    value: float
    exact: bool


@dataclass(frozen=True)
class Model(ABC):
    """An objective, with an account of how results arise: together they give a team's worth.

    It takes candidates that have been through `admission.admit`.
    """

    objective: Valuation
    seed: int = 0
    posterior: Predictive | None = None
    """Replaces records with fitted distributions. It is applied to one block of candidates at a
    time, so a million distributions are never held at once."""
    orientation: Orientation = field(default_factory=Orientation)
    recency: Recency | None = None
    """Weighs each result by its age. A posterior has taken it into account."""

    estimator: ClassVar[str] = "exact"
    takes_posterior: ClassVar[bool] = True
    """Its estimator can use fitted distributions."""
    error: ClassVar[float] = SUMMATION
    """The relative error of a worth that is called exact."""
    independent: ClassVar[bool] = True
    """Members' results are independent. Theorems 1-4 need that, and without it a test score says
    too little of who complements whom to choose a shortlist."""

    def covering(self, shards: Shards[CandidateSet]) -> "Model":
        """This model, set up so that any subset of these candidates is valued alike."""
        if not self.objective.lower_is_better:
            return self
        lows, highs = zip(*shards.collect(lambda part: part.extent), strict=True)
        orientation = Orientation.reflecting((min(lows), max(highs)), self.objective.places)
        return replace(self, orientation=orientation)

    @property
    def shrinks_unasked(self) -> bool:
        return self.takes_posterior

    @property
    def assumes_new_tasks(self) -> bool:
        """Its figures are for other tasks than the table's, though the user has not said so."""
        return False

    @property
    def notes(self) -> list[Note]:
        """What the user should know that it assumes."""
        return []

    def sample(self, shards: Shards[CandidateSet]) -> CandidateSet:
        """Those whom `fit` learns from."""
        return fair_sample(shards)

    @abstractmethod
    def fit(self, sample: CandidateSet) -> "Model | Declined":
        """A model like this one with a posterior, learnt from a fair sample of the candidates."""

    def fit_for_forecast(self, sample: CandidateSet) -> "Model | Declined":
        """What a forecast rests on, where the team was chosen without a posterior."""
        return self.fit(sample)

    def attainable(self, team: CandidateSet, worths: Floats) -> Floats:
        """These, kept within what the team could be worth at all."""
        return worths

    @property
    def raw(self) -> Self:
        return replace(self, posterior=None, recency=None)

    def distributions(self, candidates: CandidateSet) -> Outcomes:
        """What each candidate may deliver, in the user's units."""
        if self.posterior is not None:
            return self.posterior.predictive(candidates)
        return candidates.outcomes if self.recency is None else self.recency.weighted(candidates)

    def outcomes(self, candidates: CandidateSet) -> Outcomes:
        """The same as the objective takes it: higher is better, and slots' weights apply."""
        outcomes = self.distributions(candidates)
        values = self.orientation.inward(outcomes.values)
        if candidates.weights is not None:
            values = values * outcomes.spread(candidates.weights)
        return outcomes if values is outcomes.values else outcomes.with_values(values)

    def means(self, candidates: CandidateSet) -> Floats:
        """In the user's units."""
        outcomes = self.distributions(candidates)
        return outcomes.expect(outcomes.values)

    def counts(self, candidates: CandidateSet) -> Array:
        """How many results each candidate has; None for one whose distribution is known."""
        return candidates.outcomes.counts

    def digest(self, candidates: CandidateSet) -> Digest | None:
        """For screening them, if this model can."""
        return None

    def scores(self, candidates: CandidateSet, budget: float, wanted: Mask | None = None) -> Floats:
        """Replication test scores, `r_i = u(k_i copies of i)` with `k_i = floor(budget / cost_i)`.

        A score is 0 if the candidate is unaffordable or not wanted, and infinite if it is free.
        """

        def block(part: slice) -> Floats:
            whole = part.stop - part.start == len(candidates)
            some = candidates if whole else candidates.take(part)
            copies = money.replicas(some.costs, budget)
            free = some.costs == 0
            skipped = copies == 0 if wanted is None else (copies == 0) | ~wanted[part]
            # Scoring one copy of these keeps the block whole, and shows a free one's sign.
            scores = self.replicated(some, np.where(free | skipped, 1, np.minimum(copies, LARGEST)))
            scores[free] = np.where(scores[free] < 0, -np.inf, np.inf)
            scores[skipped] = 0
            return scores

        return np.concatenate(in_threads(block, candidates.outcomes.blocks()))

    @abstractmethod
    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        """The worth of so many independent copies of each candidate."""

    @abstractmethod
    def worth(self, candidates: CandidateSet) -> Worth:
        """The set function u(S) on these candidates."""

    def appraise(self, team: CandidateSet) -> Appraisal:
        """The worth of all of these together."""
        if not len(team):
            return Appraisal(0.0, exact=True)
        worth = self.worth(team)
        state = worth.state(np.arange(len(team)))
        return Appraisal(worth.total(state), worth.is_exact(state))

    def value(self, team: CandidateSet) -> float:
        return self.appraise(team).value

    def shown_value(self, team: CandidateSet, worth: float | None = None) -> float:
        """In the user's units. `worth` is the team's `value`, where the caller has it.

        A distant pivot would cancel the digits of small results. But no result above the `R`-th
        lowest of the members' highest can count, so that serves as this team's own pivot.
        """
        if not (places := self.orientation.places):
            return self.orientation.shown(self.value(team) if worth is None else worth)
        outcomes = self.distributions(team)
        highest = np.sort(outcomes.reduce(np.maximum, outcomes.values))
        own = replace(self.orientation, pivot=float(highest[places - 1]))
        shown = own.shown(replace(self, orientation=own).value(team))
        return 0.0 if abs(shown) <= _CANCELLED * abs(own.origin) else shown

    @abstractmethod
    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        """With a relaxation on about so many columns, where their number is free to choose."""

    def _self_relaxing(self, shortlist: CandidateSet) -> Formulation:
        """Where members' values stand side by side, the worth is its own relaxation, if any."""

        def relaxed(worth: Worth) -> Relaxation | None:
            return worth if isinstance(worth, Relaxation) else None

        worth = self.worth(shortlist)
        return Formulation(worth, relaxed(worth), lambda some: relaxed(self.worth(some)))

    @abstractmethod
    def resampled(self, candidates: CandidateSet, rng: np.random.Generator) -> CandidateSet:
        """The data as it might have come out: one draw of the bootstrap."""

    def plausible_worths(
        self, team: CandidateSet, sample: CandidateSet, rng: np.random.Generator, stop: Stop
    ) -> Floats:
        """Some hundreds of values that the team's true worth might have, given its records.

        Only a model with a posterior is asked. A forecast centres them on the team's `value`.
        """
        raise NotImplementedError

    def abridged(self, candidates: CandidateSet) -> CandidateSet:
        """With no more results than a forecast needs."""
        return candidates

    def unresampled(self, candidates: CandidateSet) -> list[Id]:
        """Those whose luck `resampled` cannot show, though they may have had some."""
        return []

    @abstractmethod
    def simulate(self, team: CandidateSet, count: int, rng: np.random.Generator) -> Floats:
        """New results: a row for each of `count` outings, and a column for each member."""
