"""The good teams near an answer that take in an outsider, from quick searches among its rivals."""

from collections.abc import Iterator
from dataclasses import replace

from tryouts.constraints.linear import newcomers
from tryouts.data.shards import InMemory
from tryouts.goals.goal import Goal
from tryouts.ranking.ranking import Ranking
from tryouts.search.base import Method, Setup, Solution
from tryouts.search.optimiser import Auto
from tryouts.support.arrays import Id, not_in
from tryouts.support.progress import Stop

_RIVALS, _MOST_SWAPS = 40, 5


def swaps(setup: Setup, goal: Goal, team: Solution, near: list[Id]) -> list[tuple[Id, Solution]]:
    """Each with its outsider; from the one that the goal ranks first."""
    if not near:
        return []
    quick = replace(setup, method=Auto, limits=setup.limits.hurried())
    rivals = team.rivals(_RIVALS + len(team.team), also=team.shortlist.candidates.positions(near))
    method = Auto(quick, Ranking(InMemory([rivals]), 0.0, cap=goal.budget))
    found = dict(_runners_up(method, goal, team))
    for item in not_in(near, list(found))[: _MOST_SWAPS - len(found)]:
        if one := goal.seek(method, Stop(), rules=setup.rules.adding(include=[item])).solution:
            found[item] = one
    distinct = {frozenset(one.items): (item, one) for item, one in reversed(found.items())}
    return sorted(distinct.values(), key=lambda pair: goal.rank(pair[1]))


def _runners_up(method: Method, goal: Goal, team: Solution) -> Iterator[tuple[Id, Solution]]:
    """In turn, the best team with someone not yet seen.

    The near misses only fill up the list. They come from a relaxation, which can overlook these.
    """
    seen = list(team.items)
    for _ in range(_MOST_SWAPS):
        rules = method.setup.rules.adding(newcomers("a swap", seen, low=1))
        found = goal.seek(method, Stop(), rules=rules).solution
        if found is None or not not_in(team.items, found.items):  # An idle extra is no swap.
            return
        new = not_in(found.items, seen)
        yield new[0], found
        seen += new
