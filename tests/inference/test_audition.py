import numpy as np
import pytest
import scipy.stats as st
from said import codes, refused
from sweeps import some

import tryouts
from tryouts import Candidates

CHANCES = np.linspace(0.9, 0.1, 12)
COSTS = [3, 4] * 6
OPTIONS = {"budget": 10, "objective": "sum", "high": 1}


def coins(seed=0):
    rng = np.random.default_rng(seed)
    return lambda item, count: rng.random(count) < CHANCES[item]


def total(observations):
    return sum(map(len, observations.values()))


@pytest.mark.parametrize("seed", some(range(3), 1))
@pytest.mark.parametrize("objective", ["sum", "max", "sqrt"])
def test_a_certified_ranking_is_accurate_and_plan_agrees(objective, seed):
    options = OPTIONS | {"objective": objective}
    found = tryouts.audition(coins(seed), COSTS, epsilon=0.1, **options)
    assert found.certified
    assert sorted(found.ranking) == list(range(12))

    known = Candidates.from_distributions(map(st.bernoulli, CHANCES), COSTS)
    true_scores = tryouts.scores(known, budget=10, objective=objective)[found.ranking]
    fitting = (np.cumsum(np.take(COSTS, found.ranking)) <= 10).sum()
    assert true_scores[: fitting + 1].min() >= 0.9 * true_scores[fitting:].max()

    plan = tryouts.plan(Candidates(found.observations.values(), COSTS), epsilon=0.1, **options)
    assert plan.certified
    assert plan.accuracy == pytest.approx(found.accuracy)
    assert found.drawn < sum(standing.required for standing in plan.standings) / 2


def test_continuous_results_with_named_free_and_unaffordable_candidates():
    rng, means = np.random.default_rng(0), {"a": 8, "b": 6, "c": 2, "free": 1}
    found = tryouts.audition(
        lambda item, count: means[item] + rng.uniform(-1, 1, count),
        costs={"a": 5, "b": 5, "c": 5, "free": 0, "dear": 99},
        budget=5,
        objective="max",
        high=10,
    )
    assert found.certified
    assert found.ranking == ["free", "a", "b", "c", "dear"]
    assert found.team.items == ["a", "free"]
    assert len(found.observations["free"]) == 1


@pytest.mark.parametrize(
    "cap",
    [
        pytest.param(0, id="no tests"),
        pytest.param(5, id="fewer than the candidates"),
        pytest.param(100, id="too few to certify"),
    ],
)
def test_the_cap_is_kept_and_the_shortfall_is_said(cap):
    found = tryouts.audition(coins(), COSTS, max_observations=cap, **OPTIONS)
    assert total(found.observations) == found.drawn == cap
    assert not found.certified
    assert codes(found) == ["cap_reached"]


def test_scores_of_zero_do_not_run_forever():
    found = tryouts.audition(
        lambda item, count: np.zeros(count), costs=[1] * 4, budget=2, objective="max", high=1
    )
    assert not found.certified
    assert codes(found) == ["zero_scores"]


class Faulty:
    """Flips coins for 40 calls, and from then on calls `fault`."""

    def __init__(self, fault):
        self.fault, self.flip, self.batches = fault, coins(), []

    def __call__(self, item, count):
        if len(self.batches) == 40:
            return self.fault(count)
        self.batches.append(count)
        return self.flip(item, count)


def crash(count):
    raise RuntimeError


def press_ctrl_c(count):
    raise KeyboardInterrupt


def check_nothing_is_lost(draw, held):
    assert total(held) == sum(draw.batches)
    resumed = tryouts.audition(draw.flip, COSTS, observations=held, **OPTIONS)
    assert resumed.certified
    assert {item: resumed.observations[item][: len(held[item])] for item in held} == held


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param(crash, id="an exception"),
        pytest.param(lambda count: [7.0] * count, id="a value out of range"),
        pytest.param(lambda count: [np.nan] * count, id="not a number"),
    ],
)
def test_an_error_holds_all_that_was_paid_for(fault):
    draw = Faulty(fault)
    with refused("draw_failed", kind=tryouts.AuditionError) as caught:
        tryouts.audition(draw, COSTS, **OPTIONS)
    check_nothing_is_lost(draw, held=caught.value.observations)


def test_ctrl_c_returns_all_that_was_paid_for():
    draw = Faulty(press_ctrl_c)
    check_nothing_is_lost(draw, held=tryouts.audition(draw, COSTS, **OPTIONS).observations)
