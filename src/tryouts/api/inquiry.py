"""One question put to a study, with its answer and the questions that follow from that."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from tryouts.api.questions import Alternatives, Why
from tryouts.api.team import Team
from tryouts.constraints.quotas import head_count
from tryouts.data.validation import check_id
from tryouts.errors import RuleError, TryoutsError, check_between, check_count
from tryouts.goals.alternatives import alternatives
from tryouts.goals.goal import Answer, Goal
from tryouts.goals.why import reverse
from tryouts.search.base import Method, Solution
from tryouts.support.arrays import Id, not_in
from tryouts.support.progress import Stop, never, sent_to
from tryouts.support.text import changes
from tryouts.views import reasons
from tryouts.views.answers import shortfall

if TYPE_CHECKING:
    from tryouts.api.study import Study


@dataclass(frozen=True)
class Inquiry:
    """Later questions start from the first one's shortlist, and leave it as it was."""

    study: "Study"
    method: Method
    goal: Goal
    first: Answer

    @classmethod
    def of(cls, study: "Study", goal: Goal, stop: Stop, scores: Any = None) -> Self:
        method = study.method_for(goal, scores)
        answer = goal.seek(method, stop)
        if answer.solution is None and goal.target is not None and goal.stated is not None:
            if (most := Goal(goal.budget).seek(method, stop).solution) is None:
                raise method.conflict()
            if most.value < goal.target:
                best = study.described(most, method, Goal(goal.budget))
                is_proved = answer.is_settled or (most.bound or math.inf) < goal.target
                raise RuleError(reasons.unreachable(goal.stated, best, is_proved=is_proved))
            answer = goal.seek(method, stop, starts=[most.items])
        if answer.solution is None:
            raise method.conflict()
        return cls(replace(study, stop=never, progress=None), method, goal, answer)

    @property
    def solution(self) -> Solution:
        assert self.first.solution is not None
        return self.first.solution

    def price_of_locks(self, stop: Stop, scores: Any = None) -> list[str]:
        """A note on what `include` and `exclude` cost, if they changed the answer."""
        setup, goal, ours = self.study.setup, self.goal, self.solution
        was_cut_short = setup.method.proves and not ours.is_optimal
        if not (setup.rules.include or setup.rules.exclude) or was_cut_short:
            return []
        rules = replace(setup.rules, include=(), exclude=())
        free = replace(
            self.study, setup=replace(setup, method=setup.method.bounded_work(), rules=rules)
        )
        try:
            theirs = goal.seek(free.method_for(goal, scores), stop, starts=[ours.items]).solution
        except TryoutsError:  # Someone was excluded for figures that cannot be used.
            return []
        if theirs is None or goal.prefers(ours, theirs):
            return []
        if not theirs.beats(ours) and theirs.cost >= ours.cost:
            return []
        return [
            reasons.price_of_locks(
                setup.rules.include,
                setup.rules.exclude,
                loss=theirs.value - ours.value if theirs.beats(ours) else 0.0,
                worth=setup.model.shown_value(theirs.members, theirs.value),
                costs=(ours.cost, theirs.cost),
                swap=changes(not_in(theirs.items, ours.items), not_in(ours.items, theirs.items)),
                units=self.study.units,
            )
        ]

    def alternatives(self, team: Team, count: int, *, differ: int, exposure: float) -> Alternatives:
        with sent_to(self.study.progress):
            found, is_complete = alternatives(
                self.method.fork(),
                self.goal,
                self.first,
                self.study.clock(),
                count=check_count("The number of alternatives", count),
                differ=head_count("differ", differ, least=1),
                exposure=check_between("exposure", exposure, 0, 1, "(]"),
            )
        notes = [reasons.too_few(len(found), count, is_proved=is_complete)] * (len(found) < count)
        notes += self._beaten(found[0] if found else None)
        return Alternatives(
            (self._beside(team, one, "of the remaining teams") for one in found), team, notes
        )

    def why(self, team: Team, item: Id) -> Why:
        item = check_id(item)
        cost = self.study.catalogue.costs([item])[item]
        with sent_to(self.study.progress):
            found, price, is_proved = reverse(
                self.method.fork(), self.goal, self.first, item, self.study.clock()
            )
        among = f"{'without' if item in team.items else 'with'} {item}"
        other = None if found is None else self._beside(team, found, among)
        return Why(
            item=item,
            team=other,
            loss=None if other is None else shortfall(other, team),
            joins=not_in(other.items, team.items) if other else [],
            leaves=not_in(team.items, other.items) if other else [],
            break_even=price,
            warnings=[reasons.unproved(item)] * (not is_proved) + self._beaten(found),
            _first=team,
            _cost=cost,
        )

    def _beaten(self, found: Solution | None) -> list[str]:
        return [reasons.BEATEN] if found and self.goal.prefers(found, self.solution) else []

    def _beside(self, first: Team, solution: Solution, among: str) -> Team:
        """Another team for the same question. The first keeps the notes about the data."""
        team = self.study.described(solution, self.method, self.goal)
        basis = replace(team._basis, among=among)
        team = replace(team, warnings=not_in(team.warnings, first.warnings), _basis=basis)
        if first.joins is not None:
            return team
        joins, leaves = not_in(team.items, first.items), not_in(first.items, team.items)
        return replace(team, joins=joins, leaves=leaves, gain=0.0 - shortfall(team, first))
