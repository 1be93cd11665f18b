"""The answers to the questions that follow a team."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tryouts.messages import Note
from tryouts.results.teams import TeamRecord
from tryouts.results.units import Units
from tryouts.support.arrays import Floats, Id


@dataclass(frozen=True)
class AlternativesRecord:
    first: TeamRecord
    teams: Sequence[TeamRecord]
    notes: Sequence[Note]


@dataclass(frozen=True)
class WhyRecord:
    item: Id
    team: TeamRecord | None
    """The best team with this outsider in, or this member out. None if the rules allow none."""
    loss: float | None
    """The worth that this gives up."""
    joins: list[Id]
    leaves: list[Id]
    break_even: float | None
    """The highest cost at which the candidate is picked, with the fitted model held fixed. None if
    it is picked at no cost, or at any."""
    warnings: list[str]
    notes: list[Note] = field(repr=False, compare=False)
    first: TeamRecord = field(repr=False, compare=False)
    own_cost: float = field(repr=False, compare=False)


@dataclass(frozen=True)
class ForecastRecord:
    mean: float
    """The expected worth on new results, allowing for the luck that got the team picked."""
    low: float
    high: float
    """A 90% interval for that expectation."""
    floor: float
    ceiling: float
    """On one occasion, the team's result is between these, nine times in ten."""
    picks: dict[Id, float]
    """The share of resampled data sets in which each candidate is picked, from the safest."""
    warnings: list[str]
    chance: float | None
    """With a target: the chance that the team's true expected worth reaches it."""
    locked: list[Id]
    """Members who were included. Their `picks` are the rates that they would have if free."""
    notes: list[Note] = field(repr=False, compare=False)
    outings: Floats = field(repr=False, compare=False)
    units: Units = field(repr=False, compare=False)


class Swap(NamedTuple):
    """How a team changes to take in an outsider, who is first among `joins`."""

    joins: list[Id]
    leaves: list[Id]
    worth: float
    cost: float


class Rival(NamedTuple):
    """A candidate who is not in the team, for a chart of the field."""

    item: Id
    cost: float
    mean: float
    is_near: bool
    """A swap brings them in."""
