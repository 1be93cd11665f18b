"""The team that is worth most within a budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.goals.descent import cheapest_equal
from tryouts.goals.goal import ANY_WORTH, Goal, HighestPrice, Outcome
from tryouts.ranking.ranking import Ranking
from tryouts.search.base import Finding, Method, Question, Setup, Solution
from tryouts.search.thrift import without_idle
from tryouts.search.tolerances import EQUAL
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop


@dataclass(frozen=True)
class BestForBudget(Goal):
    maximises_worth = True

    def ranking(self, shards: Shards[CandidateSet], setup: Setup) -> Ranking:
        return setup.ranking(shards, self.budget)

    def seek(
        self,
        method: Method,
        stop: Stop,
        *,
        rules: Rules | None = None,
        starts: Sequence[Sequence[Id]] = (),
        narrows: Finding | None = None,
    ) -> Outcome:
        question = Question(self.budget, None, rules, starts, narrows)
        (finding,) = method.solve([question], stop)
        if finding.solution is None:
            return Outcome(None)
        return Outcome(cheapest_equal(method, question, finding, stop), finding)

    def prefers(self, one: Solution, other: Solution) -> bool:
        return one.beats(other)

    def rank(self, solution: Solution) -> tuple[Decimal, float]:
        return Decimal(0), -solution.value

    def without_idle(self, solution: Solution, setup: Setup) -> Solution:
        return without_idle(solution, setup)

    def break_even(
        self, highest: HighestPrice, budget: Decimal, outside: Solution | None
    ) -> Decimal | None:
        if outside is None:
            return highest(budget, ANY_WORTH)[0]
        margin = EQUAL * outside.magnitude
        better = math.nextafter(outside.value + margin, math.inf)
        price, worth = highest(budget, outside.value - margin)
        if price is None or worth >= better:
            return price
        # A team that only equals the other wins while it is the cheaper of the two.
        as_good = price - (budget - outside.cost)
        prices = [highest(budget, better)[0], as_good if as_good > 0 else None]
        return max((one for one in prices if one is not None), default=None)

    def spend(self, cost: float) -> float:
        return self.budget
