"""One number for each candidate, or one for a team that is already chosen."""

from dataclasses import dataclass
from typing import Any

from tryouts.messages import Note
from tryouts.results.units import Units
from tryouts.support.arrays import Id


@dataclass(frozen=True, kw_only=True)
class ScoresRecord:
    budget: float
    objective: str
    estimator: str
    ranked: dict[str, list[Any]]
    """Columns with a row for each candidate, best first."""
    notes: list[Note]
    units: Units


@dataclass(frozen=True, kw_only=True)
class EvaluationRecord:
    items: list[Id]
    cost: float
    value: float
    objective: str
    notes: list[Note]
    units: Units
