"""One goal put to a study, with its team and the questions that follow from that."""

from dataclasses import dataclass, replace
from typing import Any, Self

from tryouts.constraints.quotas import head_count
from tryouts.data.validation import check_id
from tryouts.errors import RuleError, TryoutsError, check_between, check_count
from tryouts.goals.alternatives import alternatives
from tryouts.goals.averages import by_averages
from tryouts.goals.goal import Goal, Outcome
from tryouts.goals.target import OutOfReach
from tryouts.goals.why import reverse
from tryouts.inference.delivery import paired_worth
from tryouts.messages import Note, setting, texts
from tryouts.ranking import tsg
from tryouts.ranking.buffer import Seen
from tryouts.results.questions import AlternativesRecord, WhyRecord
from tryouts.results.teams import TeamRecord, shortfall
from tryouts.search.base import Method, Solution
from tryouts.search.tolerances import EQUAL
from tryouts.study import remarks
from tryouts.study.choice import Choice
from tryouts.study.doubts import ignored_dependence
from tryouts.study.study import Study
from tryouts.support.arrays import Id, not_in
from tryouts.support.progress import Stop
from tryouts.theory.guarantees import Conditions


@dataclass(frozen=True)
class Inquiry:
    """Later questions start from the first one's shortlist, and leave it as it was."""

    study: Study
    method: Method
    first: Outcome
    choice: Choice

    @classmethod
    def of(cls, study: Study, goal: Goal, scores: Any = None) -> Self:
        """Search for the goal's team. `scores` are the user's own."""
        prepared, stop = study.prepared, study.clock()
        asked, goal = goal, goal.located(prepared.shards, study.setup)
        method = study.method_for(goal, scores)
        try:
            first = goal.first(method, stop)
        except OutOfReach as miss:
            error = remarks.unreachable(miss, method.setup, prepared.units)
            if cheaper := _on_these_tasks(study, asked, None, stop):
                error = RuleError(error.note, " ", *cheaper, code=error.code)
            raise error from None
        assert first.solution is not None
        locks = _price_of_locks(study, goal, first.solution, stop, scores)
        cheaper = _on_these_tasks(study, asked, first.solution, stop)
        choice = Choice.of(prepared, first.solution, method, goal)
        conditions = _conditions(method) if scores is None and goal.maximises_worth else None
        choice = replace(choice, notes=(*choice.notes, *locks, *cheaper), conditions=conditions)
        return cls(study, method, first, _with_real_worth(choice, study))

    @property
    def team(self) -> TeamRecord:
        return self.choice.record

    def alternatives(
        self, count: int, *, differ: int = 1, exposure: float = 1.0
    ) -> AlternativesRecord:
        found, is_complete = alternatives(
            self.method.fork(),
            self.choice.goal,
            self.first,
            self.study.clock(),
            count=check_count("The number of alternatives", count),
            differ=head_count(setting("differ"), differ, least=1),
            exposure=check_between(setting("exposure"), exposure, 0, 1, "(]"),
        )
        notes = []
        if len(found) < count:
            notes.append(remarks.too_few(len(found), count, is_proved=is_complete))
        notes += self._beaten(found[0] if found else None)
        teams = [self._beside(one, "of the remaining teams") for one in found]
        return AlternativesRecord(self.team, teams, notes)

    def why(self, item: Id) -> WhyRecord:
        catalogue, team = self.study.prepared.catalogue, self.team
        (item,) = catalogue.as_stored([check_id(item)])
        cost = catalogue.costs([item])[item]
        found, price, is_proved = reverse(
            self.method.fork(), self.choice.goal, self.first, item, self.study.clock()
        )
        among = f"{'without' if item in team.items else 'with'} {item}"
        other = None if found is None else self._beside(found, among)
        notes = ([] if is_proved else [remarks.unproved(item)]) + self._beaten(found)
        return WhyRecord(
            item=item,
            team=other,
            loss=None if other is None else shortfall(other, team),
            joins=not_in(other.items, team.items) if other else [],
            leaves=not_in(team.items, other.items) if other else [],
            break_even=price,
            warnings=texts(notes),
            notes=notes,
            first=team,
            own_cost=cost,
        )

    def baseline(self) -> float | None:
        """The worth of the best averages for their cost. None where that is no fair comparison."""
        choice, setup = self.choice, self.choice.setup
        is_unfair = setup.rules.restrict or choice.ignores_dependence or self.team.lower_is_better
        if is_unfair or not choice.goal.maximises_worth:
            return None
        plain = by_averages(self.study.prepared.shards, setup, choice.goal.budget)
        return setup.model.value(plain.in_id_order())

    def _beaten(self, found: Solution | None) -> list[Note]:
        is_beaten = found and self.choice.goal.prefers(found, self.choice.solution)
        return [remarks.BEATEN] if is_beaten else []

    def _beside(self, solution: Solution, among: str) -> TeamRecord:
        """Another team for the same question. The first keeps the notes about the data."""
        other = Choice.of(self.study.prepared, solution, self.method, self.choice.goal)
        notes = tuple(not_in(other.notes, self.choice.notes))
        return replace(other, notes=notes, first=self.team, among=among).record


def _price_of_locks(
    study: Study, goal: Goal, ours: Solution, stop: Stop, scores: Any
) -> list[Note]:
    """A note on what `include` and `exclude` cost, if they changed the answer."""
    setup = study.setup
    was_cut_short = setup.method.proves and not ours.is_optimal
    if not (setup.rules.include or setup.rules.exclude) or was_cut_short:
        return []
    rules = replace(setup.rules, include=(), exclude=())
    free = replace(study, setup=replace(setup, method=setup.method.bounded_work(), rules=rules))
    try:
        theirs = goal.seek(free.method_for(goal, scores), stop, starts=[ours.items]).solution
    except TryoutsError:  # Someone was excluded for figures that cannot be used.
        return []
    if theirs is None or goal.prefers(ours, theirs):
        return []
    if not theirs.beats(ours) and theirs.cost >= ours.cost:
        return []
    return [remarks.price_of_locks(ours, theirs, setup, study.prepared.units)]


def _on_these_tasks(study: Study, goal: Goal, ours: Solution | None, stop: Stop) -> list[Note]:
    """Where tasks were taken as a sample unasked: on a cheaper team for a target on just those."""
    setup, prepared = study.setup, study.prepared
    if goal.maximises_worth or not setup.model.assumes_new_tasks:
        return []
    plain = replace(setup, method=setup.method.bounded_work(), model=setup.model.raw)
    goal = goal.located(prepared.shards, plain)
    theirs = goal.seek(replace(study, setup=plain).method_for(goal), stop).solution
    if theirs is None or (ours is not None and not goal.prefers(theirs, ours)):
        return []
    is_whole = theirs.value >= (1 - EQUAL) * plain.model.value(prepared.sample)
    return [remarks.on_these_tasks(theirs, prepared.units, is_whole=is_whole)]


def _conditions(method: Method) -> Conditions | None:
    setup, ranking = method.setup, method.ranking
    if not method.guaranteed or setup.rules.restrict:
        return None
    seen = Seen.of(ranking.summary)
    return tsg.conditions(setup.model, head=ranking.head, seen=seen, budget=ranking.budget)


def _with_real_worth(choice: Choice, study: Study) -> Choice:
    """Where results move together: with what the team scores on the table's own tasks."""
    objective = study.setup.model.objective
    likely = ignored_dependence(study.prepared.data, objective)
    if likely is None or likely.crossing is None:
        return choice
    if (real := paired_worth(choice.solution.members, likely.crossing, objective)) is None:
        return choice
    beside = [one.code for one in choice.notes].index("results_move_together") + 1
    worth = remarks.on_shared_tasks(real, choice.record.value, choice.units)
    notes = (*choice.notes[:beside], worth, *choice.notes[beside:])
    return replace(choice, notes=notes, on_shared_tasks=real)
