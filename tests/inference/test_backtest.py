"""The back-test: what each choice may see, what it is judged on, and what is said of it."""

import json
import pickle

import numpy as np
import polars as pl
import pytest
import scipy.stats
from said import noted, refused

import tryouts
from tryouts.api.candidates import dataset_of
from tryouts.data.splits import splits_of
from tryouts.inference.delivery import standard_error

WEEKS = 24
LATER = pl.col("week") > 14
CUTS_BEFORE = 4
"""Of 24 weeks, the cuts are after 8, 10, 12, 14, 15, 17, 19 and 21."""


def season(seed=0, players=12):
    rng = np.random.default_rng(seed)
    player, week = np.indices((players, WEEKS)).reshape(2, -1)
    return pl.DataFrame({
        "item": [f"p{at}" for at in player],
        "week": week + 1,
        "value": rng.poisson(2 + player % 4),
        "cost": rng.integers(2, 6, len(week)),
        "club": rng.choice(list("xyz"), len(week)),
        "minutes": rng.integers(0, 90, len(week)),
    })  # fmt: skip


def rows_of(found):
    return {row.method: row for row in found.rows}


def weekly(**records):
    rows = [(item, week, value) for item, own in records.items() for week, value in enumerate(own)]
    return pl.DataFrame(rows, ["item", "week", "value"], orient="row")


@pytest.mark.parametrize(
    "reading",
    [
        {"predictors": ["minutes", "club"]},
        {"cost_rule": "mean"},
        {"scenario": "week"},
        {"costs": "today", "predictors": "minutes"},
    ],
    ids=lambda reading: next(iter(reading)),
)
def test_nothing_after_a_cut_reaches_its_choice(reading):
    rows, other = season(), season(seed=1, players=15).with_columns(pl.col("value") * 9)
    changed = pl.concat([rows.filter(~LATER), other.filter(LATER)])

    def choices(table):
        today = table.group_by("item").agg(pl.col("cost", "club").last())
        options = reading | {"costs": today} if "costs" in reading else reading
        candidates = tryouts.read(table, time="week", **options)
        return tryouts.backtest(candidates, budget=9, objective="sum", quotas=["club=..1"])._teams

    before, after = choices(rows), choices(changed)
    for method in ("auto", "raw means"):
        assert before[method][:CUTS_BEFORE] == after[method][:CUTS_BEFORE]
        assert before[method][CUTS_BEFORE:] != after[method][CUTS_BEFORE:]


def test_a_cut_is_the_table_as_it_then_stood():
    options = {"time": "week", "predictors": "minutes"}
    cut = splits_of(dataset_of(tryouts.read(season(), **options)), 0).cuts[CUTS_BEFORE - 1]
    (known, held_out), then = cut.make(), tryouts.read(season().filter(~LATER), **options)
    ours, theirs = (tryouts.select(c, budget=9, objective="max") for c in (known, then))
    assert (ours.items, ours.cost, ours.value) == (theirs.items, theirs.cost, theirs.value)
    window = season().filter(pl.col("week").is_in([15, 16]))
    assert sorted(held_out.outcomes.values) == sorted(window["value"])


def test_figures_worked_by_hand():
    """The cuts are after the first and second weeks. a is captain at both, and then fades."""
    candidates = tryouts.read(
        weekly(a=[9, 3, 1], b=[4, 6, 8], c=[1, 1, 1]).with_columns(g=1), time="week"
    )
    found = tryouts.backtest(candidates, budget=2, objective="sum", slots=["g:*@2", "g:*"])
    raw = rows_of(found)["raw means"]
    assert raw.promised == pytest.approx((22 + 17) / 2)
    assert raw.delivered == pytest.approx((12 + 10) / 2)
    assert raw.error == pytest.approx(scipy.stats.sem([12, 10]))
    assert (found.split, found.cuts, list(rows_of(found))) == ("time", 2, ["auto", "raw means"])
    assert noted(found, "method_left_out", "tsg and celf")


def test_where_lower_is_better():
    candidates = tryouts.read(weekly(a=[1, 3, 9], b=[4, 4, 4]), time="week")
    found = tryouts.backtest(candidates, budget=1, objective="min", shrinkage="off")
    assert (found.rows[1].promised, found.rows[1].delivered) == pytest.approx((1.5, 6))
    assert "fell short of their promise by 4.5, which is within chance" in found.summary[1]


def test_an_absent_member_counts_as_an_average_candidate():
    candidates = tryouts.read(weekly(a=[9], b=[1, 2, 4], c=[1, 4, 6]), time="week")
    found = tryouts.backtest(candidates, budget=1, objective="sum")
    assert rows_of(found)["tsg"].delivered == pytest.approx((3 + 5) / 2)
    assert noted(found, "stand_ins", "2 of 2 picks for tsg")


def test_rules_on_someone_not_yet_seen():
    candidates = tryouts.read(season().filter((pl.col("item") != "p0") | LATER), time="week")
    options = {"budget": 9, "objective": "sum", "shrinkage": "off"}
    locked = tryouts.backtest(candidates, include=iter(["p0"]), **options)
    assert locked.cuts == 8 - CUTS_BEFORE
    assert all("p0" in team for team in locked._teams["auto"])
    assert noted(locked, "cuts_skipped", "4 of the 8")
    assert tryouts.backtest(candidates, exclude="p0", apart=[("p0", "p1")], **options).cuts == 8
    with refused("unknown_id", '"nobody"', kind=tryouts.OptionError) as caught:
        tryouts.backtest(candidates, exclude="nobody", **options)
    assert "cut" not in str(caught.value)
    with refused("conflicting_rules", "cut", "min size 9", kind=tryouts.RuleError):
        tryouts.backtest(candidates, min_size=9, **options)


def test_todays_prices_get_a_warning_unless_past_ones_are_known():
    def warns(table):
        candidates = tryouts.read(table, time="week", costs={f"p{at}": 3 for at in range(12)})
        found = tryouts.backtest(candidates, budget=9, objective="sum", shrinkage="off")
        return noted(found, "hindsight", "costs")

    assert warns(season().drop("cost"))
    assert not warns(season())


def test_halves_show_the_luck_of_raw_means_in_any_order_of_rows():
    values = np.random.default_rng(0).normal(10, 2, (100, 8))
    records = {f"c{at}": row.tolist() for at, row in enumerate(values)} | {"once": [10.0]}
    turned = {item: records[item][::-1] for item in reversed(records)}
    found, again = (
        tryouts.backtest(tryouts.read(table), budget=4, objective="sum", method="tsg")
        for table in (records, turned)
    )
    assert found == again
    assert [row.method for row in found.rows] == ["tsg", "raw means", "celf"]
    raw = rows_of(found)["raw means"]
    assert raw.promised > 46
    assert "more than chance" in found.summary[1]
    assert raw.delivered == pytest.approx(40, abs=3 * raw.error)
    assert noted(found, "not_judged", "1 candidate")


def test_a_held_out_result_leaves_no_trace_in_the_predictors():
    rows = {"item": ["a", "a"], "value": [1, 2], "minutes": [10, 20]}
    for cut in splits_of(dataset_of(tryouts.read(rows, predictors="minutes")), 0).cuts:
        known = cut.make().known.whole
        assert known.traits["minutes"] == 10 * known.outcomes.values == 10 * known.extent[1]


@pytest.mark.parametrize("missing", [None, "zero"])
def test_on_scenarios_a_fixed_team_delivers_its_worth(missing):
    matrix = np.random.default_rng(0).random((3, 12))
    matrix[matrix < (0.5 if missing else 0)] = np.nan
    candidates = tryouts.Candidates.from_matrix(matrix, [1] * 3, missing=missing)
    found = tryouts.backtest(candidates, budget=3, objective="max", include=[0, 1, 2])
    assert found.split == "scenarios"
    assert found.rows[0].delivered == pytest.approx(np.nan_to_num(matrix).max(axis=0).mean())


def test_gaps_do_not_flatter_whoever_met_only_easy_scenarios():
    matrix = np.tile(np.linspace(0, 1, 80), (6, 1))
    matrix[0, :40] = np.where(np.arange(40) % 2, matrix[0, :40], np.nan)
    candidates = tryouts.Candidates.from_matrix(matrix, [1] * 6)
    found = tryouts.backtest(candidates, budget=1, objective="max")
    raw = rows_of(found)["raw means"]
    assert raw.promised > 0.57
    assert raw.delivered == pytest.approx(0.5, abs=0.03)
    assert noted(found, "stand_ins", "as hard")


def test_the_error_of_halves_is_that_of_the_whole_sample():
    """Halving the same results again and again must not make the error shrink."""
    rng, errors = np.random.default_rng(0), []
    for _ in range(200):
        values = rng.normal(size=100)
        held = [rng.permutation(100) < 50 for _ in range(8)]
        errors.append(standard_error(np.array([values[half].mean() for half in held]), held))
    assert np.mean(np.square(errors)) == pytest.approx(1 / 100 * (1 + 1 / 8), rel=0.15)


def test_what_cannot_be_split(example):
    for candidates, code, fact in (
        (
            tryouts.Candidates.from_distributions([scipy.stats.poisson(2)], [1]),
            "unsupported",
            "distributions",
        ),
        (tryouts.scan(example), "unsupported", "memory"),
        (tryouts.Candidates([[1], [2]], [1, 1]), "too_few_results", "2 results"),
        (tryouts.Candidates.from_matrix(np.eye(3), [1] * 3), "too_few_results", "scenarios"),
        (tryouts.read(weekly(a=[1, 2]), time="week"), "too_few_results", "3 times"),
    ):
        with refused(code, fact):
            tryouts.backtest(candidates, budget=1, objective="max")


def test_the_command_and_the_library_agree(run, tmp_path):
    table = weekly(a=[9, 3, 1], b=[4, 6, 8]).with_columns(week=pl.col("week").cast(pl.Date))
    table.write_csv(tmp_path / "t.csv")
    found = tryouts.backtest(
        tryouts.read(table, time="week"), target=4, objective="sum", half_life=2
    )
    command = [
        "backtest",
        tmp_path / "t.csv",
        "--time week --target 4 --objective sum --half-life 2",
    ]
    printed = run(*command, "--format json").json
    assert printed.pop("columns")["time"] == "week"
    ours = json.loads(json.dumps(pickle.loads(pickle.dumps(found)).to_dict()))
    assert printed.pop("provenance") != ours.pop("provenance")  # A file, and a frame.
    assert printed == ours
    assert pl.read_csv(run(*command, "--format csv").out.encode()).equals(found.to_frame())
    for shown in (run(*command).out, str(found), found._repr_html_()):
        assert "1970-01-01 to 1970-01-02" in shown
        assert "raw means" in shown
    assert noted(found, "method_left_out", "target")


@pytest.mark.parametrize("weeks", [3, 7, 16, 24, 38, 53])
def test_the_last_week_is_held_out_too(weeks):
    rows = [{"item": who, "week": at, "value": at % 3} for who in "ab" for at in range(weeks)]
    cuts = splits_of(dataset_of(tryouts.read(rows, time="week")), 0).cuts
    assert cuts[-1].held[-1] and len(cuts) > 1
