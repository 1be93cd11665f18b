import pytest

MODELS = (
    "--item model --value solved --cost cost_usd --cost-rule mean --objective max --format json"
)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_known_optima(run, shared, method):
    options = f"--method {method} --shrinkage off"
    for budget, solved in {0.25: 378, 0.5: 388, 1: 406, 2: 423}.items():
        team = run(
            "select",
            shared / "data/models/runs.csv",
            MODELS,
            options,
            f"--scenario task --budget {budget}",
        ).json
        assert team["value"] == pytest.approx(solved / 500) and team["optimal"]
    solvers = (
        "--item solver --value solved --scenario instance --budget 3 --objective max --format json"
    )
    team = run("select", shared / "data/solvers/maxsat_wpms_2016.csv", solvers, options).json
    assert team["value"] == pytest.approx(531 / 630) and team["optimal"]
    squad = (
        "--item player --value points --cost price --cost-rule last --budget 100 --objective sum "
        "--quota position:GK=2 --quota position:DEF=5 --quota position:MID=5 "
        "--quota position:FWD=3 --quota club=..3 --format json"
    )
    team = run("select", shared / "data/football/season_2022-23.csv", squad, options).json
    assert team["value"] == pytest.approx(72.810526) and team["optimal"] and team["cost"] == 100


def test_shared_tasks_are_noticed(run, shared):
    team = run("select", shared / "data/models/runs.csv", MODELS, "--budget 1").json
    assert any("--scenario task" in note for note in team["warnings"])


def test_an_untouched_export(run, shared):
    options = (
        "--item name --value total_points --cost value --budget 1000 --objective sum --format json"
    )
    listed = run("scores", shared / "data/football/raw_2016-17_gw37.csv", options).json["scores"]
    assert len(listed) == 672 and "Cesc_Fàbregas" in {row["item"] for row in listed}


def test_long_good_records_beat_short_perfect_ones(run, shared):
    options = "--item worker --value correct --budget 5 --objective sum --format json"
    raw, shrunk = (
        run("select", shared / "data/crowd/workers.csv", options, more).json["members"]
        for more in ("--shrinkage off", "")
    )
    assert max(member["observations"] for member in raw) <= 8
    assert sum(member["observations"] > 8 for member in shrunk) >= 4
    assert all(member["adjusted_mean"] < member["mean"] for member in shrunk)
