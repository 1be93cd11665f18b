"""The paper's guarantees, sketches and sample sizes, as plain functions."""

from tryouts.theory.guarantees import (
    cost_spread,
    relative_cost,
    sketch,
    theorem1,
    theorem2,
    theorem3,
    theorem4,
)
from tryouts.theory.sample_sizes import (
    curvature_bound,
    proposition1,
    proposition2,
    proposition3,
    proposition4,
)

__all__ = [
    "cost_spread",
    "curvature_bound",
    "proposition1",
    "proposition2",
    "proposition3",
    "proposition4",
    "relative_cost",
    "sketch",
    "theorem1",
    "theorem2",
    "theorem3",
    "theorem4",
]
