"""Targets, alternatives, whys, forecasts and back-tests, among four candidates.

With `max`, the best teams that 9 buys are worth: ann and bob 10; ann and cy 9.25; ann and dee
8.375; ann alone 7; bob, cy and dee 6.9375. With `sum`, the means are 7, 6, 4.5 and 2.75.
"""

import io
import json
import math
import pickle

import pandas as pd
import polars as pl
import pytest
from pytest import approx

import tryouts

RESULTS = {"ann": [0, 0, 12, 16], "bob": [6, 6, 6, 6], "cy": [1, 3, 5, 9], "dee": [0, 2, 2, 7]}
COSTS = {"ann": 5, "bob": 4, "cy": 3, "dee": 2}
MEMBER = ["item", "cost", "observations", "mean", "adjusted_mean", "score", "adds"]


def four():
    return tryouts.read(RESULTS, costs=COSTS)


def steady():
    """Any part of a record is like the rest. With `sum`, 5 buys a and b, who are worth 15."""
    return tryouts.Candidates([[9] * 4, [6] * 4, [1] * 4], [3, 2, 2], ["a", "b", "c"])


def pick(objective="max", **options):
    return tryouts.select(four(), objective=objective, shrinkage="off", **options)


def assert_holds(found, **expected):
    """As fields and as keys, of which more may have come since."""
    record = found.to_dict()
    assert {key: record[key] for key in expected} == expected
    assert {key: getattr(found, key) for key in expected} == expected


@pytest.fixture(scope="module")
def team():
    return pick(budget=9)


def test_what_a_plain_team_holds(team):
    assert_holds(team, items=["ann", "bob"], bound=approx(10, rel=1e-4), lower_is_better=False)
    assert_holds(team, joins=None, leaves=None, gain=None, target=None, least_cost=None)
    assert team.upper_bound == team.bound
    assert (team.members[0].slot, dict(team.members[0].attributes)) == (None, {})


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_cheapest_team_for_a_target(method):
    found = pick(target=9, method=method)
    assert_holds(found, items=["ann", "cy"], cost=8, budget=8, value=approx(9.25), target=9)
    assert_holds(found, least_cost=approx(8, rel=1e-4), optimal=True)


def test_a_target_under_a_cap():
    found = pick(target=8, budget=12)
    assert_holds(found, items=["ann", "dee"], cost=7, budget=12, bound=None)
    assert [other.cost for other in found.alternatives(2)] == [8, 9]


@pytest.mark.parametrize("goal", [{"target": 17}, {"target": 9, "budget": 7}, {}])
def test_a_goal_that_is_out_of_reach_or_missing(goal):
    with pytest.raises(tryouts.TryoutsError):
        pick(**goal)


def test_alternatives(team):
    others = team.alternatives(2)
    assert len(others) == 2 and isinstance(others[0], tryouts.Team)
    assert_holds(others[0], items=["ann", "cy"], value=approx(9.25), bound=approx(9.25, rel=1e-4))
    assert_holds(others[1], joins=["dee"], leaves=["bob"], gain=approx(8.375 - 10))
    assert [other.items for other in team.alternatives(1, differ=2)] == [["bob", "cy", "dee"]]
    assert [other.items for other in team.alternatives(1, exposure=0.5)] == [["cy", "dee"]]


def test_why():
    best = pick("sum", budget=10)  # Ann, cy and dee make 14.25.
    outsider, member = best.why("bob"), best.why("cy")
    assert isinstance(outsider, tryouts.Why)
    assert outsider.team.items == outsider.to_dict()["team"]["items"] == ["bob", "cy", "dee"]
    assert_holds(outsider, item="bob", loss=approx(1), joins=["bob"], leaves=["ann"])
    assert_holds(outsider, break_even=approx(3))  # He would then fit in place of cy.
    assert_holds(member, item="cy", loss=approx(1.25), joins=["bob"], leaves=["cy", "dee"])
    assert_holds(member, break_even=approx(4))  # With bob and dee, 13.25 beats 13.
    with pytest.raises(tryouts.TryoutsError):
        best.why("zed")


def test_a_why_with_no_team():
    assert_holds(pick(budget=4).why("ann"), item="ann", team=None, loss=None)


def test_a_pickled_team_can_still_be_asked(team):
    again = pickle.loads(pickle.dumps(team))
    assert_holds(again, items=["ann", "bob"], cost=9, value=approx(10), optimal=True)
    assert [member.adds for member in again.members] == approx([10 - 6, 10 - 7])
    assert again.alternatives(1)[0].items == ["ann", "cy"]
    assert again.why("dee").loss == approx(10 - 8.375)
    forecast = again.forecast(resamples=4)
    assert forecast.low <= forecast.mean <= forecast.high


def test_the_forecast_of_a_target():
    found = tryouts.select(steady(), target=9.5, objective="sum", include=["c"], shrinkage="off")
    forecast = found.forecast(resamples=4)
    assert_holds(forecast, mean=approx(9 + 1), chance=approx(1), locked=["c"])


def test_a_backtest():
    check = tryouts.backtest(steady(), budget=5, objective="sum", shrinkage="off", seed=1)
    assert isinstance(check, tryouts.Backtest)
    assert_holds(check, split="halves", objective="sum", lower_is_better=False)
    assert [row.method for row in check.rows] == ["auto", "raw means", "tsg", "celf"]
    first = check.rows[0]
    assert (first.promised, first.delivered, first.error) == approx((15, 15, 0))
    assert check.cuts == check.to_dict()["cuts"] > 1
    assert check.summary and all(isinstance(line, str) for line in check.summary)
    assert check.to_frame().columns[:4] == ["method", "promised", "delivered", "error"]


def test_a_backtest_of_a_target_on_scenarios():
    solvers = tryouts.Candidates.from_matrix([[2] * 8, [5] * 8, [9] * 8], [3, 2, 1])
    check = tryouts.backtest(solvers, target=6, objective="min", shrinkage="off")
    assert_holds(check, split="scenarios", lower_is_better=True)
    assert [row.method for row in check.rows] == ["auto", "raw means"]
    assert check.rows[0].delivered == approx(5)


def test_a_backtest_forward_in_time():
    rows = [{"item": "fading", "week": week, "value": 20 - week} for week in range(12)]
    fading = tryouts.read(rows, item="item", value="value", time="week", unit_cost=True)
    check = tryouts.backtest(fading, budget=1, objective="sum", shrinkage="off", half_life=math.inf)
    assert check.split == "time"
    assert check.rows[0].promised > check.rows[0].delivered


def test_every_result_shows_itself_and_goes_in_a_report(team, tmp_path):
    terms = {"objective": "max", "shrinkage": "off"}
    others, why = team.alternatives(1), team.why("dee")
    check = tryouts.backtest(four(), budget=9, **terms)
    steps = tryouts.frontier(four(), budgets=[5, 9], **terms)
    plan = tryouts.plan(four(), budget=9, objective="max", high=20)
    for result in (team, others, why, check, steps, plan, team.forecast(resamples=4)):
        assert str(result) and result._repr_html_()
        assert isinstance(result.to_frame(), pl.DataFrame)
        assert isinstance(result.to_pandas(), pd.DataFrame)
    assert list(team.to_pandas().columns[:7]) == team.to_frame().columns[:7] == MEMBER
    assert team.to_pandas()["item"].tolist() == ["ann", "bob"]
    assert [step.bound for step in steps.steps] == approx([7, 10], rel=1e-4)

    team.report(tmp_path / "team.html", alternatives=others, why=[why], backtest=check)
    assert "ann" in (tmp_path / "team.html").read_text("utf-8")


def test_a_path_or_a_frame_in_place_of_candidates(tmp_path):
    rows = [(item, value, COSTS[item]) for item in RESULTS for value in RESULTS[item]]
    frame = pd.DataFrame(rows, columns=["item", "value", "cost"])
    frame.to_csv(path := tmp_path / "four.csv", index=False)
    terms = {"objective": "sum", "shrinkage": "off"}
    assert tryouts.select(str(path), budget=9, **terms).items == ["bob", "cy", "dee"]
    assert tryouts.frontier(frame, budgets=[5], **terms).steps[0].items == ["cy", "dee"]
    assert tryouts.backtest(path, budget=2, **terms).split == "halves"
    assert tryouts.scores(frame, budget=5, objective="sum") == approx([7, 6, 4.5, 2 * 2.75])
    assert tryouts.evaluate(path, ["ann", "cy"], objective="max") == approx(9.25)
    assert len(tryouts.plan(frame, budget=9, objective="sum", high=20).standings) == 4


def test_notes_and_warnings_are_text():
    """A missing result earns a note, and a 65 among marks out of 10 a warning."""
    marks = [f"{item},{5 + at % 4},1" for item in "abc" for at in range(8)]
    table = io.StringIO("\n".join(["item,value,cost", *marks, "a,NA,1", "b,65,1"]))
    candidates = tryouts.read(table, item="item", value="value", cost="cost")
    terms = {"objective": "sum", "shrinkage": "off"}
    found = tryouts.select(candidates, budget=1, **terms)
    steps = tryouts.frontier(candidates, budgets=[1], **terms)
    for notes in (candidates.notes, found.warnings, steps.warnings):
        assert len(notes) >= 2 and all(isinstance(note, str) for note in notes)
        assert json.loads(json.dumps(notes)) == list(notes) == [str(note) for note in notes]
    assert isinstance(found.why("a").warnings, list)
    assert {type(note) for note in found.to_dict()["warnings"]} == {str}
    assert sorted(found.to_dict()["warnings"]) == sorted(found.warnings)
