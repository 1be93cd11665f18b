"""A plan for more tests, in each way that it is shown."""

import math
from dataclasses import asdict
from typing import Any

from tryouts.messages import Spelling, warnings_in
from tryouts.results.plans import PlanRecord, Standing
from tryouts.support.text import finite
from tryouts.views.tables import Column, Element, TextTable, figures, text
from tryouts.views.view import View, columns_of, document_of

_NO_ACCURACY = 0.99
"""A certificate weaker than this would print factors that all round to 0."""


def _screen(plan: PlanRecord) -> list[Element]:
    rows, units = plan.standings, plan.units
    standings = [
        text("item", (one.item for one in rows)),
        figures("cost", (one.cost for one in rows), units.cost),
        figures("held", (one.observations for one in rows)),
        Column("paper asks", [_sample_size(one.required) for one in rows]),
        figures("score", (one.score for one in rows), units.worth),
        figures("low", (one.low for one in rows), units.worth),
        figures("high", (one.high for one in rows), units.worth),
    ]
    due = sorted((one for one in rows if one.test_next), key=lambda one: -one.test_next)
    tests = [
        text("test next", (one.item for one in due)),
        figures("times", (one.test_next for one in due)),
        figures("held", (one.observations for one in due)),
        figures("score", (one.score for one in due), units.worth),
    ]
    return [
        *warnings_in(plan.notes),
        TextTable(standings),
        *_verdict(plan),
        *([TextTable(tests)] if due else []),
    ]


def _sample_size(number: float) -> str:
    return "no number suffices" if math.isinf(number) else f"{number:,}"


def _verdict(plan: PlanRecord) -> list[str]:
    held = sum(one.observations for one in plan.standings)
    asked = _sample_size(sum(one.required for one in plan.standings))
    lines = [f"Observations held: {held:,}. The paper asks for: {asked}."]
    if plan.accuracy > _NO_ACCURACY:
        return [*lines, "No accuracy is certified yet, so Theorems 1-4 promise nothing."]
    enough = "enough" if plan.certified else "not yet enough"
    factors = ", ".join(f"{factor:.1%}" for factor in plan.theorems.values())
    return [
        *lines,
        f"With {1 - plan.delta:.4g} confidence the top set is accurate to "
        f"{math.ceil(plan.accuracy * 1000) / 1000:g}: {enough} for epsilon {plan.epsilon:g}.",
        f"At that accuracy, Theorems 1-4 guarantee the tsg team {factors} of the best worth.",
    ]


def _document(plan: PlanRecord, spelling: Spelling) -> dict[str, Any]:
    rows = [finite(asdict(standing)) for standing in plan.standings]
    return document_of(plan, spelling) | {"standings": rows, "certified": plan.certified}


VIEW = View[PlanRecord](
    document=_document,
    cells=lambda plan: columns_of(Standing, plan.standings),
    screen=_screen,
    summary=_verdict,
)
