"""The built wheel, away from the checkout, with nowhere to write and no extras."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

WITHOUT_EXTRAS = """
import sys
extras = "matplotlib distributed dask py7zr pandas pyarrow starlette uvicorn"
sys.modules.update(dict.fromkeys(extras.split()))
import tryouts.cli
assert tryouts.__file__.startswith(sys.argv[1]), tryouts.__file__
tryouts.cli.main(sys.argv[2:])
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked where no cache can be written."""
    folder, builder = tmp_path_factory.mktemp("wheel"), WheelBuilder(str(Path(__file__).parents[1]))
    (wheel,) = builder.build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    # Permissions do not stop root, but a file where each cache folder should be stops anyone.
    for package in folder.glob("site/**/__init__.py"):
        package.with_name("__pycache__").touch()
    return folder / "site"


@pytest.fixture
def installed(site, tmp_path):
    """Run the command from the wheel. The home folder is a file too."""
    home = tmp_path / "home"
    home.touch()
    env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    env |= {"PYTHONPATH": str(site), "HOME": str(home), "XDG_CACHE_HOME": str(home)}

    def call(arguments):
        command = [sys.executable, "-c", WITHOUT_EXTRAS, str(site), *arguments.split()]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)

    return call


@pytest.mark.parametrize("name", ["py.typed", "views/templates/report.html", "web/static/app.js"])
def test_the_wheel_holds_more_than_code(name, site):
    assert (site / "tryouts" / name).exists()


def test_a_read_only_plain_install_picks_a_team(installed, example):
    done = installed(f"select {example.name} --budget 1000 --objective max --format json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["optimal"]


@pytest.mark.parametrize(
    ("arguments", "extra"), [("reproduce synthetic --out results", "plots"), ("app", "app")]
)
def test_a_missing_extra_is_named(arguments, extra, installed):
    done = installed(arguments)
    assert done.returncode == 2
    assert f"tryouts[{extra}]" in done.stderr
