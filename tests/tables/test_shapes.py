"""Logs in folders, candidates as columns, means with spreads, and a second table of costs."""

import io
import json
import math

import numpy as np
import polars as pl
import pytest
from cases import SEEDS
from said import noted, refused
from scipy.stats import norm
from sweeps import size

import tryouts
from tryouts.tables.cells.dates import readings
from tryouts.tables.cells.numbers import Spelling, read_amount

SOLVED = {"big": [1, 1, 1, 0], "mid": [1, 1, 0, 0], "odd": [0, 0, 0, 1]}
PRICES = {"big": 0.6, "mid": 0.3, "odd": 0.2}


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


def results(found):
    return {item: found.observations(item).tolist() for item in found.ids}


def best_pair(found):
    team = tryouts.select(found, budget=0.8, objective="max", shrinkage="off")
    return set(team.items), team.value


@pytest.fixture
def logs(tmp_path):
    for model, solved in SOLVED.items():
        (tmp_path / model).mkdir()
        runs = {
            f"t{at}": {"cost": PRICES[model] + (-1) ** at / 10, "resolved": bool(one)}
            for at, one in enumerate(solved)
        }
        (tmp_path / model / "results.json").write_text(json.dumps(runs))
    return tmp_path


def test_a_folder_for_each_candidate(logs):
    (logs / "README.md").write_text("Three runs.")
    found = tryouts.read(
        logs, item_from="folder", value="resolved", scenario="key", cost_rule="mean"
    )
    assert best_pair(found) == ({"big", "odd"}, 1)
    assert noted(found, "unread_files", "README.md")


def test_logs_read_without_their_names_get_a_warning(logs):
    found = tryouts.read(logs, value="resolved", cost_rule="mean")
    assert noted(found, "ids_may_be_tasks", 'item_from="folder"')


def test_files_of_one_name_cannot_name_candidates(logs):
    with refused("bad_value", 'item_from="folder"', kind=tryouts.OptionError):
        tryouts.read(logs, item_from="file", value="resolved", cost_rule="mean")


def offered(run, *start):
    command = run(list(start)).offers[0]
    return run(command, "--format json").json


def test_the_hint_for_logs_runs(run, logs):
    team = offered(run, "select", logs, "--budget=0.8", "--objective=max", "--shrinkage=off")
    assert ({member["item"] for member in team["members"]}, team["value"]) == ({"big", "odd"}, 1)


def test_a_file_for_each_candidate_beside_their_costs(run, tmp_path):
    for model, solved in SOLVED.items():
        frame = pl.DataFrame({"task_id": list("wxyz"), "passed": solved})
        frame.write_ndjson(tmp_path / f"{model}-4.1.jsonl")
    costs = tmp_path / "costs.csv"
    costs.write_text("model,usd\n" + "".join(f"{m}-4.1,{c}\n" for m, c in PRICES.items()))
    team = offered(run, "select", tmp_path, "--costs", costs, "--budget=0.8", "--objective=max")
    assert {member["item"] for member in team["members"]} == {"big-4.1", "odd-4.1"}
    assert team["columns"]["scenario"] == "task_id"


@pytest.mark.parametrize("reader", [tryouts.read, tryouts.scan])
def test_partitioned_parquet_has_its_partition_columns(tmp_path, reader):
    frame = pl.DataFrame({"item": ["a/b", "c", "c"], "year": [1, 1, 2], "x": [5, 1, 2], "y": 0})
    frame.to_pandas().to_parquet(tmp_path, partition_cols=["item", "year"])
    (tmp_path / "_SUCCESS").touch()
    team = tryouts.select(reader(tmp_path, value="*"), budget=2, objective="sum", shrinkage="off")
    assert (set(team.items), team.value) == ({"a/b", "c"}, 2.5 + 0.75)


COLUMNS = "\n".join(
    f"t{at}," + ",".join(str(solved[at]) for solved in SOLVED.values()) for at in range(4)
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"task,big,mid,odd\n{COLUMNS}", {"costs": PRICES}),
        (f"task,big,mid,odd\n{COLUMNS}\nTotal,3,2,1", {"costs": PRICES, "scenario": "task"}),
        (f"task,big,mid,odd\ncost,$0.6,$0.3,$0.2\n{COLUMNS}\nTotal,3,2,1", {}),
        (
            "task,big,mid,odd,odd|total_cost,mid|total_cost,big|total_cost\n"
            + "".join(f"{line},0.2,0.3,0.6\n" for line in COLUMNS.splitlines()),
            {},
        ),
        ("big,mid,odd\n" + "\n".join(line[3:] for line in COLUMNS.splitlines()), {"costs": PRICES}),
    ],
)
def test_candidates_as_columns(text, options):
    found = read(text, transpose=True, **options)
    assert results(found) == SOLVED
    assert dict(zip(found.ids, found.costs, strict=True)) == PRICES
    assert best_pair(found) == ({"big", "odd"}, 1)


WEEKS = "item,GW,value\ntwice,1,5\nonce,1,6\ntwice,1,3\ntwice,1,\ntwice,2,5\nonce,2,6\n"


@pytest.mark.parametrize("along", ["scenario", "time"])
@pytest.mark.parametrize(("rule", "first"), [("sum", 8), ("mean", 4), ("max", 5)])
def test_rows_in_one_week_are_combined(along, rule, first):
    found = read(WEEKS, combine=rule, **{along: "GW"})
    assert results(found) == {"twice": [first, 5], "once": [6, 6]}


def test_rows_in_one_week_that_are_not_combined_get_a_note():
    assert noted(read(WEEKS, scenario="GW"), "repeated_tries", "combine=")


SPREADS = "item,value,sd\nsteady,30,1\nnext,29,1\nbold,27,15\n"


@pytest.mark.parametrize("reader", [tryouts.read, tryouts.scan])
def test_a_mean_with_a_spread_is_a_normal_distribution(reader):
    found = reader(io.StringIO(SPREADS), spread="sd")
    team = tryouts.select(found, budget=2, objective="max")
    gap = math.hypot(1, 15)  # Clark's formula for the expected maximum of two normals.
    exact = 27 + 3 * norm.cdf(3 / gap) + gap * norm.pdf(3 / gap)
    assert (set(team.items), team.value) == ({"steady", "bold"}, pytest.approx(exact, abs=0.005))
    assert tryouts.select(found, budget=3, objective="sum").value == pytest.approx(86)


def test_a_tail_out_of_range_is_moved_and_a_mean_is_refused():
    team = tryouts.select(read(SPREADS, spread="sd"), budget=3, objective="sqrt")
    assert noted(team, "clipped", "normal distribution")
    with refused("out_of_range", '"a"', "-1", kind=tryouts.DataError):
        tryouts.select(read("item,value,sd\na,-1,2", spread="sd"), budget=3, objective="sqrt")


POINTS = "player,points,week\nAda,30,1\nBo,20,1\nCy,10,1\n"


@pytest.mark.parametrize("time", [None, "week"])
def test_costs_join_on_the_column_that_holds_the_ids(time):
    costs = io.StringIO("Position,Name,Salary\nPG,Ada,5k\nC,Cy,3.5K\nC,Di,900\n")
    found = read(POINTS, item="player", value="points", costs=costs, only_priced=True, time=time)
    assert dict(zip(found.ids, found.costs, strict=True)) == {"Ada": 5000, "Cy": 3500}
    assert found.attributes["Position"].tolist() == ["PG", "C"]
    assert noted(found, "unpriced", " 1 candidate", '"Bo"')


@pytest.mark.parametrize(
    ("text", "options", "says"),
    [
        (
            POINTS,
            {"item": "player", "value": "points", "costs": {"Ada": 1}},
            ["missing_cost", "only_priced=True"],
        ),
        (WEEKS, {"combine": "sum"}, ["missing_setting", "scenario=COL", "time=COL"]),
        (WEEKS, {"item_from": "file"}, ["unsupported", "item_from="]),
        (
            WEEKS,
            {"item": "item", "transpose": True},
            ["conflicting_settings", "item=", "transpose=True"],
        ),
        (SPREADS, {"spread": "sd", "time": "sd"}, ["conflicting_settings", "spread="]),
        ("item,value,sd\na,1,-2", {"spread": "sd"}, ["bad_distribution", "line 2", "-2"]),
        ("item,value,sd\na,1,", {"spread": "sd"}, ["empty_cell", 'line 2, column "sd"']),
        ("item,value,cost\na,1,5.5m\nb,1,6", {}, ["mixed_units", "line 3", '"6"', "k or m"]),
        ("item,value\na,5m", {}, ["not_a_number", '"5m"']),
    ],
)
def test_refusals(text, options, says):
    with refused(*says):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("250k", 250e3),
        ("5.5m", 5.5e6),
        ("£5.5M", 5.5e6),
        ("1,1 k€", 1100),
        ("2bn", 2e9),
        ("5kr", 5),
    ],
)
def test_amounts_with_a_letter(text, amount):
    assert read_amount(text, "--budget", None, Spelling()) == amount
    assert read(f'item,value,cost\na,1,"{text}"').costs.tolist() == [amount]


NUMBER_PARTS = [*"0123456789.,.,-+ '()%$€ekm", "000", "e999", "NA", "\u2212", "\u0663", "\0", "kr"]
DATE_PARTS = [
    *"0123/-.: TZ+,W", "2024", "9999", "0000", "13", "31", "02", "Q5", "Mar", "pm", "GW", "\u0663",
    "2024-03-05", "5/3/", "T24:00", "+99:00", "1e99",
]  # fmt: skip


def test_any_text_as_a_number_or_a_date_is_read_or_refused():
    rng, outcomes = np.random.default_rng(0), set()

    def text(parts):
        return "".join(parts[at] for at in rng.integers(len(parts), size=rng.integers(1, 6)))

    for _ in range(100 * len(SEEDS)):
        readings(text(DATE_PARTS))
    for column, parts in [("value", NUMBER_PARTS), ("cost", NUMBER_PARTS), ("at", DATE_PARTS)] * (
        size(5, quick=2) * len(SEEDS)
    ):
        table = {"item": ["a", "b"], "value": ["1", "2"], "cost": ["1", "2"], "at": ["1", "2"]}
        table[column] = [text(parts), text(parts) if rng.random() < 0.3 else "1"]
        try:
            found = tryouts.read(pl.DataFrame(table), time="at")
            assert np.isfinite(found.costs).all()
            read_amount(table[column][0], "--budget", None, Spelling())
        except tryouts.TryoutsError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def test_a_file_of_costs_under_the_home_folder_is_not_read_as_results(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    (tmp_path / "runs.csv").write_text("item,value\na,1\n")
    (tmp_path / "costs.csv").write_text("item,cost\na,2\n")
    assert tryouts.read("~", costs="~/costs.csv").costs.tolist() == [2]


def test_columns_that_differ_in_case_both_survive_stacking():
    frames = [pl.DataFrame({"item": [item], "value": [1], "G": ["x"], "g": ["y"]}) for item in "ab"]
    assert {name: list(cells) for name, cells in tryouts.read(frames).attributes.items()} == {
        "G": ["x", "x"],
        "g": ["y", "y"],
    }


def test_a_predictor_may_be_missing():
    table = "item,value,minutes\na,1,90\na,2,NA\nb,1,DNP\nb,3,45\nb,3,45\n"
    assert len(tryouts.read(io.StringIO(table), predictors="minutes", empty="DNP")) == 2
