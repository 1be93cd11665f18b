"""Where lower is better, every figure is in the user's units."""

import numpy as np
import pytest
import scipy.sparse
import scipy.stats
from said import codes, refused

import tryouts
from tryouts import Candidates

RNG = np.random.default_rng(0)
TIMES = Candidates(RNG.lognormal(5, 0.3, (40, 1)) * RNG.exponential(size=(40, 12)), [1] * 40)
PAIR = Candidates([[2, 6], [4, 4]], costs=[1, 2])


def test_the_figures_of_a_small_team():
    team = tryouts.select(PAIR, budget=3, objective="min")
    assert (team.value, team.upper_bound, team.guarantee) == (3, None, None)
    assert team.bound == pytest.approx(3)
    assert [member.mean for member in team.members] == [4, 4]
    assert [member.adds for member in team.members] == [1, 1]
    assert [member.score for member in team.members] == [2.5, 4]


def test_scores_fill_every_place():
    scores = tryouts.scores(PAIR, budget=1, objective="top:2", lower_is_better=True)
    assert scores.tolist() == [8, np.inf]


def test_a_vast_timeout_does_not_swamp_small_times():
    candidates = Candidates.from_matrix([[1e-3, 1e9], [1e9, 3e-3], [2e-3, 5e-3]], [1, 1, 2])
    assert tryouts.evaluate(candidates, [0, 2], objective="min") == pytest.approx(3e-3, rel=1e-12)
    assert tryouts.select(candidates, budget=2, objective="min").items == [0, 1]


def test_a_cell_that_a_sparse_matrix_leaves_out_is_a_result_of_zero():
    candidates = Candidates.from_matrix(scipy.sparse.csr_array([[0, 4], [1, 2]]), [1, 1])
    assert tryouts.select(candidates, budget=2, objective="min").value == 1


def test_counting_a_gap_as_zero_is_pointed_out():
    candidates = Candidates.from_matrix([[np.nan, 4], [1, 2]], [1, 1], missing="zero")
    assert "zeros_flatter" in codes(tryouts.select(candidates, budget=2, objective="min"))


def test_known_distributions():
    candidates = Candidates.from_distributions(
        [scipy.stats.expon(scale=s) for s in (2, 2, 9)], [1] * 3
    )
    team = tryouts.select(candidates, budget=2, objective="min")
    assert team.items == [0, 1]
    assert team.value == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("method", ["tsg", "celf"])
def test_the_papers_methods_take_min_and_claim_no_theorem(method):
    team = tryouts.select(PAIR, budget=2, objective="min", method=method)
    assert team.value == 4
    assert team.guarantee is None


@pytest.mark.parametrize("method", ["auto", "tsg"])
def test_nobody_is_no_team(method):
    with refused("conflicting_rules", "1 member", kind=tryouts.RuleError):
        tryouts.select(PAIR, budget=0.5, objective="min", method=method)


@pytest.mark.parametrize(("objective", "rules"), [("max", {}), ("sum", {"min_size": 3})])
def test_lucky_low_records_are_raised(objective, rules):
    options = {"budget": 3, "objective": objective, "lower_is_better": True, **rules}
    team, raw = (tryouts.select(TIMES, shrinkage=s, **options) for s in ("auto", "off"))
    assert team.optimal
    assert team.value > raw.value
    forecast = raw.forecast(resamples=10)
    assert forecast.mean > raw.value
    assert 0 <= forecast.floor < forecast.low <= forecast.mean <= forecast.high < forecast.ceiling


def test_a_frontier_falls():
    steps = tryouts.frontier(PAIR, budgets=[0, 1, 3], objective="min").steps
    assert [(step.budget, step.value, step.upper_bound) for step in steps] == [
        (1, 4, None),
        (3, 3, None),
    ]
    assert [step.bound for step in steps] == pytest.approx([4, 3])


def test_what_rests_on_the_theorems_refuses_min():
    with refused("unsupported", "got min", kind=tryouts.OptionError):
        tryouts.plan(PAIR, budget=2, objective="min")
    with refused("unsupported", "got min", kind=tryouts.OptionError):
        tryouts.Stream(budget=2, objective="min")


@pytest.mark.usefixtures("few_resamples")
def test_the_report(run, example, tmp_path):
    result = run("select", example, "--budget 500 --objective min --report", tmp_path / "r.html")
    assert result.status == 0
    assert "expected lowest result" in (tmp_path / "r.html").read_text()


def test_a_limit_from_zero_sets_no_size():
    few = tryouts.Candidates([[1], [2]], [1, 1], attributes={"load": [1, 2]})
    with refused("missing_setting", "min_size=", kind=tryouts.OptionError):
        tryouts.select(few, budget=2, objective="sum", lower_is_better=True, limits=["load=0..9"])
