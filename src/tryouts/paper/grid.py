"""The grid of Section 6.1, for the experiment and for the benchmarks.

Each candidate's results follow one family of distributions, with a mean that is uniform on (0, 1).
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tryouts.support.arrays import Floats

CANDIDATES, BUDGET = 100, 30
OBJECTIVES = ("max", "ces:2", "sum", "sqrt")
DISTRIBUTIONS = ("bernoulli", "exponential", "pareto:1.05", "pareto:1.5", "pareto:1.95", "pareto:3")
SLOPES = range(0, BUDGET, BUDGET // 10)
"""The paper's lambda: how steeply costs rise."""


@dataclass(frozen=True)
class Population:
    means: Floats
    unrelated: Floats
    """Drawn as the means are, and independent of them."""

    @classmethod
    def random(cls, rng: np.random.Generator) -> Self:
        return cls(*rng.random((2, CANDIDATES)))

    def costs(self, *, slope: float, correlated: bool) -> Floats:
        """`1 + slope * mean`, or the same with an unrelated number in place of the mean."""
        return 1 + slope * (self.means if correlated else self.unrelated)


def distribution(name: str, mean: float) -> Any:
    """The frozen `scipy.stats` distribution of that family with this mean."""
    import scipy.stats

    if name == "bernoulli":
        return scipy.stats.bernoulli(mean)
    if name == "exponential":
        return scipy.stats.expon(scale=mean)
    shape = _pareto_shape(name)
    return scipy.stats.pareto(shape, scale=mean * (shape - 1) / shape)


def draw(name: str, means: Floats, count: int, rng: np.random.Generator) -> Floats:
    """A row for each candidate, by inverse transform: a longer draw begins with the shorter one."""
    uniform = rng.random((count, len(means)))
    if name == "bernoulli":
        return np.ascontiguousarray((uniform < means).T, float)
    if name == "exponential":
        return np.ascontiguousarray((-np.log(1 - uniform) * means).T)
    shape = _pareto_shape(name)
    return np.ascontiguousarray(((1 - uniform) ** (-1 / shape) * means * (1 - 1 / shape)).T)


def _pareto_shape(name: str) -> float:
    return float(name.partition(":")[2])


SLOPE = "lambda_tenths_of_budget"
"""The column of the cost slope, in the Stack Exchange experiment."""
