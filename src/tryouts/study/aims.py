"""From the budget and the target, as they were passed or typed, to a goal."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tryouts.data.dataset import DataSet
from tryouts.data.validation import LARGEST, one_or_several
from tryouts.errors import OptionError, check_between
from tryouts.goals.budget import BestForBudget
from tryouts.goals.frontier import spaced
from tryouts.goals.goal import Goal
from tryouts.goals.target import CheapestForTarget
from tryouts.messages import setting
from tryouts.results.units import gives_shares
from tryouts.settings.decision import Decision
from tryouts.study.terms import valuation
from tryouts.support import money
from tryouts.tables.cells.attributes import TableNumbers

if TYPE_CHECKING:
    from tryouts.tables.cells.numbers import Spelling

_STEPS = 20


def goal_of(budget: Any, target: Any) -> Goal:
    if target is None:
        return BestForBudget(money.check_budget(budget))
    cap = math.inf if budget is None else money.check_budget(budget)
    worth = check_between(setting("target"), target, -LARGEST, LARGEST)
    return CheapestForTarget(cap, worth, has_cap=budget is not None)


@dataclass(frozen=True)
class Amounts:
    """Reads a decision's amounts. As text, they are spelt as the table spells its numbers."""

    decision: Decision
    costs: "Spelling | None"
    """None for the library's functions, which take only numbers."""

    def budget(self) -> float:
        return self._money("budget", self.decision.budget)

    def goal(self, data: DataSet) -> Goal:
        budget, target = self.decision.budget, self.decision.target
        if isinstance(target, str) and self.costs is not None:
            self._check_share(target, data)
            numbers = TableNumbers(data.facts.decimal, data.facts.typed)
            target = numbers.amount(target, setting("target"))
        return goal_of(None if budget is None else self.budget(), target)

    def budgets(self, data: DataSet) -> list[float]:
        """A frontier's: those that are listed, or even steps up to the highest."""
        decision = self.decision
        if decision.budgets is not None:
            return [self._money("budget", one) for one in one_or_several(decision.budgets)]
        highest = self.budget()
        lowest = None if decision.from_ is None else self._money("from", decision.from_)
        if lowest is not None and lowest > highest:
            raise OptionError(
                setting("from"),
                " must not exceed ",
                setting("budget"),
                f"; got {decision.from_} and {decision.budget}.",
                code="bad_value",
            )
        steps = _STEPS
        if (data.facts.columns or {}).get("cost") is None and lowest is None:
            steps = max(min(int(highest), _STEPS), 1)  # Half a head buys nothing.
        return spaced(lowest, highest, decision.steps or steps)

    def _money(self, name: str, given: Any) -> float:
        if isinstance(given, str) and self.costs is not None:
            from tryouts.tables.cells.numbers import read_amount  # On use: it loads Polars.

            given = read_amount(given, setting(name), self.decision.decimal, self.costs)
        return money.check_budget(given)

    def _check_share(self, target: str, data: DataSet) -> None:
        if "%" not in target or data.facts.in_percent or gives_shares(valuation(self.decision)):
            return
        if (highest := max(data.shards.collect(lambda part: part.extent[1]))) > 1:
            raise OptionError(
                setting("target"),
                f" is in the units of the results, which go up to {highest:g} and are not shares; "
                f"got {target}. Give it as a plain number.",
                code="bad_amount",
            )
