"""What teams promised, beside what they delivered."""

from dataclasses import dataclass, field

from tryouts.messages import Note
from tryouts.results.units import Units
from tryouts.support.arrays import Id


@dataclass(frozen=True)
class Row:
    """One way of choosing. Its figures are means over the cuts."""

    method: str
    promised: float
    """The `value` of the team that it chose."""
    delivered: float
    """That team's raw worth on the results that were held out."""
    error: float | None
    """The standard error of `delivered`. None where only one cut could be used."""


@dataclass(frozen=True)
class BacktestRecord:
    rows: list[Row]
    """The first is for the options that were given."""
    split: str
    """The way of holding results out: time, scenarios or halves."""
    cuts: int
    objective: str
    lower_is_better: bool
    summary: list[str]
    """How the results were split and what the figures show, in sentences."""
    warnings: list[str]
    notes: list[Note] = field(repr=False, compare=False)
    units: Units = field(repr=False, compare=False)
    _teams: dict[str, list[list[Id]]] = field(repr=False, compare=False)
    """What each method chose at each cut."""
