"""What the user seeks. A goal knows how to search for its team, and how to compare two."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple, Self

from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.ranking.ranking import Ranking
from tryouts.search.base import Finding, Method, Setup, Solution
from tryouts.support.arrays import Floats, Id
from tryouts.support.progress import Stop

ANY_WORTH = -1e300
HighestPrice = Callable[[Decimal, float], tuple[Decimal | None, float]]
"""From a spend and a worth, to a candidate's price at which the cheapest team that has them and
reaches that worth costs the spend; and that team's own worth."""


class Outcome(NamedTuple):
    solution: Solution | None
    finding: Finding | None = None
    """It spares work in a later search under more rules."""
    is_settled: bool = True
    """Where there is no solution: it is proved that none exists."""


@dataclass(frozen=True)
class Goal(ABC):
    budget: float
    """No team may cost more."""

    maximises_worth: ClassVar[bool]
    """More worth is always better, as the paper's theorems and its methods assume."""

    @property
    def stated_target(self) -> float | None:
        """For the answer's field `target`."""
        return None

    def located(self, shards: Shards[CandidateSet], setup: Setup) -> Self:
        """This goal, ready to be sought among these candidates."""
        return self

    @abstractmethod
    def ranking(self, shards: Shards[CandidateSet], setup: Setup) -> Ranking:
        """The one from which its searches take their shortlist."""

    @abstractmethod
    def seek(
        self,
        method: Method,
        stop: Stop,
        *,
        rules: Rules | None = None,
        starts: Sequence[Sequence[Id]] = (),
        narrows: Finding | None = None,
    ) -> Outcome:
        """Under the method's own rules, or else these."""

    def first(self, method: Method, stop: Stop) -> Outcome:
        """As `seek`, but it raises the reason where there is no team."""
        found = self.seek(method, stop)
        if found.solution is None:
            raise method.conflict()
        return found

    @abstractmethod
    def prefers(self, one: Solution, other: Solution) -> bool:
        """Whether the first is clearly the better."""

    @abstractmethod
    def rank(self, solution: Solution) -> tuple[Decimal, float]:
        """For sorting, from the best."""

    @abstractmethod
    def without_idle(self, solution: Solution, setup: Setup) -> Solution:
        """Less the members who do nothing for this goal."""

    @abstractmethod
    def break_even(
        self, highest: HighestPrice, budget: Decimal, outside: Solution | None
    ) -> Decimal | None:
        """The highest price at which a candidate is picked. `outside` is the best team without."""

    def stated_budget(self, solution: Solution) -> float:
        """For the answer's field `budget`."""
        return self.budget

    @abstractmethod
    def spend(self, cost: float) -> float:
        """The budget at which a team of this cost stands on a frontier."""

    def chance(self, worths: Floats) -> float | None:
        """The share of these worths, in the engine's units, that meet it; if any can fail to."""
        return None
