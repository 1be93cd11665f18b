"""What is said of a team, in the same words on the terminal, in a notebook and on the pages."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tryouts.constraints.quotas import Quota
from tryouts.errors import listing, plural
from tryouts.support.arrays import Id
from tryouts.support.doubts import Doubt
from tryouts.support.text import names

if TYPE_CHECKING:
    from tryouts.api.forecasts import Forecast
    from tryouts.api.frontiers import Frontier
    from tryouts.api.team import Team
    from tryouts.constraints.rules import Rules
    from tryouts.views.units import Units

APPROXIMATE = "The value is approximate: the team has too many outcomes to list."
OVERSTATED = Doubt(
    "Results move together, and this forecast takes them as independent, so it is too good."
)
_CLOSED = 5e-7
"""A smaller gap is the solver's and the quadrature's own margins."""
_MOST_NAMED = 5
"""A larger team is counted, and left to its table to name."""


def decision(team: Team) -> str:
    count, units = len(team.items), team._basis.units
    who = f"these {count:,}" if count > _MOST_NAMED else names(team.items) or "nobody"
    if team.target is not None:
        price = "" if units.counts_heads else f", for {units.cost(team.cost)},"
        return f"Pick {who}{price} to reach the target of {units.worth.exact(team.target)}."
    if units.counts_heads:
        return f"Pick {who}, to fill {count:,} of {plural(int(team.budget), 'place')}."
    return (
        f"Pick {who}, for {units.cost(team.cost)} of a budget of {units.cost.exact(team.budget)}."
    )


def worth(team: Team) -> str:
    scale = team._basis.units.worth
    figure = scale(team.value) if team.target is None else scale.beside(team.value, team.target)
    return "about " * team.approximate + figure


def basis_of_worth(team: Team) -> str:
    """What has to be said with the figure."""
    if team._basis.ignores_dependence:
        return ", if results were independent"
    has_records = any((one.observations or 0) > 1 for one in team.members)
    is_total = has_records and team._basis.setup.model.objective.is_additive
    return ", counting one new result from each member" * is_total


def expectation(team: Team) -> str:
    return f"Expected {team._basis.units.worth_name}: {worth(team)}{basis_of_worth(team)}."


def on_shared_tasks(real: float, promised: float, units: Units) -> str:
    return Doubt(
        f"On the table's own tasks this team really scores {units.worth(real)}, against "
        f"{units.worth(promised)} if results were independent."
    )


def changes(team: Team) -> list[str]:
    """Against the current team, if there is one."""
    if team.joins is None or team.leaves is None:
        return []
    if not team.joins and not team.leaves:
        return ["Keep the current team."]
    moves = f"In: {names(team.joins, 20) or 'nobody'}. Out: {names(team.leaves, 20) or 'nobody'}."
    if team.gain is None:
        return [moves]
    more, gain = len(team.joins) - len(team.leaves), team._basis.units.worth(abs(team.gain))
    size = f", with {plural(abs(more), 'member')} {'more' if more > 0 else 'fewer'}" * bool(more)
    return [f"{moves} That {'loses' if team.gain < 0 else 'gains'} {gain}{size}."]


def in_force(rules: Rules) -> list[str]:
    slots = ", ".join(f"{slot.count} {slot.title}" for slot in rules.lineup.slots)
    by_column: dict[str, list[str]] = {}
    others = []
    for rule in rules.restrictions:
        if isinstance(rule, Quota) and rule.group is not None:
            by_column.setdefault(rule.attribute, []).append(rule.in_words)
        elif rule.in_words:
            others.append(rule.in_words)
    quotas = [f"{', '.join(words)} by {column}" for column, words in by_column.items()]
    stated = {
        "Slots": slots,
        "Rules": "; ".join([*quotas, *others]),
        "Locked in": names(rules.include, 20),
        "Dropped": names(rules.exclude, 20),
    }
    return [f"{title}: {words}." for title, words in stated.items() if words]


def verdict(team: Team) -> str:
    """How good the team is known to be, in a few words."""
    if team._basis.ignores_dependence:
        return "No proof"
    if (among := team._basis.among) is not None:
        best = "best" if team.target is None else "cheapest"
        return f"{best.capitalize()} {among}" if team.optimal else f"The {best} found {among}"
    if team.least_cost is not None:
        return "Proved cheapest" if team.optimal else "Perhaps not the cheapest"
    if team.optimal:
        return "Proved best"
    if team.bound is None:
        return "No proof"
    gap = abs(team.bound - team.value) / max(abs(team.bound), abs(team.value), 1e-300)
    return f"Within {math.ceil(gap * 1e4) / 100:g}% of the best"


def assurance(team: Team) -> str:
    return f"{verdict(team)}: {_grounds(team)}."


def _grounds(team: Team) -> str:
    units = team._basis.units
    if team._basis.ignores_dependence:
        return "since results move together, another team may well do better"
    if team._basis.among is not None:
        return "it answers a further question, and is not the first choice"
    if team.least_cost is not None:
        floor = (
            "" if team.least_cost == team.cost else f" than {units.cost.at_most(team.least_cost)}"
        )
        return f"on these figures, no allowed team that reaches the target costs less{floor}"
    if team.optimal:
        is_closed = team.bound is None or abs(team.bound - team.value) <= _CLOSED * abs(team.value)
        margin = "" if is_closed or not team.value else "more than 0.01% "
        return f"on these figures, no allowed team does {margin}better"
    if team.bound is not None:
        return f"no allowed team does better than {units.worth.beside(team.bound, team.value)}"
    if team._basis.setup.method.optimises:
        return "no limit is known on how much better another team might do"
    return f"the method {team.method} does not say how much better another team might do"


def luck(team: Team) -> list[str]:
    if team._basis.ignores_dependence or not team.members or team.members[0].observations is None:
        return []
    if team._basis.setup.model.posterior is not None:
        return ["The figures allow for luck in the past results."]
    reason = team.shrinkage.partition("not applied: ")[2]
    why = f" No allowance is made for luck: {reason}." * bool(reason)
    return [f"The figures take the past results at face value, so new ones may fall short.{why}"]


def by_averages(value: float, units: Units) -> str:
    return f"Taking the best averages for their cost would give {units.worth(value)}."


def guarantee(team: Team) -> list[str]:
    if team.guarantee is None:
        return []
    share = math.floor(team.guarantee * 1000) / 10
    return [f"If the scores are exact, Theorem {team.theorem} guarantees {share:g}% of the best."]


def how_made(answer: Team | Frontier) -> str:
    return f"Objective: {answer.objective}. Method: {answer.method}. Shrinkage: {answer.shrinkage}."


def provenance(team: Team) -> list[str]:
    return [how_made(team), *([columns_used(team.columns)] if team.columns else [])]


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
    return [*long_run(outlook), *single_outings(outlook), *outlook.warnings]


def long_run(outlook: Forecast) -> list[str]:
    mean, low, high = outlook._units.worth.column([outlook.mean, outlook.low, outlook.high])
    lines = [f"Forecast on new results: {mean} on average (90% interval {low} to {high})."]
    if outlook.chance is not None:
        chance = "over 99%" if 0.99 < outlook.chance < 1 else f"{outlook.chance:.0%}"
        lines.append(f"The chance that this average reaches the target is {chance}.")
    return lines


def single_outings(outlook: Forecast) -> list[str]:
    """Nothing, where an attempt can only succeed or fail."""
    outings = outlook._outings
    if outlook._units.worth.is_percent and ((outings == 0) | (outings == 1)).all():
        return []
    floor, ceiling = outlook._units.worth.column([outlook.floor, outlook.ceiling])
    return [
        f"On one occasion, the team's result is between {floor} and {ceiling}, nine times in ten."
    ]


def taken_as_certain(items: Sequence[Id]) -> str:
    return (
        f"One result shows nothing of luck, so the forecast takes {names(items)} as certain. If "
        "such results can vary, it is too hopeful and its interval too narrow."
    )
