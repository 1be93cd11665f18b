"""A team, with the answers to what else was asked, in each way that it is shown."""

from typing import Any

from tryouts.messages import Spelling, warnings_in
from tryouts.results.answers import Answers
from tryouts.results.questions import WhyRecord
from tryouts.results.teams import TeamRecord, shortfall
from tryouts.support.arrays import not_in
from tryouts.support.text import names
from tryouts.views import charts, forecasts, lineups, members, questions, sentences
from tryouts.views.account import as_read
from tryouts.views.goals import words_for
from tryouts.views.tables import BREAK, Element
from tryouts.views.view import Columns, View, about_notes

_TEAM_COLUMNS = ("team_cost", "team_value", "team_bound", "loss", "joins", "leaves")
_ABOUT_EACH_ROW = ("answer", *_TEAM_COLUMNS, "break_even")


def first_screen(found: Answers, *, details: bool = False) -> list[Element]:
    """Warnings; whom to pick, what to expect and how sure that is; swaps; what else was asked."""
    team = found.team
    return [
        *decision(found, with_scores=details),
        BREAK,
        *swaps(found),
        *further_answers(found),
        BREAK,
        *(_method(team) if details else []),
    ]


def decision(found: Answers, *, with_scores: bool = False) -> list[Element]:
    team = found.team
    with_scores |= team.context.rests_on_scores
    picked = lineups.picked(team, found.forecast, with_scores=with_scores)
    return [
        *warnings_in(found.notes),
        sentences.decision(team),
        sentences.expectation(team),
        *sentences.changes(team),
        *([picked] if picked.rows else []),
        *lineups.legend(picked),
        *sentences.in_force(team.context.rules),
        BREAK,
        *as_read(team.context.account),
        *certainty(found),
    ]


def further_answers(found: Answers) -> list[Element]:
    return [*questions.alternatives(found.alternatives), BREAK, *questions.whys(found.whys)]


def swaps(found: Answers) -> list[Element]:
    if not found.swaps:
        return []
    heading = f"{words_for(found.team).swaps}, and what each would change:"
    return [heading, lineups.swaps(found.team, found.swaps)]


def certainty(found: Answers) -> list[Element]:
    team, units = found.team, found.team.context.units
    lines: list[Element] = [sentences.assurance(team)]
    if team.context.rests_on_scores:
        lines += sentences.guarantee(team)
    lines += sentences.forecast(found.forecast) if found.forecast else sentences.luck(team)
    lines += _single_results(team)
    if found.baseline is not None and units.worth(found.baseline) != units.worth(team.value):
        lines.append(sentences.by_averages(found.baseline, units))
    return lines


def _single_results(team: TeamRecord) -> list[str]:
    """Nothing where every member has one, as in a table of projections."""
    free = [one for one in team.members if one.item not in team.context.rules.include]
    thin = [one.item for one in free if not lineups.has_pick_rate(one)]
    if not thin or not lineups.has_pick_rates(team):
        return []
    return [f"Picked on a single result, which may be luck: {names(thin)}."]


def _method(team: TeamRecord) -> list[Element]:
    """Test scores, theorems and the model."""
    missed = lineups.just_missed(team)
    return [
        *([missed] if missed.rows else []),
        *([] if team.context.rests_on_scores else sentences.guarantee(team)),
        sentences.how_made(team),
    ]


def _summary(found: Answers) -> list[Element]:
    team = found.team
    return [
        *sentences.changes(team),
        *([sentences.assurance(team)] if words_for(team).has_proof_beside_csv else []),
        *(sentences.forecast(found.forecast) if found.forecast else []),
        sentences.how_made(team),
        *as_read(team.context.account),
    ]


def _document(found: Answers, spelling: Spelling) -> dict[str, Any]:
    others = found.alternatives
    return members.document(found.team, spelling) | {
        **about_notes(found.notes, spelling),
        "forecast": found.forecast and forecasts.VIEW.document(found.forecast, spelling),
        "alternatives": others and [members.document(one, spelling) for one in others.teams],
        "why": [questions.WHY.document(why, spelling) for why in found.whys] or None,
    }


def _cells(found: Answers) -> Columns:
    """A row for each member. With several teams, more columns say whose, and how that does."""
    teams: list[tuple[str, TeamRecord | None, WhyRecord | None]] = [("best", found.team, None)]
    others = found.alternatives.teams if found.alternatives else ()
    teams += [(f"alternative {at}", one, None) for at, one in enumerate(others, 1)]
    teams += [(f"why {why.item}", why.team, why) for why in found.whys]
    everyone = [member for _, team, _ in teams if team for member in team.members]
    rates = {}
    if found.forecast is not None:
        rates["pick_rate"] = [found.forecast.picks.get(one.item, 0.0) for one in everyone]
    cells = members.as_columns(everyone, rates, reserved=_ABOUT_EACH_ROW)
    if found.alternatives is None and not found.whys:
        return cells
    rows, table = zip(*cells.values(), strict=True), []
    for title, team, why in teams:
        about = [title, *_figures(team, found.team), why and why.break_even]
        own = [next(rows) for _ in team.members] if team else []
        table += [[*row, *about] for row in own or [(None,) * len(cells)]]
    return dict(zip([*cells, *_ABOUT_EACH_ROW], map(list, zip(*table, strict=True)), strict=True))


def _figures(team: TeamRecord | None, first: TeamRecord) -> list[Any]:
    if team is None:
        return [None] * len(_TEAM_COLUMNS)
    moves = not_in(team.items, first.items), not_in(first.items, team.items)
    return [team.cost, team.value, team.bound, shortfall(team, first), *moves]


VIEW = View[Answers](
    document=_document, cells=_cells, screen=first_screen, summary=_summary, charts=charts.field
)
