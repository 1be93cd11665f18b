"""What a method is given, what it declares, and what it returns."""

import contextlib
import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from tryouts.constraints.conflicts import conflict
from tryouts.constraints.rules import Rules
from tryouts.constraints.seating import seat, seat_weights
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.errors import RuleError
from tryouts.messages import Note
from tryouts.models.base import Appraisal, Model
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.tolerances import EQUAL, OPTIMAL, ROUNDING
from tryouts.search.work import WorkLimits
from tryouts.support import money
from tryouts.support.arrays import SUMMATION, Floats, Id, Ints, largest
from tryouts.support.progress import Stop


@dataclass(frozen=True)
class Setup:
    """All that a search depends on, apart from the candidates and the budget."""

    method: type["Method"]
    model: Model
    rules: Rules = field(default_factory=Rules)
    limits: WorkLimits = field(default_factory=WorkLimits)

    def ranking(self, shards: Shards[CandidateSet], budget: float, cap: float = 0.0) -> Ranking:
        """Where scores would take most of the time and only start a shortlist, they are rough."""
        counts, values = np.sum(shards.collect(lambda p: (len(p), len(p.outcomes.values))), axis=0)
        is_large = counts > self.limits.scored_candidates or values > self.limits.scored_values
        is_large |= self.model.objective.has_slow_scores
        roughly = bool(self.method.optimises and is_large and counts > self.limits.whole)
        return Ranking.of(
            shards, model=self.model, rules=self.rules, budget=budget, cap=cap, roughly=roughly
        )

    def seats(self, members: CandidateSet) -> Ints:
        """Each member's slot, or -1. There must be slots."""
        worths = self.model.orientation.inward(self.model.means(members))
        return seat(self.rules.lineup, members, worths)

    def seated(self, members: CandidateSet) -> CandidateSet:
        """With the weights of their slots, where those have any."""
        if not self.rules.lineup.is_weighted:
            return members
        return replace(members, weights=seat_weights(self.rules.lineup, self.seats(members)))


@dataclass(frozen=True, eq=False)
class Solution:
    """A team. Its value and bound are the engine's, in which higher is better."""

    shortlist: Scored
    """The team and its nearest rivals, in the order of ids."""
    team: Ints
    """Positions in the shortlist."""
    members: CandidateSet
    budget: float
    appraisal: Appraisal
    magnitude: float
    """What tolerances on its value are shares of."""
    bound: float | None = None
    notes: tuple[Note, ...] = ()
    least_cost: float | None = None
    """Where the cheapest team for a target was sought: none that reaches it costs less."""
    reduced_costs: Floats | None = None
    """Where known, they say better than the scores how near each candidate came."""

    @classmethod
    def of(cls, shortlist: Scored, team: Ints, *, setup: Setup, budget: float) -> "Solution":
        members = setup.seated(shortlist.candidates.take(team))
        appraisal = setup.model.appraise(members)
        size = abs(setup.model.orientation.shown(appraisal.value))
        return cls(shortlist, team, members, budget, appraisal, size)

    @property
    def items(self) -> list[Id]:
        return self.members.ids.tolist()

    @property
    def value(self) -> float:
        return self.appraisal.value

    @cached_property
    def cost(self) -> Decimal:
        return money.total(self.members.costs)

    @property
    def is_optimal(self) -> bool:
        if not self.appraisal.exact:
            return False
        if self.least_cost is not None:
            return self.least_cost >= (1 - OPTIMAL) * float(self.cost)
        return self.bound is not None and self.bound - self.value <= OPTIMAL * self.magnitude

    @property
    def nearness(self) -> Floats:
        return self.shortlist.keys if self.reduced_costs is None else self.reduced_costs

    def beats(self, other: "Solution") -> bool:
        """Whether it is worth more, and not merely as much."""
        return self.value > other.value + EQUAL * other.magnitude

    def rivals(self, count: int, also: Ints | None = None) -> Scored:
        """The team, and about so many who came nearest."""
        near = largest(np.where(self.shortlist.allowed, self.nearness, -np.inf), count)
        near = near[self.shortlist.allowed[near]]
        kept = np.union1d(near, self.team)
        return self.shortlist.take(kept if also is None else np.union1d(kept, also))

    def members_in(self, candidates: CandidateSet) -> CandidateSet:
        """The same team in the same slots, with the results that these give its members."""
        return replace(
            candidates.take(candidates.positions(self.items)), weights=self.members.weights
        )

    def bounded_by(self, bound: float | None) -> "Solution":
        # Terms that cancel leave an error in proportion to their own size, and not the total's.
        lowest, highest = self.members.extent
        cancelled = SUMMATION * len(self.team) * max(-lowest, highest) * (lowest < 0)
        if bound is None or not is_sound(bound + cancelled, self.value):
            return replace(self, bound=None)
        return replace(self, bound=float(max(bound, self.value)))


@dataclass(frozen=True)
class Question:
    """Which allowed team is worth most within the budget; or, given a target, does any reach it?"""

    budget: float
    target: float | None = None
    rules: Rules | None = None
    """In place of the setup's. The slots are the same, and anyone newly excluded is listed."""
    starts: Sequence[Sequence[Id]] = ()
    """Teams to start from. A method that `optimises` does no worse than the allowed ones."""
    narrows: "Finding | None" = None
    """An earlier finding, to a question that allowed every team that this one does."""
    patient: bool = True
    """A method that `proves` goes on until it has. Otherwise it keeps to its limits on work."""


@dataclass(frozen=True)
class Finding:
    solution: Solution | None
    """None if no team is allowed, or none was found that reaches the target."""
    bound: float = math.inf
    """On the worth of every allowed team."""
    unlisted: float = math.inf
    """On those with a member who is not on the shortlist."""
    undominated: float = math.inf
    """The same, but for teams that can swap such a member for a better one under these `rules`."""
    rules: Rules | None = None
    least_cost: float = 0.0
    """Any team that reaches the target costs at least this."""
    stopped: bool = False
    may_tie: bool = False
    """There are signs that a cheaper team could be worth as much."""
    can_settle_ties: bool = False
    """Proving that none is should be no harder than this search was."""


def is_sound(bound: float, value: float) -> bool:
    """A bound below an allowed team's value, by more than rounding, is a bug. Lifting it to that
    value would call the team optimal, so it is reported, and the caller claims no bound."""
    if bound >= value - ROUNDING * abs(value):
        return True
    warnings.warn(
        f"A bound of {bound!r} is below the worth {value!r} of an allowed team, so it is not used. "
        "This is a fault in tryouts; please report it.",
        RuntimeWarning,
        stacklevel=2,
    )
    return False


class Method(ABC):
    """A way to choose a team from one ranking. Callers read what it declares, never its name."""

    name: ClassVar[str]
    optimises: ClassVar[bool] = False
    """It honours every rule, gives a bound, and answers for budgets below the ranking's."""
    proves: ClassVar[bool] = False
    """It goes on until the bound meets the value, so it takes a time limit."""
    guaranteed: ClassVar[bool] = True
    """Its team is no worse than Algorithm 1's, so Theorems 1-4 can apply."""
    takes_scores: ClassVar[bool] = False
    """It can follow a ranking by the user's own scores."""
    needs_memory: ClassVar[bool] = False
    """It holds all the candidates at once."""

    def __init__(self, setup: Setup, ranking: Ranking) -> None:
        self.setup, self.ranking = setup, ranking

    @classmethod
    def bounded_work(cls) -> type["Method"]:
        """The nearest method that stops by itself, for the many searches of a resampling."""
        return cls

    @classmethod
    def interruptible(cls) -> contextlib.suppress:
        """In a proof, Ctrl-C means to take the best so far. Elsewhere it ends the program."""
        return contextlib.suppress(*[KeyboardInterrupt] * cls.proves)

    @abstractmethod
    def solve(self, questions: Sequence[Question], stop: Stop) -> list[Finding]:
        """Their budgets ascend. Only a method that `optimises` takes more than the ranking's
        budget and the setup's rules."""

    def in_order(
        self, question: Question, is_wanted: Callable[[Sequence[Id]], bool], work: float, stop: Stop
    ) -> Iterator[Solution]:
        """The wanted teams from the best down, each proved, for as long as that is quick."""
        return iter(())

    def __getstate__(self) -> dict[str, object]:
        """What it has worked out holds closures, and can be worked out again."""
        return {"setup": self.setup, "ranking": self.ranking}

    def fork(self) -> Self:
        """A copy that goes on from here, so that later questions do not affect one another."""
        return type(self)(self.setup, self.ranking)

    @cached_property
    def everyone(self) -> CandidateSet:
        """With no results, for asking only whether the rules can be met."""
        columns = self.setup.rules.columns
        parts = self.ranking.shards.collect(lambda part: part.candidates.without_results(columns))
        return CandidateSet.concatenate(parts).in_id_order()

    def conflict(self) -> RuleError:
        """Why no team is allowed at the ranking's budget."""
        return conflict(self.setup.rules, self.everyone, self.ranking.most)

    @property
    def lists_everyone(self) -> bool:
        """Scores say little of who complements whom across scenarios, so there no one is cut."""
        small = self.ranking.summary.allowed <= self.setup.limits.whole
        return small or not self.setup.model.independent
