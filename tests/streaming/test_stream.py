import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tryouts
from tryouts import Candidates, Stream

VERSION_1 = Path(__file__).with_name("checkpoint-v1.json")


def streamed(arrivals, budget=10, objective="max"):
    stream = Stream(budget=budget, objective=objective)
    for item, values, cost in arrivals:
        stream.add(item, np.atleast_1d(values), cost)
    return stream


def test_where_the_pseudo_code_goes_wrong():
    assert streamed(
        [("a", 9, 3), ("b", 8, 3), ("c", 7, 3), ("d", 1, 3), ("e", 2, 9)]
    ).items == list("abce")
    stream = streamed([("a", 1, 4), ("b", 2, 4), ("c", 9, 9)])
    assert (stream.items, len(stream), stream.result().items) == (["c", "b"], 2, ["c"])


def test_empty_unaffordable_and_roomy_streams():
    assert streamed([]).result().items == []
    dear = streamed([("a", 1, 11)])
    assert len(dear) == 0 and "cheapest costs 11" in dear.result().warnings[0]
    assert streamed([("a", 1, 0.1), ("b", 1, 0.2), (3, 0, 0)], 0.3).result().items == [3, "a", "b"]


records = st.tuples(
    st.integers(0, 12), st.lists(st.integers(0, 3), min_size=1, max_size=2), st.integers(0, 12)
)


@given(st.lists(records, max_size=14), st.randoms(), st.sampled_from(["max", "sum", "sqrt"]))
def test_order_merging_and_repeats_leave_the_same_buffer(arrivals, random, objective):
    whole = streamed(arrivals, objective=objective)
    random.shuffle(arrivals)
    cut = random.randint(0, len(arrivals))
    left, right = (
        streamed(part, objective=objective) for part in (arrivals[cut:], arrivals[: cut + 2])
    )
    left.merge(right)
    team = whole.result()
    assert left.items == whole.items and left.result() == team
    assert len(set(team.items)) == len(team.items) and team.cost <= 10


@pytest.mark.parametrize("objective", ["sum", "max", "sqrt", "top:2"])
def test_chunks_keep_the_prefix_the_memory_bound_and_the_guarantee(objective):
    f = naive.OBJECTIVES[objective]
    for seed in range(12):
        rows, costs, budget = naive.instance(seed, objective, 9, most=2)
        stream = Stream(budget=budget, objective=objective)
        for part in (slice(4, 9), slice(0, 4)):
            stream.extend(Candidates(rows[part], costs[part], range(9)[part]))
            assert len(stream) <= 2 * budget / min(costs)
        scores = tryouts.scores(Candidates(rows, costs), budget=budget, objective=objective)
        assert stream.items == naive.prefix(naive.ranking(scores, costs, budget), costs, budget)
        best = naive.optimum(
            lambda t, rows=rows: naive.expectation(f, [rows[i] for i in t]), costs, budget
        )
        assert stream.result().value >= stream.result().guarantee * best * (1 - 1e-9)


def test_bad_input_leaves_the_state_whole():
    stream = streamed([("a", 1, 1)])
    for other in (Stream(budget=9, objective="max"), Stream(budget=10, objective="sum")):
        with pytest.raises(tryouts.OptionError, match="must share"):
            stream.merge(other)
    with pytest.raises(tryouts.OptionError, match="different functions"):
        streamed([], objective=lambda x: x.max()).merge(streamed([], objective=lambda x: x.sum()))
    with pytest.raises(tryouts.DataError):
        stream.add("b", [np.nan], 1)
    assert stream.items == ["a"]


def test_a_version_1_checkpoint_opens_whole(tmp_path):
    stream = Stream.load(VERSION_1)
    assert stream.items == ["é", "a", 7, "e"]
    assert (stream.result().value, stream.result().cost) == (9.25, 9)
    stream.save(tmp_path / "again")
    assert Stream.load(tmp_path / "again").result() == stream.result()


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [('"version": 1', '"version": 2', "newer"), ("3.0", "2.0", "damaged"), ("}}", "", "damaged")],
)
def test_a_bad_checkpoint_is_refused_and_untouched(old, new, complaint, run, tmp_path):
    text = VERSION_1.read_text().replace(old, new)
    (tmp_path / "state").write_text(text)
    (tmp_path / "in").write_text("")
    status, _, err = run(
        "stream", tmp_path / "in", "--budget 10 --objective max --checkpoint", tmp_path / "state"
    )
    assert status == 2 and complaint in err and (tmp_path / "state").read_text() == text


LINES = [
    json.dumps({"item": f"c{i}", "cost": 1 + i % 4, "values": [i * 37 % 101, i % 7]}) + "\n"
    for i in range(400)
]
OPTIONS = "--budget 10 --objective max --format json"


def test_an_empty_value_is_skipped_and_counted(run, tmp_path):
    (tmp_path / "in").write_text('\ufeff{"item": 1, "cost": 1, "values": [4, null]}\r\n\n', "utf-8")
    done = run("stream", tmp_path / "in", OPTIONS)
    assert done.json["value"] == 4 and "1 empty value" in done.err


def test_a_bad_line_is_named_and_the_run_resumes_after_it(run, tmp_path):
    source, state = tmp_path / "in", ["--checkpoint", tmp_path / "state"]
    source.write_text(
        "".join([*LINES[:300], '{"item": "x", "cost": -1, "values": [1]}\n', *LINES[300:]])
    )
    status, _, err = run("stream", source, OPTIONS, state)
    assert status == 2 and "line 301" in err
    source.write_text("".join(LINES))
    resumed = run("stream", source, OPTIONS, state)
    assert "line 301" in resumed.err and resumed.json == run("stream", source, OPTIONS).json
    assert run("stream", source, "--budget 11 --objective max", state).status == 2


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_answer(ending, run, tmp_path, interruptible):
    state = tmp_path / "state"
    command = [sys.executable, "-m", "tryouts", "stream", *OPTIONS.split(), "--checkpoint", state]

    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as child:
        child.stdin.write("".join(LINES[:50]))
        child.stdin.flush()
        while not state.exists() and child.poll() is None:
            time.sleep(0.05)
        child.send_signal(ending)
        printed = child.stdout.read()
    if ending == signal.SIGINT:
        assert json.loads(printed)["items"] == Stream.load(state).result().items != []
    (tmp_path / "rest").write_text("".join(LINES[50:]))
    (tmp_path / "all").write_text("".join(LINES))
    resumed = run("stream", tmp_path / "rest", OPTIONS, "--checkpoint", state)
    assert resumed.json == run("stream", tmp_path / "all", OPTIONS).json
