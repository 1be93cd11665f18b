"""The command `stream`: encodings, numbers as text, pauses and Ctrl-C."""

import gzip
import io
import json
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from said import codes, noted

from tryouts import Stream
from tryouts.study.streaming import checkpoint
from tryouts.study.streaming.leaders import Leaders

OPTIONS = "--budget 2 --objective sum --format json"
ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]
NAMES = ["é", "\u0a0a\u010a", "😀"]
"""In UTF-16, the second holds the bytes of a line end, and the third takes two units."""


def line(item, values, cost=1):
    return json.dumps({"item": item, "cost": cost, "values": values}, ensure_ascii=False) + "\r\n"


LINES = [line(name, [value]) for value, name in enumerate(NAMES, 1)]


class Pipe(io.RawIOBase):
    """Gives each piece to one read. The pieces may come from a generator that waits."""

    def __init__(self, pieces):
        self.buffer, self.pieces = self, iter(pieces)

    def read(self, _):
        return next(self.pieces, b"")


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state.json"


@pytest.fixture
def stream(run, tmp_path, state, monkeypatch):
    """Run the command, with a checkpoint, on the bytes of a file or the pieces of a pipe."""

    def invoke(content, name="in"):
        if isinstance(content, bytes):
            (tmp_path / name).write_bytes(content)
            return run("stream", tmp_path / name, OPTIONS, "--checkpoint", state)
        monkeypatch.setattr(sys, "stdin", Pipe(content))
        return run("stream", OPTIONS, "--checkpoint", state)

    return invoke


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ENCODINGS)
class TestEncodings:
    @pytest.mark.parametrize(("name", "pack"), [("in", bytes), ("in.gz", gzip.compress)])
    def test_a_file_that_has_grown_resumes(self, name, pack, encoding, mark, stream):
        first = stream(pack((mark + "".join(LINES[:2])).encode(encoding)), name)
        assert first.json["items"] == NAMES[:2]
        grown = stream(pack((mark + "".join(LINES)).encode(encoding)), name)
        assert grown.json["items"] == NAMES[1:]
        assert "from line 3" in grown.err

    def test_another_file_is_read_from_its_start(self, encoding, mark, stream):
        stream(LINES[0].encode())
        assert stream((mark + "".join(LINES[:0:-1])).encode(encoding)).json["items"] == NAMES[1:]

    def test_a_pipe_may_be_cut_anywhere(self, encoding, mark, stream):
        content = (mark + "".join(LINES)).encode(encoding)
        assert stream([bytes([byte]) for byte in content]).json["items"] == NAMES[1:]

    def test_half_a_character_is_named_by_its_line(self, encoding, mark, stream, state):
        done = stream((mark + "".join(LINES) + "é").encode(encoding)[:-1])
        assert (done.status, done.code) == (2, "bad_line")
        assert "line 4" in done.err
        assert Stream.load(state).result().items == NAMES[1:]


def test_numbers_may_be_text(stream):
    done = stream(line("a", ["3.5", " 1e1 ", -1.5, "", "NA", None], cost="0.25").encode())
    assert (done.json["value"], done.json["cost"]) == (4, 0.25)
    assert noted(done.json, "empty_values", "3 ")


@pytest.mark.parametrize("text", ["1,200", "1_0", "inf", "three"])
def test_other_text_is_refused(text, stream):
    for bad in (line("a", [1, text]), line("a", [1], cost=text)):
        done = stream(bad.encode())
        assert (done.status, done.code) == (2, "bad_line")
        assert "line 1" in done.err
        assert f'"{text}"' in done.err


def comes_true(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def lines_in(state):
    return checkpoint.read(state)["input"]["lines"] if state.exists() else 0


def test_every_pause_saves_even_after_a_long_read(stream, state):
    saved = []

    def pieces():
        yield LINES[0].encode()
        yield "".join(line(at, [0]).rjust(64) for at in range(1024)).encode()
        saved.append(comes_true(lambda: lines_in(state) == 1025))

    assert stream(pieces()).status == 0
    assert saved == [True]


@pytest.mark.usefixtures("interruptible")
class TestCtrlC:
    @pytest.fixture
    def stalled(self):
        """A pipe that gives a line, does something, and stays open until the test ends."""
        ended, outlasted = threading.Event(), []

        def pieces(then=lambda: None):
            yield LINES[0].encode()
            then()
            outlasted.append(ended.wait(60))

        yield pieces
        assert not outlasted, "the command went on waiting"
        ended.set()

    def check(self, done, state):
        assert done.json["items"] == Stream.load(state).items == NAMES[:1]
        assert noted(done.json, "interrupted", "line 1")

    def test_it_is_heard_though_it_does_not_end_the_read(self, stream, stalled, state):
        self.check(stream(stalled(lambda: signal.raise_signal(signal.SIGINT))), state)

    def test_it_is_heard_in_a_finaliser(self, stream, stalled, state, monkeypatch):
        class Pressing:
            def __del__(self):
                signal.raise_signal(signal.SIGINT)

        extend = Leaders.extend
        monkeypatch.setattr(Leaders, "extend", lambda *given: (Pressing(), extend(*given)))
        self.check(stream(stalled()), state)

    def test_it_does_not_spoil_a_save(self, stream, state, monkeypatch):
        monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGINT))
        done = stream([])
        assert "interrupted" in codes(done.json)
        assert lines_in(state) == 0
        assert state.exists()

    def test_it_is_heard_when_it_also_cuts_off_the_writer(self, stream, state):
        def pieces():
            yield (LINES[0] + LINES[1][:9]).encode()
            signal.raise_signal(signal.SIGINT)

        self.check(stream(pieces()), state)


def test_the_command_runs_outside_the_main_thread(stream):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(stream, LINES[0].encode()).result().json["items"] == NAMES[:1]
