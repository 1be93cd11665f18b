"""The best worth over a range of budgets."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Unpack

from tryouts.api.candidates import Candidates, dataset_of
from tryouts.api.options import Options
from tryouts.api.results import Columns, Result, columns_of, public_fields
from tryouts.api.study import Study
from tryouts.api.types import SelectOptions, TableLike
from tryouts.data.dataset import DataSet
from tryouts.data.validation import one_or_several
from tryouts.objectives.specs import ObjectiveLike
from tryouts.support import money
from tryouts.support.arrays import Id, not_in
from tryouts.views import answers, charts
from tryouts.views.tables import Part
from tryouts.views.units import Units


@dataclass(frozen=True)
class Step:
    """The best team at one budget of a frontier."""

    budget: float
    cost: float
    value: float
    upper_bound: float | None
    optimal: bool
    items: list[Id]
    joins: list[Id]
    leaves: list[Id]
    """Who is new since the step before, and who is gone."""
    bound: float | None = None
    """No allowed team is better, whichever way is better."""


@dataclass(frozen=True)
class Frontier(Result):
    """What `frontier` returns. Its frame has a row for each step."""

    steps: list[Step]
    """By rising budget. The value never gets worse."""
    objective: str
    method: str
    shrinkage: str
    warnings: list[str]
    lower_is_better: bool = False
    _units: Units = field(default_factory=Units, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return public_fields(self) | {"steps": list(map(asdict, self.steps))}

    def _cells(self) -> Columns:
        return columns_of(Step, self.steps)

    def _parts(self) -> list[Part]:
        return answers.frontier(self)

    def _charts(self) -> list[charts.Chart]:
        return charts.budgets(self)


def frontier(
    candidates: Candidates | DataSet | TableLike,
    *,
    budgets: Iterable[float],
    objective: ObjectiveLike,
    **options: Unpack[SelectOptions],
) -> Frontier:
    """The best team at each budget, for much less work than a `select` for each.

    The options are those of `select`, with the method "auto" or "exact". Budgets too low to
    meet the rules are left out, with a note.
    """
    checked = Options.of("frontier", {**options, "objective": objective})
    amounts = list(map(money.check_budget, one_or_several(budgets)))
    return trace(Study.of(dataset_of(candidates), checked), amounts)


def trace(study: Study, budgets: Sequence[float], starts: Sequence[Sequence[Id]] = ()) -> Frontier:
    teams = study.frontier(budgets, starts=starts)
    steps = [
        Step(
            budget=team.budget,
            cost=team.cost,
            value=team.value,
            upper_bound=team.upper_bound,
            optimal=team.optimal,
            items=team.items,
            joins=not_in(team.items, before),
            leaves=not_in(before, team.items),
            bound=team.bound,
        )
        for before, team in zip([[], *(team.items for team in teams)], teams, strict=False)
    ]
    notes = list(dict.fromkeys(note for team in teams for note in team.warnings))
    if len(teams) < len(set(budgets)):
        notes.append(f"The rules cannot be met at the budgets below {money.show(teams[0].budget)}.")
    last = teams[-1]
    return Frontier(
        steps, last.objective, last.method, last.shrinkage, notes, last.lower_is_better, study.units
    )
