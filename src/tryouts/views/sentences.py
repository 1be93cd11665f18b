"""What is said of an answer, in the same words on the terminal, in a notebook and on the page."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context
from typing import TYPE_CHECKING, Any

from tryouts.errors import listing, plural
from tryouts.support import money
from tryouts.support.arrays import Id
from tryouts.support.text import cell, names

if TYPE_CHECKING:
    from tryouts.api.forecasts import Forecast
    from tryouts.api.frontiers import Frontier
    from tryouts.api.planning import Plan
    from tryouts.api.team import Team

APPROXIMATE = "The value is approximate: the team has too many outcomes to list."
_CLOSED = 5e-7
"""A smaller gap is the solver's and the quadrature's own margins."""
_NO_ACCURACY = 0.99
"""A certificate weaker than this would print factors that all round to 0."""


def decision(team: Team) -> str:
    if team.target is not None:
        return (
            f"Pick {names(team.items) or 'nobody'}, to reach {team.target:g} for a cost of "
            f"{money.show(team.cost)}. That gives "
            f"{worth(team.value, team.objective, team.lower_is_better, team.approximate)}."
        )
    left = money.exact(team.budget) - money.exact(team.cost)
    return (
        f"Pick {names(team.items) or 'nobody'}, for "
        f"{worth(team.value, team.objective, team.lower_is_better, team.approximate)}. It costs "
        f"{money.show(team.cost)} of {money.show(team.budget)}, which leaves {money.show(left)}."
    )


def worth(value: float, objective: str, lower_is_better: bool, approximate: bool = False) -> str:
    figure = f"{'about ' * approximate}{cell(value)}"
    if lower_is_better:
        return f"an expected result of {figure} ({objective}; lower is better)"
    return f"an expected worth of {figure} ({objective})"


def changes(team: Team) -> list[str]:
    """Against the current team, if there is one."""
    if team.joins is None or team.leaves is None:
        return []
    if not team.joins and not team.leaves:
        return ["Keep the current team."]
    moves = f"In: {names(team.joins, 20) or 'nobody'}. Out: {names(team.leaves, 20) or 'nobody'}."
    if team.gain is None:
        return [moves]
    more = len(team.joins) - len(team.leaves)
    size = f", with {plural(abs(more), 'member')} {'more' if more > 0 else 'fewer'}" * bool(more)
    return [f"{moves} That {'loses' if team.gain < 0 else 'gains'} {cell(abs(team.gain))}{size}."]


def assurances(team: Team) -> list[str]:
    """How good the team is known to be, in a line or two."""
    lines, better = [], "gets less" if team.lower_is_better else "is worth more"
    if team.least_cost is not None:
        least = (
            "less"
            if team.least_cost == team.cost
            else f"less than {_rounded_down(team.least_cost)}"
        )
        verdict = "Proved cheapest" if team.optimal else "Perhaps not the cheapest"
        lines.append(f"{verdict}: on these figures, no allowed team that reaches it costs {least}.")
    elif team.optimal:
        is_closed = team.bound is None or abs(team.bound - team.value) <= _CLOSED * abs(team.value)
        margin = "" if is_closed or not team.value else ", by over 0.01%"
        lines.append(f"Proved best: on these figures, no allowed team {better}{margin}.")
    elif team.bound is not None:
        gap = abs(team.bound - team.value) / max(abs(team.bound), abs(team.value), 1e-300)
        lines.append(
            f"Within {math.ceil(gap * 1e4) / 100:g}% of the best possible: no team {better} "
            f"than {team.bound:.6g}."
        )
    if team.guarantee is not None:
        share = math.floor(team.guarantee * 1000) / 10
        lines.append(
            f"If the scores are exact, Theorem {team.theorem} guarantees {share:g}% of the best."
        )
    return lines


def _rounded_down(amount: float) -> str:
    return money.show(Context(prec=6, rounding=ROUND_FLOOR).create_decimal(money.exact(amount)))


def by_averages(value: float) -> str:
    return f"Taking the best averages for their cost would give {cell(value)}."


def how_made(answer: Team | Frontier) -> str:
    return f"Method: {answer.method}. Shrinkage: {answer.shrinkage}."


def columns_used(columns: Mapping[str, Any]) -> str:
    parts = []
    for role, name in columns.items():
        if role == "predictors":
            parts.append(f"{role} {listing(name)}")
        elif isinstance(name, list):
            parts.append(f'{role} "{name[0]}" to "{name[-1]}" ({len(name)} columns)')
        elif name is not None:
            parts.append(f'{role} "{name}"')
        elif role == "cost":
            parts.append("cost 1 each")
    return f"Columns: {', '.join(parts)}."


def forecast(outlook: Forecast) -> list[str]:
    return [expectation(outlook), *chance(outlook), single_outings(outlook), *outlook.warnings]


def chance(outlook: Forecast) -> list[str]:
    if outlook.chance is None:
        return []
    return [f"The chance that its true expected result reaches the target is {outlook.chance:.0%}."]


def expectation(outlook: Forecast) -> str:
    return (
        f"Forecast on new results: {cell(outlook.mean)} (90% interval {cell(outlook.low)} to "
        f"{cell(outlook.high)})."
    )


def single_outings(outlook: Forecast) -> str:
    return (
        f"Nine single outings in ten fall between {cell(outlook.floor)} and "
        f"{cell(outlook.ceiling)}."
    )


def taken_as_certain(items: Sequence[Id]) -> str:
    return (
        f"One result shows nothing of luck, so the forecast takes {names(items)} as certain. If "
        "such results can vary, it is too hopeful and its interval too narrow."
    )


def sample_size(number: float) -> str:
    return "no number suffices" if math.isinf(number) else f"{number:,}"


def verdict(plan: Plan) -> list[str]:
    held = sum(one.observations for one in plan.standings)
    asked = sample_size(sum(one.required for one in plan.standings))
    lines = [f"Observations held: {held:,}. The paper asks for: {asked}."]
    if plan.accuracy > _NO_ACCURACY:
        return [*lines, "No accuracy is certified yet, so Theorems 1-4 promise nothing."]
    enough = "enough" if plan.certified else "not yet enough"
    factors = ", ".join(f"{factor:.1%}" for factor in plan.theorems.values())
    return [
        *lines,
        f"With {1 - plan.delta:.4g} confidence the top set is accurate to "
        f"{math.ceil(plan.accuracy * 1000) / 1000:g}: {enough} for epsilon {plan.epsilon:g}.",
        f"At that accuracy, Theorems 1-4 guarantee the tsg team {factors} of the best worth.",
    ]
