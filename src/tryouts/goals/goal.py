"""What the user seeks: the best team for a budget, or the cheapest for a target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tryouts.constraints.rules import Rules
from tryouts.goals.cheapest import cheapest, cheapest_equal
from tryouts.search.base import Finding, Method, Question, Solution
from tryouts.support import money
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop


class Answer(NamedTuple):
    solution: Solution | None
    finding: Finding | None = None
    """It spares work in a later search under more rules."""
    is_settled: bool = True
    """Where there is no solution: it is proved that none exists."""


@dataclass(frozen=True)
class Goal:
    budget: float
    """With a target, a cap on the cost."""
    target: float | None = None
    """In the engine's units, and lowered by what rounding can take from a worth."""
    stated: float | None = None
    """The target as the user gave it."""
    has_cap: bool = True
    """Otherwise the budget is merely enough for everyone."""

    def seek(
        self,
        method: Method,
        stop: Stop,
        *,
        rules: Rules | None = None,
        starts: Sequence[Sequence[Id]] = (),
        narrows: Finding | None = None,
    ) -> Answer:
        """Under the method's own rules, or else these."""
        question = Question(self.budget, self.target, rules, starts, narrows)
        if self.target is not None:
            found, finding = cheapest(method, question, stop)
            if found is None:
                return Answer(None, is_settled=finding.bound < self.target)
            return Answer(_best_at_its_cost(method, question, found, stop), finding)
        (finding,) = method.solve([question], stop)
        if finding.solution is None:
            return Answer(None)
        return Answer(cheapest_equal(method, question, finding, stop), finding)

    def prefers(self, one: Solution, other: Solution) -> bool:
        """Whether the first is clearly the better."""
        if self.target is None:
            return one.beats(other)
        return one.cost < other.cost


def _best_at_its_cost(method: Method, question: Question, found: Solution, stop: Stop) -> Solution:
    """Of all the teams that reach a target for the least cost, the user wants the best."""
    assert question.target is not None and found.least_cost is not None
    budget = money.least_budget(found.cost)
    best = replace(found, bound=None)
    if not stop.is_due and not found.notes:
        with method.interruptible():
            again = replace(
                question, budget=budget, target=None, starts=[found.items], patient=False
            )
            better = method.solve([again], stop)[0].solution
            best = better if better and better.value >= question.target else best
    least = min(found.least_cost, float(best.cost))
    return replace(best, budget=budget, least_cost=least, notes=found.notes)
