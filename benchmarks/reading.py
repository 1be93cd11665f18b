"""From a CSV of 10,000,000 rows to candidates, against Polars alone; and from many files."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.common import header, in_process, row, timed

TIMED = "import time; t = time.perf_counter(); {}; print(time.perf_counter() - t)"
OURS = "from tryouts import read\n" + TIMED.format("read({path!r})")
THEIRS = "import polars as pl\n" + TIMED.format(
    "pl.read_csv({path!r}, {options}).group_by('item').agg(pl.col('value'), pl.col('cost').first())"
)
FILES = [
    ("100,000 candidates, rows together", 100_000, False, {}),
    ("100,000 candidates, rows shuffled", 100_000, True, {}),
    ("1,000,000 candidates, rows shuffled", 1_000_000, True, {}),
    ("semicolons and decimal commas", 100_000, True, {"separator": ";", "decimal_comma": True}),
]
SMALL_FILES, ROWS_EACH = 5000, 5
FOLDERS = [
    ("CSV", "csv", [], []),
    ("CSV, `--item-from file`", "csv", ["--item-from", "file"], ["--item", "run"]),
    ("CSV, `--time`", "csv", ["--time", "week"], ["--time", "week"]),
    ("CSV, `--on-disk`", "csv", ["--on-disk"], ["--on-disk"]),
    ("JSON Lines", "jsonl", [], []),
]
"""A label, a kind of file, and the flags for the folder and for the one file."""


def table(items, shuffled):
    rng = np.random.default_rng(0)
    owners = np.arange(10_000_000) * items // 10_000_000
    owners = rng.permutation(owners) if shuffled else owners
    costs = rng.uniform(1, 10, items).round(2)[owners]
    frame = pl.DataFrame(
        {"item": owners, "value": rng.exponential(size=len(owners)).round(4), "cost": costs}
    )
    return frame.with_columns(item=pl.format("c{}", "item"))


def measured(path, dialect):
    """The least seconds and peak memory of five turns each: ours and Polars'."""
    ours, theirs = OURS.format(path=path), THEIRS.format(path=path, options=f"**{dialect}")
    return np.min([[in_process(ours), in_process(theirs)] for _ in range(5)], axis=0)


def write_small_files(folder, kind):
    """A folder of small files, and one file with the same rows."""
    rng, rows = np.random.default_rng(0), SMALL_FILES * ROWS_EACH
    frame = pl.DataFrame({"item": np.arange(rows) % 100, "value": rng.random(rows).round(4)})
    frame = frame.with_columns(
        item=pl.format("c{}", "item"),
        week=pl.int_range(rows) // 500,
        run=pl.format("r{}", pl.int_range(rows) // ROWS_EACH),
    )
    write = pl.DataFrame.write_csv if kind == "csv" else pl.DataFrame.write_ndjson
    write(frame, folder / f"one.{kind}")
    (folder / kind).mkdir()
    for part in frame.iter_slices(ROWS_EACH):
        write(part, folder / kind / f"{part['run'][0]}.{kind}")


def command_seconds(path, flags):
    command = [sys.executable, "-m", "tryouts", "select", str(path), *flags, "--unit-cost"]
    command += ["--budget", "3", "--objective", "sum", "--shrinkage", "off"]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]


def many_files(folder):
    header("5,000 files of 5 rows", "seconds", "one file, seconds", "x one file's time")
    for kind in ("csv", "jsonl"):
        write_small_files(folder, kind)
    for label, kind, flags, flags_for_one in FOLDERS:
        many = command_seconds(folder / kind, flags)
        one = command_seconds(folder / f"one.{kind}", flags_for_one)
        row(label, many, one, many / one)


if __name__ == "__main__":
    header("file", "seconds", "x Polars' time", "x Polars' peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "table.csv")
        for label, items, shuffled, dialect in FILES:
            table(items, shuffled).write_csv(path, **dialect)
            ours, theirs = measured(path, dialect)
            row(label, ours[0], *(ours / theirs))
        many_files(Path(folder))
