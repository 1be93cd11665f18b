"""Theorems 1-4 and the sketch: their figures, and that they hold against exhaustive search."""

import functools
import math

import naive
import numpy as np
import pytest
from said import refused
from sweeps import some

import tryouts
from tryouts import Candidates, theory


def test_theorem1_is_the_papers_one_in_17_8():
    assert 1 / theory.theorem1() == pytest.approx(17.8, abs=0.05)


def test_theorem2_for_equal_costs_is_the_papers_figure():
    assert theory.theorem2(beta=0) == pytest.approx((1 - 1 / math.e) / (5 - 1 / math.e))


def test_theorem2_worked_out():
    p, q = 0.63212, 5 * 1.5
    assert theory.theorem2(beta=0.25) == pytest.approx(p / (p + q), rel=1e-5)


def test_theorem3_for_a_sum_is_the_papers_five_in_17():
    factor = theory.theorem3(curvature=0, relative_cost=1.3, epsilon=0.1)
    assert factor == pytest.approx(0.9 * 5 / 17)


def test_theorem4_for_a_sum_loses_twice_beta():
    assert theory.theorem4(beta=0.1, curvature=0, epsilon=0.1) == pytest.approx(0.9 * 0.8)


def test_theorem4_worked_out():
    expected = 0.5 * 0.75 * (1 - math.exp(-1 / 3)) / 0.5
    assert theory.theorem4(beta=0.25, curvature=0.5) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("theorem", "terms"),
    [
        pytest.param(theory.theorem1, {"epsilon": 1}, id="1-with-no-accuracy"),
        pytest.param(theory.theorem2, {"beta": 0.5}, id="2-at-half-the-budget"),
        pytest.param(theory.theorem3, {"curvature": 1, "relative_cost": 1}, id="3-fully-curved"),
        pytest.param(theory.theorem4, {"beta": 0.7, "curvature": 0}, id="4-past-half-the-budget"),
    ],
)
def test_where_a_theorem_promises_nothing(theorem, terms):
    assert theorem(**terms) == 0


def test_an_accuracy_above_1_is_refused():
    with refused("bad_value", "epsilon", kind=tryouts.OptionError):
        theory.theorem1(epsilon=2)


@functools.cache
def instance(seed, objective):
    """Candidates, costs, a budget and every team's worth. Each four seeds share a kind of cost."""
    rows, costs, budget = naive.instance(seed, objective, most=2)
    spread_out, nearly_equal, one_free = costs, [2 + cost / 10 for cost in costs], [0, *costs[1:]]
    costs = (spread_out, nearly_equal, one_free)[seed // 4 % 3]
    f = naive.OBJECTIVES[objective]
    worths = {t: naive.expectation(f, [rows[i] for i in t]) for t in naive.teams(len(rows))}
    return Candidates(rows, costs), costs, max(budget, 7), worths


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
def test_the_papers_team_reaches_its_guarantee(objective):
    for seed in some(range(20), 6):
        candidates, costs, budget, worths = instance(seed, objective)
        best = naive.optimum(worths.get, costs, budget)
        team = tryouts.select(candidates, budget=budget, objective=objective, method="tsg")
        assert team.value >= team.guarantee * best * (1 - 1e-9)


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
def test_the_sketch_brackets_a_groups_worth(objective):
    curvature = 0 if objective == "sum" else 1
    for seed in some(range(20), 6):
        candidates, costs, budget, worths = instance(seed, objective)
        scores = tryouts.scores(candidates, budget=budget, objective=objective)
        paid_groups = [group for group in list(worths)[::5] if all(costs[i] for i in group)]
        for group in paid_groups:
            rows = list(group)
            low, high = theory.sketch(
                scores[rows], np.take(costs, rows), budget=budget, curvature=curvature
            )
            assert low * (1 - 1e-6) <= worths[group] <= high * (1 + 1e-6)


@pytest.mark.parametrize(
    ("objective", "costs", "theorem"),
    [
        pytest.param("max", [1, 9, 5], 1, id="nothing-known"),
        pytest.param("max", [4, 4, 4], 2, id="regular-costs"),
        pytest.param("sum", [1, 9, 5], 3, id="known-curvature"),
        pytest.param("sum", [4, 4, 4], 4, id="both"),
    ],
)
def test_a_team_names_its_strongest_theorem(objective, costs, theorem):
    team = tryouts.select(Candidates([[1]] * 3, costs), budget=10, objective=objective)
    assert team.theorem == theorem
