"""A team, what it is worth, and how sure that is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from tryouts.constraints.rules import Rules
from tryouts.data.dataset import Account
from tryouts.goals.goal import Goal
from tryouts.messages import Note
from tryouts.results.units import Units
from tryouts.support.arrays import Id


@dataclass(frozen=True)
class Member:
    """A candidate in the team, or one who just missed it."""

    item: Id
    cost: float
    observations: int | None
    """None for a candidate given as a distribution."""
    mean: float | None
    """None for a newcomer, who has predictors and no results."""
    adjusted_mean: float
    """After shrinkage and weights by age; without them, the same as `mean`."""
    score: float
    adds: float
    """How much worse the team would be without a member, or better with an outsider on top."""
    slot: str | None = None
    """The slot that a member fills, as it was written but without count or weight."""
    attributes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The candidate's cells in the columns that rules name."""


class MemberFigures(Protocol):
    """The figures on each candidate, which are worked out when they are first read."""

    @property
    def members(self) -> list[Member]: ...

    @property
    def near_misses(self) -> list[Member]: ...

    @property
    def seats(self) -> Mapping[Id, int]:
        """Each member's place among the slots, if there are any."""


class Verdict(Enum):
    """How good a team is known to be."""

    PROVED = auto()
    BOUNDED = auto()
    UNBOUNDED = auto()
    """No bound is known for this objective."""
    UNTESTED = auto()
    """The method gives no bound."""
    MODEL_IN_DOUBT = auto()
    """Results were seen to move together, and were taken as independent all the same."""
    GAPS_IN_DOUBT = auto()
    """The gaps may be failures, and were filled as if they were not."""


class Luck(NamedTuple):
    """What was done about it."""

    in_words: str = "off"
    is_allowed_for: bool = False
    why_not: str = ""
    """Where it was to be allowed for, and could not be."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """What a view needs beside a team's figures."""

    goal: Goal
    rules: Rules
    units: Units
    account: Account | None
    verdict: Verdict
    luck: Luck
    among: str | None
    """For the answer to a further question, the teams of which it is the best: "with ana"."""
    on_shared_tasks: float | None
    """Where the model is in doubt, the team's worth with results paired as in the table."""
    rests_on_scores: bool
    """Test scores and the theorems are all that its method offers."""
    is_additive: bool
    is_independent: bool
    omits_zeros: bool
    """A gap counts as 0, so a count of results would mislead."""


@dataclass(frozen=True)
class TeamRecord:
    items: list[Id]
    """In the order of ids."""
    cost: float
    budget: float
    value: float
    upper_bound: float | None
    """The same as `bound` where higher is better, and otherwise None."""
    guarantee: float | None
    """The best factor of Theorems 1-4 that applies, taking scores as exact."""
    theorem: int | None
    approximate: bool
    """The value was simulated or rounded, because the team has too many outcomes to list."""
    objective: str
    method: str
    estimator: str
    shrinkage: str
    """What was done about luck, in a line."""
    warnings: list[str]
    columns: Mapping[str, Any] | None
    """The table's columns that were used."""
    bound: float | None
    """No team within the budget and the rules is better. None where none was computed."""
    lower_is_better: bool
    joins: list[Id] | None
    leaves: list[Id] | None
    gain: float | None
    """Against `current`, if it was given. A gain above 0 is an improvement, either way."""
    target: float | None
    least_cost: float | None
    """With a target: no allowed team that reaches it costs less."""
    optimal: bool
    """`bound` is within a relative 1e-4 of `value`; for a target, `least_cost` of `cost`. It
    is false while the meaning of the table's gaps is in doubt."""
    notes: list[Note] = field(repr=False, compare=False)
    context: Context = field(repr=False, compare=False)
    _figures: MemberFigures = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        assert self.cost <= self.budget
        sign = -1 if self.lower_is_better else 1
        assert self.bound is None or sign * self.value <= sign * self.bound

    @property
    def members(self) -> list[Member]:
        """The team, from the member who adds most."""
        return self._figures.members

    @property
    def near_misses(self) -> list[Member]:
        """The outsiders who came nearest, from the nearest."""
        return self._figures.near_misses


def seats(team: TeamRecord) -> Mapping[Id, int]:
    return team._figures.seats


def shortfall(other: TeamRecord, first: TeamRecord) -> float:
    """How much worse the other is."""
    return (first.value - other.value) * (-1 if first.lower_is_better else 1) + 0.0
