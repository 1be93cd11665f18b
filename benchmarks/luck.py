"""Shrinkage and forecasts: regret against the true distributions, and delivery on real data."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import polars as pl
import scipy.stats as st

import tryouts
from benchmarks import forward, synthetic, tasks
from benchmarks.common import DATA, header, need_data, row
from benchmarks.synthetic import Instance
from tryouts.paper.grid import BUDGET, DISTRIBUTIONS, OBJECTIVES, SLOPES


def regrets(job):
    """Shortfalls of CELF, of auto on raw data and of the default, as shares of the best team."""
    instance, objective = job
    picks = [{"method": "celf"}, {"shrinkage": "off"}, {}]
    options = {"budget": BUDGET, "objective": objective}
    teams = [tryouts.select(instance.observed, **options, **more).items for more in picks]
    teams.append(tryouts.select(instance.truth, **options).items)
    worths = np.array(
        [tryouts.evaluate(instance.truth, team, objective=objective) for team in teams]
    )
    return 1 - worths[:3] / worths.max()


def family(name, seed):
    """Instances made to break one model or another."""
    rng = np.random.default_rng([2, seed])
    means, costs = rng.uniform(0.3, 1, 100), rng.uniform(2, 8, 100)
    counts, dists = np.full(100, 20), None
    if name == "unequal risk":
        dists = [
            st.gamma(k, scale=m / k)
            for m, k in zip(means, rng.choice([0.3, 2, 30], 100), strict=True)
        ]
    elif name == "noisy prices":
        costs = 1 + 7 * means * rng.lognormal(0, 0.3, 100)
    elif name == "misleading prices":  # They follow the mean, but for some bargains and rip-offs.
        costs = 1 + 7 * np.where(rng.random(100) < 0.2, 1.3 - means, means)
    elif name == "a few true stars":
        means = np.where(np.arange(100) % 25 == 7, 1.2, 0.5) * rng.lognormal(0, 0.05, 100)
    elif name == "unequal counts":
        counts = np.ceil(100 ** rng.random(100) ** 2).astype(int)
    elif name == "unequal counts, 0/1":
        counts, dists = (
            np.ceil(100 ** rng.random(100) ** 2).astype(int),
            [st.bernoulli(m / 2) for m in means],
        )
    elif name == "counts with many zeros":
        dists = [st.nbinom(0.4, 0.4 / (0.4 + 3 * mean)) for mean in means]
    return Instance(
        dists=dists or [st.expon(scale=mean) for mean in means],
        costs=costs,
        counts=counts,
        seed=seed,
    )


FAMILIES = [
    "unequal risk", "noisy prices", "misleading prices", "a few true stars", "unequal counts",
    "unequal counts, 0/1", "counts with many zeros",
]  # fmt: skip


def regret_table(pool):
    header(
        "instances",
        "CELF's regret",
        "shrinkage off",
        "the default",
        "default / CELF's",
        "default - off, in s.e.",
    )

    def line(label, results):
        celf, off, shrunk = np.mean(results, axis=0)
        gaps = np.array(results)[:, 2] - np.array(results)[:, 1]
        z = gaps.mean() / (gaps.std() / len(gaps) ** 0.5 or 1)
        row(label, f"{celf:.2%}", f"{off:.2%}", f"{shrunk:.2%}", shrunk / celf, f"{z:+.1f}")

    for correlated in (True, False):
        everything = []
        for name in DISTRIBUTIONS:
            jobs = []
            for at, (slope, objective) in enumerate(product(SLOPES, OBJECTIVES)):
                samples = (50, 250)[(at + at // 4) % 2]
                instance = synthetic.paper(
                    name, slope=slope, correlated=correlated, samples=samples, seed=at
                )
                jobs.append((instance, objective))
            everything += (results := list(pool.map(regrets, jobs)))
            if "-v" in sys.argv:
                line(name, results)
        line(
            f"the paper's grid, costs {'rising with' if correlated else 'independent of'} the mean",
            everything,
        )
    everything = []
    for name in FAMILIES:
        jobs = [(family(name, seed), OBJECTIVES[seed % 4]) for seed in range(40)]
        everything += (results := list(pool.map(regrets, jobs)))
        line(name, results)
    line("those families together", everything)


def halves(job):
    """On a random half of each record, pick by raw means and by default; score on the rest."""
    (path, item, value, least, budget, priced), seed = job
    table = pl.read_csv(DATA / path).filter(pl.len().over(item) >= least)
    table = table.sample(fraction=1, shuffle=True, seed=seed)
    first = pl.int_range(pl.len()).over(item) % 2 == 0
    costs = dict(table.group_by(item).agg(pl.col(priced).max() if priced else pl.lit(1)).rows())
    train, test = (
        tryouts.read(table.filter(half).select(item=item, value=value), costs=costs)
        for half in (first, ~first)
    )
    raw, team = (
        tryouts.select(train, budget=budget, objective="sum", shrinkage=s) for s in ("off", "auto")
    )
    delivered = [tryouts.evaluate(test, one.items, objective="sum") for one in (raw, team)]
    return *delivered, raw.value, team.value


def real_table(pool):
    header(
        "data",
        "raw means deliver",
        "the default delivers",
        "ratio",
        "raw promise / delivered",
        "the default's promise / delivered",
    )
    for label, source in {
        "Travel, 2 answers or more (thin)": ("qa/travel_answers.csv", "user", "up", 2, 10, None),
        "Travel, 10 or more (thin)": ("qa/travel_answers.csv", "user", "up", 10, 10, None),
        "Travel, 50 or more": ("qa/travel_answers.csv", "user", "up", 50, 10, None),
        "crowd (thin)": ("crowd/workers.csv", "worker", "correct", 2, 5, None),
        "football": ("football/season_2022-23.csv", "player", "points", 2, 100, "price"),
        "basketball": ("basketball/season_2016-17.csv", "player", "points", 2, 50_000, "salary"),
    }.items():
        raw, ours, promised, value = np.mean(
            list(pool.map(halves, product([source], range(20)))), axis=0
        )
        row(label, raw, ours, ours / raw, promised / raw, value / ours)


def covered(job):
    instance, objective = job
    team = tryouts.select(instance.observed, budget=BUDGET, objective=objective)
    truth, forecast = (
        tryouts.evaluate(instance.truth, team.items, objective=objective),
        team.forecast(resamples=2),
    )
    return forecast.low <= truth <= forecast.high, forecast.mean / truth


def coverage_table(pool):
    header("instances", "runs", "coverage of the 90% interval", "forecast / truth")

    def grid(names):
        settings = enumerate(product(names, SLOPES, (True, False)))
        return [
            synthetic.paper(name, slope=slope, correlated=correlated, samples=50, seed=1000 + at)
            for at, (name, slope, correlated) in settings
        ]

    for label, instances in {
        "the paper's, finite variance": grid(["bernoulli", "exponential", "pareto:3"]),
        "the families above": [
            family(name, 100 + 20 * at + seed)
            for at, name in enumerate(FAMILIES)
            for seed in range(20)
        ],
        "the paper's, infinite variance": grid(["pareto:1.05", "pareto:1.5"]),
    }.items():
        jobs = [(one, OBJECTIVES[(at + at // 8) % 4]) for at, one in enumerate(instances)]
        hits, bias = np.mean(list(pool.map(covered, jobs)), axis=0)
        row(label, len(jobs), f"{hits:.0%}", bias)


if __name__ == "__main__":
    with ProcessPoolExecutor() as workers:
        regret_table(workers)
        coverage_table(workers)
        need_data()
        real_table(workers)
        tasks.table(workers)
    forward.table()
