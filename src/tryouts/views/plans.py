"""What is said of a plan for more tests."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from tryouts.support.doubts import doubts_in
from tryouts.views.tables import Column, Part, TextTable, figures, text

if TYPE_CHECKING:
    from tryouts.api.planning import Plan

_NO_ACCURACY = 0.99
"""A certificate weaker than this would print factors that all round to 0."""


def parts(plan: Plan) -> list[Part]:
    rows, units = plan.standings, plan._units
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
        *doubts_in(plan.warnings),
        TextTable(standings),
        *verdict(plan),
        *[TextTable(tests)] * bool(due),
    ]


def _sample_size(number: float) -> str:
    return "no number suffices" if math.isinf(number) else f"{number:,}"


def verdict(plan: Plan) -> list[str]:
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
