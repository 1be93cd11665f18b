"""The words that depend on what was sought."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from tryouts.errors import plural
from tryouts.goals.budget import BestForBudget
from tryouts.goals.goal import Goal
from tryouts.goals.target import CheapestForTarget
from tryouts.results.teams import TeamRecord, shortfall
from tryouts.views.tables import Column, figures

_CLOSED = 5e-7
"""A smaller gap is the solver's and the quadrature's own margins."""


class Figure(NamedTuple):
    """One of the few that are set large."""

    value: str
    meaning: str


class GoalWords(ABC):
    superlative: ClassVar[str]
    proviso: ClassVar[str] = ""
    """What any team must do to count, as it follows "no team"."""
    swaps: ClassVar[str] = "The nearest swaps"
    has_proof_beside_csv: ClassVar[bool] = False

    def __init__(self, team: TeamRecord) -> None:
        self.team, self.units = team, team.context.units

    @abstractmethod
    def purpose(self) -> str:
        """What follows "Pick ana, ben"."""

    @abstractmethod
    def worth(self) -> str: ...

    @abstractmethod
    def costs(self) -> list[Figure]:
        """For the head of the report."""

    @abstractmethod
    def unproved(self) -> str:
        """The verdict where the bound leaves a gap."""

    @abstractmethod
    def grounds(self) -> str:
        """What the bound shows."""

    @abstractmethod
    def against(self, other: TeamRecord, way: str) -> str:
        """How the best team that `way`, as "with ana", compares with this one."""

    @abstractmethod
    def bounds(self, others: Sequence[TeamRecord]) -> Column: ...


class _ForBudget(GoalWords):
    superlative = "best"

    def purpose(self) -> str:
        team, cost = self.team, self.units.cost
        if self.units.counts_heads:
            return f", to fill {len(team.items):,} of {plural(int(team.budget), 'place')}"
        return f", for {cost(team.cost)} of a budget of {cost.exact(team.budget)}"

    def worth(self) -> str:
        return self.units.worth(self.team.value)

    def costs(self) -> list[Figure]:
        team, cost = self.team, self.units.cost
        if self.units.counts_heads:
            return []
        return [Figure(cost(team.cost), f"cost, of a budget of {cost.exact(team.budget)}")]

    def unproved(self) -> str:
        bound, value = self.team.bound, self.team.value
        assert bound is not None
        gap = abs(bound - value) / max(abs(bound), abs(value), 1e-300)
        return f"Within {math.ceil(gap * 1e4) / 100:g}% of the best"

    def grounds(self) -> str:
        bound, value = self.team.bound, self.team.value
        if bound is not None and not self.team.optimal:
            return f"no allowed team does better than {self.units.worth.beside(bound, value)}"
        is_closed = bound is None or abs(bound - value) <= _CLOSED * abs(value)
        margin = "" if is_closed or not value else "more than 0.01% "
        return f"on these figures, no allowed team does {margin}better"

    def against(self, other: TeamRecord, way: str) -> str:
        loss = shortfall(other, self.team)
        verb = "gives up" if loss >= 0 else "gains"
        return f"The best team {way} {verb} {self.units.worth(abs(loss))}."

    def bounds(self, others: Sequence[TeamRecord]) -> Column:
        return figures("bound", (one.bound for one in others), self.units.worth)


class _ForTarget(GoalWords):
    superlative = "cheapest"
    proviso = " that reaches the target"
    swaps = "The nearest swaps that still reach the target"
    has_proof_beside_csv = True

    @property
    def _target(self) -> float:
        assert self.team.target is not None
        return self.team.target

    def purpose(self) -> str:
        price = "" if self.units.counts_heads else f", for {self.units.cost(self.team.cost)},"
        return f"{price} to reach the target of {self.units.worth.exact(self._target)}"

    def worth(self) -> str:
        return self.units.worth.beside(self.team.value, self._target)

    def costs(self) -> list[Figure]:
        spent = "members" if self.units.counts_heads else "cost"
        aim = f"{spent}, to reach the target of {self.units.worth.exact(self._target)}"
        return [Figure(self.units.cost(self.team.cost), aim)]

    def unproved(self) -> str:
        return "Perhaps not the cheapest"

    def grounds(self) -> str:
        least = self.team.least_cost
        assert least is not None
        floor = "" if least == self.team.cost else f" than {self.units.cost.at_most(least)}"
        return f"on these figures, no allowed team that reaches the target costs less{floor}"

    def against(self, other: TeamRecord, way: str) -> str:
        cost = self.units.cost
        return f"The cheapest team {way} costs {cost(other.cost)}, against {cost(self.team.cost)}."

    def bounds(self, others: Sequence[TeamRecord]) -> Column:
        return figures("least cost", (one.least_cost for one in others), self.units.cost)


_WORDS: dict[type[Goal], type[GoalWords]] = {
    BestForBudget: _ForBudget,
    CheapestForTarget: _ForTarget,
}


def words_for(team: TeamRecord) -> GoalWords:
    return _WORDS[type(team.context.goal)](team)
