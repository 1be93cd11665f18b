"""The command on public data sets, whose answers are known."""

import pytest
from said import noted

MODELS = "--item model --value solved --cost cost_usd --cost-rule mean --objective max"


@pytest.fixture
def on_data(run, shared):
    """Run a command on one of the data sets, and return its JSON."""
    return lambda command, file, *options: (
        run(command, shared / "data" / file, *options, "--format json").json
    )


@pytest.fixture(params=["auto", "exact"])
def unshrunk(request):
    return f"--method {request.param} --shrinkage off"


@pytest.mark.parametrize(("budget", "solved"), [(0.25, 378), (0.5, 388), (1, 406), (2, 423)])
def test_the_best_portfolio_of_models(budget, solved, on_data, unshrunk):
    options = f"--scenario task --budget {budget}"
    team = on_data("select", "models/runs.csv", MODELS, options, unshrunk)
    assert team["value"] == pytest.approx(solved / 500)
    assert team["optimal"]


def test_the_best_three_solvers(on_data, unshrunk):
    options = "--item solver --value solved --scenario instance --budget 3 --objective max"
    team = on_data("select", "solvers/maxsat_wpms_2016.csv", options, unshrunk)
    assert team["value"] == pytest.approx(531 / 630)
    assert team["optimal"]


def test_the_best_football_squad(on_data, unshrunk):
    options = (
        "--item player --value points --cost price --cost-rule last --budget 100 --objective sum "
        "--quota position:GK=2 --quota position:DEF=5 --quota position:MID=5 "
        "--quota position:FWD=3 --quota club=..3"
    )
    team = on_data("select", "football/season_2022-23.csv", options, unshrunk)
    assert team["value"] == pytest.approx(72.810526)
    assert team["optimal"]
    assert team["cost"] == 100


def test_shared_tasks_are_noticed(on_data):
    team = on_data("select", "models/runs.csv", MODELS, "--budget 1")
    assert noted(team, "results_move_together", "--scenario task")


def test_an_untouched_export(on_data):
    options = "--item name --value total_points --cost value --budget 1000 --objective sum"
    listed = on_data("scores", "football/raw_2016-17_gw37.csv", options)["scores"]
    assert len(listed) == 672
    assert "Cesc_Fàbregas" in {row["item"] for row in listed}


def test_long_good_records_beat_short_perfect_ones(on_data):
    options = "--item worker --value correct --budget 5 --objective sum"
    raw = on_data("select", "crowd/workers.csv", options, "--shrinkage off")["members"]
    shrunk = on_data("select", "crowd/workers.csv", options)["members"]
    assert max(member["observations"] for member in raw) <= 8
    assert sum(member["observations"] > 8 for member in shrunk) >= 4
    assert all(member["adjusted_mean"] < member["mean"] for member in shrunk)


def slots(column, *groups):
    return [f"--slot={column}:{group}" for group in groups]


DRAFTKINGS = "--item ID --value AvgPointsPerGame --cost Salary --budget 50000 --objective sum"


@pytest.mark.parametrize(
    ("file", "rules", "points"),
    [
        ("dk-nba-salaries.csv", ["PG", "SG", "SF", "PF", "C", "G", "F", "UTIL"], 279.53),
        ("dk-nba-showdown-salaries.csv", ["CPT@1.5", "UTIL=5"], 265.59),
    ],
)
def test_the_best_draftkings_lineup(file, rules, points, on_data, unshrunk):
    rules = [*slots("Roster Position", *rules), "--quota=Name=..1"]
    team = on_data("select", f"lineups/{file}", DRAFTKINGS, rules, unshrunk)
    assert team["value"] == pytest.approx(points, abs=0.006)
    assert team["optimal"]


@pytest.mark.parametrize(("objective", "points"), [("sum", 306.612), ("top:8", 288.738)])
def test_the_best_fanduel_lineup(objective, points, on_data, unshrunk):
    options = f"--item Id --value FPPG --cost Salary --budget 60000 --objective {objective}"
    rules = slots("Position", "PG=2", "SG=2", "SF=2", "PF=2", "C")
    rules += ["--quota=Team=..4", "--quota=Injury Indicator:O=0"]
    team = on_data("select", "lineups/fd-nba-salaries.csv", options, rules, unshrunk)
    assert team["value"] == pytest.approx(points, abs=0.0006)
    assert team["optimal"]


@pytest.mark.parametrize(("solvers", "seconds"), [(2, 962.21), (3, 281.70)])
def test_the_fastest_portfolio_of_solvers(solvers, seconds, on_data, unshrunk):
    options = f"--item algorithm --value PAR10 --scenario instance_id --budget {solvers}"
    team = on_data("select", "solvers/mip_2016.arff", options, "--objective min", unshrunk)
    assert team["value"] == pytest.approx(seconds, abs=0.006)
    assert team["optimal"]


@pytest.mark.parametrize(("target", "cost"), [(0.7, 0.063553), (0.8, 0.771438), (0.85, 2.097411)])
def test_the_cheapest_portfolio_of_models(target, cost, on_data, unshrunk):
    team = on_data(
        "select", "models/runs.csv", MODELS, f"--scenario task --target {target}", unshrunk
    )
    assert team["cost"] == pytest.approx(cost, abs=1e-6)
    assert team["optimal"]


def test_the_next_nine_lineups(on_data):
    rules = slots("Roster Position", "PG", "SG", "SF", "PF", "C", "G", "F", "UTIL")
    found = on_data("select", "lineups/dk-nba-salaries.csv", DRAFTKINGS, rules, "--alternatives 9")
    points = [279.31, 279.22, 279.20, 279.01, 278.95, 278.74, 278.73, 278.71, 278.69]
    assert [team["value"] for team in found["alternatives"]] == pytest.approx(points)
