"""The chance that at least one member succeeds."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.errors import OptionError
from tryouts.objectives import batches
from tryouts.objectives.base import BuiltIn, on_arrays
from tryouts.support.arrays import Floats
from tryouts.worth.base import Relaxation, Worth
from tryouts.worth.concave_sum import COVERAGE, ConcaveSum, hazards


class AnySuccess(BuiltIn):
    """`f = 1 - product of (1 - p(x_i)) = 1 - exp(-sum of hazards)`, where `p(x) = x` by default.

    `convert` applies `p`, so the other methods see chances. As f is linear in each of them,
    only an independent candidate's mean chance matters.
    """

    bend = -1
    fitted_ceiling = 1.0

    def __init__(self, spec: str, p: Callable[[Any], Any] | None = None) -> None:
        super().__init__(spec)
        self.p = p
        self.ceiling = 1.0 if p is None else np.inf

    def convert(self, values: Floats) -> Floats:
        if self.p is None:
            return values
        chances = on_arrays(self.p, values)
        sound = (chances >= 0) & (chances <= 1)
        if not sound.all():
            at = sound.argmin()
            raise OptionError(
                f"p must return a chance from 0 to 1; p({values.flat[at]:g}) is "
                f"{chances.flat[at]:g}.",
                code="bad_objective",
            )
        return chances

    def outings(self, values: Floats) -> Floats:
        return COVERAGE(hazards(values).sum(axis=1))

    def alike(self, values: Floats, copies: Floats) -> Floats:
        return COVERAGE(hazards(values) * copies)

    def batch_scores(self, outcomes: Outcomes, copies: Floats) -> Floats:
        return batches.of_totals(outcomes.with_values(hazards(outcomes.values)), copies, COVERAGE)

    def exact_scores(self, outcomes: Outcomes, copies: Floats, seed: int) -> Floats:
        return self.alike(outcomes.expect(outcomes.values), copies)

    def independent(self, outcomes: Outcomes, seed: int) -> ConcaveSum:
        chances = np.minimum(outcomes.expect(outcomes.values), 1)
        return ConcaveSum.from_chances(chances[:, None], np.ones(1))

    def paired(self, outcomes: Outcomes, weights: Floats) -> Worth:
        return ConcaveSum(outcomes.with_values(hazards(outcomes.values)), weights, COVERAGE)

    def relaxed(self, outcomes: Outcomes, nodes: Any) -> Relaxation:
        return self.independent(outcomes, 0)
