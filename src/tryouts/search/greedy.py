"""Lazy greedy selection, and CELF: the better of its runs by gain and by gain for cost."""

from typing import NamedTuple

import numpy as np

from tryouts.constraints.system import Constraints
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import Floats, Ints, indices, largest, settled
from tryouts.worth.base import Worth

_OVERRUN = 2
_FRONT = 2048
"""Each pick scans the keys, so of many outsiders only this many leaders are scanned at a time."""


def celf(
    worth: Worth, constraints: Constraints, effort: Effort | None = None, most: float = np.inf
) -> Ints:
    """Ties go to the earlier variable, and between the two teams to the one that ignores cost."""
    nobody, effort = indices(), Effort() if effort is None else effort
    outsiders = np.flatnonzero(constraints.can_join(nobody, np.arange(len(constraints))))
    alone = worth.gains(worth.state(nobody), outsiders)
    costs_differ = len(outsiders) and np.ptp(constraints.budget.units[outsiders])
    runs = (
        Greedy(worth, constraints, effort, by_cost=by_cost, most=most).extend(
            nobody, outsiders, alone
        )
        for by_cost in ([False, True] if costs_differ else [False])
    )
    teams = [np.sort(team) for team in runs]
    return teams[int(settled([worth.value(team) for team in teams]).argmax())]


class _Queue(NamedTuple):
    """Outsiders in ascending order. One who can no longer be picked has a negative key."""

    variables: Ints
    keys: Floats
    dates: Ints
    """The size that the team had when each key was computed."""

    def take(self, positions: np.ndarray) -> "_Queue":
        return _Queue(*(column[positions] for column in self))

    def rank(self, at: int) -> tuple[float, float]:
        return self.keys[at], -self.variables[at]


class Greedy:
    """Adds the best outsider that fits until none does. It goes on at zero gain, not below.

    By submodularity, `u(T + i) - u(T) <= u(S + i) - u(S)` where T contains S. So a gain computed
    earlier bounds today's, and only the leaders need computing again, in batches that double.
    """

    def __init__(
        self,
        worth: Worth,
        constraints: Constraints,
        effort: Effort,
        *,
        by_cost: bool,
        enough: float = np.inf,
        most: float = np.inf,
    ) -> None:
        """It ends early with a worth of `enough`, or with the `most` members."""
        self.worth, self.constraints, self.effort = worth, constraints, effort
        self.by_cost, self.enough, self.most = by_cost, enough, most

    def extend(self, team: Ints, outsiders: Ints, gains: Floats | None = None) -> Ints:
        """The `outsiders` ascend, and each can join; `gains` are theirs, if known."""
        if not len(outsiders):
            return team
        self.team, self.state = team, self.worth.state(team)
        self.left = self.constraints.budget.left(team)
        self.effort.spend(len(team) * self.worth.join_effort)
        keys = self._fresh_keys(outsiders) if gains is None else self._keys(gains, outsiders)
        queue = _Queue(outsiders, keys, np.full(len(outsiders), len(team)))
        size = _FRONT if self.worth.submodular else len(outsiders)
        while len(queue.keys) > size:
            # Work on the leaders alone until the best of them falls behind the next in line.
            leaders = largest(queue.keys, size + 1)
            next_in_line = leaders[::-1][queue.keys[leaders][::-1].argmin()]
            leaders = leaders[leaders != next_in_line]
            before, front, rival = len(self.team), queue.take(leaders), queue.rank(next_in_line)
            self._pick(front, rival)
            if rival[0] < 0 or self._is_done():
                return self.team
            queue.keys[leaders], queue.dates[leaders] = front.keys, front.dates
            size = size * 4 if len(self.team) == before else size
            can_join = self.constraints.can_join(self.team, queue.variables, self.left)
            queue = queue.take(can_join & (queue.keys >= 0))
        self._pick(queue, rival=(0.0, -np.inf))
        return self.team

    def _is_done(self) -> bool:
        """A refill may overrun its work a little, so as to finish."""
        if self.effort.spent > _OVERRUN * self.effort.work or self.effort.stop.is_due:
            return True
        if len(self.team) >= self.most:
            return True
        return self.enough < np.inf and self.worth.total(self.state) >= self.enough

    def _keys(self, gains: Floats, variables: Ints) -> Floats:
        if self.by_cost:
            costs = self.constraints.budget.fractions[variables]
            gains = np.divide(gains, costs, out=np.copysign(np.inf, gains + 0.0), where=costs > 0)
        return settled(gains)

    def _fresh_keys(self, variables: Ints) -> Floats:
        self.effort.spend(len(variables) * self.worth.effort + 2 * CALL)
        return self._keys(self.worth.gains(self.state, variables), variables)

    def _pick(self, queue: _Queue, rival: tuple[float, float]) -> None:
        """Pick from the queue, which is updated in place, while its best outranks the rival."""
        (variables, keys, dates), lazy = queue, self.worth.submodular
        batch = first_batch = max(int(2 * CALL / self.worth.effort), 1) if lazy else len(keys)
        while len(keys) and not self._is_done():
            best = int(keys.argmax())
            if queue.rank(best) < rival or keys[best] < 0:
                break
            if dates[best] < len(self.team):
                stale = np.flatnonzero((dates < len(self.team)) & (keys >= 0))
                stale = stale[largest(keys[stale], batch)]
                keys[stale], dates[stale] = self._fresh_keys(variables[stale]), len(self.team)
                batch *= 2
                continue
            self._add(variables[best])
            if not lazy:
                keys[keys > -np.inf] = np.inf
            keys[best] = -np.inf
            keys[~self.constraints.can_join(self.team, variables, self.left)] = -np.inf
            batch = max(first_batch, batch // 4)

    def _add(self, variable: int) -> None:
        self.team = np.append(self.team, variable)
        self.state = self.worth.grow(self.state, self.team)
        self.left -= int(self.constraints.budget.units[variable])
        self.effort.spend(self.worth.join_effort + CALL)
