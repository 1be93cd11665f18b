"""The command, as a user meets it."""

import io
import json
import subprocess
import sys

import pytest

import tryouts

HOSTILE = [
    "=1+1",
    "<script>alert(1)</script>",
    "\x1b[31mred",
    "[bold]x[/bold]",
    "$a^$",
    " pad ",
    "'=x",
    "a\nb",
    "-1",
    "@x",
    "é",
]


def test_the_example_shows_that_the_best_averages_are_not_the_best_team(run, example):
    team = run("select", example, "--budget 1000 --objective max --format json").json
    by_averages = run("select", example, "--budget 1000 --objective sum --format json").json
    members = [part for item in by_averages["items"] for part in ("--member", item)]
    plain = run("evaluate", example, members, "--objective max --format json").json
    assert team["value"] > 1.1 * plain["value"]
    assert team["cost"] <= 1000


def test_scores_come_best_first_with_the_free_on_top(run, tmp_path):
    (tmp_path / "t").write_text("item,value,cost\na,2,3\nfree,1,0\nb,5,4\n")
    command = ("scores", tmp_path / "t", "--budget 10 --objective sum")
    listed = run(*command, "--format json").json["scores"]
    assert [(row["item"], row["score"]) for row in listed] == [("free", None), ("b", 10), ("a", 6)]
    assert "b,4.0,1,5.0,2,10.0" in run(*command, "--format csv").out


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        pytest.param("--budget 1 --objective best", "bad_value", '"best"', id="unknown objective"),
        pytest.param("--budget 1", "missing_setting", "--objective", id="no objective"),
        pytest.param("--budget lots --objective max", "bad_amount", "--budget", id="a word"),
        pytest.param("--budget nan --objective max", "bad_amount", "--budget", id="NaN"),
        pytest.param("--budget -1 --objective max", "bad_amount", "-1", id="negative budget"),
        pytest.param("--budget 1.000 --objective max", "bad_amount", "--decimal", id="a point"),
        pytest.param("--budget 1,200 --objective max", "bad_amount", "--decimal", id="a comma"),
        pytest.param("--budget 1 --objective max --value marks", "unknown_column", '"marks"'),
        pytest.param("--budget 1 --objective max nowhere.csv", "no_file", "nowhere.csv"),
    ],
)
def test_bad_input_exits_with_2(options, code, fact, run, example):
    done = run("select", example, options)
    assert (done.status, done.code, done.out) == (2, code, "")
    assert fact in done.err


def test_the_word_ambiguous_is_not_taken_for_an_ambiguous_amount(run, example):
    done = run("select", example, "--budget ambiguous --objective max")
    assert (done.status, done.code, done.out) == (2, "bad_amount", "")
    assert "--decimal" not in done.err


def test_unclear_columns_get_a_command_that_works(run, tmp_path):
    (tmp_path / "t").write_text("player,points,price\na,2,3\n")
    refused = run("select", tmp_path / "t", "--budget 5 --objective sum")
    assert refused.code == "unclear_columns"
    _, offered = refused.err.split("Try: tryouts ")
    assert run(offered, "--format json").json["cost"] == 3


@pytest.fixture
def pick_hostile_ids(run, tmp_path):
    (tmp_path / "t.json").write_text(json.dumps({item: [1] for item in HOSTILE}))
    command = ("select", tmp_path / "t.json", "--budget 99 --objective sum")
    return lambda shape: run(*command, "--format", shape)


def test_json_keeps_ids_as_they_are(pick_hostile_ids):
    assert pick_hostile_ids("json").json["items"] == sorted(HOSTILE)


def test_no_id_steers_the_terminal(pick_hostile_ids):
    table = pick_hostile_ids("table").out
    assert "\x1b" not in table
    assert "[bold]x[/bold]" in table


def test_no_id_runs_in_a_spreadsheet_and_each_reads_back(pick_hostile_ids):
    written = pick_hostile_ids("csv").out
    assert "\x1b" not in written
    assert not any(line.startswith(("=", "@")) for line in written.splitlines())
    assert sorted(tryouts.read(io.StringIO(written), value="mean").ids) == sorted(HOSTILE)


def test_help_lists_the_objectives_without_importing_numba():
    command = [sys.executable, "-X", "importtime", "-m", "tryouts", "select", "--help"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "saturating:V" in shown.stdout
    assert "numba" not in shown.stderr


def test_a_table_on_standard_input(example):
    command = [sys.executable, "-m", "tryouts", "select", "-", "--budget=1000", "--objective=max"]
    piped = subprocess.run(command, input=example.read_bytes(), capture_output=True)
    assert b"bold-gia" in piped.stdout


def test_the_frontier_command(run, example):
    command = ("frontier", example, "--objective max")
    steps = run(*command, "--budget 1000 --from 100 --steps 4 --format json").json["steps"]
    assert [step["budget"] for step in steps] == [100, 400, 700, 1000]
    assert steps[0]["items"] == []
    assert (
        steps[-1]["items"]
        == run("select", example, "--budget 1000 --objective max --format json").json["items"]
    )
    assert len(run(*command, "--budget 300 --budget 500 --format csv").out.splitlines()) == 3
    assert run(*command, "--budget 1000 --method tsg").code == "unsupported"
