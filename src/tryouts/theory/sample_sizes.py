"""Propositions 1-4: how many observations of one candidate suffice, in the worst case.

`replicas` is the paper's k_i, and `high` the most that one value can be. Sizes are whole
batches of `replicas`. They are `math.inf` where no number suffices: for a score or a gap of 0,
or for unbounded values under an unbounded objective.

The paper states Propositions 1 and 2 with log(1/delta), which covers one side of the error.
Its accuracy is two-sided, so these use log(2/delta).
"""

import math

import numpy as np

from tryouts.errors import OptionError, check_between, check_count
from tryouts.objectives.specs import ObjectiveLike, resolve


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
    whole, _ = _ranges(objective, replicas, high)
    return _size(whole, _error(epsilon, "score", score), delta, 1, replicas)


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
    _, single = _ranges(objective, replicas, high)
    return _size(single, _error(epsilon, "score", score), delta, 1, replicas)


def curvature_bound(
    *,
    objective: ObjectiveLike,
    replicas: int,
    high: float,
    mean: float,
    epsilon: float,
    delta: float,
) -> float:
    """The same, from the objective's curvature and the candidate's `mean` worth alone."""
    _, single = _ranges(objective, replicas, high)
    error = replicas * (1 - resolve(objective).curvature) * _error(epsilon, "mean", mean)
    return _size(single, error, delta, 1, replicas)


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
    spread = min(_ranges(objective, replicas, high))
    return _size(spread, _error(epsilon, "cutoff", cutoff) / 2, delta, candidates, replicas)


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
    spread = min(_ranges(objective, replicas, high))
    return _size(
        spread, check_between("gap", gap, 0, math.inf, "[)") / 2, delta, candidates, replicas
    )


def _ranges(objective: ObjectiveLike, replicas: int, high: float) -> tuple[float, float]:
    """The paper's sqrt(k) ||f|| and k ||f_1||."""
    function = resolve(objective)
    if not function.diminishing_returns:
        raise OptionError(
            f"Sample sizes hold under the paper's conditions, and {function} does not declare "
            "them. If it meets them, pass diminishing_returns=True."
        )
    copies = np.array([check_count("replicas", replicas, 1), 1], dtype=float)
    top = min(check_between("high", high, 0, math.inf, "(]"), function.ceiling)
    whole, single = function.norm(top, copies).tolist()
    return math.sqrt(replicas) * whole, replicas * single


def _error(epsilon: float, name: str, size: float) -> float:
    return check_between("epsilon", epsilon, 0, 1, "(]") * check_between(
        name, size, 0, math.inf, "[)"
    )


def _size(spread: float, error: float, delta: float, candidates: int, replicas: int) -> float:
    risk = math.log(2 * check_count("candidates", candidates, 1))
    risk -= math.log(check_between("delta", delta, 0, 1, "()"))
    ratio = spread / error if error else math.inf
    batches = ratio * ratio * risk / 2 / replicas
    return max(math.ceil(batches), 1) * replicas if math.isfinite(batches) else math.inf
