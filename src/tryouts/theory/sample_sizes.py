"""Propositions 1-4: how many observations of one candidate suffice, in the worst case.

`replicas` is the paper's k_i, and `high` the most that one value can be. Sizes are whole
batches of `replicas`. They are `math.inf` where no number suffices: for a score or a gap of 0,
or for unbounded values under an unbounded objective.

The paper states Propositions 1 and 2 with log(1/delta), which covers one side of the error.
Its accuracy is two-sided, so these use log(2/delta).

All are one bound. If a score from `T` observations errs by more than `e` with a chance of at most
`2 exp(-2 T e**2 / spread**2)`, then all of `n` scores are within `e`, but for a chance `delta`, at

    T >= spread**2 / (2 e**2) * log(2 n / delta).
"""

import math
from typing import NamedTuple

import numpy as np

from tryouts.errors import OptionError, check_between, check_count
from tryouts.objectives.specs import ObjectiveLike, resolve


class _Spreads(NamedTuple):
    hoeffding: float
    """The paper's sqrt(k) ||f||, from the range of one batch's worth."""
    mcdiarmid: float
    """The paper's k ||f_1||, from the most that one observation can change."""


def proposition1(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    score: float,
    epsilon: float,
    delta: float,
) -> float:
    """For a batch score within a share `epsilon` of the true `score`, by Hoeffding."""
    spread = _spreads(objective, replicas, high).hoeffding
    return _size(spread, _error(epsilon, "score", score), delta=delta, replicas=replicas)


def proposition2(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    score: float,
    epsilon: float,
    delta: float,
) -> float:
    """The same, by McDiarmid."""
    spread = _spreads(objective, replicas, high).mcdiarmid
    return _size(spread, _error(epsilon, "score", score), delta=delta, replicas=replicas)


def curvature_bound(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    mean: float,
    epsilon: float,
    delta: float,
) -> float:
    """The same, from the objective's curvature and the candidate's `mean` worth alone.

    It rests on `score >= replicas * (1 - curvature) * mean`.
    """
    spread = _spreads(objective, replicas, high).mcdiarmid
    error = replicas * (1 - resolve(objective).curvature) * _error(epsilon, "mean", mean)
    return _size(spread, error, delta=delta, replicas=replicas)


def proposition3(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    cutoff: float,
    candidates: int,
    epsilon: float,
    delta: float,
) -> float:
    """For a ranking that is top-set accurate to `epsilon`, if all `candidates` get their number.

    `cutoff` is the true score of the first candidate in the true ranking who does not fit.
    """
    spread = min(_spreads(objective, replicas, high))
    error = _error(epsilon, "cutoff", cutoff) / 2
    return _size(spread, error, delta=delta, replicas=replicas, candidates=candidates)


def proposition4(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    gap: float,
    candidates: int,
    delta: float,
) -> float:
    """For a top set with no error. `gap` (the paper's 2 Delta) is how far the true score of the
    first candidate who does not fit lies from its nearer neighbour."""
    spread = min(_spreads(objective, replicas, high))
    error = check_between("gap", gap, 0, math.inf, "[)") / 2
    return _size(spread, error, delta=delta, replicas=replicas, candidates=candidates)


def _spreads(objective: ObjectiveLike, replicas: int, high: float) -> _Spreads:
    valuation = resolve(objective)
    if not valuation.diminishing_returns:
        raise OptionError(
            f"Sample sizes hold under the paper's conditions, and {valuation} does not declare "
            "them. If it meets them, use diminishing_returns=True.",
            code="unsupported",
        )
    copies = np.array([check_count("replicas", replicas, 1), 1], dtype=float)
    top = min(check_between("high", high, 0, math.inf, "(]"), valuation.ceiling)
    whole, single = valuation.norm(top, copies).tolist()
    return _Spreads(hoeffding=math.sqrt(replicas) * whole, mcdiarmid=replicas * single)


def _error(epsilon: float, name: str, size: float) -> float:
    epsilon = check_between("epsilon", epsilon, 0, 1, "(]")
    return epsilon * check_between(name, size, 0, math.inf, "[)")


def _size(
    spread: float, error: float, *, delta: float, replicas: int, candidates: int = 1
) -> float:
    """The `T` at the top of this file, rounded up to whole batches."""
    risk = math.log(2 * check_count("candidates", candidates, 1))
    risk -= math.log(check_between("delta", delta, 0, 1, "()"))
    ratio = spread / error if error else math.inf
    batches = ratio * ratio * risk / 2 / replicas
    return max(math.ceil(batches), 1) * replicas if math.isfinite(batches) else math.inf
