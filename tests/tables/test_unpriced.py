"""A candidate with no cost is refused, or left out by name on request."""

import io
import math

import polars as pl
import pytest
from said import codes, noted, refused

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


def code_for(cell, *, na_is_empty):
    is_empty = not cell.strip() or (na_is_empty and cell == "NA")
    return "missing_cost" if is_empty else "not_a_number"


def costs(found):
    return dict(zip(found.ids, found.costs, strict=True))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("cell", NO_AMOUNTS)
def test_the_refusal_names_the_option_that_settles_it(shape, cell):
    text, options = SHAPES[shape]
    code = code_for(cell, na_is_empty="transpose" in options)
    with refused(code, "only_priced=True", kind=tryouts.DataError) as caught:
        read(text.format(cell), **options)
    assert "empty" not in caught.value.note.mentioned
    found = read(text.format(cell), **options, only_priced=True)
    assert costs(found) == {"a": 2, "c": 3}
    assert [found.observations(item).tolist() for item in "ac"] == [[5], [6]]
    assert noted(found, "unpriced", " 1 candidate", '"b"')


@pytest.mark.parametrize("total", ["", "Total,5\n"])
@pytest.mark.parametrize("cell", NO_AMOUNTS)
def test_a_file_of_costs_may_have_such_cells_too(cell, total):
    results, prices = "item,value\na,5\nb,9\nc,6\n", f"item,cost\na,2\nb,{cell}\nc,3\n{total}"
    with refused(code_for(cell, na_is_empty=True), "only_priced=True", kind=tryouts.DataError):
        read(results, costs=io.StringIO(prices))
    found = read(results, costs=io.StringIO(prices), only_priced=True)
    assert costs(found) == {"a": 2, "c": 3}


@pytest.mark.parametrize("nothing", [None, math.nan])
def test_a_frame_has_no_cost_where_it_has_null_or_nan(nothing):
    frame = pl.DataFrame({"item": ["a", "b"], "value": [5, 9], "cost": [2.5, nothing]})
    with refused(
        "missing_cost" if nothing is None else "not_a_number",
        "only_priced=True",
        kind=tryouts.DataError,
    ):
        tryouts.read(frame)
    assert costs(tryouts.read(frame, only_priced=True)) == {"a": 2.5}


def test_a_cost_in_another_row_serves_and_the_word_is_noted():
    found = read("item,cost,value\na,TBC,5\na,2,7\n", only_priced=True)
    assert costs(found) == {"a": 2}
    assert found.observations("a").tolist() == [5, 7]
    assert codes(found) == ["costs_without_amount"]
    assert noted(found, "costs_without_amount", " 1 cost", '"TBC"', "line 2")


@pytest.mark.parametrize("only_priced", [False, True])
@pytest.mark.parametrize("cell", ["500-600", "12OO", "£500 + VAT"])
def test_a_cost_with_digits_is_never_passed_over(cell, only_priced):
    with refused("not_a_number", "line 3", f'"{cell}"', kind=tryouts.DataError) as caught:
        read(f"item,cost,value\na,2,5\nb,{cell},9\n", only_priced=only_priced)
    assert caught.value.note.mentioned == []


@pytest.mark.parametrize("rows", ["a,3-4,5\nb,TBC,9", "b,TBC,9\na,3-4,5"])
def test_a_word_among_other_faults_still_gets_its_own_remedy(rows):
    with refused("not_a_number", '"3-4"', 'For "TBC"', "only_priced=True", kind=tryouts.DataError):
        read(f"item,cost,value\n{rows}\n")


def test_a_name_that_the_file_of_costs_spells_otherwise_is_pointed_out():
    results, prices = "item,value\nZoë,5\nzoë,9\n", {"Zoë": 2, "Sam": 3}
    with refused("missing_cost", 'for "zoë"', '"Zoë"', kind=tryouts.DataError):
        read(results, costs=prices)
    found = read(results, costs=prices, only_priced=True)
    assert noted(found, "similar_ids", '"Zoë", "zoë"')


def test_a_word_among_the_results_is_still_refused():
    with refused("not_a_number", '"TBC"', "empty=", kind=tryouts.DataError):
        read("task,a,b\ncost,2,3\nt,5,TBC\n", transpose=True, only_priced=True)


def test_a_column_with_no_amount_at_all_is_questioned():
    with refused("missing_cost", '"a", "b"', "cost=", kind=tryouts.DataError):
        read("item,city,value\na,Leeds,5\nb,York,9\n", cost="city", only_priced=True)


@pytest.mark.parametrize("options", [{}, {"unit_cost": True}])
def test_without_costs_the_option_is_refused(options):
    with refused("missing_setting", "only_priced=True", "cost=COL", kind=tryouts.OptionError):
        read("item,value\na,5\n", only_priced=True, **options)


def test_whoever_was_left_out_can_be_dropped_and_not_locked_in():
    found = read(SHAPES["long"][0].format("TBC"), only_priced=True)
    assert set(tryouts.select(found, budget=9, objective="sum", exclude=["b"]).items) == {"a", "c"}
    with refused("left_out_id", '"b"', "no cost", kind=tryouts.OptionError):
        tryouts.select(found, budget=9, objective="sum", include=["b"])
