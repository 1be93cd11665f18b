"""Local search. Swaps alone pack the budget badly, so moves drop or add and then refill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tryouts.constraints.system import Constraints
from tryouts.search.greedy import Greedy
from tryouts.search.tolerances import LEAST_COST, TIE
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import Floats, Ints, indices, largest
from tryouts.worth.base import Worth

# Each move costs two greedy refills, so only the likeliest are tried.
_NEWCOMERS = 12
_PAIRS_AMONG = 10


class _Move(NamedTuple):
    base: Ints
    """A team within the budget, to be refilled."""
    barred: Ints = indices()
    """Those who were dropped, and may not come straight back."""


@dataclass(frozen=True)
class LocalSearch:
    worth: Worth
    constraints: Constraints
    variables: Ints
    """Newcomers are drawn from these, which ascend."""
    effort: Effort
    enough: float = math.inf
    """A team that is worth so much is not improved further."""
    most: float = math.inf
    """A refill adds no one beyond so many members, unless the rows demand it."""

    def improve(self, team: Ints) -> Ints:
        """Take the first move that helps, until none does or the effort is spent."""
        if len(team) * self.worth.join_effort > self.effort.work:
            return team
        value = self.worth.value(team)
        while self.effort and value < self.enough:
            for move in self._moves(team):
                better = self._better(move, value)
                if better is not None:
                    team, value = better
                if better is not None or not self.effort:
                    break
            else:
                break
        return team

    def refill(self, team: Ints, *, by_cost: bool, barred: Ints | None = None) -> Ints | None:
        """Add greedily whom the rows demand, then whom the budget allows. None at a dead end."""
        constraints, worth = self.constraints, self.worth
        outsiders = self._outsiders(team if barred is None else np.concatenate([team, barred]))
        outsiders = outsiders[constraints.can_join(team, outsiders)]
        while not constraints.meets_rows(team):
            wanted = outsiders[constraints.would_help(team, outsiders)]
            if not len(wanted):
                return None
            self.effort.spend((len(wanted) + len(team)) * worth.effort + 6 * CALL)
            gains = worth.gains(worth.state(team), wanted)
            keys = self._per_cost(gains, wanted) if by_cost else gains
            team = np.append(team, wanted[keys.argmax()])
            outsiders = outsiders[(outsiders != team[-1]) & constraints.can_join(team, outsiders)]
        greedy = Greedy(
            worth, constraints, self.effort, by_cost=by_cost, enough=self.enough, most=self.most
        )
        return np.sort(greedy.extend(team, outsiders))

    def _better(self, move: _Move, value: float) -> tuple[Ints, float] | None:
        for by_cost in (False, True):
            trial = self.refill(move.base, barred=move.barred, by_cost=by_cost)
            if trial is not None:
                self.effort.spend(len(trial) * self.worth.join_effort + CALL)
                if (worth := self.worth.value(trial)) > value + TIE * abs(value):
                    return trial, worth
        return None

    def _moves(self, team: Ints) -> Iterator[_Move]:
        """Refill as it is; drop one; force one in; drop two."""
        yield _Move(team)
        weakest = self._weakest_first(team)
        for at in range(len(weakest)):
            yield _Move(team[team != weakest[at]], barred=weakest[at : at + 1])
        outsiders = self._outsiders(team)
        self.effort.spend(len(outsiders) * self.worth.effort)
        gains = self.worth.gains(self.worth.state(team), outsiders)
        for keys in (self._per_cost(gains, outsiders), gains):
            for newcomer in outsiders[largest(keys, _NEWCOMERS)]:
                if (base := self._forced_in(team, newcomer)) is not None:
                    yield _Move(base)
        for pair in map(indices, combinations(weakest[:_PAIRS_AMONG], 2)):
            yield _Move(np.setdiff1d(team, pair), barred=pair)

    def _forced_in(self, team: Ints, newcomer: int) -> Ints | None:
        """With the newcomer, and without the weakest of those who stand in the way."""
        team = np.append(team, newcomer)
        order = self._weakest_first(team)
        order = order[order != newcomer]
        while (rivals := self.constraints.crowd_out(team, newcomer)) is not None:
            leaver = order[np.isin(order, rivals)][:1]
            if not len(leaver):
                break  # Someone else must join, such as the other of a pair: the refill sees to it.
            team, order = np.setdiff1d(team, leaver), order[order != leaver[0]]
        for leaver in order:
            if self.constraints.budget.left(team) >= 0:
                break
            team = team[team != leaver]
        return team if self.constraints.budget.left(team) >= 0 else None

    def _weakest_first(self, team: Ints) -> Ints:
        """The members who may leave, by what they add for their cost."""
        self.effort.spend(len(team) * self.worth.losses_effort(len(team)) + 3 * CALL)
        order = team[np.argsort(self._per_cost(self.worth.losses(team), team))]
        return order[~np.isin(order, self.constraints.locked)]

    def _per_cost(self, gains: Floats, variables: Ints) -> Floats:
        return gains / (self.constraints.budget.fractions[variables] + LEAST_COST)

    def _outsiders(self, team: Ints) -> Ints:
        outside = np.ones(len(self.constraints), bool)
        outside[team] = False
        return self.variables[outside[self.variables]]
