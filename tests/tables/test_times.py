"""Times in their ordinary spellings, and what follows them: order, costs and attributes."""

import datetime as dt
import pickle
import random

import numpy as np
import polars as pl
import pytest
from said import codes, noted, refused
from sweeps import size

import tryouts
from tryouts.api.candidates import dataset_of
from tryouts.tables.cells.dates import readings
from tryouts.tables.cells.times import read_times

MARCH_5 = (dt.date(2024, 3, 5) - dt.date(1970, 1, 1)).days


def times(*cells, **options):
    return read_times(pl.Series(cells), lambda at: f"cell {at}", **options).times.to_list()


def read(tmp_path, *texts, **options):
    paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text.replace(" ", "\n").replace("_", " "))
    return dataset_of(tryouts.read(paths, **{"time": "t"} | options))


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("2024-03-05", 0), ("2024/3/5", 0), ("2024.03.05", 0), ("20240305", 0), (20240305, 0),
        ("5 Mar 2024", 0), ("05-Mar-24", 0), ("March 5, 2024", 0), ("Tue, 5th March 2024", 0),
        ("2024-03", -4), ("Mar 2024", -4), ("03/2024", -4), ("2024-W10", -1), ("2024W102", 0),
        ("2024-Q2", 27), ("2024-03-05T06:00:00Z", 0.25), ("2024-03-05 06:00", 0.25),
        ("2024-03-05T08:00:00.000+02:00", 0.25), ("2024-03-05 01:00:00-0500", 0.25),
        ("20240305T060000Z", 0.25), ("Mar 5, 2024 6:00 PM", 0.75), ("5 Mar 2024 12:00 am", 0),
        ("15/03/2024", 10), ("3/15/24", 10), ("15.3.2024 12:00", 10.5), ("03/03/2024", -2),
        (dt.date(2024, 3, 5), 0), (dt.datetime(2024, 3, 5, 18), 0.75),
    ],
)  # fmt: skip
def test_a_date_is_days_since_1970(cell, days):
    assert times(cell) == [MARCH_5 + days]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("GW12", "gw 2", None), [12, 2, None]),
        (("Week 3", " Week 10 "), [3, 10]),
        (("1,5", "-2"), [1.5, -2]),
        (("20240305", "20241305"), [20240305, 20241305]),
        ((2023, 2024), [2023, 2024]),
    ],
)
def test_numbers_and_labels(cells, expected):
    assert times(*cells) == expected


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        (("1", "2", "soon"), ["bad_time", 'cell 2: "soon"']),
        (("2024-03-05", "2024-02-30"), ["bad_time", 'cell 1: "2024-02-30"']),
        (("2024-03-05T25:00:00",), ["bad_time", "cell 0"]),
        (("2024-03-05", "7", "2024-03-06"), ["bad_time", 'cell 1: "7"', '"2024-03-05"']),
        (("GW1", "GW2", "Cup 1"), ["bad_time", 'cell 2: "Cup 1"']),
        (("13/01/2024", "01/13/2024"), ["bad_time", '"13/01/2024"', '"01/13/2024"']),
        (("5.3.2024", "6.3.2024"), ["ambiguous_date", 'date_order="dmy"', 'date_order="mdy"']),
        (("24/03/05", "24/03/19"), ["ambiguous_date", 'date_order="ymd"']),
        ((1.0, float("nan")), ["bad_time", "cell 1"]),
    ],
)
def test_a_doubtful_time_is_refused(cells, says):
    with refused(*says, kind=tryouts.DataError):
        times(*cells)


def test_the_order_of_day_and_month_is_settled_by_any_file_or_by_the_user(tmp_path):
    vague = "item,value,t a,1,05/03/2024"
    assert read(tmp_path, vague, "item,value,t a,2,13/03/2024").whole.history.times[0] == MARCH_5
    assert read(tmp_path, vague, "item,value,t a,2,05/13/2024").whole.history.times[0] > MARCH_5
    assert read(tmp_path, vague, date_order="dmy").whole.history.times[0] == MARCH_5
    with refused(
        "bad_time",
        '1.csv, line 2, column "t"',
        "month first",
        "date_order=",
        kind=tryouts.DataError,
    ):
        read(tmp_path, vague, "item,value,t a,2,13/03/2024", date_order="mdy")


def test_mangled_dates_are_read_or_refused():
    rng = random.Random(0)
    seeds = ["2024-03-05T06:07:08.123+02:00", "5 Mar 2024 6:00 pm", "05/03/24", "2024-W53-7", "GW9"]
    seeds += ["0001-01-01", "99991231", "1e308", "2024-02-29 23:59:59Z"]
    marks = [*"0123456789-/.:, TZW+", "", "\u0663", "\u00b2", "\0", "\n", "9" * 30, "May"]

    def mangled():
        letters = list(rng.choice(seeds))
        for _ in range(rng.randrange(3)):
            letters[rng.randrange(len(letters))] = rng.choice(marks)
        return "".join(letters)

    assert sum(bool(readings(mangled())) for _ in range(20_000)) > 5000
    for _ in range(size(300, quick=100)):
        cells = [mangled() for _ in range(rng.randint(1, 2))]
        try:
            found = times(*cells)
        except tryouts.TryoutsError:
            continue
        assert np.isfinite(found).all()
        if len(cells) == 1 and (slow := readings(cells[0])):
            assert found[0] in slow.values() or cells[0].strip("0123456789.,") == ""


def test_typed_dates_in_files_and_frames(tmp_path):
    days = [dt.date(2024, 3, 6), dt.date(2024, 3, 5)]
    frame = pl.DataFrame({"item": "a", "value": [1, 2], "t": days})
    frame.write_parquet(tmp_path / "t.parquet")
    frame.write_excel(tmp_path / "t.xlsx")
    zoned = frame.with_columns(pl.col("t").cast(pl.Datetime).dt.replace_time_zone("UTC"))
    zoned = zoned.with_columns(pl.col("t").dt.convert_time_zone("Asia/Tokyo"))
    for source in (zoned, frame.to_dicts(), tmp_path / "t.parquet", tmp_path / "t.xlsx"):
        data = dataset_of(tryouts.read(source, time="t"))
        assert data.whole.history.times.tolist() == [MARCH_5, MARCH_5 + 1]
        assert data.facts.time == ("t", True)


def test_a_result_needs_a_time(tmp_path):
    with refused("empty_cell", 'line 3, column "t"', kind=tryouts.DataError):
        read(tmp_path, "item,value,t a,1,1 a,2,")


def test_costs_and_attributes_follow_the_time(tmp_path):
    rows = "a,,9,5,new a,3,6,3,old a,4,7,3,old a,2,,2,old a,1,,0,old a,1,4,1,old a,5,,4,old"
    data = read(tmp_path, f"item,value,cost,t,club {rows}")
    assert data.whole.outcomes.values.tolist() == [1, 1, 2, 3, 4, 5]
    assert data.whole.history.costs.tolist() == [4, 4, 4, 7, 7, 7]
    assert (data.whole.costs[0], data.whole.attributes["club"][0]) == (9, "new")
    assert "latest_costs" in codes(data)
    assert read(tmp_path, f"item,value,cost,t,club {rows}", cost_rule="mean").whole.costs == 6.5
    assert read(tmp_path, "item,value,cost,t a,1,7,1 a,2,6,1").whole.costs == 7


def test_the_order_of_rows_leaves_no_trace():
    rng = np.random.default_rng(0)
    columns = {name: rng.integers(1, 4, 200) for name in ("value", "cost", "t", "club", "form")}
    frame = pl.DataFrame({"item": rng.integers(0, 12, 200)} | columns)

    def everything(rows):
        found = dataset_of(tryouts.read(rows, time="t", predictors="form")).whole
        parts = [found.ids, found.costs, found.outcomes.values, found.attributes["club"]]
        parts += [found.history.costs, found.history.predictors["form"], found.traits["form"]]
        return [part.tolist() for part in parts]

    assert everything(frame) == everything(frame.reverse()) == everything(frame.sort("club"))


def test_newest_first_gives_the_same_team(run, tmp_path):
    rows = [
        f"{name},{5 + at},{1 + at * week},{week}"
        for week in (1, 2, 3)
        for at, name in enumerate("abc")
    ]
    teams = []
    for order in (rows, rows[::-1]):
        (tmp_path / "t.csv").write_text("\n".join(["item,value,cost,week", *order]))
        options = "--time week --budget 8 --objective sum --format json"
        teams.append(run("select", tmp_path / "t.csv", options).json)
    for team in teams:
        del team["provenance"]  # It holds the file's hash.
    assert teams[0] == teams[1]
    assert (teams[0]["items"], teams[0]["cost"]) == (["a", "c"], 8)
    assert teams[0]["columns"]["time"] == "week"


def test_past_costs_beside_todays(tmp_path):
    (tmp_path / "today.csv").write_text("item,price,Club\na,9,new\nb,8,\n")
    table = "item,value,price,t,club a,1,4,1,old a,2,5,2,old b,1,,1,old"
    for named in (None, "price"):
        found = read(tmp_path, table, costs=tmp_path / "today.csv", cost=named).whole
        assert found.costs.tolist() == [9, 8]
        assert found.history.costs.tolist() == [4, 5, 8]
        assert found.attributes["club"].tolist() == ["new", "old"]
    assert read(tmp_path, "item,value,t a,1,1", costs={"a": 1}).whole.history.costs is None


def test_a_file_of_costs_may_have_times_too(tmp_path):
    (tmp_path / "prices.csv").write_text("item,cost,t\na,9,2\na,4,1\n")
    assert read(tmp_path, "item,value,t a,1,1", costs=tmp_path / "prices.csv").whole.costs == 9


@pytest.mark.parametrize(
    ("headers", "expected", "values"),
    [
        ("2024-03-06,2024-03-05", [MARCH_5, MARCH_5 + 1], [8, 7]),
        ("week_10,week_2", [2, 10], [8, 7]),
        ("spring,autumn", [1, 2], [7, 8]),
    ],
)
def test_a_wide_table_is_timed_by_its_headers(headers, expected, values, tmp_path):
    found = read(tmp_path, f"item,{headers} a,7,8", time="columns", value="*").whole
    assert (found.history.times.tolist(), found.outcomes.values.tolist()) == (expected, values)


def test_scenarios_have_their_latest_time(tmp_path):
    table = "item,value,t,task a,1,5,x b,1,7,x a,1,9,w a,1,2,y b,1,1,y"
    found = read(tmp_path, table, scenario="task", missing="drop").whole
    assert (found.history, found.scenarios.times.tolist()) == (None, [7, 2])
    assert read(tmp_path, table, scenario="t").whole.scenarios.times.tolist() == [1, 2, 5, 7, 9]


def test_timed_candidates_pickle(tmp_path):
    (tmp_path / "costs.csv").write_text("item,cost\na,1\n")
    with (tmp_path / "costs.csv").open() as costs:
        data = read(tmp_path, "item,value,t a,1,1 a,2,2", costs=costs)
    assert pickle.loads(pickle.dumps(data)).facts.timeline.until(1).whole.outcomes.values == 1


@pytest.mark.parametrize(
    ("options", "code", "facts"),
    [
        ("--time value", "conflicting_settings", ["--time", '"value"', "the results"]),
        ("--time columns", "conflicting_settings", ["--time columns", '"value"']),
        ("--date-order dmy", "missing_setting", ["--date-order", "--time"]),
        ("--time t --on-disk", "unsupported", ["--time", "--on-disk"]),
        ("--predictor t --on-disk", "unsupported", ["--predictor", "--on-disk"]),
    ],
)
def test_no_option_is_ignored(options, code, facts, run, tmp_path):
    (tmp_path / "t.csv").write_text("item,value,t\na,1,1\nb,2,2\n")
    done = run("select", options, tmp_path / "t.csv", "--budget 1 --objective max")
    assert done.code == code
    assert all(fact in done.err for fact in facts)


def test_a_plan_says_that_it_ignores_age(run, tmp_path):
    (tmp_path / "t.csv").write_text("item,value,t\na,1,1\nb,2,2\n")
    done = run("plan --time t", tmp_path / "t.csv", "--budget 1 --objective max --format json")
    assert noted(done.json, "no_decay", "plan")


def season(rng, *, drift):
    """Forty players over thirty weeks, each of which is good or bad for everyone."""
    form = np.cumsum(rng.normal(0, drift, (40, 30)), axis=1)
    values = rng.normal(5, 1, (40, 1)) + rng.normal(0, 1, 30) + form + rng.normal(0, 1, (40, 30))
    player, week = np.indices(values.shape).reshape(2, -1)
    return pl.DataFrame({"item": player, "week": week, "value": values.ravel()})


def offers_time(frame, **options):
    return not {"results_drift", "stale_costs"}.isdisjoint(codes(tryouts.read(frame, **options)))


def test_a_time_is_offered_only_where_results_drift():
    rng = np.random.default_rng(0)
    drifting = season(rng, drift=0.4)
    assert noted(tryouts.read(drifting), "results_drift", 'time="week"')
    assert not offers_time(drifting, time="week")
    assert not offers_time(drifting.with_columns(pl.col("week").shuffle(0)))
    assert not any(offers_time(season(rng, drift=0)) for _ in range(10))


def test_a_last_cost_that_is_not_the_latest_gets_a_note():
    frame = pl.DataFrame({"item": "a", "week": [1, 2], "value": 1, "cost": [4, 5]})
    assert not offers_time(frame, cost_rule="last")
    assert noted(tryouts.read(frame.reverse(), cost_rule="last"), "stale_costs", 'time="week"')


def test_a_running_time_is_not_offered_as_a_time():
    seconds = np.random.default_rng(0).exponential(100, 1000).clip(max=150).round(1)
    runs = pl.DataFrame({"item": np.arange(1000) % 10, "time": seconds, "value": seconds < 150})
    assert not offers_time(runs)
