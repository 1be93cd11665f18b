"""Memory follows the filled cells: under a cap of 4 GB, a sparse file is read or refused."""

import os
import subprocess
import sys

import pytest
from books import KINDS, Sheet

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")

UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
import tryouts
for path in sys.argv[1:]:
    try:
        print(len(tryouts.read(path)))
    except tryouts.DataError as error:
        print(error.code if "100,000,000 empty" in str(error) else error)
"""


def outcomes(paths):
    threads = {"POLARS_MAX_THREADS": "2", "OMP_NUM_THREADS": "1"}  # Each reserves address space.
    command = [sys.executable, "-c", UNDER_A_CAP, *paths]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | threads)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_a_workbook_with_one_far_cell(tmp_path):
    table = {(0, 0): "item", (0, 1): "value", (1, 0): "a", (1, 1): 1, (2, 0): "b", (2, 1): 2}
    paths = []
    for kind in ("xlsx", "ods", "xlsb"):
        for column in (90, 16_383):
            paths.append(tmp_path / f"{column}.{kind}")
            paths[-1].write_bytes(KINDS[kind](Sheet("A", table | {(1_048_575, column): "x"})))
    assert outcomes(paths) == ["2", "too_large"] * 3


def test_a_wide_csv_with_one_result_in_each_row(tmp_path):
    header = ",".join(["item", *(f"week {at}" for at in range(10_000))])
    paths = [tmp_path / "9000.csv", tmp_path / "11000.csv"]
    for path in paths:
        path.write_text("\n".join([header, *(f"c{at},1" for at in range(int(path.stem)))]))
    assert outcomes(paths) == ["9000", "too_large"]
