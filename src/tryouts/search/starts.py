"""First teams that meet the constraints."""

import contextlib

import numpy as np

from tryouts.constraints.feasibility import feasible_team, good_team
from tryouts.constraints.highs import SolverError
from tryouts.constraints.system import Constraints
from tryouts.search.greedy import celf
from tryouts.search.instance import Instance
from tryouts.search.knapsack import knapsack_of_count
from tryouts.search.lagrangian import Dual
from tryouts.search.local import LocalSearch
from tryouts.search.tolerances import LEAST_COST, OPTIMAL
from tryouts.search.work import Effort
from tryouts.support.arrays import indices
from tryouts.support.progress import Stop, Stopped

_MOST_GREEDY_FLOORS = 50
"""Each takes a pass over the shortlist, so for more than this HiGHS is the quicker."""
_FAR_OFF = 0.01
_MANY_MEMBERS = 10
"""Local search and branching can rebuild a smaller team."""


def start(instance: Instance, stop: Stop, *, most: float) -> None:
    """Give the instance an incumbent, if any team is allowed. `stop` is heeded only after that.

    Greedy's work grows with the square of a team's size, so it takes no more than the `most`.
    """
    constraints, everyone = instance.constraints, np.arange(len(instance.constraints))
    worth = instance.worth.rough
    greedily = len(instance.incumbent) <= most
    is_plain = not (len(constraints.locked) or instance.target is not None)
    instance.consider(constraints.locked)
    effort = Effort(stop=stop if len(instance.incumbent) else Stop())
    if greedily and is_plain and not constraints.are_pressing:
        instance.consider(celf(instance.worth, Constraints(constraints.budget), effort, most))
    has_few_floors = not constraints.blocks or constraints.places_to_fill <= _MOST_GREEDY_FLOORS
    if (
        (greedily or not instance.has_team)
        and has_few_floors
        and (constraints.blocks or not is_plain)
    ):
        search = LocalSearch(worth, constraints, everyone, effort, instance.enough, most)
        for by_cost in (False, True):
            if (filled := search.refill(constraints.locked, by_cost=by_cost)) is not None:
                instance.consider(filled)
    if not instance.has_team:  # Greedy can spend the budget before the floors are met.
        alone = worth.gains(worth.state(indices()), everyone) if len(everyone) else np.empty(0)
        if (feasible := feasible_team(constraints, alone)) is not None:
            instance.consider(feasible)


def round_off(instance: Instance, dual: Dual) -> None:
    """Fill the budget in the order of reduced costs. For a large team that is nearly the best."""
    constraints, budget = instance.constraints, instance.constraints.budget
    if instance.is_closed(0):
        return
    keys = dual.reduced_costs / (budget.fractions + LEAST_COST)
    helps = (keys > -dual.multipliers.budget) & budget.affordable
    helps[constraints.locked] = False
    order = np.flatnonzero(helps)[np.argsort(-keys[helps], kind="stable")]
    room = budget.fraction_left(constraints.locked) - LEAST_COST
    fitting = np.cumsum(budget.fractions[order]).searchsorted(room, side="right")
    instance.consider(np.append(constraints.locked, order[:fitting]))
    instance.consider(np.flatnonzero(dual.x > 0.5))


def round_by_count(instance: Instance, dual: Dual) -> None:
    """Try the incumbent's size, and one more. Among many near-equals, room for another member is
    made only by swapping several for cheaper ones at once, which no local move does."""
    constraints, budget = instance.constraints, instance.constraints.budget
    size, locked = len(instance.incumbent) - len(constraints.locked), constraints.locked
    if constraints.are_pressing or size < _MANY_MEMBERS or not dual.multipliers.budget:
        return
    for count in (size, size + 1):
        if instance.is_closed(OPTIMAL):
            return
        free = np.setdiff1d(dual.unfixed(instance), locked)
        costs, room = budget.fractions[free], budget.fraction_left(locked) - LEAST_COST
        gains = dual.reduced_costs[free] / dual.multipliers.budget + costs
        if (chosen := knapsack_of_count(gains, costs, room, count)) is not None:
            instance.consider(np.append(locked, free[chosen]))


def best_on_the_plane(instance: Instance, dual: Dual, stop: Stop) -> None:
    """Under rows, greedy can be far off. HiGHS takes the dual's slopes for a plain sum instead."""
    constraints = instance.constraints
    if instance.relaxation is None or not constraints.are_pressing or instance.is_closed(_FAR_OFF):
        return
    variables = dual.unfixed(instance)
    slopes = instance.relaxation.plane(dual.tangent_points).slopes[variables]
    with contextlib.suppress(Stopped, SolverError):
        if (team := good_team(constraints.take(variables), slopes, stop)) is not None:
            instance.consider(variables[team])
