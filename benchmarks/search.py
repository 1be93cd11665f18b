"""`auto` against the proved optimum and one fit of apricot, on the paper's instances."""

from functools import partial
from itertools import product

import numpy as np

import tryouts
from benchmarks import rivals, synthetic
from benchmarks.common import header, row, timed


def measure(objective, instance):
    pick = partial(
        tryouts.select, instance.observed, budget=30, objective=objective, shrinkage="off"
    )
    seconds, auto = timed(pick, 1)
    # Where the proof runs out of time, its bound stands for the optimum, which only hurts auto.
    exact = pick(method="exact", time_limit=5)
    best = exact.value if exact.optimal else exact.upper_bound
    return auto.value / best, auto.value / auto.upper_bound, auto.optimal, exact.optimal, seconds


if __name__ == "__main__":
    settings = list(product(synthetic.DISTRIBUTIONS, synthetic.SLOPES))
    instances = [
        synthetic.paper(name, slope, (at + at // 10) % 2, (50, 150, 250)[at % 3], at)
        for at, (name, slope) in enumerate(settings)
    ]
    tables = [
        (one.observed.outcomes.values.reshape(100, -1).copy(), one.costs) for one in instances
    ]
    theirs = np.median([rivals.apricot_fastest(*table, 30)[0] for table in tables[11:14]])
    header(
        "objective", "auto / optimum", "worst", "value / bound", "proved by auto",
        "by exact in 5 s", "median ms", "times as fast as apricot",
    )  # fmt: skip
    for objective in synthetic.OBJECTIVES:
        measure(objective, instances[11])
        share, tight, proved, exact, seconds = np.array(
            [measure(objective, one) for one in instances]
        ).T
        figures = [f"{x:.5f}" for x in (share.mean(), share.min(), tight.mean())]
        median = np.median(seconds)
        row(
            objective,
            *figures,
            f"{proved.mean():.0%}",
            f"{exact.mean():.0%}",
            median * 1e3,
            theirs / median,
        )
