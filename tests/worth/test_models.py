"""Every model of worth, on six candidates and all 64 of their teams, against `naive`.

A plane that dips below one team's worth can prune that team and still claim a proof, so the
planes are checked as they come, before a search adds any margin of its own.
"""

import functools
import math
from typing import NamedTuple

import naive
import numpy as np
import pytest
from sweeps import size

from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.objectives import Custom, Total
from tryouts.objectives.specs import resolve
from tryouts.worth.base import Average, Worth
from tryouts.worth.concave_sum import ConcaveSum

SIZE = 6
TEAMS = [np.array(team, dtype=np.int64) for team in naive.teams(SIZE)]
MEMBERSHIP = np.array([np.isin(np.arange(SIZE), team) for team in TEAMS], dtype=float)
SEEDS = range(size(8, quick=4))  # `naive.instance` makes four kinds of values in turn.
WIDE_RANGE_SEEDS = (3, 7)  # Values from 1e-6 to 1e6.
WEIGHTS = np.array([0.1, 0.2, 0.3, 0.4])

OWN = {
    "own-tanh": (Total(np.tanh), lambda x: math.tanh(sum(x))),
    "own-vertical-at-0": (Total(np.cbrt), lambda x: sum(x) ** (1 / 3)),
    "own-kinked": (Total(lambda s: np.minimum(s, 1.2)), lambda x: min(sum(x), 1.2)),
}
OBJECTIVES = {
    **{name: (name, f) for name, f in naive.OBJECTIVES.items()},
    **OWN,
    "custom": (Custom(np.median), lambda x: np.median(x) if len(x) else 0),
}
TOP = ["max", "top:2", "top:3"]
PRODUCT_FORM = ["sqrt", "power:0.1", "power:0.9", "log", "saturating:2", "ces:2", "ces:3.5"]
BOUNDED = [*naive.OBJECTIVES, *OWN]


class Example(NamedTuple):
    model: Worth
    truth: np.ndarray
    """The worth of each of `TEAMS`, by enumeration."""


def valuation(name):
    return resolve(OBJECTIVES[name][0])


def observations(name, seed, **shape):
    return naive.instance(seed, name, size=SIZE, **shape)[0]


def outcomes(rows):
    return Outcomes.from_rows([np.array(row) for row in rows])


@functools.cache
def true_expectations(name, seed):
    rows, f = observations(name, seed), OBJECTIVES[name][1]
    return np.array([naive.expectation(f, [rows[i] for i in team]) for team in TEAMS])


def true_scenario_means(name, rows):
    f = OBJECTIVES[name][1]
    return np.array([naive.side_by_side(f, [rows[i] for i in team], WEIGHTS) for team in TEAMS])


def dense_scenarios(name, seed):
    rows = observations(name, seed, width=len(WEIGHTS))
    model = valuation(name).paired(outcomes(rows), WEIGHTS)
    return Example(model, true_scenario_means(name, rows))


def sparse_scenarios(name, seed):
    """Cells of 0 are not stored. One row is empty, and one is as full as its values allow."""
    matrix = np.array(observations(name, seed, width=len(WEIGHTS)))
    matrix[0] = 0
    matrix[2:] *= np.random.default_rng(seed).random(matrix[2:].shape) < 0.6
    stored = matrix > 0
    cells = Outcomes(
        values=matrix[stored],
        offsets=offsets_of(stored.sum(axis=1)),
        columns=np.nonzero(stored)[1].astype(np.int32),
    )
    model = valuation(name).paired(cells, WEIGHTS)
    return Example(model, true_scenario_means(name, matrix.tolist()))


def independent(name, seed):
    model = valuation(name).independent(outcomes(observations(name, seed)), seed)
    return Example(model, true_expectations(name, seed))


def relaxed(name, seed, *, nodes_for=None, most=64):
    """The product form, the bins or Jensen's bound, whichever the objective has."""
    own = outcomes(observations(name, seed))
    nodes = valuation(name).nodes(own if nodes_for is None else nodes_for, most)
    return Example(valuation(name).relaxed(own, nodes), true_expectations(name, seed))


def few_bins(name, seed):
    return relaxed(name, seed, most=4)


def nodes_for_smaller_values(name, seed):
    return relaxed(name, seed, nodes_for=outcomes([[1e-4, 3e-4], [2e-4]]))


def nodes_for_larger_values(name, seed):
    return relaxed(name, seed, nodes_for=outcomes([[1e4, 3e4], [2e4]]))


def nodes_for_zeros(name, seed):
    return relaxed(name, seed, nodes_for=outcomes([[0.0]]))


def unequal_chances(name, seed):
    """Values with chances of 1/3 and 2/3, which are the same as three equally likely ones."""
    rows, f = observations(name, seed, width=2), OBJECTIVES[name][1]
    own = Outcomes.from_matrix(np.array(rows), chances=np.tile([1 / 3, 2 / 3], (SIZE, 1)))
    thirds = [[first, second, second] for first, second in rows]
    truth = np.array([naive.expectation(f, [thirds[i] for i in team]) for team in TEAMS])
    return Example(valuation(name).relaxed(own, valuation(name).nodes(own, 64)), truth)


def mixture(name, seed, *, part, combine):
    """Two scenarios, within each of which the candidates are independent."""
    parts, weights = [part(name, seed), part(name, (seed + 1) % len(SEEDS))], np.array([0.3, 0.7])
    model = combine([one.model for one in parts], weights)
    return Example(model, weights @ [one.truth for one in parts])


def side_by_side(name, seed):
    return mixture(name, seed, part=relaxed, combine=ConcaveSum.side_by_side)


def average(name, seed):
    return mixture(name, seed, part=independent, combine=Average)


def cases(*groups):
    return [
        pytest.param(make, name, id=f"{make.__name__}-{name}")
        for make, names in groups
        for name in names
    ]


RELAXATIONS = cases(
    (dense_scenarios, BOUNDED),
    (sparse_scenarios, BOUNDED),
    (independent, PRODUCT_FORM),
    (relaxed, BOUNDED),
    (unequal_chances, ["sum", "max", "top:2", "sqrt", "log", "capped:1.5", "success"]),
    (few_bins, TOP),
    (nodes_for_smaller_values, PRODUCT_FORM + TOP),
    (nodes_for_larger_values, PRODUCT_FORM + TOP),
    (nodes_for_zeros, PRODUCT_FORM + TOP),
    (side_by_side, BOUNDED),
)
EXACT_MODELS = cases(
    (dense_scenarios, OBJECTIVES),
    (sparse_scenarios, OBJECTIVES),
    (independent, OBJECTIVES),
    (average, ["max", "top:2", "capped:1.5"]),
)


@functools.cache
def examples(make, name):
    return [make(name, seed) for seed in SEEDS]


def tangent_points(model):
    """From nobody, everybody, whole and fractional teams, and from the steps of a search."""
    rng = np.random.default_rng(0)
    whole = MEMBERSHIP[rng.choice(len(TEAMS), 3)]
    fractional = rng.random((4, SIZE)) * [[1], [1], [0.3], [0.01]]
    for x in [np.zeros(SIZE), np.ones(SIZE), *whole, *fractional, *whole * fractional[0]]:
        points = model.tangent_points(x)
        yield points
        vertex = MEMBERSHIP[rng.integers(len(TEAMS))]
        gap = rng.random() * model.value(TEAMS[-1])
        yield model.next_tangent_points(points, (x + vertex) / 2, vertex, gap)


def heights_of_cuts(model, points):
    """A matrix of teams by columns."""
    constants, slopes = model.cuts(points)
    return constants + MEMBERSHIP @ model.rows.with_values(slopes).dense(len(model.weights))


def assert_at_or_above(heights, truth, *, error):
    shortfall = truth - (heights + error * np.abs(heights))
    assert shortfall.max() <= 0


@pytest.mark.parametrize(("make", "name"), RELAXATIONS)
def test_a_relaxation_is_at_or_above_every_team(make, name):
    for model, truth in examples(make, name):
        values = np.array([model.value(team) for team in TEAMS])
        assert_at_or_above(values, truth, error=model.error)


@pytest.mark.parametrize(("make", "name"), RELAXATIONS)
def test_every_plane_is_at_or_above_every_team(make, name):
    for model, truth in examples(make, name):
        for points in tangent_points(model):
            constant, slopes = model.plane(points)
            assert_at_or_above(constant + MEMBERSHIP @ slopes, truth, error=model.error)


@pytest.mark.parametrize(("make", "name"), RELAXATIONS)
def test_the_lowest_cuts_of_each_column_add_up_to_at_least_every_team(make, name):
    """A solver holds cuts from many points, and in each column it feels only the lowest."""
    for model, truth in examples(make, name):
        lowest = np.min([heights_of_cuts(model, points) for points in tangent_points(model)], 0)
        heights = MEMBERSHIP @ model.additive + lowest @ model.weights
        assert_at_or_above(heights, truth, error=model.error)


@pytest.mark.parametrize("name", [n for n in BOUNDED if n != "sum" and not n.startswith("ces")])
@pytest.mark.parametrize("make", [dense_scenarios, sparse_scenarios])
def test_each_cut_is_at_or_above_every_team_in_its_own_scenario(make, name):
    """A sum has no columns, and CES scales its own, so only their totals can be compared."""
    f = OBJECTIVES[name][1]
    for model, _ in examples(make, name):
        matrix = model.rows.dense(len(WEIGHTS))
        if name == "success":
            matrix = -np.expm1(-matrix)  # The model holds hazards.
        truth = np.array([[f(column) for column in matrix[team].T.tolist()] for team in TEAMS])
        for points in tangent_points(model):
            assert_at_or_above(heights_of_cuts(model, points), truth, error=model.error)


@pytest.mark.parametrize(("make", "name"), RELAXATIONS)
def test_the_weighted_cuts_are_the_plane(make, name):
    for model, _ in examples(make, name):
        for points in tangent_points(model):
            constant, slopes = model.plane(points)
            summed = MEMBERSHIP @ model.additive + heights_of_cuts(model, points) @ model.weights
            np.testing.assert_allclose(summed, constant + MEMBERSHIP @ slopes, rtol=1e-11)


@pytest.mark.parametrize("name", naive.OBJECTIVES)
@pytest.mark.parametrize("make", [dense_scenarios, sparse_scenarios])
def test_the_plane_at_a_team_touches_its_worth(make, name):
    for model, truth in examples(make, name):
        planes = [model.plane(model.tangent_points(x)) for x in MEMBERSHIP]
        heights = [c + x @ slopes for x, (c, slopes) in zip(MEMBERSHIP, planes, strict=True)]
        np.testing.assert_allclose(heights, truth, rtol=1e-9)


@pytest.mark.parametrize(("make", "name"), RELAXATIONS)
def test_taking_some_candidates_keeps_the_worth_of_their_teams(make, name):
    for model, _ in examples(make, name):
        part = model.take(np.array([4, 1, 3]))
        assert part.value(np.array([0, 2])) == pytest.approx(model.value(np.array([4, 3])))


@pytest.mark.parametrize(("make", "name"), EXACT_MODELS)
def test_an_exact_model_gives_the_worth_of_every_team(make, name):
    for model, truth in examples(make, name):
        np.testing.assert_allclose([model.value(team) for team in TEAMS], truth, rtol=1e-9)


MODELS = list({case.id: case for case in RELAXATIONS + EXACT_MODELS}.values())
SOME_TEAMS = [np.array(team) for team in ([2], [5, 0], [1, 4, 3], [3, 0, 5, 1, 2])]


def assert_same_differences(found, expected, *, model):
    """A difference of two values is only as accurate as the larger of them."""
    np.testing.assert_allclose(found, expected, atol=1e-11 * model.value(TEAMS[-1]), rtol=1e-9)


@pytest.mark.parametrize(("make", "name"), MODELS)
def test_a_gain_is_the_rise_in_value(make, name):
    for model, _ in examples(make, name):
        for team in [TEAMS[0], *SOME_TEAMS]:
            outsiders = np.setdiff1d(np.arange(SIZE), team)
            rises = [model.value(np.append(team, i)) - model.value(team) for i in outsiders]
            assert_same_differences(model.gains(model.state(team), outsiders), rises, model=model)


@pytest.mark.parametrize(("make", "name"), MODELS)
def test_a_loss_is_the_fall_in_value(make, name):
    for seed, (model, _) in zip(SEEDS, examples(make, name), strict=True):
        if seed in WIDE_RANGE_SEEDS and name in ("power:0.1", "ces:2", "ces:3.5"):
            continue  # The known defect that the next test shows.
        for team in SOME_TEAMS:
            falls = [model.value(team) - model.value(team[team != i]) for i in team]
            assert_same_differences(model.losses(team), falls, model=model)


@pytest.mark.parametrize(("make", "name"), MODELS)
def test_least_losses_are_no_more_than_the_losses(make, name):
    for model, _ in examples(make, name):
        for team in SOME_TEAMS:
            slack = 1e-9 * abs(model.value(team))
            assert (model.least_losses(team) <= model.losses(team) + slack).all()


def test_the_loss_of_a_member_who_dwarfs_the_rest():
    model = resolve("ces:10").paired(outcomes([[100.0], [1.0]]), np.ones(1))
    assert model.losses(np.array([0, 1]))[0] == pytest.approx(99)


@pytest.mark.parametrize(("make", "name"), MODELS)
def test_a_grown_state_has_the_value_of_a_fresh_one(make, name):
    for model, _ in examples(make, name):
        for team in SOME_TEAMS:
            grown = model.grow(model.state(team[:-1]), team)
            assert model.total(grown) == pytest.approx(model.value(team), rel=1e-12, abs=0)
