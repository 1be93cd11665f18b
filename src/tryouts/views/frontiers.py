"""A frontier, in each way that it is shown."""

from dataclasses import asdict
from typing import Any

from tryouts.messages import Spelling, warnings_in
from tryouts.results.frontiers import FrontierRecord, Step
from tryouts.support.text import changes
from tryouts.views import charts, sentences
from tryouts.views.tables import Element, TextTable, figures, text
from tryouts.views.view import View, columns_of, document_of


def _screen(found: FrontierRecord) -> list[Element]:
    heading = f"The expected {found.units.worth_name} at each budget:"
    return [*warnings_in(found.notes), heading, _steps(found), sentences.how_made(found)]


def _steps(found: FrontierRecord) -> TextTable:
    rows, units = found.steps, found.units
    columns = [
        figures("budget", (step.budget for step in rows), units.cost),
        figures("cost", (step.cost for step in rows), units.cost),
        figures("result", (step.value for step in rows), units.worth),
    ]
    if any(not step.optimal and step.bound is not None for step in rows):
        columns.append(figures("bound", (step.bound for step in rows), units.worth))
    columns += [
        figures("size", (len(step.items) for step in rows)),
        text("joins (+) and leaves (-)", (changes(step.joins, step.leaves) for step in rows)),
    ]
    return TextTable(columns)


def _document(found: FrontierRecord, spelling: Spelling) -> dict[str, Any]:
    return document_of(found, spelling) | {"steps": list(map(asdict, found.steps))}


VIEW = View[FrontierRecord](
    document=_document,
    cells=lambda found: columns_of(Step, found.steps),
    screen=_screen,
    charts=charts.budgets,
)
