"""The stream, tables larger than memory, and a second worker."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from distributed import Client, LocalCluster

import tryouts
from benchmarks.common import crowd, header, in_process, row, timed

OPTIONS = {"budget": 30, "objective": "sqrt"}
STREAMED = """
import numpy as np, tryouts
from benchmarks.common import crowd
stream = tryouts.Stream(budget=30, objective="sqrt")
for start in range(0, {size}, 100_000):
    ids = np.arange(start, start + 100_000)
    stream.extend(tryouts.Candidates(*crowd(100_000, 20, start)[:2], ids))
"""
COMMAND = """
import contextlib, io, time
from tryouts.cli import main
start = time.perf_counter()
out, err = io.TextIOWrapper(io.BytesIO()), io.StringIO()
with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
    main(["select", *{files}, *"--budget 30 --objective sqrt --on-disk --format json".split()])
print(time.perf_counter() - start)
"""


def stream():
    values, costs, _ = crowd(1_000_000)

    def in_chunks():
        flow, ids = tryouts.Stream(**OPTIONS), np.arange(len(costs))
        for rows in (slice(start, start + 100_000) for start in range(0, len(costs), 100_000)):
            flow.extend(tryouts.Candidates(values[rows], costs[rows], ids[rows]))
        return flow.result()

    whole = timed(
        lambda: tryouts.select(tryouts.Candidates(values, costs), method="tsg", **OPTIONS), 5
    )[0]
    row(
        "the stream in chunks of 100,000, as a share of tsg's throughput",
        f"{whole / timed(in_chunks, 5)[0]:.0%}",
    )
    few, many = (in_process(STREAMED.format(size=size))[0] for size in (10**6, 10**7))
    row("the stream's peak memory at 1 and 10 million candidates", f"{few:.0f} and {many:.0f} MB")


def write(folder, rows, files):
    """A hundred rows for each candidate, scattered over all the files."""
    rng, paths = (
        np.random.default_rng(0),
        [str(Path(folder) / f"{rows}-{at}.parquet") for at in range(files)],
    )
    means, costs = rng.random(rows // 100), rng.uniform(1, 10, rows // 100).round(2)
    for path in paths:
        owners = rng.integers(rows // 100, size=rows // files)
        table = pl.DataFrame(
            {"item": owners, "value": rng.exponential(means[owners]), "cost": costs[owners]}
        )
        table.with_columns(item=pl.format("c{}", "item")).write_parquet(path)
    return paths


def on_disk(small, large):
    (short, _), (long, peak) = (in_process(COMMAND.format(files=files)) for files in (small, large))
    row(
        "100,000,000 rows from Parquet, by the default method",
        f"{long:.0f} s, {peak:,.0f} MB at peak",
    )
    row("ten times the rows", f"{long / short:.1f} times the time")


def on_cluster(files):
    def job(client):
        return tryouts.select(tryouts.scan(files, client=client), **OPTIONS)

    os.environ |= {"POLARS_MAX_THREADS": "1"}
    seconds = []
    for workers in (1, 2):
        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
            seconds.append(timed(partial(job, client), 3)[0])
    row("20,000,000 rows on one single-threaded worker", f"{seconds[0]:.1f} s")
    row("two workers against one", f"{seconds[0] / seconds[1]:.2f} times as fast")


if __name__ == "__main__":
    header("measure", "figure")
    stream()
    with tempfile.TemporaryDirectory() as scratch:
        on_cluster(write(scratch, 2 * 10**7, 8))
        on_disk(write(scratch, 10**7, 10), write(scratch, 10**8, 10))
