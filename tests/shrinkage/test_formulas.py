"""The parts of the model, each against a small example or a slow and obvious twin."""

import numpy as np
import pytest

from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.binning import condense, empirical_survival
from tryouts.shrinkage.cross_validation import one_standard_error_rule
from tryouts.shrinkage.families import RecordSummaries
from tryouts.shrinkage.grid_prior import GridPrior, QuasiLikelihood
from tryouts.shrinkage.scale import ScaleFamily
from tryouts.shrinkage.tilt import Tilt
from tryouts.shrinkage.trends import least_squares


def test_the_empirical_survival_matches_its_twin():
    rng, thresholds = np.random.default_rng(0), np.array([0.0, 1.0, 2.5])
    records = [rng.poisson(1, size=count) * 1.0 for count in range(1, 61)]
    expected = np.array([[np.mean(record > t) for t in thresholds] for record in records])
    assert empirical_survival(Outcomes.from_rows(records), thresholds) == pytest.approx(expected)


@pytest.mark.parametrize("power", [1, 0.5, 0])
def test_the_posterior_mean_on_a_grid_matches_bayes_rule(power):
    rng, family = (
        np.random.default_rng(0),
        ScaleFamily(power, unit=1.0, least_scale=0.01, ceiling=np.inf),
    )
    levels = family.statistic(rng.lognormal(size=300))
    records = RecordSummaries(levels, np.geomspace(1, 1e5, 300).round(), rng.uniform(0, 4, 300))
    likelihood = QuasiLikelihood.of(family, 0.7, levels[:20])  # Others fall beyond the grid.
    knots, chances = np.array([1.0, 3.0]), rng.dirichlet(np.ones(len(likelihood.grid)), 2)

    def twin(level, count, cost):
        logs = count * (level * likelihood.natural - likelihood.cumulant)
        prior = [np.interp(cost, knots, column) for column in chances.T]
        return np.average(likelihood.grid, weights=np.exp(logs - logs.max()) * prior)

    means = GridPrior(likelihood, knots, chances).posterior_mean(records)
    assert means == pytest.approx(list(map(twin, *records)), rel=1e-9, abs=1e-9)


def test_a_trends_left_out_predictions_match_refitting():
    costs, levels, weights = np.random.default_rng(0).uniform(1, 2, size=(3, 20))
    knots = np.array([1.0, 1.5, 2.0])

    def refitted(row):
        others = np.arange(20) != row
        return least_squares(knots, costs[others], levels[others], weights[others]).trend(
            costs[row]
        )

    left_out = least_squares(knots, costs, levels, weights).left_out
    assert left_out == pytest.approx([refitted(row) for row in range(20)])


@pytest.mark.parametrize(
    ("complex_losses", "winner"),
    [
        pytest.param([0, 8, 0, 8], "simple", id="a large gain that could be chance"),
        pytest.param([4.9, 4.8, 4.9, 4.8], "complex", id="a small gain on every candidate"),
        pytest.param([5, 5, 5, 5], "simple", id="a tie"),
    ],
)
def test_a_complex_model_must_win_by_a_standard_error(complex_losses, winner):
    losses = {"simple": np.full(4, 5.0), "complex": np.array(complex_losses)}
    assert list(losses)[one_standard_error_rule(list(losses.values()))] == winner


def test_a_tilt_of_zeros_and_ones_is_a_coin_with_the_records_rate():
    family = Tilt(pooled=condense(np.array([0.0, 1.0]), weights=np.array([0.8, 0.2])))
    levels = family.levels(Outcomes.from_rows([np.array([0, 1, 1, 1])]))
    assert family.atoms(levels).chances[0] == pytest.approx([0.25, 0.75])


def test_a_drawn_scale_stays_near_the_fitted_one():
    family = ScaleFamily(power=-6, unit=1.0, least_scale=0.01, ceiling=np.inf)
    levels = family.draw_levels(
        means=np.ones(10_000), variances=np.full(10_000, 0.5), rng=np.random.default_rng(0)
    )
    assert levels.mean() == pytest.approx(1, rel=0.05)
    assert family.atoms(levels).values.max() < 10
