"""Curves of a total: the fitted mixture, the binned total and the spectra, against slow twins."""

import functools
import math

import naive
import numpy as np
import pytest

import tryouts
from tryouts import Candidates
from tryouts.data.outcomes import Outcomes
from tryouts.objectives import Total
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import resolve
from tryouts.worth import mixture, quadrature, spectra
from tryouts.worth.base import Relaxation

BERNSTEIN = {
    "log": np.log1p,
    "sqrt": np.sqrt,
    "low-power": lambda s: s**0.1,
    "saturating": lambda s: s / (1 + s),
    "exponential": lambda s: 1 - np.exp(-s / 3),
    "scalars-only": lambda s: math.log(1 + s),
    "linear": lambda s: 2 * s,
    "partly-linear": lambda s: s + np.sqrt(s),
}
OTHERS = {"tanh": np.tanh, "cap": lambda s: np.minimum(s, 5), "arctan": np.arctan}
CURVES = BERNSTEIN | OTHERS
UNIT = 1 / math.pi  # Whole multiples of it add by a plain convolution, and fall on no grid.


@functools.cache
def valuation(name):
    return resolve(Total(CURVES[name]))


def expectation(name, rows):
    return naive.expectation(lambda x: float(CURVES[name](sum(x))), rows)


def multiples(count, kind="even"):
    rng = np.random.default_rng(count)
    if kind == "heavy":
        return np.minimum(rng.pareto(1, (count, 20)) * 3, 400).astype(int)
    if kind == "binary":
        return rng.integers(0, 2, (count, 3))
    return rng.integers(0, 200, (count, 20))


def chances_of_totals(rows, chances=(1.0,)):
    for row in rows:
        chances = np.convolve(chances, np.bincount(row) / len(row))
    return chances


def convolved(g, rows, others=(1.0,)):
    chances = chances_of_totals(rows, others)
    return chances @ g(np.arange(len(chances)) * UNIT)


def bending_at(mean, shape):
    """An objective and its curve, at their hardest for totals around this mean."""
    if shape == "tanh":
        return resolve(Total(lambda s: np.tanh(s / mean))), lambda s: np.tanh(s / mean)
    cap = functools.partial(np.minimum, mean)
    return resolve(f"capped:{mean}" if shape == "capped" else Total(cap)), cap


@pytest.mark.parametrize("name", BERNSTEIN)
def test_a_bernstein_function_is_fitted_within_its_stated_error(name):
    fit, curve = valuation(name).fit, valuation(name).curve
    totals = np.exp2(np.random.default_rng(0).uniform(math.log2(fit.low), 96, 5000))
    assert fit.error <= mixture.EXACT
    np.testing.assert_allclose(fit(totals), curve(totals), rtol=fit.error + 1e-14)


@pytest.mark.parametrize("name", OTHERS)
def test_no_other_curve_is_fitted(name):
    assert valuation(name).fit is None


def test_a_cap_is_found_only_where_a_curve_is_flat():
    assert valuation("cap").curve.cap == 5
    assert valuation("log").curve.cap == math.inf


@pytest.mark.parametrize("g", [lambda s: s / np.sqrt(1 + s * s), lambda s: s / (1 + s**4) ** 0.25])
def test_a_formula_may_overflow_at_totals_that_no_team_reaches(g):
    value = tryouts.evaluate(Candidates([[1, 3]], costs=[1]), [0], objective=Total(g))
    assert value == pytest.approx((g(1) + g(3)) / 2)


@pytest.mark.parametrize("scale", [1e-40, 1e-7, 1, 1e9, 1e40])
@pytest.mark.parametrize("name", CURVES)
def test_small_inputs_are_exact_and_bounded_in_the_fitted_range_and_out(name, scale):
    rows = np.random.default_rng(0).exponential(scale, (4, 3))
    rows[0, 0] = rows[1] = 0
    own, objective, copies = Outcomes.from_matrix(rows), valuation(name), [4, 2, 1, 3]
    scores = [expectation(name, [row] * k) for row, k in zip(rows.tolist(), copies, strict=True)]
    close = functools.partial(pytest.approx, rel=1e-9, abs=1e-15 * (1e-10 < scale < 1))
    assert objective.exact_scores(own, np.array(copies, float), 0) == close(scores)

    worth, elsewhere = objective.independent(own, 0), Outcomes.from_matrix(np.ones((2, 1)))
    relaxations = [objective.relaxed(own, objective.nodes(on, 64)) for on in (own, elsewhere)]
    for team in map(np.array, [[0], [2, 1], [0, 2, 3]]):
        truth = expectation(name, rows[team].tolist())
        assert worth.value(team) == close(truth)
        for model in relaxations:
            assert model.value(team) * (1 + model.error) >= truth


def test_an_own_logarithm_gives_the_team_and_the_bound_of_the_built_in_one():
    rng = np.random.default_rng(0)
    candidates = Candidates(rng.exponential(size=(60, 20)), rng.uniform(1, 3, 60).round(1))
    own, built_in = (
        tryouts.select(candidates, budget=12, objective=objective, shrinkage="off")
        for objective in (Total(np.log1p), "log")
    )
    assert isinstance(valuation("log").independent(Outcomes.from_rows([[1.0]]), 0), Relaxation)
    assert own.items == built_in.items
    assert own.value == pytest.approx(built_in.value, rel=1e-9)
    assert own.optimal


def test_batch_scores_match_the_general_loop():
    rng = np.random.default_rng(0)
    own = Outcomes.from_rows([rng.random(count) for count in (7, 3, 12, 1)])
    copies, tanh = np.array([2.0, 3, 5, 1]), valuation("tanh")
    expected = Valuation.batch_scores(tanh, own, copies)
    assert tanh.batch_scores(own, copies) == pytest.approx(expected)


@pytest.mark.parametrize(("bins", "tolerance"), [(128, 3e-5), (16, 3e-3)])
@pytest.mark.parametrize("kind", ["even", "heavy", "binary"])
@pytest.mark.parametrize("shape", ["capped", "own-cap", "tanh"])
def test_binned_scores_match_a_plain_convolution(shape, kind, bins, tolerance):
    rows, copies = multiples(6, kind), [1, 2, 7, 12, 33, 150]
    objective, g = bending_at(10.1 * rows.mean() * UNIT, shape)
    own = Outcomes.from_matrix(rows * UNIT)
    scores = quadrature.replicated(own, np.array(copies, float), objective.curve, bins)
    expected = [convolved(g, [row] * k) for row, k in zip(rows, copies, strict=True)]
    assert scores == pytest.approx(expected, rel=tolerance)


def test_binned_scores_of_long_records_and_of_very_many_copies():
    own = Outcomes.from_matrix(np.random.default_rng(0).exponential(size=(2, 1000)))
    copies, root = np.array([1e12, 1e90]), valuation("sqrt").curve
    scores = quadrature.replicated(own, copies, root, 16)
    assert scores == pytest.approx(np.sqrt(copies * own.expect(own.values)))


@pytest.mark.parametrize("size", [10, 100, 300])
@pytest.mark.parametrize("kind", ["even", "heavy", "binary"])
@pytest.mark.parametrize("shape", ["capped", "tanh"])
def test_a_large_team_and_its_losses_match_a_plain_convolution(shape, kind, size):
    rows, team = multiples(size, kind), np.arange(size)
    objective, g = bending_at(rows.mean(axis=1).sum() * UNIT, shape)
    worth = objective.independent(Outcomes.from_matrix(rows * UNIT), 0)
    middle = chances_of_totals(rows[1:-1])
    whole = convolved(g, rows[[0, -1]], middle)
    falls = [whole - convolved(g, [kept], middle) for kept in (rows[-1], rows[0])]
    assert worth.value(team) == pytest.approx(whole, rel=2e-6)
    assert worth.rough.value(team) == pytest.approx(whole, rel=2e-3)
    assert worth.losses(team)[[0, -1]] == pytest.approx(falls, rel=1e-3)


def test_spectra_decline_a_total_that_one_outlier_squeezes_into_a_step():
    rows = multiples(100) * UNIT
    assert spectra.total(Outcomes.from_matrix(rows.copy())) is not None
    rows[0, 0] = 1e9
    assert spectra.total(Outcomes.from_matrix(rows)) is None
    assert spectra.losses(Outcomes.from_matrix(rows), valuation("sqrt").curve) is None


def test_a_team_that_grows_one_by_one_does_not_drift():
    rows, team = np.random.default_rng(0).exponential(size=(2000, 20)), np.arange(2000)
    worth = resolve(f"capped:{rows.mean(axis=1).sum()}").independent(Outcomes.from_matrix(rows), 0)
    state = worth.rough.state(team[:0])
    for size in team + 1:
        state = worth.rough.grow(state, team[:size])
    assert worth.rough.total(state) == pytest.approx(worth.value(team), rel=2e-4)


@pytest.mark.parametrize("kind", ["even", "binary"])
def test_rough_capped_scores_of_many_copies_match_a_plain_convolution(kind):
    row, copies = multiples(1, kind)[0], [5, 280, 300, 320, 600]
    objective, g = bending_at(300 * row.mean() * UNIT, "capped")
    own = Outcomes.from_matrix(np.tile(row * UNIT, (len(copies), 1)))
    scores = objective.rough_scores(own, np.array(copies, float), 0)
    assert scores == pytest.approx([convolved(g, [row] * k) for k in copies], rel=1e-4)


def test_thousands_of_whole_numbers_give_up_exactness_and_keep_their_worth():
    rows = np.random.default_rng(0).integers(0, 12, (3000, 20))
    cap = rows.mean(axis=1).sum()
    worth = resolve(f"capped:{cap}").independent(Outcomes.from_matrix(rows * 1.0), 0)
    state = worth.state(np.arange(len(rows)))
    assert not worth.is_exact(state)
    assert worth.is_exact(worth.state(np.arange(50)))
    expected = convolved(lambda s: np.minimum(s / UNIT, cap), rows)
    assert worth.total(state) == pytest.approx(expected, rel=1e-6)


def test_a_users_curve_is_bounded_closely_on_sparse_scenarios():
    rng = np.random.default_rng(0)
    matrix = rng.exponential(3, (400, 300)) * (rng.random((400, 300)) < 0.03)
    candidates = Candidates.from_matrix(matrix, rng.uniform(1, 5, 400).round(2))
    own, built_in = (
        tryouts.select(candidates, budget=15, objective=objective)
        for objective in (Total(np.log1p), "log")
    )
    assert own.value == pytest.approx(built_in.value, rel=0.01)
    assert built_in.value <= own.bound * (1 + 1e-9) <= 1.05 * own.value
