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

__all__ = [
    "cost_spread",
    "relative_cost",
    "sketch",
    "theorem1",
    "theorem2",
    "theorem3",
    "theorem4",
]
