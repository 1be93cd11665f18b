"""The answer: a team, what it is worth, and how sure that is."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tryouts.api.answers import Answers
from tryouts.api.forecasts import RESAMPLES, Forecast, summarise
from tryouts.api.members import Member, as_columns, members, near_misses, poor_buys
from tryouts.api.results import Columns, Result, public_fields
from tryouts.data.candidates import CandidateSet, id_key
from tryouts.errors import OptionError, TryoutsWarning, check_count
from tryouts.goals.goal import Goal
from tryouts.goals.swaps import swaps
from tryouts.inference.forecast import forecast
from tryouts.search.base import Setup, Solution
from tryouts.support.arrays import Id, not_in
from tryouts.support.progress import Stop
from tryouts.support.saving import check_target, save
from tryouts.support.text import finite
from tryouts.theory.guarantees import Conditions
from tryouts.views import answers, charts, sentences, terminal
from tryouts.views.lineups import Swap
from tryouts.views.tables import Part
from tryouts.views.units import Units

if TYPE_CHECKING:
    from tryouts.api.backtests import Backtest
    from tryouts.api.inquiry import Inquiry
    from tryouts.api.questions import Alternatives, Why

_MOST_PICKLED_VALUES = 1_000_000


@dataclass(frozen=True)
class Basis:
    """What a team keeps, so that its costly extras can wait until they are asked for."""

    solution: Solution
    setup: Setup
    goal: Goal
    sample: CandidateSet | None
    """A fair one of all the candidates. A stream has none."""
    inquiry: "Inquiry | None" = None
    """For the next questions. Only a team from `select` has one."""
    units: Units = field(default_factory=Units)
    among: str | None = None
    """For the answer to a further question, the teams of which it is the best: "with ana"."""
    ignores_dependence: bool = False
    """Results were seen to move together, and were taken as independent all the same."""
    on_shared_tasks: float | None = None
    """In that case, the team's worth with the results paired as they are in the table."""

    def __getstate__(self) -> dict[str, Any]:
        """A pickle does not take a large table along, nor one on a disk or a cluster."""
        whole = self.inquiry.study.data.whole if self.inquiry else None
        is_small = whole is not None and len(whole.outcomes.values) <= _MOST_PICKLED_VALUES
        return vars(self) | {"inquiry": self.inquiry if is_small else None}

    def forecast(self, resamples: int, stop: Stop) -> Forecast:
        if self.sample is None:
            raise OptionError("A forecast needs the candidates that a stream drops. Use select.")
        count, target = check_count("resamples", resamples, 2), self.goal.target
        outlook = forecast(
            self.solution, self.setup, sample=self.sample, resamples=count, stop=stop
        )
        worths = self.setup.model.orientation.shown(outlook.worths)  # It is its own inverse.
        chance = None if target is None else float((worths >= target).mean())
        found = summarise(
            outlook, chance=chance, locked=list(self.setup.rules.include), units=self.units
        )
        return replace(
            found, warnings=[sentences.OVERSTATED] * self.ignores_dependence + found.warnings
        )

    def asked(self, question: str) -> "Inquiry":
        if not self.setup.method.optimises:
            raise OptionError(
                f"{question} needs rules that the method {self.setup.method.name} cannot honour. "
                "Select with auto or exact."
            )
        if self.inquiry is None:
            raise OptionError(
                f"{question} is for the team that select returned, with its candidates at hand; "
                "this one was derived from another, or unpickled without them. Select again."
            )
        return self.inquiry


@dataclass(frozen=True)
class Team(Result):
    """What `select` returns. Values and bounds are under the fitted model.

    Its frame has a row for each member.
    """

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
    _basis: Basis = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        assert self.cost <= self.budget
        sign = -1 if self.lower_is_better else 1
        assert self.bound is None or sign * self.value <= sign * self.bound

    @property
    def optimal(self) -> bool:
        """`bound` is within a relative 1e-4 of `value`; for a target, `least_cost` of `cost`."""
        return self._basis.solution.is_optimal

    @cached_property
    def members(self) -> list[Member]:
        """The team, from the member who adds most."""
        return members(self._basis.solution, self._basis.setup)

    @cached_property
    def near_misses(self) -> list[Member]:
        """The outsiders who came nearest, from the nearest."""
        return near_misses(self._basis.solution, self._basis.setup)

    def forecast(self, *, resamples: int = RESAMPLES) -> Forecast:
        """What to expect on new results, and which picks are safe. It takes a few seconds."""
        return self._basis.forecast(resamples, Stop())

    def alternatives(self, count: int, *, differ: int = 1, exposure: float = 1.0) -> "Alternatives":
        """The next `count` teams, best first; for a target, cheapest first.

        Against each earlier team, each has at least `differ` new members. No one who is not locked
        in stands in more than the share `exposure` of all the teams, this one too, rounded up.
        Unless `current` was given, their `joins`, `leaves` and `gain` are against this team.
        """
        inquiry = self._basis.asked("Finding alternatives")
        found = inquiry.alternatives(self, count, differ=differ, exposure=exposure)
        for note in found.warnings:
            warnings.warn(note, TryoutsWarning, stacklevel=2)
        return found

    def why(self, item: Id) -> "Why":
        """The best team with this outsider in, or this member out, and the price that decides."""
        return self._basis.asked("Asking why").why(self, item)

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        alternatives: Sequence["Team"] | None = None,
        why: Sequence["Why"] = (),
        backtest: "Backtest | None" = None,
    ) -> None:
        """Write the page of `--report`: a brief to hand on, with charts and a forecast.

        It also shows whichever answers it is given, from `alternatives`, `why` and `backtest`.
        """
        from tryouts.api.reporting import checked, report  # It builds on teams.

        check_target(path)
        save(path, report(checked(self, alternatives, why, backtest)).encode())

    @cached_property
    def _swaps(self) -> list[Swap]:
        """The nearest ways to fit in an outsider. `why` is the full search."""
        solution, setup, goal = self._basis.solution, self._basis.setup, self._basis.goal
        items = [one.item for one in self.near_misses]

        def swap(item: Id, found: Solution) -> Swap:
            return Swap(
                joins=[item, *not_in(found.items, [item, *self.items])],
                leaves=not_in(self.items, found.items),
                worth=setup.model.shown_value(found.members, found.value) - self.value,
                cost=float(found.cost - solution.cost),
            )

        return [swap(item, found) for item, found in swaps(setup, goal, solution, items)]

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. An infinite score is None."""
        return public_fields(self) | {
            "optimal": self.optimal,
            "members": [finite(asdict(member)) for member in self.members],
            "near_misses": [finite(asdict(member)) for member in self.near_misses],
        }

    def _cells(self) -> Columns:
        return as_columns(self.members)

    def _parts(self) -> list[Part]:
        return answers.first_screen(Answers(self))

    def _charts(self) -> list[charts.Chart]:
        return charts.field(self)

    def __str__(self) -> str:
        """Without the swaps, which take a search."""
        return "\n".join(terminal.lines(self._with_notes(answers.decision(Answers(self)))))


def describe(
    basis: Basis,
    *,
    conditions: Conditions | None,
    current: CandidateSet | None = None,
    notes: Sequence[str],
    shrinkage: str = "off",
    columns: Mapping[str, Any] | None = None,
) -> Team:
    solution, setup, model = basis.solution, basis.setup, basis.setup.model
    guarantee, theorem = (None, None) if conditions is None else conditions.best()
    # Where Algorithm 1 ran on rough scores, the bound must show that its factor is met.
    is_shown = solution.bound is not None and solution.value >= (guarantee or 0) * solution.bound
    if solution.shortlist.digest is not None and not is_shown:
        guarantee = theorem = None
    approximate = not solution.appraisal.exact
    is_reflected = model.orientation.is_reflected
    value = float(model.shown_value(solution.members, solution.value))
    goal = basis.goal
    budget = goal.budget if goal.has_cap else solution.budget
    bound = solution.bound if budget == solution.budget else None
    if bound is not None and is_reflected:
        bound = min(model.orientation.shown(bound), value)
    today = setup.rules.current
    return Team(
        items=solution.items,
        cost=float(solution.cost),
        budget=budget,
        value=value,
        upper_bound=None if is_reflected else bound,
        guarantee=guarantee,
        theorem=theorem,
        approximate=approximate,
        objective=str(model.objective),
        method=basis.setup.method.name,
        estimator=model.estimator,
        shrinkage=shrinkage,
        warnings=[
            *notes,
            *solution.notes,
            *(poor_buys(solution, setup, basis.units) if goal.target is None else []),
            *[sentences.APPROXIMATE] * approximate,
        ],
        columns=columns,
        bound=bound,
        lower_is_better=is_reflected,
        joins=None if today is None else not_in(solution.items, today),
        leaves=None if today is None else not_in(sorted(today, key=id_key), solution.items),
        gain=None if current is None else _gain(value, current, setup),
        target=goal.stated,
        least_cost=solution.least_cost,
        _basis=basis,
    )


def _gain(value: float, current: CandidateSet, setup: Setup) -> float | None:
    """None if too few of today's team are left to have a result."""
    if len(current) < setup.model.orientation.places:
        return None
    before = setup.model.shown_value(setup.seated(current))
    return before - value if setup.model.orientation.is_reflected else value - before
