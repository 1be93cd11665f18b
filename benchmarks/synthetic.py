"""The paper's instances, with their true distributions at hand."""

import functools
from dataclasses import dataclass

import numpy as np
import scipy.stats as st

import tryouts

OBJECTIVES = ("max", "ces:2", "sum", "sqrt")
DISTRIBUTIONS = ("bernoulli", "exponential", "pareto:1.05", "pareto:1.5", "pareto:1.95", "pareto:3")
SLOPES = range(0, 30, 3)
BUDGET = 30


def distribution(name, mean):
    if name == "bernoulli":
        return st.bernoulli(mean)
    if name == "exponential":
        return st.expon(scale=mean)
    shape = float(name.partition(":")[2])
    return st.pareto(shape, scale=mean * (shape - 1) / shape)


@dataclass
class Instance:
    dists: list
    costs: np.ndarray
    counts: np.ndarray
    seed: int

    @functools.cached_property
    def observed(self):
        rng = np.random.default_rng([1, self.seed])
        rows = [d.rvs(n, random_state=rng) for d, n in zip(self.dists, self.counts, strict=True)]
        return tryouts.Candidates(rows, self.costs)

    @functools.cached_property
    def truth(self):
        return tryouts.Candidates.from_distributions(self.dists, self.costs)


def paper(name, slope, correlated, samples, seed):
    means, others = np.random.default_rng(seed).random((2, 100))
    costs = 1 + slope * (means if correlated else others)
    return Instance(
        [distribution(name, mean) for mean in means], costs, np.full(100, samples), seed
    )
