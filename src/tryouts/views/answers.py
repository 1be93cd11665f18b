"""Each kind of answer as sentences and tables, whatever they are then drawn on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tryouts.support.arrays import not_in
from tryouts.support.doubts import doubts_in
from tryouts.support.text import changes, names
from tryouts.views import lineups, reasons, sentences
from tryouts.views.tables import BREAK, Part, TextTable, figures, text

if TYPE_CHECKING:
    from tryouts.api.answers import Answers
    from tryouts.api.frontiers import Frontier
    from tryouts.api.questions import Why
    from tryouts.api.team import Team
    from tryouts.views.units import Units


def first_screen(found: Answers, *, details: bool = False) -> list[Part]:
    """Doubts; whom to pick and what to expect; how sure that is; the swaps; what else was asked."""
    team = found.team
    return [
        *decision(found, with_scores=details),
        BREAK,
        *swaps(team),
        *alternatives(team, found.alternatives or []),
        BREAK,
        *whys(found.whys),
        BREAK,
        *(method(team) if details else _guessed_columns(team)),
    ]


def decision(found: Answers, *, with_scores: bool = False) -> list[Part]:
    team = found.team
    picked = lineups.picked(team, found.forecast, with_scores=with_scores or _is_by_scores(team))
    return [
        *doubts_in(found.notes),
        sentences.decision(team),
        sentences.expectation(team),
        *sentences.changes(team),
        *[picked] * bool(picked.rows),
        *lineups.legend(picked),
        *sentences.in_force(team._basis.setup.rules),
        BREAK,
        *certainty(found),
    ]


def swaps(team: Team) -> list[Part]:
    table = lineups.swaps(team)
    which = " that still reach the target" * (team.target is not None)
    heading = f"The nearest swaps{which}, and what each would change:"
    return [heading, table] if table.rows else []


def _is_by_scores(team: Team) -> bool:
    """Test scores and the theorems are all that Algorithm 1's answer rests on."""
    method = team._basis.setup.method
    return method.guaranteed and not method.optimises


def certainty(found: Answers) -> list[str]:
    team, units = found.team, found.team._basis.units
    lines = [sentences.assurance(team), *sentences.guarantee(team) * _is_by_scores(team)]
    lines += sentences.forecast(found.forecast) if found.forecast else sentences.luck(team)
    lines += _single_results(team)
    baseline = found.baseline()
    if baseline is not None and units.worth(baseline) != units.worth(team.value):
        lines.append(sentences.by_averages(baseline, units))
    return lines


def _single_results(team: Team) -> list[str]:
    """Nothing where every member has one, as in a table of projections."""
    free = [one for one in team.members if one.item not in team._basis.setup.rules.include]
    thin = [one.item for one in free if not lineups.has_pick_rate(one)]
    sentence = f"Picked on a single result, which may be luck: {names(thin)}."
    return [sentence] * bool(thin and lineups.has_pick_rates(team))


def method(team: Team) -> list[Part]:
    """Test scores, theorems and the model."""
    missed = lineups.just_missed(team)
    return [
        *[missed] * bool(missed.rows),
        *sentences.guarantee(team) * (not _is_by_scores(team)),
        *sentences.provenance(team),
    ]


def _guessed_columns(team: Team) -> list[str]:
    """Which columns a pattern or a series took is not plain from the command."""
    is_wide = team.columns is not None and isinstance(team.columns["value"], list)
    return [sentences.columns_used(team.columns)] if team.columns and is_wide else []


def shortfall(other: Team, first: Team) -> float:
    """How much worse the other is."""
    return (first.value - other.value) * (-1 if first.lower_is_better else 1) + 0.0


def alternatives(first: Team, others: Sequence[Team]) -> list[Part]:
    titles = [str(at) for at in range(1, len(others) + 1)]
    return [_others("alternative", titles, first, others)] if others else []


def whys(found: Sequence[Why]) -> list[Part]:
    parts: list[Part] = [reasons.why(why) for why in found]
    if others := [(why, why.team) for why in found if why.team]:
        titles = [
            f"{'with' if why.item in why.joins else 'without'} {why.item}" for why, _ in others
        ]
        parts.append(
            _others("the best team", titles, found[0]._first, [team for _, team in others])
        )
    return parts


def _others(heading: str, titles: list[str], first: Team, others: Sequence[Team]) -> TextTable:
    units = first._basis.units
    columns = [
        text(heading, titles),
        text("in", (names(not_in(one.items, first.items)) for one in others)),
        text("out", (names(not_in(first.items, one.items)) for one in others)),
        figures(units.cost_name, (one.cost for one in others), units.cost),
        figures("result", (one.value for one in others), units.worth),
        figures("gives up", (shortfall(one, first) for one in others), units.worth),
    ]
    if all(one.optimal for one in others):
        return TextTable(columns)
    if first.target is None:
        return TextTable([*columns, figures("bound", (one.bound for one in others), units.worth)])
    return TextTable(
        [*columns, figures("least cost", (one.least_cost for one in others), units.cost)]
    )


def frontier(found: Frontier) -> list[Part]:
    heading = f"The expected {found._units.worth_name} at each budget:"
    return [*doubts_in(found.warnings), heading, steps(found), sentences.how_made(found)]


def steps(found: Frontier) -> TextTable:
    rows, units = found.steps, found._units
    bounds = figures("bound", (step.bound for step in rows), units.worth)
    return TextTable(
        [
            figures("budget", (step.budget for step in rows), units.cost),
            figures("cost", (step.cost for step in rows), units.cost),
            figures("result", (step.value for step in rows), units.worth),
            *[bounds] * any(not step.optimal and step.bound is not None for step in rows),
            figures("size", (len(step.items) for step in rows)),
            text("joins (+) and leaves (-)", (changes(step.joins, step.leaves) for step in rows)),
        ]
    )


def scores(columns: Mapping[str, Sequence[Any]], units: Units) -> TextTable:
    scales = {"cost": units.cost, "mean": units.result, "score": units.worth}
    rest = (
        figures(name, cells, scales.get(name)) for name, cells in columns.items() if name != "item"
    )
    return TextTable([text("item", columns["item"]), *rest])
