"""Answer a decision on the terminal, and write the files that it asks for."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import click

from tryouts.api import outputs
from tryouts.cli import output
from tryouts.data.dataset import TableFacts
from tryouts.results.provenance import Provenance
from tryouts.settings.commands import COMMANDS
from tryouts.settings.decision import Decision
from tryouts.settings.spelling import as_flags, command_line
from tryouts.study import commands
from tryouts.study.dossier import Dossier
from tryouts.study.runner import Runner
from tryouts.views import backtests, frontiers, measures, plans, teams, terminal
from tryouts.views.account import as_read
from tryouts.views.view import View, about_provenance

_OF_A_TABLE: dict[str, tuple[Callable[[Runner, Decision], Any], View[Any]]] = {
    "frontier": (commands.frontier, frontiers.VIEW),
    "backtest": (commands.backtest, backtests.VIEW),
    "plan": (commands.plan, plans.VIEW),
    "scores": (commands.scores, measures.SCORES),
    "evaluate": (commands.evaluate, measures.EVALUATION),
}
"""The commands whose answer is not a team: the work of each, and its view."""


def answer(decision: Decision, is_interrupted: Callable[[], bool]) -> None:
    outputs.check(decision)
    if COMMANDS[decision.command].is_streaming:
        from tryouts.study.streaming.following import follow

        choice, provenance = follow(decision, is_interrupted, output.note)
        _show_team(Dossier.of(choice), decision, provenance)
    else:
        with Runner() as runner:
            _from_table(runner, decision)
    if decision.save is not None:
        outputs.write_decision(decision)
        output.note(f"The decision is in {decision.save}.")


def _from_table(runner: Runner, decision: Decision) -> None:
    if decision.command in _OF_A_TABLE:
        work, view = _OF_A_TABLE[decision.command]
        found = work(runner, decision)
        view = _with_account(view, runner.data(decision).facts)
        _show(found, view, decision, runner.provenance(decision))
    else:
        found = runner.answers(decision)
        _show_team(found, decision, runner.provenance(decision))
    if decision.report is not None:
        typed = command_line(["tryouts", *click.get_current_context().obj])
        outputs.write_report(runner, decision, found, as_flags, typed)
        output.note(f"The report is in {decision.report}.")


def _with_account(view: View[Any], facts: TableFacts) -> View[Any]:
    """A team says for itself what was read."""
    read, columns = as_read(facts.account), {"columns": facts.columns}
    return replace(
        view,
        document=lambda found, spelling: view.document(found, spelling) | columns,
        screen=lambda found: [*view.screen(found), *read],
        summary=lambda found: [*view.summary(found), *read],
    )


def _show_team(dossier: Dossier, decision: Decision, provenance: Provenance) -> None:
    found = dossier.for_screen() if decision.format == "table" else dossier.asked
    view = replace(teams.VIEW, screen=partial(teams.first_screen, details=decision.details))
    _show(found, view, decision, provenance)


def _show(found: Any, view: View[Any], decision: Decision, provenance: Provenance) -> None:
    """As JSON, as CSV, or for a person to read; and then the notes that it lacks."""
    notes = found.notes
    if decision.format == "json":
        output.as_json(view.document(found, as_flags) | about_provenance(provenance))
    elif decision.format == "csv":
        columns = view.cells(found)
        output.as_csv(list(columns), zip(*columns.values(), strict=True))
        notes = [*view.summary(found), *notes]
    else:
        shown = view.screen(found)
        output.say(*terminal.lines(shown, as_flags, output.width()))
        notes = [one for one in notes if one not in shown]
    output.notes(notes)
