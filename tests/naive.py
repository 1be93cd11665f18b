"""Slow, obvious twins of the fast paths. Nothing here imports the package."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np

OBJECTIVES = {
    "sum": sum,
    "max": lambda x: max(x, default=0),
    "top:2": lambda x: sum(sorted(x)[-2:]),
    "top:3": lambda x: sum(sorted(x)[-3:]),
    "sqrt": lambda x: math.sqrt(sum(x)),
    "power:0.1": lambda x: sum(x) ** 0.1,
    "power:0.9": lambda x: sum(x) ** 0.9,
    "log": lambda x: math.log1p(sum(x)),
    "saturating:2": lambda x: sum(x) / (2 + sum(x)),
    "capped:1.5": lambda x: min(sum(x), 1.5),
    "ces:2": lambda x: math.hypot(*x),
    "ces:3.5": lambda x: sum(v**3.5 for v in x) ** (1 / 3.5),
    "success": lambda x: float(1 - math.prod(1 - Fraction(v) for v in x)),
}


@functools.cache
def money(amount):
    return Fraction(repr(float(amount)))


def replicas(cost, budget):
    return money(budget) // money(cost)


def fits(costs, team, budget):
    return sum(money(costs[i]) for i in team) <= money(budget)


def expectation(f, rows):
    outcomes = list(itertools.product(*rows))
    return math.fsum(f(outcome) for outcome in outcomes) / len(outcomes)


def side_by_side(f, rows, weights=None):
    if not len(rows):
        return 0.0
    return float(np.average([f(column) for column in zip(*rows, strict=False)], weights=weights))


def batch_score(f, row, k):
    return np.mean([f(row[start : start + k]) for start in range(0, len(row) - k + 1, k)])


def teams(size):
    for count in range(size + 1):
        yield from itertools.combinations(range(size), count)


def optimum(worth, costs, budget, allowed=lambda team: True):
    feasible = (t for t in teams(len(costs)) if fits(costs, t, budget) and allowed(t))
    return max(map(worth, feasible), default=None)


def ranking(scores, costs, budget):
    affordable = [i for i in range(len(costs)) if costs[i] <= budget]
    return sorted(affordable, key=lambda i: (-float(f"{scores[i]:.10e}"), i))


def prefix(order, costs, budget):
    """The shortest prefix that costs more than the budget."""
    over = (n for n in range(len(order) + 1) if not fits(costs, order[:n], budget))
    return order[: next(over, len(order))]


def tsg(worth, scores, costs, budget):
    order = ranking(scores, costs, budget)

    def fill(team):
        for i in order:
            if i not in team and fits(costs, [*team, i], budget):
                team = [*team, i]
        return sorted(team)

    first, second = fill([]), fill(prefix(order, costs, budget)[-1:])
    return second if worth(second) > worth(first) * (1 + 1e-10) else first


def celf(worth, costs, budget):
    def greedy(by_cost):
        team = []
        while room := [
            i for i in range(len(costs)) if i not in team and fits(costs, [*team, i], budget)
        ]:
            gains = [(worth([*team, i]) - worth(team)) / (costs[i] if by_cost else 1) for i in room]
            team.append(
                next(i for i, g in zip(room, gains, strict=True) if g >= max(gains) - 1e-11)
            )
        return sorted(team)

    plain, thrifty = greedy(False), greedy(True)
    return thrifty if worth(thrifty) > worth(plain) * (1 + 1e-10) else plain


def instance(seed, objective, size=7, most=3, width=None):
    """Rows, costs and a budget: with ties, many zeros, or values from 1e-6 to 1e6."""
    rng = np.random.default_rng(seed)
    kind = seed % 4

    def row():
        count = width or rng.integers(1, most + 1)
        values = [
            rng.random(count),
            rng.integers(0, 2, count) * 1.0,
            rng.random(count) * (rng.random(count) < 0.4),
            10 ** rng.uniform(-6, 6, count),
        ][kind]
        return (values / (1 + values) if objective == "success" and kind == 3 else values).tolist()

    costs = np.round(rng.uniform(1.5, 7, size), seed % 3).tolist()
    return [row() for _ in range(size)], costs, round(rng.uniform(6, 12), 1)
