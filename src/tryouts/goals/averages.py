"""The team that someone would pick by averages alone, as a baseline."""

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.ranking import tsg
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.base import Setup

_LEAST_COST = 1e-200
"""It stands in for a cost of 0, and the largest value divided by it is still finite."""


def by_averages(shards: Shards[CandidateSet], setup: Setup, budget: float) -> CandidateSet:
    """Take the best raw means for their cost while they fit. Of the rules it heeds `exclude`."""
    raw, rules = setup.model.raw, setup.rules

    def rate(part: CandidateSet) -> Scored:
        rates = raw.means(part) / np.maximum(part.costs, _LEAST_COST)
        return Scored(part, rates, rules.allowed(part, budget))

    return tsg.two_sets(Ranking(shards.map(rate), budget))[0].candidates
