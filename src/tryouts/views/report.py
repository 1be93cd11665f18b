"""The report: a brief of one page, with the detail below it. It loads nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from tryouts.errors import plural
from tryouts.messages import Note, Spelling, remarks_in, warnings_in
from tryouts.results.answers import Answers
from tryouts.results.teams import TeamRecord
from tryouts.support.arrays import Id
from tryouts.support.text import names
from tryouts.views import backtests, charts, lineups, markup, questions, sentences, teams
from tryouts.views.account import as_read
from tryouts.views.goals import Figure, words_for
from tryouts.views.tables import Element, TextTable

_SAFE = 0.8
"""A member who is picked in this share of resamples is called safe."""
_LONGEST_HEADLINE = 50


class Section(NamedTuple):
    title: str
    parts: Sequence[Element | charts.Chart]


class Brief(NamedTuple):
    """What to do, for the top of the report and of the app."""

    warnings: list[Note]
    headline: str
    read: list[str]
    changes: list[str]
    figures: list[Figure]
    team: TextTable
    legend: str
    rules: list[str]
    certainty: list[Element]


def report(found: Answers, spelling: Spelling, command: str | None = None) -> str:
    """`command` is the one that gives the same answer."""
    team, frontier = found.team, found.frontier
    sections = [
        *further_questions(found),
        Section(
            "Did such teams deliver before?",
            backtests.findings(found.backtest) if found.backtest else [],
        ),
        Section("", charts.field(found)),
        Section("", charts.attempts(found.forecast) if found.forecast else []),
        Section("", charts.budgets(frontier, team) if frontier else []),
        Section("Notes", remarks_in(found.notes)),
        Section("How this was made", [sentences.how_made(team)]),
    ]
    return markup.render(
        "report.html",
        spelling,
        brief=brief(found),
        swaps=teams.swaps(found),
        sections=[section for section in sections if section.parts],
        command=command,
    )


def further_questions(found: Answers) -> list[Section]:
    return [
        Section("Why, and why not", questions.whys(found.whys)),
        Section("Other teams", questions.alternatives(found.alternatives)),
    ]


def brief(found: Answers) -> Brief:
    team = found.team
    table = lineups.picked(team, found.forecast)
    return Brief(
        warnings=warnings_in(found.notes),
        headline=_headline(team),
        read=as_read(team.context.account),
        changes=sentences.changes(team) if team.joins or team.leaves else [],
        figures=_figures(team),
        team=table,
        legend=" ".join(lineups.legend(table)),
        rules=sentences.in_force(team.context.rules),
        certainty=[*teams.certainty(found), *_firmness(found)],
    )


def _headline(team: TeamRecord) -> str:
    if team.joins is not None and team.leaves is not None:
        count = max(len(team.joins), len(team.leaves))
        return f"Make {plural(count, 'change')} to the team" if count else "Keep the current team"
    if not team.items:
        return "Pick nobody"
    *first, last = (names([item]) for item in team.items[:_LONGEST_HEADLINE])
    headline = f"Pick {', '.join(first)} and {last}" if first else f"Pick {last}"
    if len(headline) <= _LONGEST_HEADLINE:
        return headline
    return f"Pick this team of {len(team.items):,}" if first else "Pick this candidate"


def _figures(team: TeamRecord) -> list[Figure]:
    units, real = team.context.units, team.context.on_shared_tasks
    worth = Figure(
        sentences.worth(team), f"expected {units.worth_name}{sentences.basis_of_worth(team)}"
    )
    if real is not None:
        worth = Figure(units.worth(real), "on the table's own tasks")
    return [worth, *words_for(team).costs(), Figure(sentences.verdict(team), "on these figures")]


def _firmness(found: Answers) -> list[str]:
    if (forecast := found.forecast) is None or not lineups.has_pick_rates(found.team):
        return []
    free = [one for one in found.team.members if one.item not in forecast.locked]
    rated = filter(lineups.has_pick_rate, free)
    safe = [one.item for one in rated if forecast.picks.get(one.item, 0) >= _SAFE]
    return _close_calls(safe, [one.item for one in free if one.item not in safe])


def _close_calls(safe: list[Id], close: list[Id]) -> list[str]:
    if not close and not safe:
        return []
    if not close:
        return ["Every pick is safe: with other luck, each would most likely be made again."]
    if not safe:
        return ["Every pick is a close call: with other luck, others might well have been picked."]
    if len(close) < len(safe):
        return [f"Close calls, who might not be picked with other luck: {names(close)}."]
    return [f"Safe picks: {names(safe)}. The others might not be picked with other luck."]
