"""The members of a team, and those who just missed it."""

import numpy as np

from tryouts.ranking.scored import ranked
from tryouts.results.teams import Member
from tryouts.search.base import Setup, Solution
from tryouts.support import money
from tryouts.support.arrays import Floats, Ints

_NEAR_MISSES = 5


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
