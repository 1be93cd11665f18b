"""Notes and errors are data: each has a listed code, and each front end spells its settings."""

import ast
import json
import pickle
import re
from pathlib import Path

import pytest

import tryouts
from tryouts.messages import COL, Mention, Offer, note, setting
from tryouts.settings.spelling import as_flags
from tryouts.settings.table import SETTINGS
from tryouts.web.controls import as_labels

SOURCE = Path(tryouts.__file__).parent
MANUAL = (Path(__file__).parents[2] / "docs" / "messages.md").read_text()
LISTED = {
    code: severity or "error"
    for code, severity in re.findall(r"^\| `(\w+)` \|(?: (note|warning) \|)?", MANUAL, re.MULTILINE)
}
TREES = {path: ast.parse(path.read_text()) for path in SOURCE.rglob("*.py")}
NODES = [(path, node) for path, tree in TREES.items() for node in ast.walk(tree)]
CALLS = [(path, node) for path, node in NODES if isinstance(node, ast.Call)]


def texts_in(node):
    return {one.value for one in ast.walk(node) if isinstance(getattr(one, "value", None), str)}


def test_every_error_has_a_code_and_every_code_is_listed_with_its_severity():
    errors = {name for name in tryouts.__all__ if name.endswith("Error")} - {"AuditionError"}
    for path, call in CALLS:
        name, place = getattr(call.func, "id", ""), f"{path}:{call.lineno}"
        codes = [one.value for one in call.keywords if one.arg == "code"]
        assert codes or name not in errors, place
        if codes and isinstance(codes[0], ast.Constant):
            severity = name if name in ("note", "warning") else "error"
            assert LISTED.get(codes[0].value) == severity, place


def test_every_listed_code_is_in_use():
    assert set(LISTED) - set().union(*map(texts_in, TREES.values())) == set()


def test_a_mention_names_a_setting():
    own = {"alpha", "beta", "distribution", "min_answers", "out", "port", "samples"}
    named = {
        call.args[0].value
        for _, call in CALLS
        if getattr(call.func, "id", "") == "setting" and isinstance(call.args[0], ast.Constant)
    }
    assert named - own <= set(SETTINGS)


def test_no_message_holds_a_flag_as_text():
    makers = ("note", "warning", *(name for name in tryouts.__all__ if name.endswith("Error")))
    texts = [texts_in(call) for _, call in CALLS if getattr(call.func, "id", "") in makers]
    assert [text for text in set().union(*texts) if re.search(r"--[a-z]", text)] == []


@pytest.mark.parametrize(
    ("mention", "keywords", "flags", "labels"),
    [
        (
            setting("cost_rule", "mean"),
            'cost_rule="mean"',
            "--cost-rule mean",
            "“If a cost varies” (mean)",
        ),
        (setting("time", COL), "time=COL", "--time COL", "“Date or week”"),
        (setting("spread"), "spread=", "--spread", "“Standard deviation”"),
        (
            setting("limits", ["a b=..3"]),
            'limits=["a b=..3"]',
            "--limit 'a b=..3'",
            "--limit 'a b=..3'",
        ),
        (
            Mention({"item": ["a", "b"], "transpose": True}),
            'item=["a", "b"], transpose=True',
            "--item a --item b --transpose",
            "“Names” (a, b), “Each column is a candidate”",
        ),
    ],
)
def test_each_front_end_spells_a_setting_and_leaves_the_users_text(
    mention, keywords, flags, labels
):
    one = note("The id --cost goes with ", mention, code="any")
    spelt = [one.text, one.spelt(as_flags), one.spelt(as_labels)]
    assert spelt == [f"The id --cost goes with {own}" for own in (keywords, flags, labels)]


def test_a_note_names_keywords_in_the_library_and_flags_in_the_command(tmp_path, run):
    (path := tmp_path / "t.csv").write_bytes("item,value\nZoé,1\nRené,2\n".encode("cp1252"))
    team = tryouts.select(path, budget=1, objective="sum")
    printed = run("select", path, "--budget 1 --objective sum --format json").json
    for answer, spelt in ((team.to_dict(), "encoding="), (printed, "--encoding")):
        kinds = [(one["code"], one["severity"]) for one in answer["notes"]]
        assert kinds == [("no_costs", "warning"), ("guessed_encoding", "note")]
        assert spelt in answer["notes"][1]["text"]
        assert answer["warnings"] == [one["text"] for one in answer["notes"]]
    assert {type(text) for text in (*team.warnings, *tryouts.read(path).notes)} == {str}


def test_a_warning_stays_one_inside_a_backtest(tmp_path):
    rows = "".join(f"{name},{value}\n" for name in "abc" for value in (1, 2, 4, 7))
    (path := tmp_path / "t.csv").write_text(f"item,value\n{rows}")
    found = tryouts.backtest(path, budget=1, objective="sum", shrinkage="auto")
    assert ("no_shrinkage", "warning") in [(one.code, one.severity) for one in found.notes]


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ("--target 999 --format json", "unreachable_target"),
        ("--format=JSON --buget 5", "unknown_setting"),
        ("--format json --budget 5 --seed x", "bad_value"),
        ("--format json --budget", "bad_usage"),
        ("--format json", "missing_setting"),
        ("--format json --budget 500 --min-size 9", "conflicting_rules"),
    ],
)
def test_an_error_is_json_too(flags, code, run, example):
    done = run("select", example, "--objective max", flags)
    error = json.loads(done.out)["error"]
    assert (done.status, error["code"]) == (2, code)
    assert error["message"] in done.err


def test_without_json_an_error_leaves_the_output_empty(run, example):
    done = run("select", example, "--objective max --format json --format csv --target 999")
    assert (done.status, done.out) == (2, "")


def test_an_error_after_the_answer_does_not_spoil_its_json(run, example, monkeypatch):
    def full(*_):
        raise tryouts.OptionError("The disk is full.", code="unwritable_file")

    monkeypatch.setattr("tryouts.api.outputs.save", full)
    target = example.with_suffix(".toml")
    done = run("select", example, "--objective max --budget 500 --format json --save", target)
    assert done.status == 2 and "items" in json.loads(done.out)


def test_an_error_pickles_whole():
    offer = Offer("It is the fullest.", setting("sheet", "A"))
    error = tryouts.DataError("Use ", setting("clip", True), code="any", offers=[offer])
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.code, copy.note, copy.offers) == (
        str(error),
        "any",
        error.note,
        (offer,),
    )
