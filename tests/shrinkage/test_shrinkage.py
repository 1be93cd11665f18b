"""What shrinkage does for whole tables of results."""

from typing import NamedTuple

import numpy as np
import pytest
import scipy.stats as st
from said import codes

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap
from tryouts.shrinkage import fitting

RESULTS = {
    "coins": lambda rng, mean, count: (rng.random(count) < mean) * 1.0,
    "heavy tails": lambda rng, mean, count: mean / 3 * (1 + rng.pareto(1.5, count)),
    "many zeros": lambda rng, mean, count: rng.poisson(rng.exponential(mean, count)) * 1.0,
    "negative": lambda rng, mean, count: rng.normal(mean, 1, count),
}


class Crowd(NamedTuple):
    records: list
    costs: np.ndarray
    true_means: np.ndarray


def crowd(kind, *, seed=0, size=150):
    """Candidates of similar merit, with 2 to 60 results each, whose costs say nothing."""
    rng = np.random.default_rng(seed)
    means = rng.uniform(0.3, 0.7, size) - (0.5 if kind == "negative" else 0)
    counts = np.ceil(60 ** rng.random(size)).astype(int)
    records = [RESULTS[kind](rng, mean, count) for mean, count in zip(means, counts, strict=True)]
    return Crowd(records, costs=rng.uniform(1, 2, size).round(2), true_means=means)


def adjusted_means(records, costs):
    candidates = unwrap(Candidates(records, costs))
    predictive = fitting.fit(candidates, ceiling=np.inf).predictive(candidates)
    assert predictive.reduce(np.add, predictive.chances) == pytest.approx(1)
    return predictive.expect(predictive.values)


@pytest.mark.parametrize("kind", RESULTS)
def test_adjusted_means_have_under_half_the_squared_error_of_raw_ones(kind):
    records, costs, true_means = crowd(kind)
    raw_errors = [record.mean() for record in records] - true_means
    errors = adjusted_means(records, costs) - true_means
    assert np.mean(errors**2) < 0.5 * np.mean(raw_errors**2)


@pytest.mark.parametrize("kind", RESULTS)
def test_units_and_order_do_not_matter(kind):
    records, costs, _ = crowd(kind, seed=1)
    reversed_and_rescaled = Candidates(
        [record[::-1] * 1000 for record in reversed(records)],
        costs=(costs[::-1] * 100).round(),
        ids=range(len(records))[::-1],
    )
    team = tryouts.select(Candidates(records, costs), budget=8, objective="sum")
    other = tryouts.select(reversed_and_rescaled, budget=800, objective="sum")
    assert other.items == team.items
    assert other.value == pytest.approx(1000 * team.value, rel=1e-4)


def test_it_fades_for_a_long_record_and_a_true_star():
    records, costs, _ = crowd("heavy tails")
    rng, veteran, star = np.random.default_rng(5), 0, 1
    records[veteran] = rng.uniform(0, 1, size=20_000)
    records[star] = rng.normal(20, 1, size=200)
    means = adjusted_means(records, costs)
    assert means[veteran] == pytest.approx(0.5, rel=0.05)
    assert means[star] == pytest.approx(20, rel=0.05)


def test_real_differences_in_risk_survive():
    rng = np.random.default_rng(0)
    steady = [rng.normal(1, 0.1, size=80) for _ in range(36)]
    long_shots = [(rng.random(80) < 0.15) * 5.0 for _ in range(4)]
    candidates = Candidates(steady + long_shots, costs=[1] * 40)
    team = tryouts.select(candidates, budget=5, objective="max")
    assert set(team.items) >= {36, 37, 38, 39}


@pytest.mark.parametrize(
    "candidates",
    [
        pytest.param(
            Candidates(np.random.default_rng(0).random((4, 4)), costs=[1] * 4),
            id="few candidates",
        ),
        pytest.param(Candidates([[i] for i in range(40)], costs=[1] * 40), id="single results"),
        pytest.param(Candidates([[i] * 5 for i in range(40)], costs=[1] * 40), id="no variation"),
        pytest.param(
            Candidates.from_distributions([st.bernoulli(i / 20) for i in range(20)], [1] * 20),
            id="known distributions",
        ),
    ],
)
class TestWhereItStepsAside:
    def test_the_team_says_so_and_notes_any_luck(self, candidates):
        team = tryouts.select(candidates, budget=3, objective="sum")
        assert team.shrinkage.startswith("not applied")
        assert list(codes(team)) == ["face_value"] * (len(candidates) == 4)

    def test_it_warns_whoever_asked_for_it(self, candidates):
        team = tryouts.select(candidates, budget=3, objective="max", shrinkage="auto")
        assert "no_shrinkage" in codes(team)

    def test_the_value_is_the_raw_one(self, candidates):
        team = tryouts.select(candidates, budget=3, objective="max")
        assert team.value == tryouts.evaluate(candidates, team.items, objective="max")


ODD_RESULTS = {
    "twelve orders of magnitude": lambda rng, n: 10 ** rng.uniform(-6, 6, n),
    "rare wins": lambda rng, n: (rng.random(n) < 0.05) * 1.0,
    "rare losses": lambda rng, n: (rng.random(n) < 0.97) * 1.0,
    "a vast offset": lambda rng, n: 1e9 + rng.integers(0, 3, n),
    "a tiny unit": lambda rng, n: rng.integers(1, 6, n) * 1e-30,
    "all negative": lambda rng, n: -rng.exponential(size=n),
    "rare jackpots": lambda rng, n: (rng.random(n) < 0.1) * rng.lognormal(0, 4, n),
    "steady but far apart": lambda rng, n: 10.0 ** rng.integers(-8, 8) * rng.uniform(1, 1.001, n),
}
ODD_COSTS = {
    "equal costs": lambda rng, size: np.ones(size),
    "some free": lambda rng, size: rng.integers(0, 3, size),
    "costs far apart": lambda rng, size: 10 ** rng.uniform(-1, 4, size),
}


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("costs", ODD_COSTS)
@pytest.mark.parametrize("results", ODD_RESULTS)
@pytest.mark.parametrize("lengths", [range(1, 10), range(1, 40), range(9, 40)], ids=str)
def test_odd_tables_never_break_the_fit(lengths, results, costs, objective):
    rng = np.random.default_rng(list(f"{lengths}{results}{costs}{objective}".encode()))
    size = int(rng.integers(5, 70))
    records = [ODD_RESULTS[results](rng, length) for length in rng.choice(lengths, size)]
    candidates = Candidates(records, costs=ODD_COSTS[costs](rng, size))
    team = tryouts.select(candidates, budget=4, objective=objective, method="tsg", shrinkage="auto")
    assert np.isfinite(team.value)
    assert np.isfinite([member.adjusted_mean for member in team.members]).all()
