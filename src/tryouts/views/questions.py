"""Alternatives, and why or why not, in each way that they are shown."""

from collections.abc import Sequence
from typing import Any

from tryouts.messages import Spelling
from tryouts.results.questions import AlternativesRecord, WhyRecord
from tryouts.results.teams import TeamRecord, shortfall
from tryouts.support.arrays import not_in
from tryouts.support.text import names, visible
from tryouts.views import members
from tryouts.views.goals import words_for
from tryouts.views.tables import Element, TextTable, figures, text
from tryouts.views.view import View, about_notes, document_of

_OF_ALTERNATIVES = ("cost", "value", "bound", "optimal", "items", "joins", "leaves", "gain")
_OF_WHY = ("item", "loss", "joins", "leaves", "break_even")


def alternatives(found: AlternativesRecord | None) -> list[Element]:
    if found is None or not found.teams:
        return []
    titles = [str(at) for at in range(1, len(found.teams) + 1)]
    return [_others("alternative", titles, found.first, found.teams)]


def whys(found: Sequence[WhyRecord]) -> list[Element]:
    parts: list[Element] = list(map(_why, found))
    if others := [(why, why.team) for why in found if why.team]:
        titles = [
            f"{'with' if why.item in why.joins else 'without'} {why.item}" for why, _ in others
        ]
        parts.append(_others("the best team", titles, found[0].first, [team for _, team in others]))
    return parts


def _others(
    heading: str, titles: list[str], first: TeamRecord, others: Sequence[TeamRecord]
) -> TextTable:
    units = first.context.units
    columns = [
        text(heading, titles),
        text("in", (names(not_in(one.items, first.items)) for one in others)),
        text("out", (names(not_in(first.items, one.items)) for one in others)),
        figures(units.cost_name, (one.cost for one in others), units.cost),
        figures("result", (one.value for one in others), units.worth),
        figures("gives up", (shortfall(one, first) for one in others), units.worth),
    ]
    if not all(one.optimal for one in others):
        columns.append(words_for(first).bounds(others))
    return TextTable(columns)


def _why(found: WhyRecord) -> str:
    first, other, item = found.first, found.team, visible(found.item)
    units, rules, words = first.context.units, first.context.rules, words_for(first)
    if found.item in rules.exclude:
        return f"{item} was dropped, and so is in no team. Take that back to see how they compare."
    if found.item in rules.include:
        return (
            f"{item} is locked in, and so is in every team. Take that back to see how they compare."
        )
    way = f"without {item}" if found.item in first.items else f"with {item}"
    if other is None:
        outcome = f"The rules and the budget allow no team {way}{words.proviso}."
    else:
        outcome = words.against(other, way)
    if units.counts_heads:
        return outcome
    if found.break_even is not None:
        verb = "is" if found.item in first.items else "would be"
        most, now = units.cost.at_most(found.break_even), units.cost(found.own_cost)
        return f"{outcome} {item} {verb} picked at a cost of up to {most} (now {now})."
    if found.item in first.items:
        return f"{outcome} {item} is picked {'at any cost' if other is None else 'only on a tie'}."
    return f"{outcome} {item} would not be picked even for nothing."


def _of_alternatives(found: AlternativesRecord, spelling: Spelling) -> dict[str, Any]:
    teams = [members.document(team, spelling) for team in found.teams]
    return {"alternatives": teams} | about_notes(found.notes, spelling)


def _of_why(found: WhyRecord, spelling: Spelling) -> dict[str, Any]:
    team = found.team and members.document(found.team, spelling)
    return document_of(found, spelling) | {"team": team}


ALTERNATIVES = View[AlternativesRecord](
    document=_of_alternatives,
    cells=lambda found: {n: [getattr(team, n) for team in found.teams] for n in _OF_ALTERNATIVES},
    screen=alternatives,
)
WHY = View[WhyRecord](
    document=_of_why,
    cells=lambda found: {name: [getattr(found, name)] for name in _OF_WHY},
    screen=lambda found: whys([found]),
)
