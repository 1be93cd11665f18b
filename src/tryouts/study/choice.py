"""From a search's solution to the record of a team, in the user's units."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from tryouts.data.candidates import CandidateSet, id_key
from tryouts.data.dataset import Account
from tryouts.goals.goal import Goal
from tryouts.messages import Note, texts
from tryouts.results.teams import Context, Luck, Member, TeamRecord, Verdict, shortfall
from tryouts.results.units import Units
from tryouts.search.base import Method, Setup, Solution
from tryouts.study import members, remarks
from tryouts.study.doubts import GAPS_IN_DOUBT, ignored_dependence
from tryouts.study.preparation import Prepared
from tryouts.support.arrays import Id, not_in
from tryouts.theory.guarantees import Conditions


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A team in the engine's terms, kept so that its costly extras can wait to be asked for."""

    solution: Solution
    setup: Setup
    goal: Goal
    method_name: str
    units: Units
    notes: tuple[Note, ...]
    sample: CandidateSet | None = None
    """A fair one of all the candidates. A stream has none."""
    luck: Luck = field(default_factory=Luck)
    account: Account | None = None
    conditions: Conditions | None = None
    """Those of the paper's theorems, where they can apply."""
    current: CandidateSet | None = None
    """Those of today's team who are still candidates."""
    first: TeamRecord | None = None
    """For the answer to a further question, the team that it was asked of."""
    among: str | None = None
    ignores_dependence: bool = False
    doubts_gaps: bool = False
    on_shared_tasks: float | None = None

    @classmethod
    def of(cls, prepared: Prepared, solution: Solution, method: Method, goal: Goal) -> Self:
        ranking, setup, facts = method.ranking, method.setup, prepared.data.facts
        notes = [*prepared.notes, *ranking.summary.notes(ranking.most), *setup.rules.notes]
        if prepared.units.counts_any_success and facts.account and len(solution.team) > 1:
            notes.append(remarks.NEEDS_A_CHECK)
        return cls(
            solution=solution,
            setup=setup,
            goal=goal,
            method_name=method.name,
            units=prepared.units,
            notes=(*notes, *remarks.on_team(solution, setup, goal, prepared.units)),
            sample=prepared.sample,
            luck=prepared.luck,
            account=facts.account,
            current=_current(prepared, setup.rules.current),
            ignores_dependence=ignored_dependence(prepared.data, setup.model.objective) is not None,
            doubts_gaps=any(one.code in GAPS_IN_DOUBT for one in prepared.notes),
        )

    @cached_property
    def record(self) -> TeamRecord:
        solution, model = self.solution, self.setup.model
        guarantee, theorem = self._guarantee()
        is_reflected = model.orientation.is_reflected
        value = float(model.shown_value(solution.members, solution.value))
        budget = self.goal.stated_budget(solution)
        bound = solution.bound if budget == solution.budget else None
        if bound is not None and is_reflected:
            bound = min(model.orientation.shown(bound), value)
        today = self.setup.rules.current
        team = TeamRecord(
            items=solution.items,
            cost=float(solution.cost),
            budget=budget,
            value=value,
            upper_bound=None if is_reflected else bound,
            guarantee=guarantee,
            theorem=theorem,
            approximate=not solution.appraisal.exact,
            objective=str(model.objective),
            method=self.method_name,
            estimator=model.estimator,
            shrinkage=self.luck.in_words,
            warnings=texts(self.notes),
            columns=None if self.account is None else self.account.columns,
            bound=bound,
            lower_is_better=is_reflected,
            joins=None if today is None else not_in(solution.items, today),
            leaves=None if today is None else not_in(sorted(today, key=id_key), solution.items),
            gain=self._gain(value),
            target=self.goal.stated_target,
            least_cost=solution.least_cost,
            optimal=solution.is_optimal and not self.doubts_gaps,
            notes=list(self.notes),
            context=self._context(),
            _figures=self,
        )
        if (first := self.first) is None or today is not None:
            return team
        joins, leaves = not_in(team.items, first.items), not_in(first.items, team.items)
        return replace(team, joins=joins, leaves=leaves, gain=0.0 - shortfall(team, first))

    @cached_property
    def members(self) -> list[Member]:
        return members.members(self.solution, self.setup)

    @cached_property
    def near_misses(self) -> list[Member]:
        return members.near_misses(self.solution, self.setup)

    @cached_property
    def seats(self) -> dict[Id, int]:
        seated = self.solution.members
        return dict(zip(seated.ids.tolist(), self.setup.seats(seated).tolist(), strict=True))

    def _guarantee(self) -> tuple[float | None, int | None]:
        solution = self.solution
        factor, theorem = (None, None) if self.conditions is None else self.conditions.best()
        # Where Algorithm 1 ran on rough scores, the bound must show that its factor is met.
        is_shown = solution.bound is not None and solution.value >= (factor or 0) * solution.bound
        return (factor, theorem) if solution.shortlist.digest is None or is_shown else (None, None)

    def _gain(self, value: float) -> float | None:
        """None if too few of today's team are left to have a result."""
        orientation = self.setup.model.orientation
        if self.current is None or len(self.current) < orientation.places:
            return None
        before = self.setup.model.shown_value(self.setup.seated(self.current))
        return before - value if orientation.is_reflected else value - before

    def _context(self) -> Context:
        method, model = self.setup.method, self.setup.model
        scenarios = self.solution.members.scenarios
        return Context(
            goal=self.goal,
            rules=self.setup.rules,
            units=self.units,
            account=self.account,
            verdict=self._verdict(),
            luck=self.luck,
            among=self.among,
            on_shared_tasks=self.on_shared_tasks,
            rests_on_scores=method.guaranteed and not method.optimises,
            is_additive=model.objective.is_additive,
            is_independent=model.independent,
            omits_zeros=scenarios is not None and scenarios.missing == "zero",
        )

    def _verdict(self) -> Verdict:
        solution = self.solution
        if self.doubts_gaps:
            return Verdict.GAPS_IN_DOUBT
        if self.ignores_dependence:
            return Verdict.MODEL_IN_DOUBT
        if solution.is_optimal:
            return Verdict.PROVED
        if solution.bound is not None or solution.least_cost is not None:
            return Verdict.BOUNDED
        return Verdict.UNBOUNDED if self.setup.method.optimises else Verdict.UNTESTED


def _current(prepared: Prepared, items: tuple[Id, ...] | None) -> CandidateSet | None:
    if items is None:
        return None
    parts = prepared.shards.collect(lambda part: part.take(part.positions(items)))
    return CandidateSet.concatenate(parts).in_id_order()
