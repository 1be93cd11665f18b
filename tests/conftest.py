import json
import os
import shutil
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
