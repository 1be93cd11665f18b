"""Objectives that users write."""

import copy
import math
import pickle

import naive
import numpy as np
import pytest
from said import refused

import tryouts
from tryouts import Candidates, theory
from tryouts.objectives import Custom, Objective, Success, Total
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import resolve


class Spread(Objective):
    def __call__(self, values):
        return values.max() - values.min()


def odds_to_chance(odds):
    return odds / (1 + odds)


each_kind = pytest.mark.parametrize(
    ("objective", "f"),
    [
        pytest.param(Total(math.tanh), lambda x: math.tanh(sum(x)), id="total"),
        pytest.param(
            Success(odds_to_chance), lambda x: 1 - math.prod(1 / (1 + v) for v in x), id="success"
        ),
        pytest.param(Custom(np.median), np.median, id="custom"),
        pytest.param(Spread(), np.ptp, id="subclass"),
    ],
)
ROWS, COSTS, BUDGET = naive.instance(seed=0, objective="sum", size=6)


@each_kind
def test_scores_match_enumeration(objective, f):
    expected = [
        naive.expectation(f, [row] * naive.replicas(cost, BUDGET))
        for row, cost in zip(ROWS, COSTS, strict=True)
    ]
    scores = tryouts.scores(Candidates(ROWS, COSTS), budget=BUDGET, objective=objective)
    assert scores == pytest.approx(expected)


@each_kind
@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_best_team_is_found_and_proved(objective, f, method):
    def worth(team):
        return naive.expectation(f, [ROWS[i] for i in team]) if team else 0

    team = tryouts.select(
        Candidates(ROWS, COSTS), budget=BUDGET, objective=objective, method=method, shrinkage="off"
    )
    assert team.value == pytest.approx(naive.optimum(worth, COSTS, BUDGET))
    assert team.optimal
    assert (team.guarantee is not None) == objective.diminishing_returns


@each_kind
def test_an_objective_can_be_called_before_and_after_pickling(objective, f):
    values = np.array([0.2, 0.3, 0.9])
    assert objective(values) == pytest.approx(f(values))
    assert pickle.loads(pickle.dumps(objective))(values) == objective(values)


@pytest.mark.parametrize(
    ("objective", "name"),
    [
        pytest.param(Total(math.tanh), "total:tanh", id="total"),
        pytest.param(Success(), "success", id="plain-success"),
        pytest.param(Success(odds_to_chance), "success:odds_to_chance", id="success"),
        pytest.param(Custom(np.median), "median", id="custom"),
        pytest.param(np.median, "median", id="bare-function"),
        pytest.param(Spread(), "Spread", id="subclass"),
    ],
)
def test_a_team_names_its_objective(objective, name):
    team = tryouts.select(Candidates([[0.5]], costs=[1]), budget=1, objective=objective)
    assert team.objective == name


def test_a_simulated_value_is_seeded_close_and_never_optimal():
    candidates = Candidates(np.random.default_rng(1).random((5, 30)), costs=[1] * 5)
    declared = Custom(np.max, diminishing_returns=True)

    team = tryouts.select(candidates, budget=4, objective=declared, method="tsg")
    again = tryouts.select(candidates, budget=4, objective=declared, method="tsg")
    exact = tryouts.evaluate(candidates, team.items, objective="max")

    assert team.value == again.value
    assert team.value == pytest.approx(exact, rel=0.01)
    assert team.approximate
    assert not team.optimal
    assert team.theorem == 2


@pytest.mark.parametrize(
    ("g", "fact"),
    [
        pytest.param(np.square, "concave", id="convex"),
        pytest.param(np.sin, "rising", id="falls"),
        pytest.param(lambda total: total + 1, "g(0)", id="starts-above-0"),
    ],
)
def test_a_total_refuses_an_unsound_curve(g, fact):
    with refused("bad_objective", fact, kind=tryouts.OptionError):
        Total(g)


def public_names(kind):
    return {name for name in dir(kind) if not name.startswith("_")}


@pytest.mark.parametrize("kind", [Objective, Custom, Total, Success])
def test_an_objective_shows_only_what_a_user_may_declare(kind):
    assert public_names(kind) == {"diminishing_returns", "curvature"}


class CappedBest(Objective):
    """Its names mean something else inside the engine."""

    diminishing_returns = True

    def __init__(self):
        self.ceiling = 5
        self.nodes = ["east", "west"]

    def convert(self, value):
        return min(value, self.ceiling)

    def norm(self, values):
        return max(values, default=0)

    def __call__(self, values):
        return self.convert(self.norm(values))


def test_a_subclass_may_have_its_own_ceiling_convert_norm_and_nodes():
    candidates = Candidates([[0, 9], [4, 4], [1, 2]], costs=[1, 1, 1])
    team = tryouts.select(candidates, budget=2, objective=CappedBest(), shrinkage="off")
    assert team.items == [0, 1]
    assert team.value == (4 + 5) / 2


def test_sample_sizes_do_not_call_the_norm_of_a_subclass():
    terms = {"replicas": 2, "score": 1, "epsilon": 0.1, "delta": 0.05}
    size = theory.proposition1(objective=CappedBest(), high=9, **terms)
    assert size == theory.proposition1(objective="max", high=5, **terms)


@each_kind
def test_no_name_of_the_engine_is_read_from_an_objective(objective, f):
    crowded = copy.copy(objective)
    for name in public_names(Valuation) - public_names(Objective):
        setattr(crowded, name, "the user's own")
    team = tryouts.select(Candidates(ROWS, COSTS), budget=BUDGET, objective=crowded)
    plain = tryouts.select(Candidates(ROWS, COSTS), budget=BUDGET, objective=objective)
    assert team.value == plain.value


@pytest.mark.parametrize(
    ("objective", "source"),
    [
        pytest.param("success", None, id="text"),
        pytest.param(np.median, np.median, id="bare-function"),
        pytest.param(Custom(np.median), np.median, id="custom"),
        pytest.param(spread := Spread(), spread, id="subclass"),
        pytest.param(total := Total(np.tanh), total, id="total"),
    ],
)
def test_a_valuation_remembers_what_the_user_gave(objective, source):
    assert resolve(objective).source is source


def test_a_valuation_resolves_to_itself():
    valuation = resolve("top:2")
    assert resolve(valuation) is valuation
