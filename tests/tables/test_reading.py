"""Which rows and columns become candidates, and what the notes say of the rest."""

import io

import numpy as np
import pytest
from said import codes, noted

import tryouts


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("rule", "cost"), [("mean", 0.3), ("median", 0.2), ("last", 0.2), ("max", 0.6)]
)
def test_cost_rules(rule, cost):
    text = "item,value,cost,club\na,1,0.1,X\na,2,0.6,X\na,,0.2,Y\nb,3,5,Z\nb,4,,Z\nc,,1,Z\n"
    candidates = read(text, cost_rule=rule)
    assert candidates.costs.tolist() == [cost, 5]
    assert candidates.attributes["club"].tolist() == ["Y", "Z"]
    assert candidates.observations("a").tolist() == [1, 2]
    assert codes(candidates) == ["empty_values", "untried"]
    assert noted(candidates, "empty_values", " 2 ", 'the stream, line 4, column "value"')
    assert noted(candidates, "untried", ': "c".')


@pytest.mark.parametrize(
    ("text", "options", "results"),
    [
        pytest.param('item,value\na,"1,200"\n', {"decimal": "comma"}, [1.2], id="a stated mark"),
        pytest.param("item,value\na,1\nitem,value\n a ,2,\n", {}, [1, 2], id="joined files"),
        pytest.param("item,maths,art\na,1,2\n", {"value": "*"}, [1, 2], id="every column"),
        pytest.param("item,age,Jan,Feb\na,30,1,2\n", {}, [1, 2], id="months"),
        pytest.param("item,Mon,Tues,Wed,Thurs\na,1,2,3,4\n", {}, [1, 2, 3, 4], id="weekdays"),
    ],
)
def test_results_are_found(text, options, results):
    assert read(text, **options).observations("a").tolist() == results


def test_a_decimal_point_in_the_results_settles_the_costs():
    assert read('item,value,cost\na,0.5,"1,200"\n').costs.tolist() == [1200]


def test_unit_cost_overrules_a_price():
    assert read("item,value,price\na,1,9\n", unit_cost=True).costs.tolist() == [1]


def test_cost_names_a_column_of_the_second_table():
    fees = io.StringIO("item,pay,fee\na,2,3")
    assert read("item,value\na,1\n", costs=fees, cost="fee").costs.tolist() == [3]


@pytest.mark.parametrize("encoding_of_costs", ["cp1250", "utf-8"])
def test_a_stated_encoding_replaces_only_a_guess_for_the_costs(encoding_of_costs, tmp_path):
    results = io.BytesIO("item,value\nČech,1\n".encode("cp1250"))
    (tmp_path / "costs").write_text("item,cost\nČech,7\n", encoding_of_costs)
    candidates = tryouts.read(results, costs=tmp_path / "costs", encoding="cp1250")
    assert candidates.costs.tolist() == [7]


def test_columns_set_apart_by_spaces():
    assert read("item value\na   1\nb 2\n").ids.tolist() == ["a", "b"]


def test_rows_that_sum_up_the_others_are_left_out():
    assert read("item,value,cost\na,1,1\nb,2,1\nTotal,3,\nMean,1.5,\n").ids.tolist() == ["a", "b"]


def test_a_total_that_does_not_add_up_gets_a_note():
    assert noted(read("item,value\na,1\nTotal,7\n"), "doubtful_summary", '"Total"', "line 3")


def test_an_unused_column_named_like_results_gets_a_note():
    assert noted(read("item,value,points\na,1,2\n"), "unread_columns", '"points"')


def test_ids_that_look_alike_get_a_note():
    assert noted(read("item,value\nAnn,1\nann,7\n"), "similar_ids", '"Ann", "ann"')


def test_weighted_scenarios_in_a_long_table():
    text = "item,task,value,w\na,x,1,3\na,y,0,1\nb,y,2,1\nb,x,0,3\n"
    candidates = read(text, scenario="task", weight="w")
    assert tryouts.evaluate(candidates, ["a", "b"], objective="max") == (3 * 1 + 2) / 4


def test_scenarios_as_columns():
    candidates = read("item,t1,t2\na,1,0\nb,0,2\n", scenario="columns")
    assert tryouts.evaluate(candidates, ["a", "b"], objective="max") == (1 + 2) / 2


@pytest.mark.parametrize("together", [False, True], ids=["independent", "a shared difficulty"])
def test_results_that_move_together_are_noticed(together):
    rng = np.random.default_rng(0)
    values = rng.random((12, 40)) + together * rng.random(40)
    rows = [{"item": i, "value": v, "puzzle": j} for (i, j), v in np.ndenumerate(values)]
    team = tryouts.select(tryouts.read(rows), budget=3, objective="max")
    assert ("results_move_together" in codes(team)) == together
    assert noted(team, "results_move_together", 'scenario="puzzle"') == together
