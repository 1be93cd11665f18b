"""Shrinkage on shared tasks: regret, promise and coverage on public competitions."""

from functools import cache
from itertools import product

import numpy as np
import polars as pl

import tryouts
from benchmarks.common import DATA, header, ratio, row

TUNING = ["csp-mzn-2013", "maxsat-pms-2016", "sat11-hand", "sat12-indu", "wpms", "swe-bench"]
HELD_OUT = ["qbf-2016", "sat15-indu"]
LONG = {
    "wpms": ("solvers/maxsat_wpms_2016.csv", "solver", "instance"),
    "swe-bench": ("models/runs.csv", "model", "task"),
}
SETTINGS = {"30 tasks": (30, 0), "150 tasks": (150, 0), "150 tasks, 60% missing": (150, 0.6)}
SIZES = (3, 5)
RUNS = {"used in tuning": (TUNING, 30), "held out": (HELD_OUT, 60)}


@cache
def solved(name):
    if name not in LONG:
        return pl.read_csv(DATA / f"solvers/solved_{name}.csv").drop("solver").to_numpy() * 1.0
    path, item, task = LONG[name]
    wide = pl.read_csv(DATA / path).pivot(task, index=item, values="solved", sort_columns=True)
    return wide.sort(item).drop(item).to_numpy() * 1.0


def chosen(matrix, size, shrinkage):
    everyone = tryouts.Candidates.from_matrix(matrix, np.ones(len(matrix)))
    return tryouts.select(everyone, budget=size, objective="max", shrinkage=shrinkage)


@cache
def best(name, size):
    return chosen(solved(name), size, "off").items


def trial(job):
    """Choose on some tasks. Regret is on the others, against the team chosen on all of them.

    The interval is for the worth on tasks in general, so it is checked on a second sample, drawn
    with replacement, against the worth on the whole competition.
    """
    name, (count, missing), seed = job
    matrix, size = solved(name), SIZES[seed % len(SIZES)]
    rng = np.random.default_rng([seed, count, *matrix.shape])
    order, count = rng.permutation(matrix.shape[1]), min(count, matrix.shape[1] // 2)

    def shown(tasks):
        return np.where(rng.random((len(matrix), count)) < missing, np.nan, matrix[:, tasks])

    known, others = shown(order[:count]), matrix[:, order[count:]]
    raw, ours = (chosen(known, size, shrinkage) for shrinkage in ("off", "auto"))
    most, *delivered = (
        others[items].max(axis=0).mean() for items in (best(name, size), raw.items, ours.items)
    )
    team = chosen(shown(rng.choice(order, count)), size, "auto")
    forecast = team.forecast(resamples=2)
    covered = forecast.low <= matrix[team.items].max(axis=0).mean() <= forecast.high
    return *(1 - np.array(delivered) / most), raw.value, ours.value, *delivered, covered


def table(pool):
    header(
        "competitions",
        "chosen on",
        "regret: raw",
        "shrunk",
        "shrunk / raw",
        "promised / delivered: raw",
        "shrunk",
        "coverage of the 90% interval",
    )
    for (group, (names, runs)), (label, setting) in product(RUNS.items(), SETTINGS.items()):
        results = np.array(list(pool.map(trial, product(names, [setting], range(runs)))))
        raw, ours, raw_promise, promise, raw_worth, worth, covered = results.T
        row(
            group,
            label,
            f"{raw.mean():.1%}",
            f"{ours.mean():.1%}",
            ratio(ours, raw),
            ratio(raw_promise, raw_worth),
            ratio(promise, worth),
            f"{covered.mean():.0%} ± {covered.std() / len(covered) ** 0.5:.0%}",
        )
