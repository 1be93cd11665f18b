"""Targets, alternatives and whys as the user meets them."""

import csv
import io
import pickle
import re

import numpy as np
import pytest
from said import codes, noted, refused

import tryouts
from tryouts import Candidates

TABLE = "item,cost,value\nAnn Lee,5,10\nBjørn Öst,4,7\nCy Lee,3,5\nDi,1,1\n"
FOUR = tryouts.read(io.StringIO(TABLE))


@pytest.fixture
def select(run, tmp_path):
    (tmp_path / "table.csv").write_text(TABLE, encoding="utf-8")
    return lambda *options: run("select", tmp_path / "table.csv", "--objective sum", *options)


@pytest.fixture
def team():
    return tryouts.select(FOUR, budget=8, objective="sum")


def test_a_target_needs_no_budget(select):
    found = select("--target 12 --format json").json
    assert found["items"] == ["Bjørn Öst", "Cy Lee"]
    assert [found[key] for key in ("cost", "least_cost", "budget", "optimal")] == [7, 7, 7, True]
    assert (found["alternatives"], found["why"]) == (None, None)


def test_a_budget_caps_a_target(select):
    assert select("--target 12 --budget 9 --format json").json["budget"] == 9
    done = select("--target 12 --budget 6")
    assert done.code == "unreachable_target"
    assert "is 11," in done.err and "cost of 6" in done.err


def test_the_forecast_gives_the_chance_of_reaching_a_target():
    rng = np.random.default_rng(0)
    candidates = Candidates(rng.normal(rng.uniform(5, 9, (30, 1)), 2, (30, 8)).clip(0), [1] * 30)
    value = tryouts.select(candidates, budget=3, objective="sum").value
    barely, easily = (
        tryouts.select(candidates, target=s * value, objective="sum") for s in (1, 0.75)
    )
    assert 0.05 < barely.forecast(resamples=5).chance < 0.95
    assert easily.forecast(resamples=5).chance > 0.95


def test_alternatives_say_who_changes_and_what_that_gives_up(team):
    second, third = team.alternatives(2)
    assert (second.joins, second.leaves, second.gain) == (["Bjørn Öst", "Di"], ["Ann Lee"], -2)
    assert (third.value, third.optimal) == (11, True)


def test_too_few_alternatives_are_noted():
    candidates = Candidates([[9], [1], [0]], [1, 1, 1])
    with pytest.warns(tryouts.TryoutsWarning, match="1 alternative exists"):
        others = tryouts.select(candidates, budget=3, objective="max").alternatives(5)
    assert [other.items for other in others] == [[1]]
    assert codes(others) == ["few_alternatives"]


def test_why_an_outsider_and_why_a_member(team):
    outsider, member = team.why("Bjørn Öst"), team.why("Ann Lee")
    assert (outsider.loss, outsider.leaves, outsider.break_even) == (2, ["Ann Lee"], 3)
    assert (member.loss, member.joins, member.break_even) == (2, ["Bjørn Öst", "Di"], 5)


def test_someone_unaffordable_has_a_price_but_no_team():
    why = tryouts.select(FOUR, budget=4, objective="sum").why("Ann Lee")
    assert (why.team, why.loss, why.break_even) == (None, None, 4)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ost", '"Bjørn Öst"'), ("BJORN", '"Bjørn Öst"'), ("lee", '"Cy Lee", "Ann Lee"')],
)
def test_an_unknown_id_is_offered_the_names_that_hold_it(typed, offered, team):
    with refused("unknown_id", offered, kind=tryouts.OptionError):
        team.why(typed)


def test_each_answer_as_a_table_json_and_csv(select, tmp_path):
    options = "--budget 8 --alternatives 1 --why Di"
    assert (
        "The best team with Di gives up 2. Di would be picked at a cost of up to 0"
        in select(options).out
    )
    found = select(options, "--format json").json
    assert [found["alternatives"][0]["value"], found["why"][0]["team"]["value"]] == [13, 13]
    text = select(options, "--format csv").out
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["answer"] for row in rows] == ["best"] * 2 + ["alternative 1"] * 3 + ["why Di"] * 3
    (tmp_path / "today.csv").write_text(text, encoding="utf-8")
    assert "Keep the current team." in select("--budget 8 --current", tmp_path / "today.csv").out


def test_each_answer_shows_in_a_notebook(team):
    assert "<table" in team.alternatives(1)._repr_html_()
    assert "<table" in team.why("Di")._repr_html_()
    assert "Proved cheapest" in tryouts.select(FOUR, target=1, objective="sum")._repr_html_()


def test_near_misses_show_the_swap_and_its_net_effect(select):
    line = next(line for line in select("--budget 8").out.splitlines() if "Bjørn Öst" in line)
    joins, leaves, change = re.split(r"  +", line.strip())
    assert (set(joins.split(", ")), leaves, change) == ({"Bjørn Öst", "Di"}, "Ann Lee", "-2")


def test_a_lock_that_changes_the_answer_says_what_it_cost():
    def locked(**locks):
        return tryouts.select(FOUR, budget=8, objective="sum", **locks)

    assert noted(locked(include=["Di"]), "price_of_locks", "Including Di", "up 2")
    assert noted(locked(exclude=["Ann Lee"]), "price_of_locks", "Excluding Ann Lee", "up 2")
    assert codes(locked(include=["Ann Lee"], exclude=["Di"])) == []


def test_a_locked_member_is_not_rated_as_safe(select, tmp_path):
    options = "--budget 8 --include Di --forecast"
    picks = select(options, "--format json").json["forecast"]["picks"]
    assert {"item": "Di", "rate": 0} in picks
    assert "Locked in: Di." in select(options, "--report", tmp_path / "page.html").out
    assert "Locked in: Di" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_small_team_can_be_asked_after_it_is_unpickled(team):
    assert pickle.loads(pickle.dumps(team)).why("Di") == team.why("Di")


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        ("", "missing_setting", "--target"),
        ("--budget 8 --differ 2", "missing_setting", "--alternatives"),
        ("--budget 8 --alternatives 2 --exposure 2", "bad_value", "--exposure"),
        ("--budget 8 --alternatives 2 --method tsg", "unsupported", "auto or exact"),
        ("--target 8 --method celf", "unsupported", "auto or exact"),
        ("--target high", "bad_amount", "--target"),
    ],
)
def test_refusals(options, code, fact, select):
    done = select(options)
    assert done.code == code and fact in done.err


def test_a_target_beyond_many_free_candidates_is_refused():
    free = tryouts.Candidates([[1.0]] * 1500, [0] * 1500)
    with refused("unreachable_target", kind=tryouts.RuleError):
        tryouts.select(free, budget=1, target=2000, objective="sum")
