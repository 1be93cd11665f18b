import math

import naive
import numpy as np
import pytest

import tryouts
from tryouts import Candidates, theory


def test_figures_that_the_paper_states():
    assert 1 / theory.theorem1() == pytest.approx(17.8, abs=0.05)
    assert theory.theorem2(beta=0) == pytest.approx((1 - 1 / math.e) / (5 - 1 / math.e))
    assert theory.theorem3(curvature=0, relative_cost=1.3, epsilon=0.1) == pytest.approx(
        0.9 * 5 / 17
    )
    assert theory.theorem4(beta=0.1, curvature=0, epsilon=0.1) == pytest.approx(0.9 * 0.8)
    # By hand: q = 5 * 1.5; and 0.5 * 0.75 * (1 - exp(-1/3)) / 0.5.
    assert theory.theorem2(beta=0.25) == pytest.approx(0.63212 / 8.13212, rel=1e-5)
    assert theory.theorem4(beta=0.25, curvature=0.5) == pytest.approx(0.212602, rel=1e-5)


def test_edges():
    assert theory.theorem2(beta=0.5) == theory.theorem4(beta=0.7, curvature=0) == 0
    assert theory.theorem1(epsilon=1) == theory.theorem3(curvature=1, relative_cost=1) == 0
    with pytest.raises(tryouts.OptionError, match="epsilon"):
        theory.theorem1(epsilon=2)


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
def test_guarantees_and_sketches_hold(objective):
    f = naive.OBJECTIVES[objective]
    for seed in range(20):
        rows, costs, budget = naive.instance(seed, objective, most=2)
        budget = max(budget, 7)
        costs = [[c, 2 + c / 10, c * (i > 0)][seed // 4 % 3] for i, c in enumerate(costs)]
        candidates = Candidates(rows, costs)
        worths = {t: naive.expectation(f, [rows[i] for i in t]) for t in naive.teams(len(rows))}
        team = tryouts.select(candidates, budget=budget, objective=objective, method="tsg")
        assert team.value >= team.guarantee * naive.optimum(worths.get, costs, budget) * (1 - 1e-9)
        scores = tryouts.scores(candidates, budget=budget, objective=objective)
        for group in (list(t) for t in list(worths)[::5] if all(costs[i] for i in t)):
            curvature = 0 if objective == "sum" else 1
            low, high = theory.sketch(
                scores[group], np.take(costs, group), budget=budget, curvature=curvature
            )
            assert low * (1 - 1e-6) <= worths[tuple(group)] <= high * (1 + 1e-6)


@pytest.mark.parametrize(
    ("objective", "costs", "theorem"),
    [("max", [1, 9, 5], 1), ("max", [4, 4, 4], 2), ("sum", [1, 9, 5], 3), ("sum", [4, 4, 4], 4)],
)
def test_the_result_names_its_theorem(objective, costs, theorem):
    team = tryouts.select(Candidates([[1]] * 3, costs), budget=10, objective=objective)
    assert team.theorem == theorem
