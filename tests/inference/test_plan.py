import pytest
from said import noted

RECORDS = {
    "sure": [1] * 190 + [0] * 10,
    "maybe": [1, 1, 1],
    "rival": [1] * 7 + [0] * 2,
    "other": [1] * 6 + [0] * 2,
    "poor": [0] * 50 + [1] * 5,
}


@pytest.fixture
def plan(run, tmp_path):
    """Run the command on the records above, for a team of two."""
    table = tmp_path / "results"
    rows = [f"{item},{value}\n" for item, record in RECORDS.items() for value in record]
    table.write_text("item,value\n" + "".join(rows))
    return lambda options: run("plan", table, "--budget 2 --objective sum", options)


def test_it_tests_the_doubtful_and_not_the_sure_or_the_hopeless(plan):
    standings = plan("--next 30 --format json").json["standings"]
    tests = {standing["item"]: standing["test_next"] for standing in standings}
    assert sum(tests.values()) == 30
    assert tests["sure"] == 0
    assert tests["poor"] == 0


def test_short_records_are_not_certified(plan):
    assert not plan("--next 30 --format json").json["certified"]


def test_it_says_when_the_highest_value_is_an_assumption(plan):
    assert noted(plan("--next 30 --format json").json, "high_assumed", "--high")


def test_the_table_shows_whom_to_test(plan):
    assert "test next" in plan("--next 30").out


def test_a_value_above_the_stated_limit_is_refused(plan):
    assert plan("--high 0.5").code == "out_of_range"
