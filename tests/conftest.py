import json
import os
import shlex
import shutil
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings
from sweeps import size

from tryouts import cli

# Idle threads and monitors burn processor time. Dask's would for as long as a cluster lives.
for name, value in {
    "OPENBLAS_NUM_THREADS": "1",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "1h",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__GIL__ENABLED": "False",
    "DASK_DISTRIBUTED__WORKER__MEMORY__MONITOR_INTERVAL": "5s",
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
}.items():
    os.environ.setdefault(name, value)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public data sets are not beside the checkout, in ../shared")
    return folder


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright holds this thread's event loop while it runs."""
    from playwright.sync_api import sync_playwright

    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    if (path := next(filter(None, found), None)) is None:
        give_up = pytest.fail if os.environ.get("TRYOUTS_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not installed, so the pages cannot be tested")
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    with sync_playwright() as playwright:
        flags = [f"--disable-{name}" for name in quiet]
        with playwright.chromium.launch(executable_path=path, args=flags) as chromium:
            yield chromium


@pytest.fixture
def page(browser):
    """It fails the test if a script fails, or if anything is fetched from elsewhere."""
    faults = []

    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
            faults.append(request.url)

    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        context.set_default_timeout(120_000)  # The first search may have to compile.
        opened = context.new_page()
        opened.on("pageerror", lambda error: faults.append(error))
        opened.on("request", check)
        yield opened
    assert faults == []


@pytest.fixture
def interruptible():
    """A shell starts background jobs deaf to Ctrl-C, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def few_resamples(monkeypatch):
    """For a test that reads none of a forecast's figures. Each resample is a search."""
    from tryouts.inference.forecast import _Resampler

    whole = _Resampler.bootstrap
    monkeypatch.setattr(_Resampler, "bootstrap", lambda self, n: whole(self, size(n, quick=5)))


class Run(NamedTuple):
    status: int
    out: str
    err: str
    code: str | None
    """That of the error, if there was one."""

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def offers(self):
        """The arguments of each command that the error offers, best first."""
        lines = (line for line in self.err.splitlines() if line.startswith("Try: tryouts "))
        return [shlex.split(line)[2:] for line in lines]


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command in this process. Text is split at spaces; paths and lists are kept."""

    fail, errors = cli._fail, []

    def noting_code(given, code, message):
        errors.append(code)
        fail(given, code, message)

    monkeypatch.setattr(cli, "_fail", noting_code)

    def invoke(*parts):
        arguments = []
        for part in parts:
            listed = part.split() if isinstance(part, str) else part
            arguments += map(str, listed) if isinstance(listed, list) else [str(part)]
        status = 0
        try:
            cli.main(arguments)
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr(), errors.pop() if errors else None)

    return invoke


@pytest.fixture
def example(run, tmp_path):
    path = tmp_path / "trials.csv"
    path.write_text(run("example").out)
    return path
