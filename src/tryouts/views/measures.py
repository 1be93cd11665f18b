"""Test scores, and the worth of a team of the user's own, in each way that they are shown."""

from typing import Any

from tryouts.messages import Spelling, warnings_in
from tryouts.results.measures import EvaluationRecord, ScoresRecord
from tryouts.support.text import finite
from tryouts.views.tables import Element, TextTable, figures, text
from tryouts.views.view import View, about_notes


def _ranking(found: ScoresRecord) -> list[Element]:
    units, ranked = found.units, found.ranked
    notations = {"cost": units.cost, "mean": units.result, "score": units.worth}
    rest = (figures(name, ranked[name], notations.get(name)) for name in ranked if name != "item")
    return [*warnings_in(found.notes), TextTable([text("item", ranked["item"]), *rest])]


def _of_scores(found: ScoresRecord, spelling: Spelling) -> dict[str, Any]:
    rows = zip(*found.ranked.values(), strict=True)
    return {
        "budget": found.budget,
        "objective": found.objective,
        "estimator": found.estimator,
        "scores": [finite(dict(zip(found.ranked, row, strict=True))) for row in rows],
        **about_notes(found.notes, spelling),
    }


def _evaluation(found: EvaluationRecord) -> list[Element]:
    units = found.units
    return [
        *warnings_in(found.notes),
        f"Team of {len(found.items):,}, for {units.cost(found.cost)}.",
        f"Expected {units.worth_name}: {units.worth(found.value)}.",
    ]


def _of_evaluation(found: EvaluationRecord, spelling: Spelling) -> dict[str, Any]:
    figures = {name: getattr(found, name) for name in ("items", "cost", "value", "objective")}
    return figures | about_notes(found.notes, spelling)


SCORES = View[ScoresRecord](document=_of_scores, cells=lambda found: found.ranked, screen=_ranking)
EVALUATION = View[EvaluationRecord](
    document=_of_evaluation,
    cells=lambda one: {"members": [len(one.items)], "cost": [one.cost], "value": [one.value]},
    screen=_evaluation,
)
