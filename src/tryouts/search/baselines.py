"""The paper's two methods: its test score greedy, and CELF, with which it compares that."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tryouts.constraints.system import Budget, Constraints
from tryouts.errors import listing
from tryouts.messages import Note, note
from tryouts.models.base import Model
from tryouts.ranking import tsg
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search import shortlist
from tryouts.search.base import Finding, Method, Question, Solution
from tryouts.search.greedy import celf
from tryouts.search.thrift import without_idle
from tryouts.support import money
from tryouts.support.progress import Stop


def celf_team(ranking: Ranking, model: Model) -> Scored:
    everyone = ranking.everyone()
    if not len(everyone):
        return everyone
    constraints = Constraints(Budget.of(everyone.candidates.costs, ranking.budget))
    return everyone.take(celf(model.worth(everyone.candidates), constraints))


class _Baseline(Method):
    @abstractmethod
    def team(self) -> Scored: ...

    def solve(self, questions: Sequence[Question], stop: Stop) -> list[Finding]:
        team, ranking, setup = self.team(), self.ranking, self.setup
        if not len(team) and setup.rules.restrict:  # The one rule that they take: not nobody.
            return [Finding(None)]
        if self.lists_everyone:
            listed = ranking.everyone()
        else:
            runners_up = shortlist.initial(ranking, setup, team_size=len(team))
            listed = Scored.concatenate([team, runners_up]).distinct()
        positions = listed.candidates.positions(team.candidates.ids.tolist())
        solution = Solution.of(listed, positions, setup=setup, budget=ranking.budget)
        return [Finding(replace(solution, notes=self._idle(solution)))]

    def _idle(self, solution: Solution) -> tuple[Note, ...]:
        """The paper's methods spend while anyone fits. They are left so, and a note says it."""
        needed = without_idle(solution, self.setup).team
        if not len(idle := solution.shortlist.candidates.take(np.setdiff1d(solution.team, needed))):
            return ()
        saving = note(
            f"The team is worth as much without {listing(idle.ids, 8)}, which would save "
            f"{money.show(money.total(idle.costs))}. The method auto buys no one idle.",
            code="idle_members",
        )
        return (saving,)


class Tsg(_Baseline):
    name = "tsg"
    takes_scores = True

    def team(self) -> Scored:
        return tsg.better(tsg.two_sets(self.ranking), self.setup.model)


class Celf(_Baseline):
    name = "celf"
    guaranteed = False
    needs_memory = True

    def team(self) -> Scored:
        return celf_team(self.ranking, self.setup.model)
