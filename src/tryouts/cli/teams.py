"""A team on the terminal, with the answers to what else was asked, as a table, JSON or CSV."""

import shlex
from typing import Any

import click

from tryouts.api.answers import Answers
from tryouts.cli import output
from tryouts.support.saving import check_target, save
from tryouts.views import answers, sentences


def show(found: Answers, shape: str, *, details: bool) -> None:
    team = found.team
    proof = [] if team.target is None else [sentences.assurance(team)]
    outlook = sentences.forecast(found.forecast) if found.forecast else []
    output.show(
        shape,
        record=found.to_dict,
        cells=found.to_columns,
        parts=lambda: answers.first_screen(found, details=details),
        beside_csv=[*sentences.changes(team), *proof, *outlook, *sentences.provenance(team)],
        all_notes=found.notes,
    )


def check_report(path: str | None, given: dict[str, Any]) -> None:
    if path is not None:
        check_target(path, [*given["files"], given["costs"], given["current"]])


def write_report(path: str, found: Answers) -> None:
    from tryouts.api import reporting

    typed = shlex.join(["tryouts", *click.get_current_context().obj])
    save(path, reporting.report(found, command=typed).encode())
    output.note(f"The report is in {path}.")
