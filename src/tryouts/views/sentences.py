"""What is said of a team, in the same words on the terminal, in a notebook and on the pages."""

import math

from tryouts.constraints.quotas import Quota
from tryouts.constraints.rules import Rules
from tryouts.errors import plural
from tryouts.results.frontiers import FrontierRecord
from tryouts.results.questions import ForecastRecord
from tryouts.results.teams import TeamRecord, Verdict
from tryouts.results.units import Units
from tryouts.support.text import names
from tryouts.views.goals import words_for
from tryouts.views.tables import Element

_MOST_NAMED = 5
"""A larger team is counted, and left to its table to name."""


def decision(team: TeamRecord) -> str:
    count = len(team.items)
    who = f"these {count:,}" if count > _MOST_NAMED else names(team.items) or "nobody"
    return f"Pick {who}{words_for(team).purpose()}."


def worth(team: TeamRecord) -> str:
    figure = words_for(team).worth()
    return f"about {figure}" if team.approximate else figure


def basis_of_worth(team: TeamRecord) -> str:
    """What has to be said with the figure."""
    if team.context.verdict is Verdict.MODEL_IN_DOUBT:
        return ", if results were independent"
    if team.context.is_additive and any((one.observations or 0) > 1 for one in team.members):
        return ", counting one new result from each member"
    return ""


def expectation(team: TeamRecord) -> str:
    return f"Expected {team.context.units.worth_name}: {worth(team)}{basis_of_worth(team)}."


def changes(team: TeamRecord) -> list[str]:
    """Against the current team, if there is one."""
    if team.joins is None or team.leaves is None:
        return []
    if not team.joins and not team.leaves:
        return ["Keep the current team."]
    moves = f"In: {names(team.joins, 20) or 'nobody'}. Out: {names(team.leaves, 20) or 'nobody'}."
    if team.gain is None:
        return [moves]
    more, gain = len(team.joins) - len(team.leaves), team.context.units.worth(abs(team.gain))
    size = f", with {plural(abs(more), 'member')} {'more' if more > 0 else 'fewer'}" if more else ""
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


def verdict(team: TeamRecord) -> str:
    """How good the team is known to be, in a few words."""
    return _judged(team)[0]


def assurance(team: TeamRecord) -> str:
    return "{}: {}.".format(*_judged(team))


def _judged(team: TeamRecord) -> tuple[str, str]:
    """The verdict, and its grounds."""
    words, among = words_for(team), team.context.among
    best = words.superlative
    match team.context.verdict:
        case Verdict.MODEL_IN_DOUBT:
            return "No proof", "since results move together, another team may well do better"
        case Verdict.GAPS_IN_DOUBT:
            return "No proof", "if the failures were misread, another team may well do better"
        case _ if among is not None:
            which = f"{best.capitalize()} {among}" if team.optimal else f"The {best} found {among}"
            return which, "it answers a further question, and is not the first choice"
        case Verdict.PROVED:
            return f"Proved {best}", words.grounds()
        case Verdict.BOUNDED:
            return words.unproved(), words.grounds()
        case Verdict.UNBOUNDED:
            return "No proof", "no limit is known on how much better another team might do"
    return (
        "No proof",
        f"the method {team.method} does not say how much better another team might do",
    )


def luck(team: TeamRecord) -> list[str]:
    is_doubted, done = team.context.verdict is Verdict.MODEL_IN_DOUBT, team.context.luck
    if is_doubted or not team.members or team.members[0].observations is None:
        return []
    if done.is_allowed_for:
        return ["The figures allow for luck in the past results."]
    why = f" No allowance is made for luck: {done.why_not}." if done.why_not else ""
    return [f"The figures take the past results at face value, so new ones may fall short.{why}"]


def by_averages(value: float, units: Units) -> str:
    return f"Taking the best averages for their cost would give {units.worth(value)}."


def guarantee(team: TeamRecord) -> list[str]:
    if team.guarantee is None:
        return []
    share = math.floor(team.guarantee * 1000) / 10
    return [f"If the scores are exact, Theorem {team.theorem} guarantees {share:g}% of the best."]


def how_made(answer: TeamRecord | FrontierRecord) -> str:
    return f"Objective: {answer.objective}. Method: {answer.method}. Shrinkage: {answer.shrinkage}."


def forecast(outlook: ForecastRecord) -> list[Element]:
    return [*long_run(outlook), *single_outings(outlook), *outlook.notes]


def long_run(outlook: ForecastRecord) -> list[str]:
    mean, low, high = outlook.units.worth.column([outlook.mean, outlook.low, outlook.high])
    lines = [f"Forecast on new results: {mean} on average (90% interval {low} to {high})."]
    if outlook.chance is not None:
        chance = "over 99%" if 0.99 < outlook.chance < 1 else f"{outlook.chance:.0%}"
        lines.append(f"The chance that this average reaches the target is {chance}.")
    return lines


def single_outings(outlook: ForecastRecord) -> list[str]:
    """Nothing, where an attempt can only succeed or fail."""
    outings = outlook.outings
    if outlook.units.worth.is_percent and ((outings == 0) | (outings == 1)).all():
        return []
    floor, ceiling = outlook.units.worth.column([outlook.floor, outlook.ceiling])
    return [
        f"On one occasion, the team's result is between {floor} and {ceiling}, nine times in ten."
    ]
