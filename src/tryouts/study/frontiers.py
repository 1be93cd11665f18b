"""The best worth over a range of budgets."""

from collections.abc import Sequence
from dataclasses import replace

from tryouts.errors import OptionError
from tryouts.goals.budget import BestForBudget
from tryouts.goals.frontier import frontier, spaced
from tryouts.messages import note, texts
from tryouts.results.frontiers import FrontierRecord, Step
from tryouts.results.teams import TeamRecord
from tryouts.search.optimiser import Auto
from tryouts.study.choice import Choice
from tryouts.study.study import Study
from tryouts.support import money
from tryouts.support.arrays import Id, not_in

_BUDGETS = 8
"""Around a team, there are so many steps, from half its budget to half as much again."""


def teams_along(
    study: Study, budgets: Sequence[float], starts: Sequence[Sequence[Id]] = ()
) -> list[TeamRecord]:
    """One for each budget at which the rules can be met, from the lowest."""
    if not study.setup.method.optimises:
        raise OptionError(
            f"A frontier needs bounds, so it takes auto or exact; got {study.setup.method.name}.",
            code="unsupported",
        )
    if not budgets:
        raise OptionError("A frontier needs at least one budget; got none.", code="missing_setting")
    stop, method = study.clock(), study.method_for(BestForBudget(max(budgets)))
    return [
        Choice.of(study.prepared, one, method, BestForBudget(one.budget)).record
        for one in frontier(method, sorted(set(budgets)), stop, starts)
    ]


def trace(
    study: Study, budgets: Sequence[float], starts: Sequence[Sequence[Id]] = ()
) -> FrontierRecord:
    teams = teams_along(study, budgets, starts)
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
    notes = list(dict.fromkeys(one for team in teams for one in team.notes))
    if len(teams) < len(set(budgets)):
        text = f"The rules cannot be met at the budgets below {money.show(teams[0].budget)}."
        notes.append(note(text, code="budgets_left_out"))
    last = teams[-1]
    return FrontierRecord(
        steps=steps,
        objective=last.objective,
        method=last.method,
        shrinkage=last.shrinkage,
        warnings=texts(notes),
        lower_is_better=last.lower_is_better,
        notes=notes,
        units=study.prepared.units,
    )


def around(study: Study, choice: Choice) -> FrontierRecord:
    """For the report's chart."""
    quick = replace(study, setup=replace(study.setup, method=Auto), time_limit=None)
    own = choice.goal.spend(choice.record.cost)
    even = spaced(own / 2, own * 1.5, _BUDGETS + 1)
    if (study.prepared.sample.costs == 1).all():  # Half a head buys nothing.
        even = [float(round(budget)) for budget in spaced(1, 2 * own + 1, _BUDGETS)]
    others = [float(f"{budget:.3g}") for budget in even if abs(budget - own) > own / 100]
    return trace(quick, [*others, own], starts=[choice.solution.items])
