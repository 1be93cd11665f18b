"""From a CSV of 10,000,000 rows to candidates, against Polars alone."""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.common import header, in_process, row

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


if __name__ == "__main__":
    header("file", "seconds", "x Polars' time", "x Polars' peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "table.csv")
        for label, items, shuffled, dialect in FILES:
            table(items, shuffled).write_csv(path, **dialect)
            ours, theirs = measured(path, dialect)
            row(label, ours[0], *(ours / theirs))
