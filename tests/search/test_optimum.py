"""`auto` and `exact` against exhaustive search."""

import naive
import numpy as np
import pytest
from cases import FORCED_SHORTLIST, KINDS, SEEDS, case, checked_team
from said import noted
from sweeps import some

import tryouts
from tryouts import Candidates
from tryouts.search.work import WorkLimits


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_auto_reaches_the_optimum(objective, kind):
    for seed in some(SEEDS, 2):
        problem = case(seed, objective, kind=kind)
        if team := checked_team(problem):
            assert team.optimal
            assert team.value == pytest.approx(problem.optimum(), rel=1e-6, abs=1e-15)
            if problem.rules or kind != "independent":
                assert team.guarantee is None


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
def test_the_bound_covers_candidates_outside_the_shortlist(objective):
    for seed in some(SEEDS, 2):
        checked_team(case(seed, objective, size=11), limits=FORCED_SHORTLIST)


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
def test_exact_finds_the_optimum_outside_the_shortlist(objective):
    for seed in some(SEEDS, 2):
        problem = case(seed, objective, size=11)
        if team := checked_team(problem, method="exact", limits=FORCED_SHORTLIST):
            assert team.optimal


@pytest.mark.parametrize("objective", ["max", "sqrt", "ces:2", "top:2", "capped:1.5"])
def test_bounds_hold_when_work_and_columns_run_short(objective):
    starved = WorkLimits(exhausting=4e5, first_polish=0, last_polish=0, columns=3)
    for seed in some(SEEDS, 3):
        checked_team(case(seed, objective, size=11, ruled=False), limits=starved)


@pytest.mark.parametrize("objective", ["max", "sqrt", "top:3"])
def test_auto_is_no_worse_than_the_greedy_methods(objective):
    rng = np.random.default_rng(1)
    candidates = Candidates(rng.pareto(2, (1500, 10)), rng.uniform(1, 9, 1500))
    auto, *others = (
        tryouts.select(candidates, budget=20, objective=objective, method=method, shrinkage="off")
        for method in ("auto", "tsg", "celf")
    )
    assert auto.upper_bound >= auto.value >= max(other.value for other in others)
    assert auto.value == tryouts.evaluate(candidates, auto.items, objective=objective)


def test_scores_mislead_across_scenarios_but_auto_is_not_misled():
    matrix = np.vstack([np.tile([1.01, 0, 0, 0, 0], (4, 1)), np.eye(5)[1:]])
    candidates = Candidates.from_matrix(matrix, costs=[1] * 8)
    assert tryouts.select(candidates, budget=4, objective="max").value == pytest.approx(4.01 / 5)


@pytest.mark.parametrize(("missing", "value"), [(None, 3), ("zero", 2), ("drop", 3)])
def test_a_missing_cell_follows_a_stated_rule(missing, value):
    candidates = Candidates.from_matrix([[2, np.nan, 4], [1, 1, 1]], costs=[1, 1], missing=missing)
    team = tryouts.select(candidates, budget=1, objective="max")
    assert team.value == pytest.approx(value)
    assert noted(team, "scenario_gaps", "1 of 6")


@pytest.mark.parametrize("objective", ["sum", "max", "sqrt", "top:2"])
@pytest.mark.parametrize(
    "options",
    [
        pytest.param({}, id="everyone"),
        pytest.param({"method": "exact", "limits": FORCED_SHORTLIST}, id="shortlist"),
    ],
)
def test_a_frontier_is_the_optimum_at_each_budget(objective, options):
    budgets = [0, 2, 4.5, 7, 12]
    for seed in some(SEEDS, 3):
        problem = case(seed, objective, size=9, ruled=seed % 2)
        best = {budget: problem.optimum(budget) for budget in budgets}
        if best[12] is None:
            continue
        teams = problem.study(**options).frontier(budgets)
        assert [team.budget for team in teams] == [b for b in budgets if best[b] is not None]
        assert [team.value for team in teams] == sorted(team.value for team in teams)
        for team in teams:
            assert naive.fits(problem.costs, team.items, team.budget)
            assert problem.allowed(team.items)
            assert team.value == pytest.approx(best[team.budget], rel=1e-4)
            assert team.upper_bound >= best[team.budget]


def test_a_frontier_says_who_joins_and_leaves():
    candidates = Candidates([[1], [3], [5]], costs=[1, 2, 3], ids=["a", "b", "c"])
    steps = tryouts.frontier(candidates, budgets=[4, 1, 2, 3], objective="sum").steps
    assert [step.joins for step in steps] == [["a"], ["b"], ["c"], ["a"]]
    assert [step.leaves for step in steps] == [[], ["a"], ["b"], []]


@pytest.mark.parametrize("quotas", [["g=..1"], ["h=..2", "g=..1"]])
def test_the_shortlist_reaches_past_a_crowded_group(quotas):
    rank = np.arange(4000)
    attributes = {"g": rank // 400, "h": rank // 800}
    candidates = Candidates((2 - rank / 4000)[:, None], costs=[1] * 4000, attributes=attributes)
    team = tryouts.select(candidates, budget=10, objective="sum", quotas=quotas)
    assert team.items == list(range(0, 4000, 400))
    assert team.optimal


def test_batches_of_another_length_outside_the_shortlist():
    candidates = Candidates([[2, 2]] * 1000 + [[1, 1, 1]], costs=[1] * 1001)
    team = tryouts.select(candidates, budget=2, objective="sum", estimator="batch")
    assert team.value == 4
    assert team.upper_bound is None


@pytest.mark.parametrize("max_size", [None, 10**30])
def test_identical_candidates_do_not_stall_a_proof(max_size):
    coins = Candidates([[0, 1]] * 30, costs=[1] * 30)
    team = tryouts.select(coins, budget=8, objective="top:3", shrinkage="off", max_size=max_size)
    assert team.value == pytest.approx(3 - (3 + 2 * 8 + 28) / 256)
    assert team.optimal
