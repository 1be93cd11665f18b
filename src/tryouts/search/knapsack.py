"""Knapsacks: the fractional one, one of a given count, and the whole one by dynamic programming."""

import math

import numpy as np

from tryouts.support.arrays import Floats, Ints, largest
from tryouts.support.compiled import kernel

_SIZES, _MARGIN = 8192, 1e-12
_BISECTIONS = 20


def fractional_knapsack(gains: Floats, costs: Floats, room: float) -> tuple[Floats, float]:
    """The best `x` in [0, 1], and the budget's multiplier: the gain for cost at which the room
    runs out, or 0 if it does not. Dantzig's rule takes the best gains for their cost first."""
    useful = np.flatnonzero(gains > 0)
    with np.errstate(divide="ignore", over="ignore"):
        ratios = gains[useful] / costs[useful]
    order = np.argsort(-ratios, kind="stable")
    running = np.cumsum(costs[useful[order]])
    whole = int(running.searchsorted(max(room, 0), side="right"))
    x = np.zeros(len(gains))
    x[useful[order[:whole]]] = 1
    if whole == len(useful):
        return x, 0.0
    split = useful[order[whole]]
    x[split] = max(1 - (running[whole] - room) / costs[split], 0)
    return x, float(ratios[order[whole]])


def knapsack_of_count(gains: Floats, costs: Floats, room: float, count: int) -> Ints | None:
    """A good choice of `count` that fits, if any does: those highest in `(1 - t) gain - t cost`,
    for the least `t`. No other choice of so many gains more without costing more.

    Gains and costs should be on one scale.
    """
    chosen = largest(-costs, count)
    if len(chosen) < count or costs[chosen].sum() > room:
        return None
    low, high = 0.0, 1.0
    for _ in range(_BISECTIONS):
        t = (low + high) / 2
        trial = largest((1 - t) * gains - t * costs, count)
        if costs[trial].sum() <= room:
            high, chosen = t, trial
        else:
            low = t
    return chosen


def best_at_each_size(gains: Floats, fractions: Floats) -> Floats:
    """The highest gain at each size: a cost, rounded down to a `_SIZES`-th of the budget."""
    best = np.zeros(_SIZES + 1)
    useful = np.flatnonzero((gains > 0) & (fractions <= 1 + _MARGIN))
    np.maximum.at(best, _sizes(fractions[useful]), gains[useful])
    return best


def whole_knapsack(gains: Floats, fractions: Floats, plenty: Floats) -> float:
    """A bound on the gains of any team: the best packing of these, once each, and any number from
    `plenty`, which is a `best_at_each_size`.

    For a team of three or four it sees what the fractional knapsack cannot, that they leave a gap.
    """
    if plenty[0] > 0:
        return math.inf
    packed = np.zeros(_SIZES + 1)
    _pack(plenty, packed)
    for gain, size in zip(gains.tolist(), _sizes(fractions).tolist(), strict=True):
        if gain > 0 and size <= _SIZES:
            packed[size:] = np.maximum(packed[size:], packed[: len(packed) - size] + gain)
    return float(packed[-1]) * (1 + _MARGIN)


def _sizes(fractions: Floats) -> Ints:
    return (np.minimum(fractions, 2) * (_SIZES * (1 - _MARGIN))).astype(np.int64)


@kernel
def _pack(plenty: Floats, packed: Floats) -> None:
    for size in range(1, len(plenty)):
        if plenty[size] > packed[size]:  # Otherwise smaller ones do as well.
            for room in range(size, len(plenty)):
                packed[room] = max(packed[room], packed[room - size] + plenty[size])
