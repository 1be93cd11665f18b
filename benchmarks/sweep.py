"""Each objective at its usual size, and with one dimension ten times as large."""

import sys
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy.sparse

import tryouts
from benchmarks.common import header, records, row, timed
from tryouts.objectives import Total

OBJECTIVES = [
    "sum", "max", "top:3", "sqrt", "log", "ces:2", "saturating:20", "capped:20", "min", "own",
]  # fmt: skip


@dataclass(frozen=True)
class Shape:
    candidates: int = 5000
    results: int = 20
    budget: int = 30
    groups: int = 0
    """Each must give the team a member."""
    tasks: int = 0
    """With any, each candidate's results fall on so many shared tasks, and the rest are 0."""

    def problem(self, objective):
        values, costs = records(self.candidates, self.results)
        options = {"budget": self.budget, "objective": objective}
        if objective == "own":
            options["objective"] = Total(np.log1p)
        if self.tasks:
            owners = np.arange(values.size) // self.results
            tasks = np.random.default_rng(0).integers(self.tasks, size=values.size)
            matrix = scipy.sparse.csr_matrix((values.ravel(), (owners, tasks)))
            return tryouts.Candidates.from_matrix(matrix, costs), options
        if self.groups:
            options |= {"quotas": ["group=1.."], "budget": 3 * self.groups}
        groups = {"group": np.arange(self.candidates) % (self.groups or 1)}
        return tryouts.Candidates(values, costs, attributes=groups), options


USUAL, GROUPED, SPARSE = Shape(), Shape(groups=10), Shape(tasks=200)
STEPS = {
    "candidates": (USUAL, replace(USUAL, candidates=50_000)),
    "team": (USUAL, replace(USUAL, budget=300)),
    "record": (USUAL, replace(USUAL, results=200)),
    "groups": (GROUPED, replace(GROUPED, groups=100)),
    "empty cells": (SPARSE, replace(SPARSE, tasks=2000)),
}


def measure(shape, objective):
    """Seconds, and the worse of the value and its bound as a share of the better."""
    candidates, options = shape.problem(objective)
    seconds, team = timed(partial(tryouts.select, candidates, **options), 2)
    return seconds, min(team.value, team.bound) / max(team.value, team.bound)


if __name__ == "__main__":
    header("objective", "seconds", *(f"10 x {name}" for name in STEPS), "lowest value / bound")
    for objective in sys.argv[1:] or OBJECTIVES:
        # An empty cell would be a perfect result where lower is better.
        steps = [step for step in STEPS.values() if objective != "min" or not step[0].tasks]
        found = {shape: measure(shape, objective) for shape in {s for step in steps for s in step}}
        growth = [found[large][0] / found[small][0] for small, large in steps]
        blanks = [""] * (len(STEPS) - len(steps))
        row(objective, found[USUAL][0], *growth, *blanks, min(s for _, s in found.values()))
