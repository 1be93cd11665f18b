"""A decision in a file: saved, moved, edited by hand, and made again."""

import dataclasses
import hashlib
import json
import os
import shlex
import tomllib

import numpy as np
import pandas as pd
import polars as pl
import pytest

import tryouts
from tryouts.support import trail

SQUAD = "player,club,points,price\n" + "".join(
    f"{name},{club},{points + step},{price}\n"
    for name, club, points, price in [
        ("ann", "x", 9, 5),
        ("bo", "x", 8, 4),
        ("cy", "y", 5, 3),
        ("di", "y", 2, 1),
    ]
    for step in (-1, 1, -2, 2)
)
READ = "squad.csv --item player --value points --cost price --objective sum"
HEAD = 'version = 1\ncommand = "select"\nfiles = ["squad.csv"]\nitem = "player"\nvalue = "points"\n'
HEAD += 'cost = "price"\nobjective = "sum"\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (folder := tmp_path / "project").mkdir()
    (folder / "squad.csv").write_text(SQUAD)
    (folder / "today.txt").write_text("cy\ndi\n")
    (folder / "lines.jsonl").write_text('{"item": "a", "cost": 1, "values": [1, 2]}\n')
    monkeypatch.chdir(folder)
    return folder


def saved(path="d.toml"):
    with open(path, "rb") as file:
        return tomllib.load(file)


def refusal(folder, text):
    (folder / "d.toml").write_text(text)
    with pytest.raises(tryouts.TryoutsError) as caught:
        tryouts.run("d.toml")
    return caught.value


@pytest.mark.parametrize(
    "line",
    [
        f"select {READ} --budget 9 --quota club=..1 --apart ann di --why di --alternatives 2",
        f"select {READ} --target 12.5 --current today.txt --max-changes 1 --half-life inf",
        f"select {READ} --budget 9 --on-disk --method exact --time-limit 30 --seed 3",
        f"frontier {READ} --budget 9 --from 3 --steps 3",
        f"frontier {READ} --budget 4 --budget 9",
        f"backtest {READ} --budget 9",
        f"scores {READ} --budget 9",
        f"evaluate {READ} --member ann --member di",
        f"plan {READ} --budget 9 --next 5 --high 20",
        "stream lines.jsonl --budget 3 --objective max",
    ],
)
def test_it_gives_the_same_answer_after_its_folder_is_moved(line, folder, run, monkeypatch):
    first = run(line, "--save d.toml --format json").json
    monkeypatch.chdir(folder.parent)
    (deeper := folder.parent / "a" / "b").mkdir(parents=True)
    folder.rename(deeper / "moved")
    again = run("run a/b/moved/d.toml --format json").json
    for answer in (first, again):
        for one in answer["provenance"]["inputs"]:
            one["name"] = one["name"].removeprefix("a/b/moved/")
    assert again == first
    keys = saved("a/b/moved/d.toml")
    assert keys.pop("version") == 1
    assert (
        json.loads(json.dumps(keys).replace("Infinity", '"inf"')) == again["provenance"]["settings"]
    )
    assert tryouts.run("a/b/moved/d.toml") is not None


def test_it_holds_what_was_set_and_no_defaults(folder, run):
    run("select", READ, "--budget 9 --method auto --quota club=..1 --details --save d.toml")
    assert (folder / "d.toml").read_text() == HEAD + 'budget = 9\nquotas = ["club=..1"]\n'


@pytest.mark.parametrize("name", ['a "b", c', "a\\b,", "[x]\n\x1b", "Zoé\u2028 ", "]"])
def test_any_text_comes_back_as_it_was(name, folder, run):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tryouts.cli.answering._from_table", lambda *_: None)
        run("select", READ, "--budget 9 --save d.toml", ["--together", name, "x", "--why", name])
    assert (saved()["together"], saved()["why"]) == ([[name, "x"]], [name])


@pytest.mark.parametrize(("typed", "kept"), [("9.50", 9.5), ("£9", "£9"), ("1,000", "1,000")])
def test_an_amount_stays_text_where_the_table_decides_what_it_means(typed, kept, folder, run):
    assert run("select", READ, "--save d.toml --budget", typed).status == 0
    assert saved()["budget"] == kept


def test_a_flag_or_a_keyword_replaces_the_files(folder, run):
    (folder / "d.toml").write_text(HEAD + 'budget = 5\nexclude = ["ann", "bo"]\nseed = 4\n')
    assert tryouts.run("d.toml").items == ["cy", "di"]
    assert tryouts.run("d.toml", budget=9, exclude=None).items == ["ann", "bo"]
    found = run("run --exclude di --seed 0 d.toml --format json").json
    assert found["items"] == ["ann"] and "seed" not in found["provenance"]["settings"]
    (folder / "new.csv").write_text("player,points,price\nann,1,1\nbo,1,1\ned,5,5\n")
    assert run("run d.toml new.csv --format json").json["items"] == ["ed"]


def test_either_form_of_a_frontiers_budgets_replaces_the_other(folder, run):
    run("frontier", READ, "--budget 4 --budget 9 --save d.toml")
    steps = run("run d.toml --budget 6 --steps 2 --format json").json["steps"]
    assert [step["budget"] for step in steps] == [3, 6]


def test_the_library_gets_the_answers_that_the_file_asks_for(folder):
    (folder / "d.toml").write_text(HEAD + 'budget = 9\nalternatives = 2\nwhy = "di"\n')
    team = tryouts.run("d.toml", report="r.html")
    assert len(team.to_dict()["alternatives"]) == 2
    assert team.to_dict()["why"] == [team.why("di").to_dict()]
    assert "with di" in str(team) and "with di" in (folder / "r.html").read_text()


def test_the_librarys_own_forms_are_saved(folder):
    (folder / "d.toml").write_text(HEAD + "budget = 9\n")
    keywords = {
        "rules": [tryouts.Rule(pd.Series({"ann": 1, "bo": 1}), high=1, name="rivals")],
        "quotas": {"club": {"y": (1, None)}},
        "include": np.array("di"),
        "current": iter(["cy"]),
    }
    team = tryouts.run("d.toml", save="e.toml", **keywords)
    assert team.items == ["ann", "cy", "di"]
    assert tryouts.run("e.toml") == team


@pytest.mark.parametrize(
    ("name", "value"), [("objective", lambda results: 1.0), ("files", pl.DataFrame({"a": [1]}))]
)
def test_what_cannot_be_saved_is_refused_by_name(name, value, folder):
    (folder / "d.toml").write_text(HEAD + "budget = 9\n")
    with pytest.raises(tryouts.OptionError, match=name) as caught:
        tryouts.run("d.toml", save="e.toml", **{name: value})
    assert caught.value.code == "cannot_save" and not (folder / "e.toml").exists()


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("select - --objective sum --budget 9 --save d.toml", "cannot_save"),
        (f"select {READ} --budget 9 --save today.txt", "bad_value"),
        (f"select {READ} --budget 9 --save no/d.toml", "unwritable_file"),
        (f"select {READ} --budget 9 --save d.toml --report d.toml", "conflicting_settings"),
        (f"select {READ} --target 99 --save d.toml", "unreachable_target"),
    ],
)
def test_a_refused_run_writes_nothing(line, code, folder, run):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert json.loads(run(line, "--format json").out)["error"]["code"] == code
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_report_cannot_overwrite_the_decision(folder, run):
    (folder / "d.toml").write_text(HEAD + "budget = 9\n")
    done = run("run d.toml --report d.toml --format json")
    assert json.loads(done.out)["error"]["code"] == "output_is_input"


@pytest.mark.parametrize(
    ("line", "code", "names"),
    [
        ("budgit = 9", "unknown_setting", '"budget"'),
        ('quota = ["club=..1"]', "unknown_setting", '"quotas"'),
        ("max-size = 2", "unknown_setting", '"max_size"'),
        ("steps = 2", "unknown_setting", '"steps"'),
        ('scheduler = "tcp://127.0.0.1:1"', "unknown_setting", '"scheduler"'),
        ('report = "r.html"', "unknown_setting", '"report"'),
        ('clip = "no"', "bad_value", '"clip"'),
        ("budget = true", "bad_value", '"budget"'),
        ("budget = 2026-01-01", "bad_value", '"budget"'),
        ('together = ["ann", "bo"]', "bad_value", '"together"'),
        ('method = "exakt"', "bad_value", '"exact"'),
        ("budget = ", "bad_decision", "line 8"),
    ],
)
def test_a_slip_in_the_file_is_named(line, code, names, folder):
    error = refusal(folder, f"{HEAD}{line}\n")
    assert error.code == code and names in str(error) and "d.toml" in str(error)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("version = 1", "version = 2\nnovelty = 1", "newer_version"),
        ("version = 1", "", "bad_decision"),
        ("version = 1", "version = true", "bad_decision"),
        ('"select"', '"app"', "bad_decision"),
        ('"sum"', "\"__import__('os').remove('squad.csv')\"", "bad_value"),
    ],
)
def test_its_version_and_command_are_checked_and_nothing_is_run(old, new, code, folder):
    assert refusal(folder, HEAD.replace(old, new) + "budget = 9\n").code == code
    assert (folder / "squad.csv").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_may_be_saved_as_windows_saves_text(encoding, folder):
    (folder / "d.toml").write_bytes((HEAD + "budget = 9\n").replace("\n", "\r\n").encode(encoding))
    assert tryouts.run("d.toml").items == ["ann", "bo"]


def test_paths_lead_from_the_files_own_folder_even_through_a_link(folder, run):
    (real := folder / "deep" / "er").mkdir(parents=True)
    (folder / "short").symlink_to(real)
    run("select", READ, "--budget 9 --save short/d.toml")
    assert saved("short/d.toml")["files"] == ["../../squad.csv"]
    (folder / "link.toml").symlink_to(real / "d.toml")
    assert tryouts.run("short/d.toml") == tryouts.run("link.toml")


def test_provenance_has_the_bytes_that_were_read(folder, run):
    line = f"select {READ} --budget 9 --current today.txt --format json"
    inputs = run(shlex.split(line)).json["provenance"]["inputs"]
    assert inputs == [
        {"name": name, "bytes": len(text), "sha256": hashlib.sha256(text.encode()).hexdigest()}
        for name, text in (("squad.csv", SQUAD), ("today.txt", "cy\ndi\n"))
    ]


def test_the_library_and_the_command_record_the_same(folder, run):
    table = tryouts.read("squad.csv", item="player", value="points", cost="price")
    team = tryouts.select(table, budget=9.0, objective="sum", quotas={"club": (None, 1)})
    (folder / "squad.csv").rename("old.csv")
    (folder / "squad.csv").write_text(SQUAD)
    printed = run("select", READ, "--budget 9 --quota club=0..1 --format json").json
    assert team.to_dict() == printed
    assert printed["provenance"]["version"] == tryouts.__version__


def test_a_frame_and_a_function_are_named():
    frame = pl.DataFrame({"item": ["a"], "value": [1], "cost": [1]})
    found = tryouts.select(frame, budget=1, objective=lambda results: sum(results)).to_dict()
    assert found["provenance"]["inputs"] == [{"name": "<DataFrame>", "bytes": None, "sha256": None}]
    assert found["provenance"]["settings"]["objective"] == "<function>"


def test_a_large_file_is_never_given_the_hash_of_other_bytes(example, monkeypatch):
    monkeypatch.setattr(trail, "_MOST_HASHED_AT_ONCE", 0)
    early, late = (tryouts.select(example, budget=500, objective="sum") for _ in range(2))
    digest = hashlib.sha256(example.read_bytes()).hexdigest()
    assert early.to_dict()["provenance"]["inputs"][0]["sha256"] == digest
    example.write_text("item,value\na,1\n")
    assert late.to_dict()["provenance"]["inputs"][0]["sha256"] is None


@pytest.mark.parametrize("table", [".", "~/squad.csv"])
def test_a_report_cannot_overwrite_a_table_however_that_is_named(table, folder, run, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    done = run("select", table, "--objective sum --budget 9 --report squad.csv")
    assert done.code == "output_is_input" and (folder / "squad.csv").read_text() == SQUAD


@pytest.mark.skipif(os.name == "nt", reason="Windows has no named pipes among its files")
def test_a_pipe_cannot_be_saved(folder, run):
    os.mkfifo("pipe")
    assert run("select pipe --objective sum --budget 9 --save d.toml").code == "cannot_save"


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"save": True}, "bad_value"),
        ({"clip": "no"}, "bad_value"),
        ({"half_life": 10**400}, "bad_value"),
        ({"format": "json"}, "unknown_setting"),
        ({"files": "~nobody-here/x.csv"}, "no_file"),
        ({"rules": [{"coeficients": {"ann": 1}}]}, "bad_rule"),
    ],
)
def test_a_slip_in_a_keyword_is_refused(keywords, code, folder):
    (folder / "d.toml").write_text(HEAD + "budget = 9\n")
    with pytest.raises(tryouts.TryoutsError) as caught:
        tryouts.run("d.toml", **keywords)
    assert caught.value.code == code


def test_results_are_still_plain_dataclasses(example):
    found = tryouts.frontier(example, budgets=[500], objective="max")
    assert json.loads(json.dumps(dataclasses.asdict(found)))["steps"] == found.to_dict()["steps"]
    team = tryouts.select(example, budget=500, objective="max")
    assert dataclasses.replace(team, cost=1).to_dict()["cost"] == 1


def test_a_misspelt_flag_is_matched_among_those_of_the_saved_command(run, example, tmp_path):
    saved = tmp_path / "team.toml"
    run("select", example, "--budget 1000 --objective max --save", saved)
    done = run("run", saved, "--bugdet 3")
    assert done.code == "unknown_setting"
    assert "--budget" in done.err and "--delta" not in done.err


def test_a_decision_is_no_table(run, example, tmp_path):
    saved = tmp_path / "team.toml"
    run("select", example, "--budget 1000 --objective max --save", saved)
    done = run("select", saved, "--budget 1000 --objective max")
    assert done.code == "unknown_format" and "tryouts run" in done.err
