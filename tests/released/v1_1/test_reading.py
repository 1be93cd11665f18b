"""The keywords, formats and spellings that `read` gained. Every column is named."""

import gzip
import io
import json
import math

import pytest
from pytest import approx

import tryouts

NAMED = {"item": "who", "value": "mark", "cost": "fee"}
WEEKS = "who,week,mark,fee,minutes\na,GW3,0,6,0\na,GW1,14,5,90\na,GW2,7,5,45\nb,GW3,5,4,90\n"


def read(text, **options):
    return tryouts.read(io.StringIO(text), **NAMED | options)


def held(candidates):
    """Each id's cost and results."""
    pairs = zip(candidates.ids.tolist(), candidates.costs.tolist(), strict=True)
    return {item: (cost, sorted(candidates.observations(item))) for item, cost in pairs}


def test_two_columns_of_names():
    found = read("who,club,mark,fee\nLee,NYJ,1,2\nLee,BUF,3,4\n", item=["who", "club"])
    assert held(found) == {"Lee / NYJ": (2, [1]), "Lee / BUF": (4, [3])}


def test_missing_results_and_costs():
    text = "who,mark,fee\na,1,2\na,NA,2\na,DNP,2\nb,3,TBC\n"
    found = read(text, empty=["DNP"], only_priced=True)
    assert held(found) == {"a": (2, [1])} and found.notes
    with pytest.raises(tryouts.DataError):
        read(text, empty=["DNP"])


def test_spellings_of_costs():
    found = read("who,mark,fee\na,1,£250k\nb,2,£5.5m\n")
    assert found.costs.tolist() == [250_000, 5_500_000]


def test_a_column_for_each_candidate():
    table = io.StringIO("task,big,small\nRent,9,2\nt1,1,0\nt2,0,3\n")
    found = tryouts.read(table, transpose=True, value=["big", "small"], cost="Rent")
    assert held(found) == {"big": (9, [0, 1]), "small": (2, [0, 3])}
    assert tryouts.evaluate(found, ["big", "small"], objective="max") == approx((1 + 3) / 2)


@pytest.mark.parametrize(("part", "ids"), [("folder", ["big", "small"]), ("file", ["one", "two"])])
def test_a_file_for_each_candidate(part, ids, tmp_path):
    for path, score in (("big/one.json", 7), ("small/two.json", 3)):
        (tmp_path / path).parent.mkdir()
        log = {task: {"metrics": {"score": score + at}} for at, task in enumerate(["t1", "t2"])}
        (tmp_path / path).write_text(json.dumps(log))
    found = tryouts.read(
        tmp_path, item_from=part, scenario="key", value="metrics.score", unit_cost=True
    )
    assert held(found) == {ids[0]: (1, [7, 8]), ids[1]: (1, [3, 4])}


@pytest.mark.parametrize(("rule", "first"), [("sum", 8), ("mean", 4), ("max", 5)])
def test_rows_that_are_combined(rule, first):
    text = "who,week,mark,fee\na,1,3,1\na,1,5,1\na,2,9,1\n"
    assert read(text, time="week", combine=rule).observations("a").tolist() == [first, 9]


def test_a_mean_and_a_spread():
    found = read("who,mark,sd,fee\na,100,10,1\nb,100,10,1\n", spread="sd")
    best_of_two = 100 + 10 / math.sqrt(math.pi)
    assert tryouts.evaluate(found, ["a", "b"], objective="max") == approx(best_of_two, rel=1e-4)


def test_time_and_a_half_life():
    found = read(WEEKS, time="week")
    assert (found.observations("a").tolist(), found.costs.tolist()) == ([14, 7, 0], [6, 4])
    recent = (14 / 4 + 7 / 2 + 0) / (1 / 4 + 1 / 2 + 1)
    assert tryouts.evaluate(found, ["a"], objective="sum") == approx(7)
    assert tryouts.evaluate(found, ["a"], objective="sum", half_life=1) == approx(recent)
    assert tryouts.scores(found, budget=6, objective="sum", half_life=1) == approx([recent, 5])

    terms = {"budget": 6, "objective": "sum", "shrinkage": "off"}
    assert tryouts.select(found, half_life=1, **terms).items == ["b"]
    team = tryouts.select(found, half_life=math.inf, **terms)
    assert (team.items, team.columns["time"]) == (["a"], "week")


@pytest.mark.parametrize(("order", "results"), [("dmy", [1, 2]), ("mdy", [2, 1])])
def test_the_order_in_dates(order, results):
    text = "who,day,mark,fee\na,05/03/2024,1,1\na,04/05/2024,2,1\n"
    assert read(text, time="day", date_order=order).observations("a").tolist() == results


def test_predictors_admit_a_newcomer():
    found = read(f"{WEEKS}new,GW3,,2,80\n", time="week", predictors=["minutes"])
    assert found.ids.tolist() == ["a", "b", "new"]
    with pytest.warns(tryouts.TryoutsWarning):
        assert math.isnan(tryouts.scores(found, budget=6, objective="sum")[2])
    with pytest.raises(tryouts.TryoutsError):
        tryouts.evaluate(found, ["new"], objective="sum")


ARFF = "@relation r\n@attribute who string\n@attribute mark real\n@attribute fee real\n@data\n"


@pytest.mark.parametrize(
    "content",
    [
        f"{ARFF}a,1,2\na,?,2\nb,3,4\n".encode(),
        gzip.compress(b"who,mark,fee\na,1,2\nb,3,4\n"),
        b'{"who": ["a", "b"], "mark": [1, 3], "fee": [2, 4]}',
        "who\tmark\tfee\r\na\t1\t2\r\nb\t3\t4\r\n".encode("utf-16"),
    ],
    ids=["arff", "gzip", "json", "utf-16"],
)
def test_the_content_decides_the_format(content, tmp_path):
    (path := tmp_path / "table.dat").write_bytes(content)
    assert held(tryouts.read(path, **NAMED)) == {"a": (2, [1]), "b": (4, [3])}


def test_a_scan_takes_the_new_keywords_and_rules(tmp_path):
    (path := tmp_path / "t.csv").write_text("who,mark,fee\na,5,2\na,DNP,2\nb,9,\nc,3,1\nd,1,1\n")
    table = tryouts.scan(path, empty=["DNP"], only_priced=True, **NAMED)
    team = tryouts.select(table, budget=3, objective="sum", shrinkage="off", apart=[("a", "c")])
    assert (team.items, team.value) == (["a", "d"], approx(6))
