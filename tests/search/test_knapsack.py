"""The knapsack of a given count, and the teams that it finds."""

from itertools import combinations

import numpy as np
import pytest
from sweeps import some

import tryouts
from tryouts.search.knapsack import knapsack_of_count


@pytest.mark.parametrize("seed", range(40))
def test_no_choice_of_as_many_gains_more_for_no_more_cost(seed):
    rng = np.random.default_rng(seed)
    gains, costs, room, count = rng.random(9), rng.random(9), 3 * rng.random(), rng.integers(1, 11)
    fitting = [list(c) for c in combinations(range(9), count) if costs[list(c)].sum() <= room]
    chosen = knapsack_of_count(gains, costs, room, count)
    if not fitting:
        assert chosen is None
        return
    assert chosen.tolist() in fitting
    no_dearer = [c for c in fitting if costs[c].sum() <= costs[chosen].sum()]
    assert gains[chosen].sum() == max(gains[c].sum() for c in no_dearer)


@pytest.mark.parametrize("objective", ["sum", "sqrt"])
@pytest.mark.parametrize("seed", some([1, 2, 3], 1))
def test_several_members_give_way_to_cheaper_ones_to_make_room_for_another(objective, seed):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 1.1, 1000)
    candidates = tryouts.Candidates(rng.normal(costs, 0.003)[:, None], costs=costs)
    team = tryouts.select(candidates, budget=39.5, objective=objective, shrinkage="off")
    assert team.cost <= 39.5
    assert team.value >= 0.999 * team.bound
