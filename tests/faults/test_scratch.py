"""The folders of a table on disk are where TMPDIR says, and do not outlast the process."""

import gc
import os
import signal
import subprocess
import sys

import pytest

import tryouts

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and forks")
HOLD = """
import os, signal, sys, time
from tryouts.support import scratch

class Owner: ...

signal.signal(signal.SIGTERM, signal.SIG_DFL)
signal.signal(signal.SIGHUP, getattr(signal, sys.argv[1]))
owner = Owner()
(scratch.folder_for(owner) / "part").touch()
if not os.fork():
    sys.exit()
os.wait()
print(flush=True)
while True:
    time.sleep(0.01)
"""


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@posix
@pytest.mark.parametrize(
    ("hangup", "signals"),
    [
        pytest.param("SIG_DFL", ["SIGTERM"], id="SIGTERM"),
        pytest.param("SIG_DFL", ["SIGHUP"], id="SIGHUP"),
        pytest.param("SIG_IGN", ["SIGHUP", "SIGTERM"], id="under nohup"),
    ],
)
def test_a_signal_removes_the_folder_and_still_ends_the_process(hangup, signals, scratch):
    with subprocess.Popen([sys.executable, "-c", HOLD, hangup], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        held = list(scratch.glob("*/part"))
        for name in signals:
            child.send_signal(getattr(signal, name))
    assert held, "a forked child removed its parent's folder"
    assert child.returncode == -getattr(signal, signals[-1])
    assert not list(scratch.iterdir())


@posix
def test_a_scan_is_guarded_while_it_lasts(scratch, example):
    before = signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        scanned = tryouts.scan(example)
        assert list(scratch.iterdir())
        assert callable(signal.getsignal(signal.SIGTERM))
        del scanned
        gc.collect()
        assert not list(scratch.iterdir())
    finally:
        signal.signal(signal.SIGTERM, before)


@pytest.mark.parametrize(
    "command", ["select {} --budget 1 --objective max --on-disk", "import-stackexchange {}"]
)
def test_a_tmpdir_that_cannot_be_written_is_refused(command, run, example, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(example))  # Permissions do not stop root, but a file does.
    done = run([word.format(example) for word in command.split()])
    assert (done.status, done.code) == (2, "no_scratch_space")
    assert str(example) in done.err
