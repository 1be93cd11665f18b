import io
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


def test_the_example_teaches_its_point(run, example):
    team = run("select", example, "--budget 1000 --objective max --format json").json
    assert {
        "items",
        "cost",
        "budget",
        "value",
        "upper_bound",
        "optimal",
        "guarantee",
        "method",
        "warnings",
    } <= set(team)
    averages = run("select", example, "--budget 1000 --objective sum --format json").json["items"]
    members = [part for item in averages for part in ("--member", item)]
    plain = run("evaluate", example, members, "--objective max --format json").json
    assert team["value"] > 1.1 * plain["value"] and team["cost"] <= 1000


def test_the_table_says_who_what_and_what_is_left(run, example):
    status, out, err = run("select", example, "--budget 1,000 --objective max")
    assert (status, err) == (0, "")
    for part in ("bold-gia", "adds", "just missed", "leaves 20", "Theorem 1", 'value "value"'):
        assert part in out


def test_scores(run, tmp_path):
    (tmp_path / "t").write_text("item,value,cost\na,2,3\nfree,1,0\nb,5,4\n")
    listed = run("scores", tmp_path / "t", "--budget 10 --objective sum --format json").json[
        "scores"
    ]
    assert [(row["item"], row["score"]) for row in listed] == [("free", None), ("b", 10), ("a", 6)]
    assert (
        "b,4.0,1,5.0,2,10.0"
        in run("scores", tmp_path / "t", "--budget 10 --objective sum --format csv").out
    )


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--budget 1 --objective best", "must be one of"),
        ("--budget lots --objective max", "--budget"),
        ("--budget nan --objective max", "--budget"),
        ("--budget -1 --objective max", "0 or more"),
        ("--budget 1.000 --objective max", "ambiguous"),
        ("--budget 1,200 --objective max", "ambiguous"),
        ("--budget 1 --objective max --value marks", 'no column "marks"'),
        ("--budget 1 --objective max nowhere.csv", "no file nowhere.csv"),
        ("--budget 1", "--objective"),
    ],
)
def test_bad_input_exits_with_2(run, example, options, complaint):
    status, out, err = run("select", example, options)
    assert (status, out) == (2, "") and complaint in err


def test_unclear_columns_get_a_command_that_works(run, tmp_path):
    (tmp_path / "t").write_text("player,points,price\na,2,3\n")
    offered = run("select", tmp_path / "t", "--budget 5 --objective sum").err.split(
        "Try: tryouts "
    )[1]
    assert run(offered, "--format json").json["cost"] == 3


def test_users_text_stays_text(run, tmp_path):
    import json

    path = tmp_path / "t.json"
    path.write_text(json.dumps({item: [1] for item in HOSTILE}))
    command = ("select", path, "--budget 99 --objective sum")
    assert run(*command, "--format json").json["items"] == sorted(HOSTILE)
    table, written = run(*command).out, run(*command, "--format csv").out
    assert "\x1b" not in table + written and "[bold]x[/bold]" in table
    assert not any(line.startswith(("=", "@")) for line in written.splitlines())
    assert sorted(tryouts.read(io.StringIO(written), value="mean").ids) == sorted(HOSTILE)


def test_standard_input_and_a_light_help(example):
    command = [sys.executable, "-X", "importtime", "-m", "tryouts", "select"]
    shown = subprocess.run([*command, "--help"], capture_output=True, text=True, check=True)
    assert "saturating:V" in shown.stdout and "numba" not in shown.stderr
    piped = subprocess.run(
        [*command, "-", "--budget", "1000", "--objective", "max"],
        input=example.read_bytes(),
        capture_output=True,
    )
    assert b"bold-gia" in piped.stdout
