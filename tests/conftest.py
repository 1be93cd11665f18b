import json
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from tryouts.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public data sets are not beside the checkout, in ../shared")
    return folder


@pytest.fixture
def interruptible():
    """A shell starts background jobs deaf to Ctrl-C, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run the command in this process. Text is split at spaces; paths and lists are kept."""

    def invoke(*parts):
        arguments = []
        for part in parts:
            listed = part.split() if isinstance(part, str) else part
            arguments += map(str, listed) if isinstance(listed, list) else [str(part)]
        status = 0
        try:
            main(arguments)
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return invoke


@pytest.fixture
def example(run, tmp_path):
    path = tmp_path / "trials.csv"
    path.write_text(run("example").out)
    return path
