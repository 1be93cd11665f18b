"""Notes and errors on a team, and on the questions that follow it."""

from decimal import Decimal

import numpy as np

from tryouts.errors import RuleError, listing, plural
from tryouts.goals.goal import Goal
from tryouts.goals.target import OutOfReach
from tryouts.messages import Note, note, setting, warning
from tryouts.results.units import Units
from tryouts.search.base import Setup, Solution
from tryouts.search.tolerances import EQUAL
from tryouts.support import money
from tryouts.support.arrays import Id, not_in
from tryouts.support.text import changes, names

APPROXIMATE = note(
    "The value is approximate: the team has too many outcomes to list.", code="approximate"
)
BEATEN = warning(
    "This search met a better team than the first. Select again with the method exact.",
    code="better_team_met",
)
NEEDS_A_CHECK = note(
    "A task counts as solved if any member solves it. Where members give answers, that assumes "
    "that you can tell which answer is right, as with tests.",
    code="needs_a_check",
)
_DEAR, _SLIGHT = 0.2, 0.01
"""A poor buy takes at least the first share of what is spent, and adds at most the second."""


def on_team(solution: Solution, setup: Setup, goal: Goal, units: Units) -> list[Note]:
    notes = list(solution.notes)
    if goal.maximises_worth:
        notes += _poor_buys(solution, setup, units)
    if not solution.appraisal.exact:
        notes.append(APPROXIMATE)
    return notes


def _poor_buys(solution: Solution, setup: Setup, units: Units) -> list[Note]:
    """On members who could leave, take much of the money, and add almost nothing."""
    team, everyone = solution.members, np.arange(len(solution.team))
    dear = (team.costs >= _DEAR * float(solution.cost)) & (team.costs > 0)
    if len(team) < 2 or setup.rules.lineup or not dear.any():
        return []
    constraints = setup.rules.constraints(team, None)
    worth, rest = setup.model.worth(team), everyone
    for at in sorted(np.flatnonzero(dear), key=lambda at: -team.costs[at]):
        fewer = rest[rest != at]
        is_slight = solution.value - worth.value(fewer) <= _SLIGHT * solution.magnitude
        if is_slight and constraints.allows(fewer):
            rest = fewer
    poor = team.take(np.setdiff1d(everyone, rest))
    loss = solution.value - worth.value(rest) if len(poor) else 0.0
    if loss <= EQUAL * solution.magnitude:
        return []
    spent, share = float(money.total(poor.costs)), loss / solution.magnitude
    text = (
        f"{units.cost(spent)} of the {units.cost(float(solution.cost))} spent goes to "
        f"{listing(poor.ids.tolist())}, and adds almost nothing: {100 * share:.2g}% of the team's "
        "worth. A lower budget may do."
    )
    return [note(text, code="poor_buy")]


def unreachable(miss: OutOfReach, setup: Setup, units: Units) -> RuleError:
    best = miss.best
    # A plain number in full, so that it can be given as the next target.
    worth = setup.model.shown_value(best.members, best.value)
    reached = f"{worth:.10g}, for a cost of {units.cost(float(best.cost))}"
    if miss.is_proved:
        which = "that can be reached" if best.is_optimal else "that was found"
        text = (
            f"No allowed team reaches the target of {miss.target:g}. The best {which} is "
            f"{reached}. Ease the target, or loosen the budget or a rule."
        )
    else:
        text = (
            f"No team was found that reaches the target of {miss.target:g}; the best found gives "
            f"{reached}. Ease the target, or search to the end with the method exact."
        )
    return RuleError(text, code="unreachable_target")


def on_these_tasks(theirs: Solution, units: Units, *, is_whole: bool) -> Note:
    """`theirs` reaches the target at face value. A target of all that can be reached, which
    `is_whole` says, is seldom meant for new tasks."""
    parts = (
        f"The target was taken to be for new tasks like these. On these very tasks, "
        f"{plural(len(theirs.items), 'candidate')} ({names(theirs.items, 5)}) can reach it for "
        f"{units.cost(float(theirs.cost))}. If they are all the tasks that matter, use ",
        setting("shrinkage", "off"),
        ".",
    )
    if is_whole:
        return warning(*parts, code="covers_these_tasks")
    return note(*parts, code="cheaper_on_these_tasks")


def price_of_locks(ours: Solution, free: Solution, setup: Setup, units: Units) -> Note:
    """`free` is the better team that there would be without `include` and `exclude`."""
    locks = [
        f"{verb} {names(items, 4)}"
        for verb, items in (("including", setup.rules.include), ("excluding", setup.rules.exclude))
        if items
    ]
    tolls = []
    if free.beats(ours):
        tolls.append(f"gives up {units.worth(free.value - ours.value)}")
    if (extra := ours.cost - free.cost) > Decimal(0):
        tolls.append(f"spends {units.cost(float(extra))} more")
    subject, worth = " and ".join(locks), setup.model.shown_value(free.members, free.value)
    swap = changes(not_in(free.items, ours.items), not_in(ours.items, free.items))
    return note(
        f"{subject[0].upper()}{subject[1:]} {', and '.join(tolls)}: the free choice ({swap}) gives "
        f"{units.worth(worth)} for {units.cost(float(free.cost))}.",
        code="price_of_locks",
    )


def on_shared_tasks(real: float, promised: float, units: Units) -> Note:
    return warning(
        f"On the table's own tasks this team really scores {units.worth(real)}, against "
        f"{units.worth(promised)} if results were independent.",
        code="worth_on_shared_tasks",
    )


def too_few(found: int, asked: int, *, is_proved: bool) -> Note:
    verb = ("exists" if found == 1 else "exist") if is_proved else "could be found"
    count = f"Only {plural(found, 'alternative')}" if found else "No alternatives"
    text = f"{count} {verb} under these rules, of the {asked:,} asked for."
    return note(text, code="few_alternatives")


def unproved(item: Id) -> Note:
    text = f'The figures for "{item}" are not proved. The method exact proves them.'
    return note(text, code="unproved")
