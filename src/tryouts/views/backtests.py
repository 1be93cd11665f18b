"""A back-test, in each way that it is shown."""

from dataclasses import asdict
from typing import Any

from tryouts.messages import Spelling, warnings_in
from tryouts.results.backtests import BacktestRecord, Row
from tryouts.views.tables import Element, TextTable, figures, text
from tryouts.views.view import View, columns_of, document_of


def _document(found: BacktestRecord, spelling: Spelling) -> dict[str, Any]:
    return document_of(found, spelling) | {"rows": list(map(asdict, found.rows))}


def findings(found: BacktestRecord) -> list[Element]:
    (how, *verdicts), worth = found.summary, found.units.worth
    table = TextTable([
        text("method", (row.method for row in found.rows)),
        figures("promised", (row.promised for row in found.rows), worth),
        figures("delivered", (row.delivered for row in found.rows), worth),
        figures("error", (row.error for row in found.rows), worth),
    ])  # fmt: skip
    legend = (
        f"Figures are a team's {found.units.worth_name}, averaged over the cuts. The error is the "
        "standard error of what was delivered, allowing for results that cuts share. "
        f'"{found.rows[0].method}" is your own way of choosing, and "raw means" takes every record '
        "at face value."
    )
    return [how, table, *verdicts, legend]


VIEW = View[BacktestRecord](
    document=_document,
    cells=lambda found: columns_of(Row, found.rows),
    screen=lambda found: [*warnings_in(found.notes), *findings(found)],
    summary=lambda found: found.summary,
)
