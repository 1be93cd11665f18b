import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from said import noted, refused

import tryouts
from tryouts import Candidates

METHODS = ["auto", "tsg", "celf", "exact"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("values", "costs", "budget", "items"),
    [
        pytest.param([1, 1], [0.1, 0.2], 0.3, [0, 1], id="decimals add exactly"),
        pytest.param([2, 1], [500000000000.01, 5e11], 1e12, [0], id="a cent over a trillion"),
        pytest.param([100, 1], [101, 1], 101, [0], id="the best ranks second"),
        pytest.param([1] * 20, [11] * 20, 12, [0], id="only one fits"),
        pytest.param([1, 1, 1], [40, 50, 60], 1000, [0, 1, 2], id="everyone fits"),
        pytest.param([1, 1], [0, 1], 0, [0], id="no budget"),
        pytest.param([1, 1], [1e-9, 1e-9], 1, [0, 1], id="a billion copies"),
        pytest.param([1, 1, 1], [1, 1, 1], 2, [0, 1], id="ties go by id"),
        pytest.param([1, 2], [1e-30, 1], 1, [1], id="a tiny cost still counts"),
    ],
)
def test_budget_cases(method, values, costs, budget, items):
    candidates = Candidates([[value] for value in values], costs)
    team = tryouts.select(candidates, budget=budget, objective="sum", method=method)
    assert team.items == items
    assert team.cost <= budget
    assert team.value == sum(values[i] for i in items)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("objective", ["sum", "max", "sqrt", "top:2", "capped:1", "success", max])
def test_degenerate_inputs(method, objective):
    options = {"objective": objective, "method": method}
    nobody = tryouts.select(Candidates([[1], [1]], [7.5, 9]), budget=5, **options)
    assert (nobody.items, nobody.value, nobody.cost) == ([], 0, 0)
    assert noted(nobody, "nobody_fits", "7.5")
    assert nobody.to_dict()["members"] == []
    assert tryouts.select(Candidates([[0], [0, 0]], [1, 0]), budget=5, **options).value == 0


def test_risk_pays_for_max():
    rows = [[1] * 20] * 5 + [[10] + [0] * 19] * 5
    team = tryouts.select(Candidates(rows, [1] * 10), budget=5, objective="max", shrinkage="off")
    assert sorted(item >= 5 for item in team.items) == [False, True, True, True, True]
    assert team.value == pytest.approx(10 - 9 * 0.95**4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("objective", ["sum", "sqrt", "max"])
def test_the_order_of_rows_does_not_matter(method, objective):
    rng = np.random.default_rng(0)
    values = rng.random(11)
    for ids in ("abc", "cab", "bca"):
        candidates = Candidates([rng.permutation(values) for _ in ids], [1] * 3, list(ids))
        assert tryouts.select(candidates, budget=2, objective=objective, method=method).items == [
            "a",
            "b",
        ]


def test_threads_and_hash_seed_do_not_matter():
    script = (
        "import numpy as np, tryouts; r = np.random.default_rng(0);"
        "n = 30000; values, costs = r.integers(0, 3, (n, 20)), r.integers(1, 9, n);"
        "c = tryouts.Candidates(values, costs, map(str, range(n)));"
        "t = tryouts.select(c, budget=30, objective='sqrt'); print(t.items, t.value, t.upper_bound)"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            env=os.environ | {"NUMBA_NUM_THREADS": count, "PYTHONHASHSEED": count},
        )
        for count in "13"
    }
    assert len(outputs) == 1


def test_scores_of_ones_own():
    candidates = Candidates([[3], [2], [1]], [1, 1, 1], list("abc"))
    options = {"budget": 2, "objective": "sum", "scores": {"a": 0, "b": 5, "c": 9}}
    team = tryouts.select(candidates, method="tsg", **options)
    assert (team.items, team.guarantee) == (["a", "c"], None)  # S** starts with "a", and wins.
    with refused("unsupported", "tsg", kind=tryouts.OptionError):
        tryouts.select(candidates, **options)


def test_the_result_explains_itself_and_pickles():
    candidates = Candidates([[4], [0, 6], [0]], [2, 1, 1], ["a", "<b>", "c"])
    team = pickle.loads(pickle.dumps(tryouts.select(candidates, budget=3, objective="max")))
    assert [(m.item, m.adds) for m in team.members] == [("a", 2), ("<b>", 1)]
    assert [(m.item, m.adds) for m in team.near_misses] == [("c", 0)]
    assert team.to_frame()["item"].to_list() == ["a", "<b>"]
    assert "<b>" not in team._repr_html_()
    assert "Proved best" in str(team)


@pytest.mark.parametrize(
    ("observations", "costs", "ids", "code", "fact"),
    [
        ([[1, np.nan]], [1], ["x"], "bad_result", '"x" has nan'),
        (np.array([[1.0], [np.inf]]), [1, 1], None, "bad_result", '"1" has inf'),
        ([[1]], [-1], None, "bad_cost", "-1"),
        ([[1]], [np.nan], None, "bad_cost", "nan"),
        ([[1]], ["dear"], None, "bad_cost", "number"),
        ([[1], [2]], [1], None, "bad_shape", "2 candidates"),
        ([[1], []], [1, 1], None, "no_observations", '"1"'),
        ([[1], [2]], [1, 1], ["a", "a"], "repeated_id", '"a"'),
        ([["x"]], [1], None, "bad_result", "real"),
        ([1, 2], [1, 1], None, "bad_shape", "2-D"),
        ([], [], None, "no_observations", "candidate"),
    ],
)
def test_bad_candidates(observations, costs, ids, code, fact):
    with refused(code, fact, kind=tryouts.DataError):
        Candidates(observations, costs, ids)


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        ({"objective": "maks"}, "bad_value", '"maks"'),
        ({"objective": "top"}, "bad_value", "top:R"),
        ({"objective": "top:1.5"}, "bad_value", '"top:1.5"'),
        ({"objective": "ces:0.5"}, "bad_value", "ces:R"),
        ({"objective": "power:nan"}, "bad_value", "power:A"),
        ({"objective": "success"}, "out_of_range", "0 to 1"),
        ({"budget": -1}, "bad_amount", "budget"),
        ({"budget": np.inf}, "bad_amount", "budget"),
        ({"budget": 10**400}, "bad_amount", "budget"),
        ({"budget": "3"}, "bad_amount", "budget"),
        ({"seed": -1}, "bad_value", "seed"),
        ({"method": "best"}, "bad_value", "method"),
        ({"time_limit": 3}, "unsupported", "exact"),
        ({"estimator": "batch", "shrinkage": "auto"}, "unsupported", "batch"),
        ({"method": "tsg", "max_size": 1}, "unsupported", "auto or exact"),
        ({"method": "celf", "include": ["anna"]}, "unsupported", "auto or exact"),
        ({"include": ["anna", "bert"]}, "conflicting_rules", "11 exceeds 10"),
        ({"include": ["ana"]}, "unknown_id", '"anna"'),
        ({"exclude": ["burt"]}, "unknown_id", '"bert"'),
        ({"include": "anna", "exclude": "anna"}, "conflicting_rules", '"anna"'),
        ({"quotas": ["position:GK=1"]}, "unknown_group", '"DEF", "GKP"'),
        ({"quotas": ["club=..1"]}, "unknown_attribute", '"position"'),
        ({"quotas": ["position"]}, "bad_rule", "COL:GROUP=N"),
        ({"quotas": ["position=2..1"]}, "bad_rule", "position=2..1"),
        (
            {"quotas": ["position:GKP=1", "position:DEF=1"]},
            "conflicting_rules",
            "GKP=1; quota position:DEF=1; budget 10",
        ),
        (
            {"quotas": {"position": {"DEF": 2}}, "max_size": 5},
            "conflicting_rules",
            ": quota position:DEF=2.",
        ),
        ({"include": ["anna"], "max_size": 0}, "conflicting_rules", 'include "anna"; max size 0'),
    ],
)
def test_bad_options(options, code, fact):
    candidates = Candidates(
        [[2], [1]], [6, 5], ["anna", "bert"], attributes={"position": ["GKP", "DEF"]}
    )
    with refused(code, fact):
        tryouts.select(candidates, **{"budget": 10, "objective": "sum"} | options)
