"""Small tables drawn from long records: a few results are shown, and the rest are the truth."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

import tryouts
from benchmarks.common import DATA, header, need_data, ratio, row

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from textbook import textbook_means

SOURCES = {
    "travel": ("qa/travel_answers.csv", ["user"], "up", None),
    "crowd": ("crowd/workers.csv", ["worker"], "correct", None),
    "football": ("football/season_2022-23.csv", ["player"], "points", "price"),
    "basketball": ("basketball/season_2016-17.csv", ["player"], "points", "salary"),
    "models": ("models/runs.csv", ["model"], "solved", None),
    "grocery": ("segments/grocery.parquet", ["store", "category"], "sales", None),
    "lectures": ("judges/lectures.parquet", ["lecturer"], "rating", None),
    "juice": ("segments/orange_juice.parquet", ["store", "brand"], "revenue", None),
}
ASIDE = ("lectures", "juice")
"""The model is not tuned on these."""
SIZES = {"6 or 10": (6, 10), "30 or 150": (30, 150)}
RECORDS = {
    "hardly anyone has 2": lambda rng, size: 1 + (np.arange(size) < max(1, 0.06 * size)),
    "about 3": lambda rng, size: 1 + rng.poisson(2, size).clip(max=9),
    "about 10": lambda rng, size: 1 + rng.poisson(9, size).clip(max=14),
}
_LONG, _SEEDS = 30, 15


class Table(NamedTuple):
    records: list
    costs: np.ndarray
    truth: np.ndarray
    budget: float


@cache
def long_records(source):
    path, ids, value, price = SOURCES[source]
    rows = (pl.read_csv if path.endswith("csv") else pl.read_parquet)(DATA / path)
    rows = rows.filter(pl.len().over(ids) >= _LONG).group_by(ids, maintain_order=True)
    rows = rows.agg(value, cost=pl.col(price).median() if price else pl.lit(1.0))
    return [np.array(one, float) for one in rows[value].to_list()], rows["cost"].to_numpy()


def draw(source, size, kind, seed):
    """The budget buys a third of a few candidates, and a tenth of many."""
    records, costs = long_records(source)
    rng = np.random.default_rng([seed, size, list(SOURCES).index(source)])
    chosen = rng.permutation(len(records))[:size]
    counts = RECORDS[kind](rng, len(chosen))
    parts = [
        np.split(rng.permutation(records[at]), [n]) for at, n in zip(chosen, counts, strict=True)
    ]
    budget = max(round(size / 10), 2 + (size > 6)) * costs[chosen].mean()
    truth = np.array([hidden.mean() for _, hidden in parts])
    return Table([shown for shown, _ in parts], costs[chosen], truth, budget)


def teams(table):
    """The default's and the textbook model's."""
    options = {"budget": table.budget, "objective": "sum"}
    plain = tryouts.Candidates(textbook_means(table.records)[:, None], table.costs)
    return (
        tryouts.select(tryouts.Candidates(table.records, table.costs), **options),
        tryouts.select(plain, **options, shrinkage="off"),
    )


def without_a_middling_one(table):
    at = np.argsort([one.mean() for one in table.records], kind="stable")[len(table.records) // 2]
    records = table.records[:at] + table.records[at + 1 :]
    return Table(records, np.delete(table.costs, at), np.delete(table.truth, at), table.budget)


def trial(job):
    """For each of the two: the promise, what is delivered, and how far the promise moves when a
    middling candidate leaves. All are shares of the best team's true worth."""
    table = draw(*job)
    known = tryouts.Candidates(table.truth[:, None], table.costs)
    best = tryouts.select(known, budget=table.budget, objective="sum").value or 1
    pairs = zip(teams(table), teams(without_a_middling_one(table)), strict=True)
    figures = [
        (one.value, table.truth[one.items].sum(), one.value - fewer.value) for one, fewer in pairs
    ]
    return np.array(figures) / best


def summary(results):
    promised, delivered, moved = np.array(results).T
    errors, moves = np.abs(promised - delivered), np.quantile(np.abs(moved), 0.95, axis=1)
    medians = np.median(promised / delivered.clip(1e-9), axis=1)
    return (
        ratio(*errors),
        *(f"{one:.2f}" for one in medians),
        ratio(*delivered),
        moves[0] / moves[1],
    )


def table(pool, groups):
    header(
        "sources",
        "candidates",
        "results each",
        "tables",
        "the promise's error / the textbook's",
        "median promised / delivered",
        "the textbook's",
        "delivered / the textbook's",
        "move / the textbook's",
    )
    for (group, sources), (label, sizes), kind in product(groups.items(), SIZES.items(), RECORDS):
        results = list(pool.map(trial, product(sources, sizes, [kind], range(_SEEDS)), chunksize=8))
        row(group, label, kind, len(results), *summary(results))


if __name__ == "__main__":
    need_data()
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as workers:
        tuned = [source for source in SOURCES if source not in ASIDE]
        table(workers, {"used in tuning": tuned, "held out": ASIDE})
