"""A study reads and fits once, and then answers many questions."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tryouts.api.forecasts import RESAMPLES, Forecast
from tryouts.api.inquiry import Inquiry
from tryouts.api.options import Options
from tryouts.api.preparation import prepare
from tryouts.api.team import Basis, Team, describe
from tryouts.constraints.catalogue import Catalogue
from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet
from tryouts.data.shards import Shards
from tryouts.errors import OptionError
from tryouts.goals.frontier import frontier
from tryouts.goals.goal import Goal
from tryouts.goals.scale import enough_for_everyone, ranking_for
from tryouts.inference.delivery import paired_worth
from tryouts.models.choice import ignored_dependence
from tryouts.ranking import tsg
from tryouts.ranking.buffer import Seen
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.base import Method, Setup, Solution
from tryouts.search.methods import method_named
from tryouts.search.tolerances import ROUNDING
from tryouts.search.work import WorkLimits
from tryouts.support.arrays import SUMMATION, Id
from tryouts.support.progress import Listener, Stop, never, sent_to
from tryouts.tables.attributes import TableNumbers
from tryouts.theory.guarantees import Conditions
from tryouts.views import sentences
from tryouts.views.units import Units


@dataclass(frozen=True, kw_only=True)
class Study:
    """It is frozen: `replace` gives one with other rules or another method, and fits nothing."""

    data: DataSet
    shards: Shards[CandidateSet]
    """The candidates as the objective takes them."""
    catalogue: Catalogue
    sample: CandidateSet
    setup: Setup
    shrinkage: str
    """What was done about luck, in a line."""
    notes: tuple[str, ...]
    units: Units
    time_limit: float | None = None
    stop: Callable[[], bool] = never
    """Once it is true, a search returns the best so far, and other work raises `Stopped`."""
    progress: Listener | None = None

    @classmethod
    def of(
        cls,
        data: DataSet,
        options: Options,
        *,
        stop: Callable[[], bool] = never,
        progress: Listener | None = None,
        limits: WorkLimits | None = None,
    ) -> Self:
        objective, method = options.valuation(), method_named(options.method)
        rules = options.parsed_rules(objective)
        if method.needs_memory and data.whole is None:
            raise OptionError(
                f"The method {method.name} needs every candidate in memory. Use auto or tsg."
            )
        with sent_to(progress):
            shards, model, sample, shrinkage, notes = prepare(data, options)
        return cls(
            data=data,
            shards=shards,
            catalogue=catalogue_of(data, shards),
            sample=sample,
            setup=Setup(method, model, rules, limits or WorkLimits()),
            shrinkage=shrinkage,
            notes=tuple(notes),
            units=Units.of(data.facts, objective, sample),
            time_limit=options.time_limit,
            stop=stop,
            progress=progress,
        )

    def inquiry(self, team: Team) -> Inquiry:
        """For more questions about a team of this study, which heed its `stop` and `progress`."""
        return replace(team._basis.asked("Another question"), study=self)

    def best(
        self, budget: float | None, *, target: float | None = None, scores: Any = None
    ) -> Team:
        """The best team for the budget, or the cheapest for a target, with the budget as a cap.

        `scores` are the user's own, to take the place of test scores.
        """
        with sent_to(self.progress):
            stop, goal = self.clock(), self._goal(budget, target)
            inquiry = Inquiry.of(self, goal, stop, scores)
            notes = inquiry.price_of_locks(stop, scores)
        method, is_plain = inquiry.method, scores is None and target is None
        team = self.described(
            inquiry.solution, method, goal, conditions=_conditions(method) if is_plain else None
        )
        basis = replace(team._basis, inquiry=inquiry)
        return self._with_real_worth(replace(team, warnings=team.warnings + notes, _basis=basis))

    def _with_real_worth(self, team: Team) -> Team:
        """Where results move together: with what the team scores on the table's own tasks."""
        likely = ignored_dependence(self.data.facts, self.setup.model.objective)
        if likely is None or likely.crossing is None:
            return team
        members = team._basis.solution.members
        if (real := paired_worth(members, likely.crossing, self.setup.model.objective)) is None:
            return team
        dependence, *others = team.warnings
        notes = [dependence, sentences.on_shared_tasks(real, team.value, self.units), *others]
        return replace(team, warnings=notes, _basis=replace(team._basis, on_shared_tasks=real))

    def frontier(
        self, budgets: Sequence[float], *, starts: Sequence[Sequence[Id]] = ()
    ) -> list[Team]:
        """A team for each budget at which the rules can be met, from the lowest."""
        if not self.setup.method.optimises:
            raise OptionError(
                f"A frontier needs bounds, so it takes auto or exact; got {self.setup.method.name}."
            )
        if not budgets:
            raise OptionError("A frontier needs at least one budget; got none.")
        with sent_to(self.progress):
            stop, method = self.clock(), self.method_for(Goal(max(budgets)))
            found = frontier(method, sorted(set(budgets)), stop, starts)
            return [self.described(one, method, Goal(one.budget)) for one in found]

    def forecast(self, team: Team, *, resamples: int = RESAMPLES) -> Forecast:
        with sent_to(self.progress):
            return team._basis.forecast(resamples, Stop(requested=self.stop))

    def clock(self) -> Stop:
        seconds = math.inf if self.time_limit is None else self.time_limit
        return Stop(time.monotonic() + seconds, self.stop)

    def _goal(self, budget: float | None, target: float | None) -> Goal:
        if target is None:
            assert budget is not None
            return Goal(budget)
        if not self.setup.method.optimises:
            raise OptionError(
                f"A target needs bounds, so it takes auto or exact; got {self.setup.method.name}."
            )
        orientation = self.setup.model.orientation
        rounding = ROUNDING / 2 * abs(target) + SUMMATION * (abs(orientation.origin) + (not target))
        cap = enough_for_everyone(self.shards) if budget is None else budget
        return Goal(cap, orientation.shown(target) - rounding, target, has_cap=budget is not None)

    def method_for(self, goal: Goal, scores: Any = None) -> Method:
        setup = replace(self.setup, rules=self.setup.rules.located(self.catalogue, goal.budget))
        if scores is not None:
            ranking = self._ranked_by(scores, goal.budget)
        elif goal.target is not None:
            ranking = ranking_for(self.shards, setup, target=goal.target, cap=goal.budget)
        else:
            ranking = setup.ranking(self.shards, goal.budget)
        return setup.method(setup, ranking)

    def _ranked_by(self, scores: Any, budget: float) -> Ranking:
        whole, rules = self.data.whole, self.setup.rules
        whole = whole if whole is None or self.setup.model.posterior else whole.tried()
        if not self.setup.method.takes_scores or whole is None:
            raise OptionError('Your own scores are for method="tsg", on candidates in memory.')
        own = validation.as_floats(validation.per_candidate(scores, whole.ids, "a score"))
        if own.ndim != 1 or np.isnan(own).any():
            raise OptionError("Each score must be one number; got NaN or a list among them.")
        if self.setup.model.objective.lower_is_better:
            raise OptionError("Your own scores rank from the highest, so lower cannot be better.")
        scored = self.shards.map(lambda part: Scored(part, own, rules.allowed(part, budget)))
        return Ranking(scored, budget)

    def described(
        self, solution: Solution, method: Method, goal: Goal, conditions: Conditions | None = None
    ) -> Team:
        ranking, rules = method.ranking, method.setup.rules
        dependence = ignored_dependence(self.data.facts, method.setup.model.objective)
        return describe(
            Basis(
                solution,
                method.setup,
                goal,
                self.sample,
                units=self.units,
                ignores_dependence=dependence is not None,
            ),
            conditions=conditions,
            current=self._current(method),
            notes=[*self.notes, *ranking.summary.notes(ranking.most), *rules.notes],
            shrinkage=self.shrinkage,
            columns=self.data.facts.columns,
        )

    def _current(self, method: Method) -> CandidateSet | None:
        """Those of today's team who are still candidates."""
        if (items := method.setup.rules.current) is None:
            return None
        parts = self.shards.collect(lambda part: part.take(part.positions(items)))
        return CandidateSet.concatenate(parts).in_id_order()


def catalogue_of(data: DataSet, shards: Shards[CandidateSet]) -> Catalogue:
    """Of those in the `shards`, who lack any newcomers that could not be predicted."""
    facts = data.facts
    if data.whole is not None and data.whole.traits:
        kept = {item for ids in shards.collect(lambda part: part.ids.tolist()) for item in ids}
        facts = replace(facts, untried=facts.untried | (set(data.whole.ids) - kept))
    return Catalogue(shards, facts, TableNumbers(facts.decimal))


def _conditions(method: Method) -> Conditions | None:
    setup, ranking = method.setup, method.ranking
    if not method.guaranteed or setup.rules.restrict:
        return None
    seen = Seen.of(ranking.summary)
    return tsg.conditions(setup.model, head=ranking.head, seen=seen, budget=ranking.budget)
