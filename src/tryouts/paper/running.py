"""Run an experiment's instances on all cores, and keep each as it ends so that a run resumes."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import polars as pl

from tryouts import __version__
from tryouts.api.candidates import Candidates
from tryouts.api.measures import evaluate
from tryouts.api.selection import select
from tryouts.errors import OptionError
from tryouts.messages import setting
from tryouts.support import progress
from tryouts.support.compiled import cores, use_one_thread
from tryouts.support.saving import save

Rows = list[dict[str, Any]]


class Judge:
    """Picks teams on training samples, and values them on test samples that settings share."""

    def __init__(self, test: Candidates, *, with_default: bool) -> None:
        self.test, self.known = test, dict[tuple[Any, ...], float]()
        self.methods: dict[str, dict[str, Any]] = {
            name: {"method": name, "estimator": "batch"} for name in ("tsg", "celf")
        }
        self.methods |= {"default": {}} if with_default else {}

    def worth(self, items: list[Any], objective: str) -> float:
        if (key := (objective, *items)) not in self.known:
            self.known[key] = evaluate(self.test, items, objective=objective, estimator="batch")
        return self.known[key]

    def compare(self, training: Candidates, budget: float, objective: str) -> dict[str, Any]:
        row: dict[str, Any] = {"objective": objective}
        for name, options in self.methods.items():
            items = select(training, budget=budget, objective=objective, **options).items
            row |= {name: self.worth(items, objective), f"{name}_size": len(items)}
        for name, column in (("tsg", "ratio"), ("default", "default_ratio")):
            if name in row:
                row[column] = row[name] / row["celf"] if row["celf"] else None
        return row


def run_all(jobs: Mapping[str, Callable[[], Rows]], out: Path) -> pl.DataFrame:
    """A job's name must say all that its rows depend on."""
    folder = out / "parts" / __version__
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OptionError(
            setting("out"),
            f" must be a folder that can be written; {out}: {error.strerror}.",
            code="unwritable_file",
        ) from error
    paths = {name: folder / f"{name.replace(':', '-')}.json" for name in jobs}
    due = [name for name in jobs if not paths[name].exists()]
    pool = ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn"), _start_worker)
    try:
        running = {pool.submit(jobs[name]): name for name in due}
        for done, job in enumerate(as_completed(running), len(jobs) - len(due) + 1):
            save(paths[running[job]], pl.DataFrame(job.result()).write_json().encode())
            progress.report("Instances", done, len(jobs))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children() if due else ():
            worker.terminate()
    return pl.concat(
        [pl.read_json(path.read_bytes()) for path in paths.values()], how="vertical_relaxed"
    )


def _start_worker() -> None:
    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    use_one_thread()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def summarise(rows: pl.DataFrame, setting: list[str], more: list[pl.Expr]) -> pl.DataFrame:
    ratio = pl.col("ratio")
    figures = [ratio.mean().alias("mean_ratio"), ratio.std().alias("std"), *more]
    if "default_ratio" in rows.columns:
        figures.append(pl.col("default_ratio").mean())
    grouped = rows.group_by(setting).agg(pl.len().alias("instances"), *figures)
    return grouped.sort(setting).with_columns(pl.col(pl.Float64).round(5))


def write_tables(out: Path, rows: pl.DataFrame, summary: pl.DataFrame) -> None:
    save(out / "instances.csv", rows.write_csv().encode())
    save(out / "summary.csv", summary.write_csv().encode())
