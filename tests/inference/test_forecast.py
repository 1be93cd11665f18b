import numpy as np
import pytest
import scipy.stats as st
from said import noted

import tryouts
from tryouts import Candidates


def coins(*, seed, size=150):
    """Similar coins with 2 to 60 flips each, and their true chances."""
    rng = np.random.default_rng(seed)
    chances, counts = rng.uniform(0.3, 0.7, size), np.ceil(60 ** rng.random(size)).astype(int)
    records = [(rng.random(n) < chance) * 1.0 for chance, n in zip(chances, counts, strict=True)]
    return Candidates(records, costs=rng.uniform(1, 2, size).round(2)), chances


@pytest.mark.parametrize("shrinkage", ["auto", "off"])
def test_it_is_free_of_the_winners_curse(shrinkage):
    relative_errors = []
    for seed in range(3):
        candidates, chances = coins(seed=seed)
        team = tryouts.select(candidates, budget=12, objective="sum", shrinkage=shrinkage)
        forecast = team.forecast(resamples=5)
        assert forecast.floor < forecast.low < forecast.high < forecast.ceiling
        relative_errors.append(forecast.mean / chances[team.items].sum() - 1)
    assert abs(np.mean(relative_errors)) < 0.1


@pytest.mark.parametrize(
    "candidates",
    [
        pytest.param(
            Candidates(np.random.default_rng(0).random((6, 4)), costs=[1] * 6),
            id="few candidates",
        ),
        pytest.param(Candidates([[i] for i in range(40)], costs=[1] * 40), id="single results"),
        pytest.param(Candidates([[i] * 5 for i in range(40)], costs=[1] * 40), id="no variation"),
        pytest.param(
            Candidates.from_matrix(np.random.default_rng(0).random((20, 9)), costs=[1] * 20),
            id="scenarios",
        ),
        pytest.param(
            Candidates.from_distributions([st.bernoulli(i / 20) for i in range(20)], [1] * 20),
            id="known distributions",
        ),
    ],
)
def test_without_shrinkage_it_promises_no_more_than_the_raw_value(candidates):
    team = tryouts.select(candidates, budget=3, objective="max")
    forecast = team.forecast(resamples=10)
    assert forecast.low <= forecast.mean <= forecast.high
    assert forecast.mean <= team.value + 1e-9


@pytest.fixture(scope="module")
def star_and_coin():
    """A sure star, and one of two equally good coins. The fourth candidate never scores."""
    rng, flips = np.random.default_rng(0), np.arange(60) % 2
    matrix = [np.full(60, 3.0), rng.permutation(flips), rng.permutation(flips), np.zeros(60)]
    candidates = Candidates.from_matrix(np.array(matrix), costs=[1] * 4)
    return tryouts.select(candidates, budget=2, objective="sum")


def test_safe_picks_are_told_from_coin_flips(star_and_coin):
    picks, star, coin, dud = star_and_coin.forecast().picks, 0, 1, 3
    assert picks[star] == 1
    assert 0.25 < picks[coin] < 0.75
    assert dud not in picks


def test_single_outings_span_a_lost_flip_and_a_won_one(star_and_coin):
    forecast = star_and_coin.forecast()
    assert (forecast.floor, forecast.ceiling) == (3, 4)


def test_it_repeats(star_and_coin):
    assert star_and_coin.forecast() == star_and_coin.forecast()


def test_from_single_results_it_says_that_it_is_blind():
    candidates = Candidates([[i] for i in range(20)], costs=[1] * 20)
    team = tryouts.select(candidates, budget=2, objective="sum")
    forecast = team.forecast(resamples=2)
    assert noted(forecast, "taken_as_certain", "18, 19")
    assert forecast.warnings[0] in str(forecast)


def test_the_command_shows_pick_rates(run, example):
    assert "pick rate" in run("select", example, "--budget 1000 --objective max --forecast").out
