"""The cheapest team that reaches a target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

import numpy as np

from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.errors import OptionError
from tryouts.goals.budget import BestForBudget
from tryouts.goals.descent import cheapest
from tryouts.goals.goal import Goal, HighestPrice, Outcome
from tryouts.ranking import tsg
from tryouts.ranking.ranking import Ranking
from tryouts.search.base import Finding, Method, Question, Setup, Solution
from tryouts.search.thrift import without_idle
from tryouts.search.tolerances import ROUNDING
from tryouts.support import money
from tryouts.support.arrays import SUMMATION, Floats, Id
from tryouts.support.progress import Stop

_GROWTH = 8
"""Each try is a pass over the candidates, and a budget so many times too high does little harm."""


@dataclass
class OutOfReach(Exception):
    """The rules can be met, but no team was found that reaches the target."""

    target: float
    best: Solution
    is_proved: bool


@dataclass(frozen=True)
class CheapestForTarget(Goal):
    target: float
    """As the user gave it."""
    has_cap: bool
    """Otherwise the budget, once located, is merely enough for everyone."""
    least_worth: float = math.nan
    """Once located: the target in the engine's units, less what rounding can take from a worth."""

    maximises_worth = False

    @property
    def stated_target(self) -> float:
        return self.target

    def located(self, shards: Shards[CandidateSet], setup: Setup) -> Self:
        if not setup.method.optimises:
            raise OptionError(
                f"A target needs bounds, so it takes auto or exact; got {setup.method.name}.",
                code="unsupported",
            )
        orientation, target = setup.model.orientation, self.target
        rounding = ROUNDING / 2 * abs(target) + SUMMATION * (abs(orientation.origin) + (not target))
        cap = self.budget if self.has_cap else _enough_for_everyone(shards)
        return replace(self, budget=cap, least_worth=orientation.shown(target) - rounding)

    def ranking(self, shards: Shards[CandidateSet], setup: Setup) -> Ranking:
        """No budget says how many copies a score should count. Where scores choose the shortlist,
        they are for a budget at which Algorithm 1 reaches the target."""
        model, cap = setup.model, self.budget
        if not model.independent or sum(shards.collect(len)) <= setup.limits.whole:
            return setup.ranking(shards, 0.0, cap)
        usual = max(shards.collect(lambda part: float(np.mean(part.costs)) if len(part) else 0.0))
        budget = _GROWTH * usual or cap
        while True:
            ranking = setup.ranking(shards, min(budget, cap), cap)
            team = tsg.better(tsg.two_sets(ranking), model).candidates
            if budget >= cap or model.value(team) >= self.least_worth:
                return ranking
            budget *= _GROWTH

    def seek(
        self,
        method: Method,
        stop: Stop,
        *,
        rules: Rules | None = None,
        starts: Sequence[Sequence[Id]] = (),
        narrows: Finding | None = None,
    ) -> Outcome:
        question = Question(self.budget, self.least_worth, rules, starts, narrows)
        found, finding = cheapest(method, question, stop)
        if found is None:
            return Outcome(None, is_settled=finding.bound < self.least_worth)
        return Outcome(self._best_at_its_cost(method, question, found, stop), finding)

    def _best_at_its_cost(
        self, method: Method, question: Question, found: Solution, stop: Stop
    ) -> Solution:
        """Of all the teams that reach a target for the least cost, the user wants the best."""
        assert found.least_cost is not None
        budget = money.least_budget(found.cost)
        best = replace(found, bound=None)
        if not stop.is_due and not found.notes:
            with method.interruptible():
                again = replace(
                    question, budget=budget, target=None, starts=[found.items], patient=False
                )
                better = method.solve([again], stop)[0].solution
                best = better if better and better.value >= self.least_worth else best
        least = min(found.least_cost, float(best.cost))
        return replace(best, budget=budget, least_cost=least, notes=found.notes)

    def first(self, method: Method, stop: Stop) -> Outcome:
        found = self.seek(method, stop)
        if found.solution is not None:
            return found
        best = BestForBudget(self.budget).first(method, stop).solution
        assert best is not None
        if best.value < self.least_worth:
            is_proved = found.is_settled or (best.bound or math.inf) < self.least_worth
            raise OutOfReach(self.target, best, is_proved)
        found = self.seek(method, stop, starts=[best.items])
        if found.solution is None:
            raise method.conflict()
        return found

    def prefers(self, one: Solution, other: Solution) -> bool:
        return one.cost < other.cost

    def rank(self, solution: Solution) -> tuple[Decimal, float]:
        return solution.cost, -solution.value

    def without_idle(self, solution: Solution, setup: Setup) -> Solution:
        return without_idle(solution, setup, self.least_worth)

    def break_even(
        self, highest: HighestPrice, budget: Decimal, outside: Solution | None
    ) -> Decimal | None:
        if outside is None:
            return highest(budget, self.least_worth)[0] if self.has_cap else None
        price = highest(outside.cost, self.least_worth)[0]
        return None if price == 0 else price  # Even for nothing, it only ties.

    def stated_budget(self, solution: Solution) -> float:
        return self.budget if self.has_cap else solution.budget

    def spend(self, cost: float) -> float:
        return cost

    def chance(self, worths: Floats) -> float:
        return float((worths >= self.least_worth).mean())


def _enough_for_everyone(shards: Shards[CandidateSet]) -> float:
    return float(f"{2 * sum(shards.collect(lambda part: float(part.costs.sum()))):.1g}")
