"""The next teams, best first. Each is the goal again, with one more row for every team so far."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tryouts.constraints.linear import Linear, newcomers
from tryouts.constraints.rules import Rules
from tryouts.goals.goal import Goal, Outcome
from tryouts.search.base import Method, Question, Solution
from tryouts.search.tolerances import EQUAL
from tryouts.support import money, progress
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop

_MOST_PADDED = 100
"""So many teams in a row may prove to be padded with idle members before the search gives up."""


class Runners(NamedTuple):
    solutions: list[Solution]
    is_complete: bool
    """If they are fewer than were asked for, it is proved that there are no more."""


@dataclass
class Lineage:
    """The teams so far, from the first."""

    method: Method
    goal: Goal
    first: Outcome
    differ: int
    appearances: int
    """The most teams that anyone may stand in."""
    teams: list[Solution]
    cuts: list[Linear] = field(default_factory=list)
    """Rows that remove only teams with an idle member."""
    members: list[set[Id]] = field(default_factory=list)
    spent: list[Id] = field(default_factory=list)
    """Those who may stand in no more teams."""

    def extend(self, count: int, stop: Stop) -> Runners:
        starts: list[list[Id]] = []
        padded = 0
        self._recount()
        if count and self.goal.maximises_worth:
            self._take_from_the_pool(count, stop)
        while len(self.teams) <= count:
            progress.report("Alternatives", len(self.teams) - 1, count)
            found, _, is_settled = self.goal.seek(
                self.method, stop, rules=self._rules(), starts=starts, narrows=self.first.finding
            )
            if found is None or padded == _MOST_PADDED:
                return Runners(self.teams[1:], found is None and is_settled)
            starts = []
            if cut := self._cut(found):
                self.cuts.append(cut)
                padded += 1
            elif len(self.teams) > 1 and self.goal.prefers(found, self.teams[-1]):
                # An earlier search fell short. This team was allowed there too, so go back.
                while len(self.teams) > 1 and self.goal.prefers(found, self.teams[-1]):
                    self.teams.pop()
                self._recount()
                starts, padded = [found.items], padded + 1
            else:
                self._add(found)
                padded = 0
            if stop.is_due:
                break
        return Runners(self.teams[1:], is_complete=False)

    def _take_from_the_pool(self, count: int, stop: Stop) -> None:
        question = Question(self.goal.budget, narrows=self.first.finding)
        work = self.method.setup.limits.pooling * (count + 1)
        for found in self.method.in_order(question, self._is_new, work, stop):
            if self._cut(found) is None:
                self._add(found)
            if len(self.teams) > count:
                return

    def _add(self, found: Solution) -> None:
        self.teams.append(found)
        self._recount()

    def _recount(self) -> None:
        self.members = [set(team.items) for team in self.teams]
        counts = Counter(item for team in self.teams for item in team.items)
        locked = self.method.setup.rules.include
        self.spent = [i for i in counts if counts[i] >= self.appearances and i not in locked]

    def _is_new(self, items: Sequence[Id]) -> bool:
        """The same test as `_rules`."""
        team = set(items)
        return team.isdisjoint(self.spent) and all(
            len(team - one) >= self.differ for one in self.members
        )

    def _rules(self) -> Rules:
        rules = self.method.setup.rules
        if rules.lineup:  # The size is fixed, so a sparse row on who stays says the same.
            rows = [
                Linear("differ", dict.fromkeys(team.items, 1), high=len(team.items) - self.differ)
                for team in self.teams
            ]
        else:
            rows = [newcomers("differ", team.items, low=self.differ) for team in self.teams]
        return rules.adding(*rows, *self.cuts, exclude=self.spent)

    def _cut(self, found: Solution) -> Linear | None:
        """A row that removes this team, if it is new only by members who add nothing."""
        setup, items = self.method.setup, set(found.items)
        for earlier in self.teams:
            if items > set(earlier.items) and not self.goal.prefers(found, earlier):
                return _not_all(earlier.items)
        core = self.goal.without_idle(found, setup)
        if len(core.team) == len(found.team):
            return None
        listed = found.shortlist.candidates
        worth = setup.model.worth(listed)
        outsiders = np.setdiff1d(np.arange(len(listed)), core.team)
        is_idle = setup.rules.constraints(listed, None).is_monotone()[outsiders] & worth.submodular
        is_idle &= ~np.isin(outsiders, listed.positions(setup.rules.include))
        if self.goal.maximises_worth:
            is_idle &= worth.gains(worth.state(core.team), outsiders) <= EQUAL * core.magnitude
        idle = listed.ids[outsiders[is_idle]].tolist()
        if items.isdisjoint(idle):
            return Linear("padded", dict.fromkeys(items, 1), high=len(items) - 1, others=-1)
        # Gains only shrink, so they are idle in any team that holds the whole core.
        terms = dict.fromkeys(idle, 1) | dict.fromkeys(core.items, len(idle))
        return Linear("padded", terms, high=len(idle) * len(core.items))


def alternatives(
    method: Method,
    goal: Goal,
    first: Outcome,
    stop: Stop,
    *,
    count: int,
    differ: int,
    exposure: float,
) -> Runners:
    assert first.solution is not None
    appearances = math.ceil(money.exact(exposure) * (count + 1))
    return Lineage(method, goal, first, differ, appearances, [first.solution]).extend(count, stop)


def _not_all(items: Sequence[Id]) -> Linear:
    return Linear("padded", dict.fromkeys(items, 1), high=len(items) - 1)
