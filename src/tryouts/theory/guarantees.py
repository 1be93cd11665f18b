"""Theorems 1-4: the share of the optimum that the paper's algorithm is sure to reach.

`epsilon` is the accuracy of the ranking, `beta` the spread of the costs, and `curvature` the
paper's alpha: 0 for a sum, and 1 where nothing is known.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tryouts.errors import OptionError, check_between
from tryouts.support import money
from tryouts.support.arrays import Floats

# The paper's p and q: the sketch's lower factor `1 - exp(-d)` at d = 1, and its upper factor
# `1 + d + 2 sqrt(d)` at d = 1.7, which no team within the budget exceeds.
_P = 1 - 1 / math.e
_Q = 5.307


def _kept(epsilon: float) -> float:
    return 1 - check_between("epsilon", epsilon, 0, 1)


def _covered(curvature: float, relative_cost: float) -> float:
    """`(1 - exp(-alpha d)) / alpha`, which tends to `d` as the curvature vanishes."""
    check_between("curvature", curvature, 0, 1)
    return -math.expm1(-curvature * relative_cost) / curvature if curvature else relative_cost


def theorem1(*, epsilon: float = 0.0) -> float:
    """For any costs: `p / (p + 2 q)`, with `p = (1 - epsilon) (1 - 1/e)` and `q = 5.307`."""
    p = _kept(epsilon) * _P
    return p / (p + 2 * _Q)


def theorem2(*, beta: float, epsilon: float = 0.0) -> float:
    """For beta-small or beta-regular costs. It promises nothing (0) from beta = 1/2 on.

    The factor is `p / (p + q)`, with `p` as in `theorem1` and

        q = (4 + 3 beta / (1 - beta)) * (1 + beta / (1 - 2 beta)).
    """
    p = _kept(epsilon) * _P
    if check_between("beta", beta, 0, 1) >= 0.5:
        return 0.0
    return p / (p + (4 + 3 * beta / (1 - beta)) * (1 + beta / (1 - 2 * beta)))


def theorem3(*, curvature: float, relative_cost: float, epsilon: float = 0.0) -> float:
    """For a known curvature. `relative_cost` is d of the shortest ranked prefix over budget.

    The factor is `(1 - epsilon) (1 - alpha) * (1 - exp(-alpha d)) / (alpha d) * 5 / 17`.
    """
    check_between("relative_cost", relative_cost, 0, math.inf, "()")
    share = _covered(curvature, relative_cost) / relative_cost
    return _kept(epsilon) * (1 - curvature) * share * 5 / 17


def theorem4(*, beta: float, curvature: float, epsilon: float = 0.0) -> float:
    """For both. From beta = 1/2 on, where the paper's formula is negative, it is 0.

    The factor is `(1 - epsilon) (1 - alpha) (1 - beta) * (1 - exp(-alpha d)) / alpha`, at
    `d = (1 - 2 beta) / (1 - beta)`, the least relative cost of a team with no room left.
    """
    beta = min(check_between("beta", beta, 0, 1), 0.5)
    covered = _covered(curvature, (1 - 2 * beta) / (1 - beta))
    return _kept(epsilon) * (1 - curvature) * (1 - beta) * covered


def _copies(costs: ArrayLike, budget: float) -> np.ndarray:
    amounts, budget = np.asarray(costs, dtype=float), money.check_budget(budget)
    if amounts.ndim != 1 or not ((amounts > 0) & (amounts <= budget)).all():
        raise OptionError(
            f"The theory takes a list of costs in (0, {budget:g}]; got {costs!r}.", code="bad_cost"
        )
    return money.replicas(amounts, budget)


def relative_cost(costs: ArrayLike, *, budget: float) -> float:
    """The paper's d(S): the sum of `1 / floor(budget / cost)`."""
    return float((1 / _copies(costs, budget)).sum())


def cost_spread(costs: ArrayLike, *, budget: float) -> float:
    """The smallest beta for which these costs are beta-small or beta-regular.

    That is the lesser of `largest cost / budget` and `1 - fewest copies / most copies`.
    """
    copies = _copies(costs, budget)
    if not len(copies):
        return 0.0
    return float(min(np.max(costs) / budget, 1 - copies.min() / copies.max()))


def sketch(
    scores: ArrayLike, costs: ArrayLike, *, budget: float, curvature: float = 1.0
) -> tuple[float, float]:
    """A lower and an upper bound on a group's worth, from its members' scores and costs alone.

    With `d` the relative cost, and `v` the mean of the scores weighted by `1 / copies`:

        (1 - exp(-alpha d)) / alpha * v  <=  worth  <=  (1 + d + 2 sqrt(d)) * the highest score,

    and for a curvature below 1, also `worth <= d v / (1 - alpha)`.
    """
    weights, tested = 1 / _copies(costs, budget), np.asarray(scores, dtype=float)
    if tested.shape != weights.shape:
        raise OptionError(
            f"Give one score for each of the {len(weights)} costs; got {scores!r}.",
            code="bad_shape",
        )
    if not len(weights):
        return 0.0, 0.0
    d, weighted = float(weights.sum()), float(tested @ weights)
    high = (1 + d + 2 * math.sqrt(d)) * float(tested.max())
    if curvature < 1:
        high = min(high, weighted / (1 - curvature))
    return _covered(curvature, d) * weighted / d, high


@dataclass(frozen=True)
class Conditions:
    """What the theorems need to know of one problem."""

    beta: float
    curvature: float
    relative_cost: float | None
    """None where everyone fits, so that no prefix is over budget."""

    @classmethod
    def of(
        cls, prices: ArrayLike, head: Floats, budget: float, curvature: float, free: bool
    ) -> "Conditions":
        """From the affordable costs above 0, and the costs at the head of the ranking."""
        over = money.fitting_prefix(head, money.exact(budget)) < len(head)
        prefix = relative_cost(head[head > 0], budget=budget) if over else None
        # Free candidates are in both sets. The proofs carry over, but those by curvature only
        # for a sum, where what the free ones add is the same for every team.
        return cls(
            cost_spread(prices, budget=budget), 1.0 if free and curvature else curvature, prefix
        )

    def factors(self, epsilon: float = 0.0) -> dict[int, float]:
        """Each theorem's factor, by its number; 0 where it does not apply."""
        beta, curvature, prefix = self.beta, self.curvature, self.relative_cost
        return {
            1: theorem1(epsilon=epsilon),
            2: theorem2(beta=beta, epsilon=epsilon),
            3: theorem3(curvature=curvature, relative_cost=prefix, epsilon=epsilon)
            if prefix
            else 0.0,
            4: theorem4(beta=beta, curvature=curvature, epsilon=epsilon),
        }

    def best(self, epsilon: float = 0.0) -> tuple[float, int]:
        """The highest factor, and the theorem that gives it."""
        factors = self.factors(epsilon)
        number = max(factors, key=factors.__getitem__)
        return factors[number], number
