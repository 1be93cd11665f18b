"""The value of a team is what it goes on to deliver, and the forecast says the same."""

import numpy as np
import pytest

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap
from tryouts.shrinkage import fitting
from tryouts.shrinkage.regression import Residuals, fit_blocks


def starters_and_reserves(seed, size=1000):
    """Reserves seldom play, which makes the differences among starters look more real."""
    rng = np.random.default_rng(seed)
    plays, extra = rng.beta(0.3, 0.5, (size, 1)), rng.uniform(1.5, 2.5, (size, 1))
    points = 2 + rng.negative_binomial(0.4, 0.4 / (0.4 + extra), (size, 20))
    results, means = points * (rng.random((size, 20)) < plays), (plays * (2 + extra))[:, 0]
    results[0, 0] = -1
    return Candidates(results, np.ones(size)), means


def test_reserves_do_not_make_the_luck_of_starters_look_like_merit():
    figures = []
    for seed in range(6):
        candidates, means = starters_and_reserves(seed)
        team = tryouts.select(candidates, budget=30, objective="sum")
        figures.append([team.value, means[team.items].sum()])
    promised, delivered = np.sum(figures, axis=0)
    assert promised == pytest.approx(delivered, rel=0.07)


def test_a_distribution_has_the_predicted_mean():
    everyone = unwrap(starters_and_reserves(0)[0])
    model = fitting.fit(everyone, np.inf)
    assert model.predictive(everyone).means == pytest.approx(model.means(everyone), abs=1e-6)


def test_a_very_long_record_keeps_its_mean():
    short = unwrap(starters_and_reserves(0)[0]).outcomes.values.reshape(-1, 20)
    long = np.random.default_rng(0).negative_binomial(1, 1 / 6, 3000).astype(float)
    everyone = Candidates([long, *short], [1] * 1001)
    team = tryouts.select(everyone, budget=1, objective="sum", include=[0])
    assert team.value == pytest.approx(long.mean(), rel=0.05)


@pytest.mark.parametrize("objective", ["sum", "max", "min"])
def test_the_forecast_is_the_value(objective):
    team = tryouts.select(starters_and_reserves(0, 60)[0], budget=3, objective=objective)
    forecast = team.forecast(resamples=2)
    assert forecast.mean == pytest.approx(team.value)
    assert forecast.low <= team.value <= forecast.high


@pytest.mark.parametrize("size", [6, 60])
@pytest.mark.parametrize("shrinkage", ["off", "auto"])
def test_outings_are_centred_on_the_forecast_and_can_happen(size, shrinkage):
    results = np.random.default_rng(0).binomial(1, 0.4, (size, 8))
    team = tryouts.select(
        Candidates(results, [1] * size), budget=2, objective="sum", shrinkage=shrinkage
    )
    forecast = team.forecast(resamples=20)
    assert forecast.outings.mean() == pytest.approx(forecast.mean, abs=0.002)
    assert set(forecast.outings) <= {0, 1, 2}


class TestRegression:
    @staticmethod
    def fit(seed, effect, repeats=1):
        rng = np.random.default_rng(seed)
        useful, useless, noise = (rng.normal(size=(200, 1)).repeat(repeats, 0) for _ in range(3))
        owners = np.arange(200).repeat(repeats)
        residuals = Residuals((effect * useful + noise)[:, 0], np.ones(len(owners)), owners)
        return fit_blocks([useful, useless], residuals).coefficients

    def test_it_finds_an_effect_and_seldom_one_that_is_not_there(self):
        found = np.array([self.fit(seed, 0.7) for seed in range(60)])
        assert found[:, 0].mean() == pytest.approx(0.7, abs=0.04)
        assert found[:, 1].std() < 0.5 / np.sqrt(200)  # Half that of least squares

    def test_repeating_a_candidate_is_no_more_evidence(self):
        assert self.fit(0, 0.3, repeats=20) == pytest.approx(self.fit(0, 0.3))


def test_the_interval_holds_the_truth_nine_times_in_ten():
    """Its edges are 90% give or take 2.5 standard errors of so many runs."""
    hits = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        means = rng.beta(4, 6, 60)
        results = [rng.binomial(1, mean, rng.integers(4, 30)) for mean in means]
        team = tryouts.select(Candidates(results, [1] * 60), budget=5, objective="sum")
        forecast = team.forecast(resamples=2)
        hits.append(forecast.low <= means[team.items].sum() <= forecast.high)
    assert 0.78 <= np.mean(hits) < 1
