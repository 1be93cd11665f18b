"""The best worth over a range of budgets."""

from dataclasses import dataclass, field

from tryouts.messages import Note
from tryouts.results.units import Units
from tryouts.support.arrays import Id


@dataclass(frozen=True)
class Step:
    """The best team at one budget of a frontier."""

    budget: float
    cost: float
    value: float
    upper_bound: float | None
    optimal: bool
    items: list[Id]
    joins: list[Id]
    leaves: list[Id]
    """Who is new since the step before, and who is gone."""
    bound: float | None = None
    """No allowed team is better, whichever way is better."""


@dataclass(frozen=True)
class FrontierRecord:
    steps: list[Step]
    """By rising budget. The value never gets worse."""
    objective: str
    method: str
    shrinkage: str
    warnings: list[str]
    lower_is_better: bool = False
    notes: list[Note] = field(default_factory=list, repr=False, compare=False)
    units: Units = field(default_factory=Units, repr=False, compare=False)
