"""Why a candidate is in the team or not: the best team the other way, and the price that decides.

Without the candidate, the best team is worth `V` whatever the candidate's price. So it is picked
at a price `p` exactly when some team with it beats `V` and fits the budget `B`:

    p <= B - (the least that the others in such a team cost).

A team that only equals `V` wins while it is the cheaper of the two, and so does any team that
reaches a target. Each of these is a search for the cheapest team. The candidate keeps its own
cost there, and the budget is raised by it, so that the fitted model stays as it is.
"""

import math
from decimal import Decimal
from typing import NamedTuple

from tryouts.goals.descent import cheapest
from tryouts.goals.goal import Goal, Outcome
from tryouts.search.base import Method, Question, Solution
from tryouts.support import money
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop


class Reversal(NamedTuple):
    solution: Solution | None
    """With the outsider in, or the member out."""
    break_even: float | None
    is_proved: bool


def reverse(method: Method, goal: Goal, first: Outcome, item: Id, stop: Stop) -> Reversal:
    assert first.solution is not None
    rules, team = method.setup.rules, first.solution
    if item in rules.exclude:
        return Reversal(None, None, is_proved=True)
    if is_member := item in team.items:
        turned = rules.adding(exclude=[item])
        starts = [[other for other in team.items if other != item]]
    else:
        turned, starts = rules.adding(include=[item]), [[*team.items, item]]
    other = Outcome(None)
    if item not in rules.include:
        other = goal.seek(method, stop, rules=turned, starts=starts, narrows=first.finding)
    inside, outside = (team, other.solution) if is_member else (other.solution, team)
    price, is_proved = _break_even(method, goal, item, stop, inside=inside, outside=outside)
    is_proved &= all(one.is_optimal for one in (inside, outside) if one) and other.is_settled
    return Reversal(other.solution, price, is_proved)


def _break_even(
    method: Method,
    goal: Goal,
    item: Id,
    stop: Stop,
    *,
    inside: Solution | None,
    outside: Solution | None,
) -> tuple[float | None, bool]:
    """The highest price, and whether the searches for it were proved."""
    own = money.exact(method.ranking.named([item]).candidates.costs[0])
    # At the highest price the team spends all that it may, which meets any least spend.
    rules, most = method.setup.rules.without_cost_limits(goal.budget)
    rules = rules if item in rules.include else rules.adding(include=[item])
    starts = [[*one.items, item] for one in (inside, outside) if one]
    proofs = []

    def highest(spend: Decimal, target: float) -> tuple[Decimal | None, float]:
        """The price at which the cheapest team that reaches the target costs `spend`; its worth."""
        question = Question(money.least_budget(spend + own), target, rules, starts)
        found, finding = cheapest(method, question, stop)
        proofs.append(found.is_optimal if found else finding.bound < target)
        return (spend + own - found.cost, found.value) if found else (None, -math.inf)

    price = goal.break_even(highest, money.exact(most), outside)
    return None if price is None else money.dearest_within(price), all(proofs)
