"""The report: a brief of one page, with the detail below it. It loads nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from tryouts.errors import plural
from tryouts.support.arrays import Id
from tryouts.support.doubts import doubts_in, remarks_in
from tryouts.support.text import names
from tryouts.views import answers, backtests, charts, lineups, markup, sentences
from tryouts.views.tables import Part, TextTable

if TYPE_CHECKING:
    from tryouts.api.answers import Answers
    from tryouts.api.frontiers import Frontier
    from tryouts.api.team import Team

_SAFE = 0.8
"""A member who is picked in this share of resamples is called safe."""
_LONGEST_HEADLINE = 50


class Figure(NamedTuple):
    """One of the few that are set large."""

    value: str
    meaning: str


class Section(NamedTuple):
    title: str
    parts: Sequence[Part | charts.Chart]


class Brief(NamedTuple):
    """What to do, for the top of the report and of the app."""

    doubts: list[str]
    headline: str
    changes: list[str]
    figures: list[Figure]
    team: TextTable
    legend: str
    rules: list[str]
    certainty: list[str]


def report(found: Answers, frontier: Frontier | None, command: str | None) -> str:
    team = found.team
    sections = [
        *questions(found),
        Section(
            "Did such teams deliver before?",
            backtests.findings(found.backtest) if found.backtest else [],
        ),
        Section("", charts.field(team)),
        Section("", charts.attempts(found.forecast) if found.forecast else []),
        Section("", charts.budgets(frontier, team) if frontier else []),
        Section("Notes", remarks_in(found.notes)),
        Section("How this was made", sentences.provenance(team)),
    ]
    return markup.render(
        "report.html",
        brief=brief(found),
        swaps=answers.swaps(team),
        sections=[section for section in sections if section.parts],
        command=command,
    )


def questions(found: Answers) -> list[Section]:
    return [
        Section("Why, and why not", answers.whys(found.whys)),
        Section("Other teams", answers.alternatives(found.team, found.alternatives or [])),
    ]


def brief(found: Answers) -> Brief:
    team = found.team
    table = lineups.picked(team, found.forecast)
    return Brief(
        doubts=doubts_in(found.notes),
        headline=_headline(team),
        changes=sentences.changes(team) if team.joins or team.leaves else [],
        figures=_figures(team),
        team=table,
        legend=" ".join(lineups.legend(table)),
        rules=sentences.in_force(team._basis.setup.rules),
        certainty=[*answers.certainty(found), *_firmness(found)],
    )


def _headline(team: Team) -> str:
    if team.joins is not None and team.leaves is not None:
        count = max(len(team.joins), len(team.leaves))
        return f"Make {plural(count, 'change')} to the team" if count else "Keep the current team"
    if not team.items:
        return "Pick nobody"
    *first, last = (names([item]) for item in team.items[:_LONGEST_HEADLINE])
    headline = f"Pick {', '.join(first)}{' and ' * bool(first)}{last}"
    if len(headline) <= _LONGEST_HEADLINE:
        return headline
    return f"Pick this team of {len(team.items):,}" if first else "Pick this candidate"


def _figures(team: Team) -> list[Figure]:
    basis, units = team._basis, team._basis.units
    worth = Figure(
        sentences.worth(team), f"expected {units.worth_name}{sentences.basis_of_worth(team)}"
    )
    if basis.on_shared_tasks is not None:
        worth = Figure(units.worth(basis.on_shared_tasks), "on the table's own tasks")
    cost = [Figure(units.cost(team.cost), f"cost, of a budget of {units.cost.exact(team.budget)}")]
    if team.target is not None:
        spent = "members" if units.counts_heads else "cost"
        aim = f"{spent}, to reach the target of {units.worth.exact(team.target)}"
        cost = [Figure(units.cost(team.cost), aim)]
    elif units.counts_heads:
        cost = []
    return [worth, *cost, Figure(sentences.verdict(team), "on these figures")]


def _firmness(found: Answers) -> list[str]:
    if (forecast := found.forecast) is None or not lineups.has_pick_rates(found.team):
        return []
    free = [one for one in found.team.members if one.item not in forecast.locked]
    rated = filter(lineups.has_pick_rate, free)
    safe = [one.item for one in rated if forecast.picks.get(one.item, 0) >= _SAFE]
    return _close_calls(safe, [one.item for one in free if one.item not in safe])


def _close_calls(safe: list[Id], close: list[Id]) -> list[str]:
    if not close:
        return [
            "Every pick is safe: with other luck, each would most likely be made again."
        ] * bool(safe)
    if not safe:
        return ["Every pick is a close call: with other luck, others might well have been picked."]
    if len(close) < len(safe):
        return [f"Close calls, who might not be picked with other luck: {names(close)}."]
    return [f"Safe picks: {names(safe)}. The others might not be picked with other luck."]
