"""A ranking for a target, where no budget says how many copies a score should count."""

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.ranking import tsg
from tryouts.ranking.ranking import Ranking
from tryouts.search.base import Setup

_GROWTH = 8
"""Each try is a pass over the candidates, and a budget so many times too high does little harm."""


def enough_for_everyone(shards: Shards[CandidateSet]) -> float:
    return float(f"{2 * sum(shards.collect(lambda part: float(part.costs.sum()))):.1g}")


def ranking_for(
    shards: Shards[CandidateSet], setup: Setup, *, target: float, cap: float
) -> Ranking:
    """Scored at a budget where Algorithm 1 reaches the target, if scores choose the shortlist."""
    model = setup.model

    def at(budget: float) -> Ranking:
        return setup.ranking(shards, budget, cap)

    if not model.independent or sum(shards.collect(len)) <= setup.limits.whole:
        return at(0.0)
    usual = max(shards.collect(lambda part: float(np.mean(part.costs)) if len(part) else 0.0))
    budget = _GROWTH * usual or cap
    while True:
        ranking = at(min(budget, cap))
        team = tsg.better(tsg.two_sets(ranking), model).candidates
        if budget >= cap or model.value(team) >= target:
            return ranking
        budget *= _GROWTH
