"""The parts of the model, each against a small example or a slow and obvious twin."""

import numpy as np
import pytest
from textbook import textbook_means

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.averaging import weigh
from tryouts.shrinkage.binning import condense, empirical_survival
from tryouts.shrinkage.families import RecordSummaries
from tryouts.shrinkage.grid_prior import GridPrior, QuasiLikelihood
from tryouts.shrinkage.random_effects import RandomEffects
from tryouts.shrinkage.tilt import MeanTilt, Tilt


def test_the_empirical_survival_matches_its_twin():
    rng, thresholds = np.random.default_rng(0), np.array([0.0, 1.0, 2.5])
    records = [rng.poisson(1, size=count) * 1.0 for count in range(1, 61)]
    expected = np.array([[np.mean(record > t) for t in thresholds] for record in records])
    assert empirical_survival(Outcomes.from_rows(records), thresholds) == pytest.approx(expected)


@pytest.mark.parametrize("kind", [Tilt, MeanTilt])
def test_the_posterior_mean_on_a_grid_matches_bayes_rule(kind):
    rng = np.random.default_rng(0)
    values = rng.lognormal(size=300)
    family = kind(condense(values, np.ones(300)))
    levels = family.statistic(values)
    records = RecordSummaries(levels, np.geomspace(1, 1e5, 300).round(), rng.uniform(0, 4, 300))
    likelihood = QuasiLikelihood.of(family, 0.7, levels[:20])  # Others fall beyond the grid.
    knots, chances = np.array([1.0, 3.0]), rng.dirichlet(np.ones(len(likelihood.grid)), 2)

    def twin(level, count, cost):
        logs = count * (level * likelihood.natural - likelihood.cumulant)
        prior = [np.interp(cost, knots, column) for column in chances.T]
        return np.average(likelihood.grid, weights=np.exp(logs - logs.max()) * prior)

    means = GridPrior(likelihood, knots, chances).posterior_mean(records)
    assert means == pytest.approx(list(map(twin, *records)), rel=1e-9, abs=1e-9)


def effects_of(records, costs):
    levels, counts = (np.array(list(map(of, records)), float) for of in (np.mean, len))
    summaries = RecordSummaries(levels, counts, costs)
    within = sum(len(one) * one.var() for one in records)
    return *RandomEffects.fit(summaries, within), summaries


def ragged(seed, size):
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 3, size)
    return [rng.normal(2 * one + rng.normal(), 1, rng.integers(1, 6)) for one in costs], costs


@pytest.mark.parametrize("size", [5, 12, 100])
def test_with_equal_prices_the_random_effects_are_the_textbooks(size):
    records, _ = ragged(size, size)
    model, _, summaries = effects_of(records, np.ones(size))
    assert model.posterior_mean(summaries) == pytest.approx(textbook_means(records), abs=0.01)


def test_left_out_expectations_are_near_those_of_fitting_again():
    records, costs = ragged(0, 40)
    model, left_out, _ = effects_of(records, costs)
    again = np.array([
        effects_of(records[:at] + records[at + 1 :], np.delete(costs, at))[0].expected(costs[at])
        for at in range(40)
    ])  # fmt: skip
    assert np.abs(left_out - again).mean() < 0.3 * np.abs(model.expected(costs) - again).mean()


def test_a_rival_fades_out_with_no_jump():
    shares = [weigh(np.array([1, loss]), 100)[1] for loss in np.linspace(1, 1.2, 200)]
    assert (shares[0], shares[-1]) == (0.5, 0)
    assert np.abs(np.diff(shares)).max() < 0.02


def test_a_tilt_of_zeros_and_ones_is_a_coin_with_the_records_rate():
    family = Tilt(pooled=condense(np.array([0.0, 1.0]), weights=np.array([0.8, 0.2])))
    means = family.means_at(family.levels(Outcomes.from_rows([np.array([0, 1, 1, 1])])))
    assert family.atoms(means).chances[0] == pytest.approx([0.25, 0.75])
