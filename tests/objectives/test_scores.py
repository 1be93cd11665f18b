"""Scores and worth under the built-in objectives, against enumeration and closed forms."""

import json
import math

import naive
import numpy as np
import pytest
import scipy.stats as st
from said import noted, refused
from scipy.special import gammaln

import tryouts
from tryouts import Candidates
from tryouts.data.outcomes import Outcomes
from tryouts.objectives.specs import resolve

every_objective = pytest.mark.parametrize("objective", naive.OBJECTIVES)


@every_objective
def test_a_score_is_the_expected_worth_of_as_many_copies_as_the_budget_buys(objective):
    f = naive.OBJECTIVES[objective]
    for seed in range(16):
        rows, costs, budget = naive.instance(seed, objective)
        expected = [
            naive.expectation(f, [row] * naive.replicas(cost, budget))
            for row, cost in zip(rows, costs, strict=True)
        ]
        scores = tryouts.scores(Candidates(rows, costs), budget=budget, objective=objective)
        assert scores == pytest.approx(expected, rel=1e-6, abs=0)


@every_objective
def test_a_value_is_the_mean_over_every_outcome_of_the_team(objective):
    f = naive.OBJECTIVES[objective]
    for seed in range(16):
        rows, costs, _ = naive.instance(seed, objective)
        for team in ([], [3], [0, 2, 5], range(6)):
            value = tryouts.evaluate(Candidates(rows, costs), team, objective=objective)
            assert value == pytest.approx(naive.expectation(f, [rows[i] for i in team]), rel=1e-8)


def long_records(seed, objective):
    """14 observations each for even seeds, and 12 to 14 for odd ones."""
    rows, costs, budget = naive.instance(seed, objective, width=14)
    if seed % 2:
        rows = [row[: 14 - i % 3] for i, row in enumerate(rows)]
    return rows, costs, budget


@every_objective
def test_a_batch_score_is_the_mean_over_disjoint_batches(objective):
    f = naive.OBJECTIVES[objective]
    for seed in range(8):
        rows, costs, budget = long_records(seed, objective)
        expected = [
            naive.batch_score(f, row, naive.replicas(cost, budget)) if cost <= budget else 0
            for row, cost in zip(rows, costs, strict=True)
        ]
        scores = tryouts.scores(
            Candidates(rows, costs), budget=budget, objective=objective, estimator="batch"
        )
        assert scores == pytest.approx(expected)


@every_objective
def test_a_batch_value_lays_the_members_records_side_by_side(objective):
    for seed in range(8):
        rows, costs, _ = long_records(seed, objective)
        value = tryouts.evaluate(
            Candidates(rows, costs), [0, 1, 2], objective=objective, estimator="batch"
        )
        assert value == pytest.approx(naive.side_by_side(naive.OBJECTIVES[objective], rows[:3]))


def test_a_batch_needs_as_many_observations_as_copies():
    candidates = Candidates([[1, 2, 3], [1]], costs=[1, 1], ids=["old", "new"])
    with refused("too_few_results", '"new"', "exact", kind=tryouts.DataError):
        tryouts.scores(candidates, budget=3, objective="sum", estimator="batch")


@pytest.fixture
def enumerated(shared):
    return json.loads((shared / "cases/enumerated.json").read_text())


@pytest.mark.parametrize("estimator", ["exact", "batch"])
def test_scores_of_the_enumerated_case(enumerated, estimator):
    for objective, answers in enumerated["objectives"].items():
        expected = answers[f"{estimator}_scores"]
        rows = [enumerated["observations"][item] for item in expected]
        candidates = Candidates(rows, costs=enumerated["costs"], ids=list(expected))
        scores = tryouts.scores(candidates, budget=10, objective=objective, estimator=estimator)
        assert scores == pytest.approx(list(expected.values()), rel=1e-6)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_best_teams_of_the_enumerated_case(enumerated, method):
    candidates = tryouts.read(enumerated["observations"], costs=enumerated["costs"])
    for objective, answers in enumerated["objectives"].items():
        team = tryouts.select(
            candidates, budget=10, objective=objective, method=method, shrinkage="off"
        )
        assert team.items == sorted(answers["best_team"])
        assert team.value == pytest.approx(answers["best_value"], rel=1e-8)
        assert team.optimal


@pytest.mark.parametrize("objective", ["sqrt", "max", "top:3", "log", "ces:2", "capped:1.5"])
@pytest.mark.parametrize("copies", [40, 10_000, 10**9])
def test_many_copies_of_a_coin_follow_the_binomial_distribution(objective, copies):
    chance = 3 / copies
    wins = np.arange(min(copies, 60) + 1)  # Three are expected, so more than 60 never happen.
    worths = [naive.OBJECTIVES[objective]([1.0] * count) for count in wins]
    coin = Candidates.from_distributions([st.bernoulli(chance)], costs=[1])
    [score] = tryouts.scores(coin, budget=copies, objective=objective)
    assert score == pytest.approx(st.binom.pmf(wins, copies, chance) @ worths, rel=1e-6)


def test_a_large_ces_exponent_neither_overflows_nor_underflows():
    def ces(x):
        return max(x) * sum((v / max(x)) ** 200 for v in x) ** (1 / 200) if max(x) else 0

    rows = [[1e-6, 2e-6, 1e-6], [1e6, 0, 1e-3]]
    candidates = Candidates(rows, costs=[1, 1])
    scores = tryouts.scores(candidates, budget=2, objective="ces:200")
    assert scores == pytest.approx([naive.expectation(ces, [row] * 2) for row in rows], rel=1e-6)
    value = tryouts.evaluate(candidates, [0, 1], objective="ces:200")
    assert value == pytest.approx(naive.expectation(ces, rows), rel=1e-8)


def test_tiny_values_keep_their_accuracy():
    value = tryouts.evaluate(Candidates([[1e-200, 4e-200]], costs=[1]), [0], objective="sqrt")
    assert value == pytest.approx(1.5e-100, rel=1e-8, abs=0)


def pareto_max(*, shape, copies):
    logs = gammaln(copies + 1) + gammaln(1 - 1 / shape) - gammaln(copies + 1 - 1 / shape)
    return math.exp(logs)


HARMONIC_5 = 1 + 1 / 2 + 1 / 3 + 1 / 4 + 1 / 5
RARE_HALF = st.rv_discrete(values=([0, 0.5], [0.9, 0.1]))()
GAPPED = st.rv_histogram(([99, 0, 1], [0, 1, 100, 101]), density=False)


@pytest.mark.parametrize(
    ("distribution", "objective", "expected"),
    [
        pytest.param(st.expon(), "max", HARMONIC_5, id="exponential-max"),
        pytest.param(st.expon(), "sqrt", math.gamma(5.5) / math.gamma(5), id="exponential-sqrt"),
        pytest.param(st.uniform(), "top:2", 5 / 6 + 4 / 6, id="uniform-order-statistics"),
        pytest.param(st.pareto(1.05), "sum", 5 * 21, id="heavy-tail-sum"),
        pytest.param(st.pareto(1.05), "max", pareto_max(shape=1.05, copies=5), id="heavy-tail-max"),
        pytest.param(st.pareto(3), "max", pareto_max(shape=3, copies=5), id="lighter-tail-max"),
        pytest.param(st.lognorm(2), "sum", 5 * math.exp(2), id="lognormal"),
        pytest.param(st.poisson(3), "sqrt", st.poisson(15).expect(np.sqrt), id="poisson"),
        pytest.param(st.poisson(1e8), "sum", 5e8, id="discrete-far-from-0"),
        pytest.param(
            st.geom(1e-5), "max", 0.5 - HARMONIC_5 / math.log1p(-1e-5), id="discrete-and-wide"
        ),
        pytest.param(st.zipf(2.5), "sum", 5 * st.zipf(2.5).mean(), id="discrete-heavy-tail"),
        pytest.param(RARE_HALF, "max", 0.5 * (1 - 0.9**5), id="discrete-not-whole"),
        pytest.param(st.norm(-1, 3), "sum", -5, id="negative-mean"),
        pytest.param(st.t(1.1, loc=1), "sum", 5, id="two-heavy-tails"),
        pytest.param(GAPPED, "sum", 7.5, id="gap-in-the-support"),
    ],
)
def test_five_copies_of_a_distribution_match_the_closed_form(distribution, objective, expected):
    candidates = Candidates.from_distributions([distribution], costs=[1])
    [score] = tryouts.scores(candidates, budget=5, objective=objective)
    assert score == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("distribution", "fact"),
    [
        pytest.param(st.pareto(0.9), "got inf", id="no-mean"),
        pytest.param(st.pareto, "pareto(3)", id="not-frozen"),
    ],
)
def test_an_unusable_distribution_is_refused(distribution, fact):
    with refused("bad_distribution", fact, kind=tryouts.DataError):
        Candidates.from_distributions([distribution], costs=[1])


def test_a_capped_total_of_many_values_is_close_and_marked():
    """Six dice with the faces 1/997 to 1000/997, whose total a plain convolution gives."""
    die = chances = np.full(1000, 1e-3)
    for _ in range(5):
        chances = np.convolve(chances, die)
    totals = (np.arange(len(chances)) + 6) / 997
    expected = chances @ np.minimum(totals, 3)
    dice = Candidates([np.arange(1, 1001) / 997] * 6, costs=[1] * 6)

    scores = tryouts.scores(dice, budget=6, objective="capped:3")
    team = tryouts.select(dice, budget=6, objective="capped:3", shrinkage="off")

    assert scores == pytest.approx(expected, rel=1e-6)
    assert team.value == pytest.approx(expected, rel=1e-6)
    assert team.approximate
    assert not team.optimal
    assert team.upper_bound >= expected


def test_rough_capped_scores_are_close_to_the_exact_ones():
    rng, capped = np.random.default_rng(0), resolve("capped:5")
    outcomes = Outcomes.from_matrix(rng.exponential(scale=rng.random((12, 1)), size=(12, 20)))
    copies = np.arange(1.0, 13) ** 2
    exact = capped.exact_scores(outcomes, copies, seed=0)
    assert capped.rough_scores(outcomes, copies, seed=0) == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize("objective", ["sqrt", "max"])
def test_blocks_and_threads_do_not_change_scores(objective):
    rng = np.random.default_rng(0)
    values, costs = rng.exponential(size=(9000, 70)), rng.uniform(1, 20, size=9000)
    whole = tryouts.scores(Candidates(values, costs), budget=30, objective=objective)
    tail = tryouts.scores(Candidates(values[-50:], costs[-50:]), budget=30, objective=objective)
    assert np.array_equal(whole[-50:], tail)


def test_a_free_candidate_scores_infinity_and_an_unaffordable_one_nothing():
    candidates = Candidates([[1]] * 3, costs=[0, 0.1, 2])
    assert tryouts.scores(candidates, budget=0.7, objective="sum").tolist() == [math.inf, 7, 0]


@pytest.fixture
def with_negatives():
    return Candidates([[3, -1], [-2, 1], [1, 1]], costs=[1, 1, 1])


@pytest.mark.parametrize("method", ["auto", "tsg", "celf", "exact"])
def test_a_sum_leaves_out_whoever_lowers_it_and_claims_no_theorem(with_negatives, method):
    team = tryouts.select(with_negatives, budget=3, objective="sum", method=method)
    assert team.items == [0, 2]
    assert team.value == 2
    assert team.guarantee is None


def test_max_counts_a_negative_value_as_0_and_says_so(with_negatives):
    team = tryouts.select(with_negatives, budget=1, objective="max")
    assert team.value == 1.5
    assert noted(team, "clipped", "2 negative")


def test_a_curve_refuses_a_negative_value(with_negatives):
    with refused("out_of_range", "clip=True", kind=tryouts.DataError):
        tryouts.select(with_negatives, budget=1, objective="sqrt")


def test_clipping_moves_a_negative_value_to_0_with_a_warning(with_negatives):
    with pytest.warns(tryouts.TryoutsWarning):
        value = tryouts.evaluate(with_negatives, [0], objective="sqrt", clip=True)
    assert value == pytest.approx(math.sqrt(3) / 2)
