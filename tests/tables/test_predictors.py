"""Predictors from either table, and the newcomers whom they let in."""

import numpy as np
import pytest
from said import noted, refused

import tryouts
from tryouts.api.candidates import dataset_of

RESULTS = (
    "item,value,t,minutes,position\na,1,1,90,DEF\na,2,2,,DEF\nb,3,1,10,MID\nb,,2,45,\nc,,1,,FWD\n"
)
PRICES = "item,price,Projection,Position\nd,4,2.5,GK\na,5,1.5,DEF\nb,6,,MID\nc,7,3,FWD\n"


@pytest.fixture
def read(tmp_path):
    def reader(results=RESULTS, **options):
        (tmp_path / "results.csv").write_text(results)
        (tmp_path / "prices.csv").write_text(PRICES)
        return tryouts.read(tmp_path / "results.csv", costs=tmp_path / "prices.csv", **options)

    return reader


@pytest.mark.parametrize("time", [None, "t"])
def test_predictors_come_from_either_table(time, read):
    data = dataset_of(read(time=time, predictors=["minutes", "projection", "position"]))
    found = data.whole
    assert found.ids.tolist() == ["a", "b", "c", "d"]
    assert (found.outcomes.counts.tolist(), found.costs.tolist()) == ([2, 1, 0, 0], [5, 6, 7, 4])
    np.testing.assert_equal(dict(found.history.predictors), {"minutes": [90, np.nan, 10]})
    np.testing.assert_equal(found.traits["minutes"], [90, 45, np.nan, np.nan])
    np.testing.assert_equal(found.traits["Projection"], [1.5, np.nan, 3, 2.5])
    assert found.traits["position"].tolist() == ["DEF", "MID", "FWD", "GK"]
    assert found.attributes["minutes"].tolist() == ["90", "45", "", ""]
    assert data.facts.columns["predictors"] == ["minutes", "Projection", "position"]


def test_without_predictors_a_newcomer_is_left_out(read):
    assert read(time="t").ids.tolist() == ["a", "b"]
    assert set(dataset_of(read()).facts.columns) == {"item", "value", "cost", "scenario"}


def test_a_newcomer_needs_a_price():
    rows = {"item": ["a", "b", "c"], "value": [1, None, None], "cost": [1, 2, None], "x": [1, 2, 3]}
    found = tryouts.read(rows, predictors="x")
    assert found.ids.tolist() == ["a", "b"]
    assert noted(found, "untried", ': "c".')


def test_a_pattern_of_results_leaves_a_predictor_alone():
    rows = [{"item": "a", "w1": 1, "w2": 2, "age": 30}]
    assert tryouts.read(rows, value="*", predictors="age").observations("a").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"predictors": "minuts"}, ["unknown_column", '"minuts"', '"minutes"?']),
        ({"predictors": "item"}, ["conflicting_settings", '"item"', "the ids"]),
        ({"predictors": "value"}, ["conflicting_settings", '"value"', "the results"]),
        ({"predictors": "price"}, ["conflicting_settings", '"price"', "the costs"]),
        ({"predictors": "t", "time": "t"}, ["conflicting_settings", '"t"', "the times"]),
        (
            {"predictors": "minutes", "scenario": "t"},
            ["conflicting_settings", "predictors=", "scenario="],
        ),
        (
            {"predictors": "minutes", "results": RESULTS + "a,1,3,DNP,DEF\n"},
            ["not_a_number", 'line 7, column "minutes"', '"DNP"'],
        ),
    ],
)
def test_refusals(options, says, read):
    with refused(*says):
        read(**options)


def test_functions_of_results_alone_cope_with_newcomers(read):
    candidates = read(predictors="minutes")
    with pytest.warns(tryouts.TryoutsWarning, match='"c", "d"'):
        scores = tryouts.scores(candidates, budget=7, objective="sum")
    np.testing.assert_equal(scores, [1.5, 3, np.nan, np.nan])
    assert tryouts.evaluate(candidates, ["a", "b"], objective="sum") == 4.5
    with refused("no_observations", 'for "d"', kind=tryouts.DataError):
        tryouts.evaluate(candidates, ["a", "d"], objective="sum")
    with refused("no_observations", '"c", "d"', kind=tryouts.DataError):
        tryouts.Stream(budget=7, objective="sum").extend(candidates)
    plan = tryouts.plan(candidates, budget=7, objective="max")
    assert {standing.item for standing in plan.standings} == {"a", "b"}
    assert noted(plan, "untried", '"c", "d"')
