"""What is said in answer to the questions that follow a team."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from tryouts.errors import listing, plural
from tryouts.support.arrays import Id
from tryouts.support.doubts import Doubt
from tryouts.support.text import names, visible

if TYPE_CHECKING:
    from tryouts.api.questions import Why
    from tryouts.api.team import Team
    from tryouts.views.units import Units

BEATEN = Doubt("This search met a better team than the first. Select again with the method exact.")


def unreachable(target: float, best: Team, *, is_proved: bool) -> str:
    # A plain number in full, so that it can be given as the next target.
    reached = f"{best.value:.10g}, for a cost of {best._basis.units.cost(best.cost)}"
    if is_proved:
        which = "that can be reached" if best.optimal else "that was found"
        return (
            f"No allowed team reaches the target of {target:g}. The best {which} is {reached}. "
            "Ease the target, or loosen the budget or a rule."
        )
    return (
        f"No team was found that reaches the target of {target:g}; the best found gives {reached}. "
        "Ease the target, or search to the end with the method exact."
    )


def price_of_locks(
    include: Sequence[Id],
    exclude: Sequence[Id],
    *,
    loss: float,
    worth: float,
    costs: tuple[Decimal, Decimal],
    swap: str,
    units: Units,
) -> str:
    """`worth` is the free choice's, and `costs` are the team's and then that one's."""
    locks = [
        f"{verb} {names(items, 4)}"
        for verb, items in (("including", include), ("excluding", exclude))
        if items
    ]
    extra = costs[0] - costs[1]
    tolls = [f"gives up {units.worth(loss)}"] * (loss > 0)
    tolls += [f"spends {units.cost(float(extra))} more"] * (extra > 0)
    subject = " and ".join(locks)
    return (
        f"{subject[0].upper()}{subject[1:]} {', and '.join(tolls)}: the free choice ({swap}) gives "
        f"{units.worth(worth)} for {units.cost(float(costs[1]))}."
    )


def too_few(found: int, asked: int, *, is_proved: bool) -> str:
    verb = ("exists" if found == 1 else "exist") if is_proved else "could be found"
    count = f"Only {plural(found, 'alternative')}" if found else "No alternatives"
    return f"{count} {verb} under these rules, of the {asked:,} asked for."


def unproved(item: Id) -> str:
    return f'The figures for "{item}" are not proved. The method exact proves them.'


def why(found: Why) -> str:
    first, other, item = found._first, found.team, visible(found.item)
    units, rules = first._basis.units, first._basis.setup.rules
    if found.item in rules.exclude:
        return f"{item} was dropped, and so is in no team. Take that back to see how they compare."
    if found.item in rules.include:
        return (
            f"{item} is locked in, and so is in every team. Take that back to see how they compare."
        )
    way = f"without {item}" if found.item in first.items else f"with {item}"
    if other is None:
        outcome = f"The rules and the budget allow no team {way}"
        outcome += " that reaches the target." if first.target is not None else "."
    elif first.target is not None:
        costs = f"{units.cost(other.cost)}, against {units.cost(first.cost)}"
        outcome = f"The cheapest team {way} costs {costs}."
    else:
        assert found.loss is not None
        verb = "gives up" if found.loss >= 0 else "gains"
        outcome = f"The best team {way} {verb} {units.worth(abs(found.loss))}."
    if units.counts_heads:
        return outcome
    if found.break_even is not None:
        verb = "is" if found.item in first.items else "would be"
        most, now = units.cost.at_most(found.break_even), units.cost(found._cost)
        return f"{outcome} {item} {verb} picked at a cost of up to {most} (now {now})."
    if found.item in first.items:
        return f"{outcome} {item} is picked {'at any cost' if other is None else 'only on a tie'}."
    return f"{outcome} {item} would not be picked even for nothing."


def poor_buy(
    items: Sequence[Id], *, spent: Decimal, of: Decimal, share: float, units: Units
) -> str:
    return (
        f"{units.cost(float(spent))} of the {units.cost(float(of))} spent goes to "
        f"{listing(items)}, and adds almost nothing: {100 * share:.2g}% of the team's worth. A "
        "lower budget may do."
    )
