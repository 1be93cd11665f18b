"""A candidate with no cost is refused, or left out by name on request."""

import io
import math

import polars as pl
import pytest

import tryouts

NO_AMOUNTS = ["", " ", "TBC", "on request", "?", "-", "NA", "£"]
SHAPES = {
    "long": ("item,cost,value\na,2,5\nb,{0},9\nc,3,6\nb,{0},8\n", {}),
    "wide": ("item,cost,m1,m2\na,£2,5,\nb,{0},9,8\nc,£3,6,\n", {"value": "m*"}),
    "with a total": ("item,cost,value\na,2,5\nb,{0},9\nc,3,6\nTotal,5,20\n", {}),
    "tasks": ("item,task,cost,value\na,t,2,5\nb,t,{0},9\nc,t,3,6\n", {"scenario": "task"}),
    "times": ("item,week,cost,value\na,1,2,5\nb,1,{0},9\nc,2,3,6\n", {"time": "week"}),
    "predictors": ("item,age,cost,value\na,1,2,5\nb,2,{0},9\nc,4,3,6\n", {"predictors": "age"}),
    "transposed": ("task,a,b,c\ncost,2,{0},3\nt,5,9,6\n", {"transpose": True}),
    "transposed, with a total": (
        "task,a,b,c\ncost,2,{0},3\nt,5,9,6\nTotal,5,9,6\n",
        {"transpose": True},
    ),
}


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


def costs(found):
    return dict(zip(found.ids, found.costs, strict=True))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("cell", NO_AMOUNTS)
def test_the_refusal_names_the_option_that_settles_it(shape, cell):
    text, options = SHAPES[shape]
    with pytest.raises(tryouts.DataError, match="only_priced=True") as refused:
        read(text.format(cell), **options)
    assert "empty" not in str(refused.value)
    found = read(text.format(cell), **options, only_priced=True)
    assert costs(found) == {"a": 2, "c": 3}
    assert [found.observations(item).tolist() for item in "ac"] == [[5], [6]]
    assert 'Left out 1 candidate with no cost: "b".' in found.notes


@pytest.mark.parametrize("total", ["", "Total,5\n"])
@pytest.mark.parametrize("cell", NO_AMOUNTS)
def test_a_file_of_costs_may_have_such_cells_too(cell, total):
    results, prices = "item,value\na,5\nb,9\nc,6\n", f"item,cost\na,2\nb,{cell}\nc,3\n{total}"
    with pytest.raises(tryouts.DataError, match="only_priced=True"):
        read(results, costs=io.StringIO(prices))
    found = read(results, costs=io.StringIO(prices), only_priced=True)
    assert costs(found) == {"a": 2, "c": 3}


@pytest.mark.parametrize("nothing", [None, math.nan])
def test_a_frame_has_no_cost_where_it_has_null_or_nan(nothing):
    frame = pl.DataFrame({"item": ["a", "b"], "value": [5, 9], "cost": [2.5, nothing]})
    with pytest.raises(tryouts.DataError, match="only_priced=True"):
        tryouts.read(frame)
    assert costs(tryouts.read(frame, only_priced=True)) == {"a": 2.5}


def test_a_cost_in_another_row_serves_and_the_word_is_noted():
    found = read("item,cost,value\na,TBC,5\na,2,7\n", only_priced=True)
    assert costs(found) == {"a": 2}
    assert found.observations("a").tolist() == [5, 7]
    (note,) = found.notes
    assert all(part in note for part in ("1 cost with no amount", '"TBC"', "line 2"))


@pytest.mark.parametrize("only_priced", [False, True])
@pytest.mark.parametrize("cell", ["500-600", "12OO", "£500 + VAT"])
def test_a_cost_with_digits_is_never_passed_over(cell, only_priced):
    with pytest.raises(tryouts.DataError, match=r"line 3.*Correct it, or delete the row\.$"):
        read(f"item,cost,value\na,2,5\nb,{cell},9\n", only_priced=only_priced)


@pytest.mark.parametrize("rows", ["a,3-4,5\nb,TBC,9", "b,TBC,9\na,3-4,5"])
def test_a_word_among_other_faults_still_gets_its_own_remedy(rows):
    with pytest.raises(tryouts.DataError, match=r'"3-4" is not.*For "TBC", pass only_priced=True'):
        read(f"item,cost,value\n{rows}\n")


def test_a_name_that_the_file_of_costs_spells_otherwise_is_pointed_out():
    results, prices = "item,value\nZoë,5\nzoë,9\n", {"Zoë": 2, "Sam": 3}
    with pytest.raises(tryouts.DataError, match='none for "zoë", though it lists "Zoë"'):
        read(results, costs=prices)
    notes = read(results, costs=prices, only_priced=True).notes
    assert 'These ids look alike, and count as different: "Zoë", "zoë".' in notes


def test_a_word_among_the_results_is_still_refused():
    with pytest.raises(tryouts.DataError, match=r'"TBC" is not a number.*empty'):
        read("task,a,b\ncost,2,3\nt,5,TBC\n", transpose=True, only_priced=True)


def test_a_column_with_no_amount_at_all_is_questioned():
    with pytest.raises(tryouts.DataError, match=r'"a", "b" have no cost.*column of prices'):
        read("item,city,value\na,Leeds,5\nb,York,9\n", cost="city", only_priced=True)


@pytest.mark.parametrize("options", [{}, {"unit_cost": True}])
def test_without_costs_the_option_is_refused(options):
    with pytest.raises(tryouts.OptionError, match="no costs were read"):
        read("item,value\na,5\n", only_priced=True, **options)


def test_whoever_was_left_out_can_be_dropped_and_not_locked_in():
    found = read(SHAPES["long"][0].format("TBC"), only_priced=True)
    assert set(tryouts.select(found, budget=9, objective="sum", exclude=["b"]).items) == {"a", "c"}
    with pytest.raises(tryouts.OptionError, match='"b" has no cost, and was left out'):
        tryouts.select(found, budget=9, objective="sum", include=["b"])
