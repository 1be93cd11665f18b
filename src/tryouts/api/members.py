"""The members of a team, and those who just missed it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from tryouts.ranking.scored import ranked
from tryouts.search.base import Setup, Solution
from tryouts.search.tolerances import EQUAL
from tryouts.support import money
from tryouts.support.arrays import Floats, Id, Ints
from tryouts.views import reasons
from tryouts.views.units import Units

_NEAR_MISSES = 5
_DEAR, _SLIGHT = 0.2, 0.01
"""A poor buy takes at least the first share of what is spent, and adds at most the second."""


@dataclass(frozen=True)
class Member:
    """A candidate in the team, or one who just missed it."""

    item: Id
    cost: float
    observations: int | None
    """None for a candidate given as a distribution."""
    mean: float | None
    """None for a newcomer, who has predictors and no results."""
    adjusted_mean: float
    """After shrinkage and weights by age; without them, the same as `mean`."""
    score: float
    adds: float
    """How much worse the team would be without a member, or better with an outsider on top."""
    slot: str | None = None
    """The slot that a member fills, as it was written but without count or weight."""
    attributes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The candidate's cells in the columns that rules name."""


def members(solution: Solution, setup: Setup) -> list[Member]:
    if not len(solution.team):
        return []
    losses = setup.model.worth(solution.members).losses(np.arange(len(solution.team)))
    if len(losses) == setup.model.orientation.places:  # Without any one, there is no result at all.
        losses = np.full(len(losses), np.inf)
    slots = setup.rules.lineup.slots
    names = [slots[at].name for at in setup.seats(solution.members)] if slots else None
    found = _described(solution, setup, solution.team, adds=losses, slots=names)
    return sorted(found, key=lambda member: -float(f"{member.adds:.10g}"))


def near_misses(solution: Solution, setup: Setup) -> list[Member]:
    listed, team = solution.shortlist.candidates, solution.team
    outsiders = np.setdiff1d(np.flatnonzero(solution.shortlist.allowed), team)
    near = ranked(solution.nearness, listed.ids, outsiders, _NEAR_MISSES)
    if not len(near):
        return []
    worth = setup.model.worth(listed.take(np.concatenate([team, near])))
    gains = worth.gains(worth.state(np.arange(len(team))), len(team) + np.arange(len(near)))
    return _described(solution, setup, near, adds=gains)


def _described(
    solution: Solution, setup: Setup, at: Ints, *, adds: Floats, slots: list[str] | None = None
) -> list[Member]:
    model, listed = setup.model, solution.shortlist.take(at)
    some, named = listed.candidates, setup.rules.columns
    copies = money.replicas(some.costs, solution.budget)
    # For a target, the shortlist was scored before the budget was known.
    are_exact = solution.least_cost is None and listed.digest is None
    scores = listed.scores if are_exact else model.scores(some, solution.budget)
    figures = {
        "item": some.ids,
        "cost": some.costs,
        "observations": model.counts(some),
        "mean": np.where(model.counts(some) == 0, np.array(None), model.raw.means(some)),
        "adjusted_mean": model.means(some),
        "score": model.orientation.shown_scores(scores, copies),
        "adds": adds,
    }
    rows = zip(*(column.tolist() for column in figures.values()), strict=True)
    return [
        Member(
            **dict(zip(figures, row, strict=True)),
            slot=slots[place] if slots else None,
            attributes={name: some.attributes[name][place] for name in named},
        )
        for place, row in enumerate(rows)
    ]


def poor_buys(solution: Solution, setup: Setup, units: Units) -> list[str]:
    """A note on members who could leave, take much of the money, and add almost nothing."""
    team, everyone = solution.members, np.arange(len(solution.team))
    dear = (team.costs >= _DEAR * float(solution.cost)) & (team.costs > 0)
    if len(team) < 2 or setup.rules.lineup or not dear.any():
        return []
    constraints = setup.rules.constraints(team, None)
    worth, rest = setup.model.worth(team), everyone
    for at in sorted(np.flatnonzero(dear), key=lambda at: -team.costs[at]):
        fewer = rest[rest != at]
        is_slight = solution.value - worth.value(fewer) <= _SLIGHT * solution.magnitude
        if is_slight and constraints.allows(fewer):
            rest = fewer
    poor = team.take(np.setdiff1d(everyone, rest))
    loss = solution.value - worth.value(rest) if len(poor) else 0.0
    if loss <= EQUAL * solution.magnitude:
        return []
    spent, share = money.total(poor.costs), loss / solution.magnitude
    items = poor.ids.tolist()
    return [reasons.poor_buy(items, spent=spent, of=solution.cost, share=share, units=units)]


def as_columns(
    group: Sequence[Member],
    last: Mapping[str, list[Any]] | None = None,
    reserved: Sequence[str] = (),
) -> dict[str, list[Any]]:
    """For a frame or CSV: the figures, then `last`, then the slot and attributes if in use."""
    names = [one.name for one in fields(Member) if one.name not in ("slot", "attributes")]
    columns = {name: [getattr(member, name) for member in group] for name in names} | dict(
        last or {}
    )
    if any(member.slot for member in group):
        columns["slot"] = [member.slot for member in group]
    for name in group[0].attributes if group else ():
        title = f"attributes.{name}" if name in columns or name in reserved else name
        columns[title] = [member.attributes[name] for member in group]
    return columns
