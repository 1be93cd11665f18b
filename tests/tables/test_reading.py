import gzip
import io

import numpy as np
import pytest

import tryouts


def read(text, **options):
    return tryouts.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


@pytest.mark.parametrize(
    ("rule", "cost"), [("mean", 0.3), ("median", 0.2), ("last", 0.2), ("max", 0.6)]
)
def test_cost_rules(rule, cost):
    text = "item,value,cost,club\na,1,0.1,X\na,2,0.6,X\na,,0.2,Y\nb,3,5,Z\nb,4,,Z\nc,,1,Z\n"
    candidates = read(text, cost_rule=rule)
    assert candidates.costs.tolist() == [cost, 5]
    assert candidates.attributes["club"].tolist() == ["Y", "Z"]
    assert candidates.observations("a").tolist() == [1, 2]
    assert candidates.notes == (
        "Skipped 2 empty values.",
        'Left out for having no observations: "c".',
    )


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        ("", {}, "empty"),
        ("item,value\n", {}, "no observations"),
        (
            'Title\n\nitem,value\n"a\nb",1\n\nc,n/a\n',
            {},
            'line 7, column "value": "n/a" is not a number',
        ),
        ("item,value\na,0.5\nb,NaN\n", {}, "line 3"),
        ("item,value\na,1\nb,1e999\n", {}, "line 3.*finite"),
        ("item,r1,r2\na,1,2\nb,3,x\n", {}, 'line 3, column "r2"'),
        ("item,value,cost\na,1,-2\n", {}, "line 2.*-2"),
        ("item,value,cost\na,1,\n", {}, '"a" has none'),
        ("item,value\n,1\n", {}, 'line 2, column "item"'),
        ("item,value,cost\na,1,2\na,1,3\n", {}, '"a" runs from 2 to 3.*--cost-rule'),
        ('item,value\na,"1,200"\nb,"3,450"\n', {}, "ambiguous.*--decimal"),
        ("item;value\na;1.200\n", {}, "ambiguous"),
        ("item;value\na;1,5\nb;2.5\n", {}, "different decimal marks"),
        ("item;value\na;1,5\n", {"decimal": "point"}, "decimal point"),
        ("item,value\na,50%\nb,60\n", {}, "percentages"),
        ("item,value,cost\na,1,$5\nb,1,€6\n", {}, "line 3.*currency"),
        ("item,value\na,1\nb,1,5\n", {}, "line 3.*2 columns"),
        ("item,value\n" + "a,1\n" * 500 + "b,1,5\n", {}, "line 502"),
        ('item,value\na,1\n"b,2\nc,3\n', {}, "line 3.*never closed"),
        ("item,value,Value\na,1,2\n", {"value": "VALUE"}, "2 columns called"),
        ("item,value,priceUsd\na,1,2\n", {}, "--cost priceUsd.*--unit-cost"),
        ("name,age,score\na,1,2\n", {}, '"name", "age", "score".*--item name --value score'),
        ("item,age,score\na,1,2\n", {}, "which columns hold the results"),
        ("item,2021,2022,2023 (est)\na,1,2,3\n", {}, "which columns hold the results"),
        ("item,score,phone1,phone2\na,1,555,666\n", {}, "--value score"),
        ("item,value,value_2\na,1,2\n", {}, "which columns hold the results"),
        ('{"item": "a", "value": 1}\n{"Item": "b", "value": 2}', {}, "2 columns called"),
        ('{"a": [1], "a": [2]}', {}, "stands twice"),
        ('{"item": "\\ud800", "value": 1}', {}, "Unicode"),
        ("item,value\na,1\n", {"costs": io.StringIO("a,1\nb,2\n")}, "needs a header"),
        ("item,value,cost\na,1,1\n", {"costs": {"a": 1}, "cost": "cost"}, "got both"),
        ("item,value\na,1\n", {"value": "valu"}, 'Did you mean "value"'),
        ("item,value\nA,1\nC,1\n", {"costs": {"A": 1, "B": 1}}, 'none for "C".*prices "B"'),
        ("item,value\na,1\n", {"sheet": "x"}, "--sheet"),
        ("item,value\na,1\n", {"cost_rule": "mean"}, "--cost-rule"),
        ("item,value\na,1\n", {"missing": "zero"}, "--scenario"),
        ("item,value\na,1\n", {"encoding": "klingon"}, "--encoding"),
        ("item,value\nJosé,1\n".encode() + b"Jos\xe9,2\n", {}, "line 3.*utf-8"),
        ('{"item": "a", "value": 1}\n\n{"item": "b", "value": "x"}\n', {}, "line 3"),
        ('{"item": "a", "value": 1}\n{"item": "b", "value": NaN}\n', {}, "line 2"),
        ('{"item": "a", "value": 1}\n{"item": "b" "value": 2}\n', {}, "line 2.*JSON"),
        (b"PK\x03\x04 not a workbook", {}, "not a workbook"),
        (b"PAR1 not Parquet", {}, "not Parquet"),
        (gzip.compress(b"item,value\na,1\n", mtime=0)[:-9], {}, "cut short"),
        (bytes(range(256)), {}, "not a text table"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_its_cause(text, options, complaint):
    with pytest.raises(tryouts.TryoutsError, match=complaint):
        read(text, **options)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: b"item,value\n" + b"x" * (17 << 20), "a row may take"),
        (lambda: b"item,value" + b",x" * 60_000 + b"\n", "50,000 columns"),
        (lambda: b"[" * 100_000, "nest"),
        (lambda: gzip.compress(b"a,1\n" * (1 << 20)) * 70, "unpack"),
    ],
)
def test_limits(make, complaint):
    with pytest.raises(tryouts.DataError, match=complaint):
        read(make())


def test_ordinary_oddities():
    assert read('item,value\na,"1,200"\n', decimal="comma").observations("a") == 1.2
    assert read('item,value,cost\na,0.5,"1,200"\n').costs == 1200
    assert read("item,value\na,1\nitem,value\n a ,2,\n").observations("a").tolist() == [1, 2]
    assert read("item value\na   1\nb 2\n").ids.tolist() == ["a", "b"]
    assert read("item,value,price\na,1,9\n", unit_cost=True).costs == 1
    assert read("item,maths,art\na,1,2\n", value="*").observations("a").tolist() == [1, 2]
    assert read("item,age,Jan,Feb\na,30,1,2\n").observations("a").tolist() == [1, 2]
    assert "summary" in read("item,value\na,1\nTotal,7\n").notes[-1]
    assert read("item,value,cost\na,1,1\nb,2,1\nTotal,3,\nMean,1.5,\n").ids.tolist() == ["a", "b"]
    assert len(read("item,Mon,Tues,Wed,Thurs\na,1,2,3,4\n").observations("a")) == 4
    assert '"points"' in read("item,value,points\na,1,2\n").notes[0]
    assert (
        read("item,value\na,1\n", costs=io.StringIO("item,pay,fee\na,2,3"), cost="fee").costs == 3
    )
    assert '"Ann", "ann"' in read("item,value\nAnn,1\nann,7\n").notes[-1]


def test_scenarios_long_and_wide():
    long = read(
        "item,task,value,w\na,x,1,3\na,y,0,1\nb,y,2,1\nb,x,0,3\n", scenario="task", weight="w"
    )
    assert tryouts.evaluate(long, ["a", "b"], objective="max") == 1.25
    wide = read("item,t1,t2\na,1,0\nb,0,2\n", scenario="columns")
    assert tryouts.evaluate(wide, ["a", "b"], objective="max") == 1.5


@pytest.mark.parametrize("shared_part", [0, 1])
def test_results_that_move_together_are_noticed(shared_part):
    rng = np.random.default_rng(0)
    values = rng.random((12, 40)) + shared_part * rng.random(40)
    rows = [{"item": i, "value": v, "puzzle": j} for (i, j), v in np.ndenumerate(values)]
    team = tryouts.select(tryouts.read(rows), budget=3, objective="max")
    assert any("--scenario puzzle" in note for note in team.warnings) == bool(shared_part)
