"""Twenty budgets at once, against one `select` for each."""

from functools import partial

import numpy as np

import tryouts
from benchmarks.common import crowd, header, row, timed

BUDGETS = np.arange(1, 21) * 3.0


def one_by_one(candidates, objective):
    return [tryouts.select(candidates, budget=budget, objective=objective) for budget in BUDGETS]


if __name__ == "__main__":
    header(
        "candidates", "objective", "seconds", "the time of so many runs", "lowest worth / select's"
    )
    for size, objective in ((100, "sqrt"), (100, "max"), (200_000, "sqrt")):
        candidates = tryouts.Candidates(*crowd(size)[:2])
        together, found = timed(
            partial(tryouts.frontier, candidates, budgets=BUDGETS, objective=objective), 2
        )
        apart, teams = timed(partial(one_by_one, candidates, objective), 1)
        worst = min(step.value / team.value for step, team in zip(found.steps, teams, strict=True))
        row(f"{size:,}", objective, together, 20 * together / apart, f"{worst:.4f}")
