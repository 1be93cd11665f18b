"""The command `stream`: bad lines, bad checkpoints, and runs that stop and resume."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from said import noted

from tryouts import Stream

VERSION_1 = Path(__file__).with_name("checkpoint-v1.json")
LINES = [
    json.dumps({"item": f"c{i}", "cost": 1 + i % 4, "values": [i * 37 % 101, i % 7]}) + "\n"
    for i in range(400)
]
OPTIONS = "--budget 10 --objective max --format json"


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state.json"


@pytest.fixture
def stream(run, tmp_path):
    """Run the command on a file of these lines."""

    def invoke(lines, *, checkpoint=None, options=OPTIONS):
        (tmp_path / "in").write_text("".join(lines), "utf-8")
        return run(
            "stream", tmp_path / "in", options, ["--checkpoint", checkpoint] if checkpoint else []
        )

    return invoke


def answer(done):
    """Without the provenance, which tells a resumed run from a whole one."""
    return done.json | {"provenance": None}


def test_a_version_1_checkpoint_opens_whole():
    opened = Stream.load(VERSION_1)
    assert opened.items == ["é", "a", 7, "e"]
    assert opened.result().value == 9.25
    assert opened.result().cost == 9


def test_saving_and_loading_change_nothing(state):
    opened = Stream.load(VERSION_1)
    opened.save(state)
    assert Stream.load(state).result() == opened.result()


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        pytest.param('"version": 1', '"version": 2', "newer_version", id="a newer version"),
        pytest.param("3.0", "2.0", "damaged_file", id="an altered cost"),
        pytest.param("}}", "", "damaged_file", id="cut short"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_untouched(old, new, code, stream, state):
    text = VERSION_1.read_text().replace(old, new)
    state.write_text(text)
    done = stream([], checkpoint=state)
    assert (done.status, done.code) == (2, code)
    assert state.name in done.err
    assert state.read_text() == text


def test_a_checkpoint_with_another_budget_is_refused(stream, state):
    stream(LINES, checkpoint=state)
    done = stream(LINES, checkpoint=state, options="--budget 11 --objective max")
    assert (done.status, done.code) == (2, "conflicting_settings")


def test_an_empty_value_is_skipped_and_counted(stream):
    done = stream(['\ufeff{"item": 1, "cost": 1, "values": [4, null]}\r\n', "\n"])
    assert done.json["value"] == 4
    assert noted(done.json, "empty_values", "1 ")


def test_a_bad_line_is_named_and_the_run_resumes_after_it(stream, state):
    bad = '{"item": "x", "cost": -1, "values": [1]}\n'
    stopped = stream([*LINES[:300], bad, *LINES[300:]], checkpoint=state)
    assert (stopped.status, stopped.code) == (2, "bad_cost")
    assert "line 301" in stopped.err
    resumed = stream(LINES, checkpoint=state)
    assert "line 301" in resumed.err
    assert answer(resumed) == answer(stream(LINES))


def stop_while_waiting(lines, *, checkpoint, by):
    """Pipe in some lines, signal the command once it has saved them, and return its output."""
    command = [sys.executable, "-m", "tryouts", "stream", *OPTIONS.split()]
    with subprocess.Popen(
        [*command, "--checkpoint", checkpoint],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as child:
        child.stdin.write("".join(lines))
        child.stdin.flush()
        while not checkpoint.exists() and child.poll() is None:
            time.sleep(0.05)
        child.send_signal(by)
        return child.stdout.read()


def test_a_killed_run_resumes_to_the_same_answer(stream, state):
    stop_while_waiting(LINES[:50], checkpoint=state, by=signal.SIGKILL)
    assert answer(stream(LINES[50:], checkpoint=state)) == answer(stream(LINES))


def test_ctrl_c_prints_the_team_so_far_and_the_run_resumes(stream, state, interruptible):
    so_far = json.loads(stop_while_waiting(LINES[:50], checkpoint=state, by=signal.SIGINT))
    assert so_far["items"]
    assert so_far["items"] == Stream.load(state).result().items
    assert answer(stream(LINES[50:], checkpoint=state)) == answer(stream(LINES))
