"""Does a high prediction come true?

One strength of shrinkage for all takes the differences among stars to be as real as those between
stars and reserves. So the errors of held-out predictions are regressed on the price, and on a
spline in the prediction, with its knots near the top. The corrected mean rises with the prediction.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tryouts.shrinkage.profiles import Examples
from tryouts.shrinkage.regression import Standardiser, fit_blocks, residuals_of
from tryouts.support.arrays import Floats

_LEAST_IN_TIME = 0.3
"""Forward in time no fitted family comes first, so the spline need not earn its place."""
_ABOVE_ECHO = 20
"""A prior fitted without a candidate is lower the better they did, by about 1 / candidates of it.
The correction counts half where predictions vary so many times as much as that echo."""
_LEAST_SLOPE = 0.1
_SUREST = 10
"""No mean is taken to be surer than one of so many times the usual evidence."""


@dataclass(frozen=True)
class Calibration:
    mean: Standardiser
    cost: Standardiser
    usual_evidence: float
    coefficients: Floats
    """Of 1, the price, its product with the prediction, and then of the spline's columns."""

    @classmethod
    def forward(cls, examples: Examples, means: Floats, least: float = _LEAST_IN_TIME) -> Self:
        evidence, costs = examples.profiles.evidence, examples.profiles.costs
        usual = float(np.average(evidence, weights=examples.weights))
        plain = cls(Standardiser.of(means), Standardiser.of(costs), usual, np.zeros(0))
        spline, price = plain.mean.spline(means), plain.cost(costs)
        design = np.column_stack([np.ones(len(means)), price, price * spline[:, 0], spline])
        design *= plain.doubt(evidence)[:, None]
        found = fit_blocks([design], residuals_of(examples, means), least)
        return replace(plain, coefficients=found.coefficients)

    @classmethod
    def left_out(cls, examples: Examples, means: Floats, say: float) -> Self:
        """It makes at most this share of the correction."""
        echo = _ABOVE_ECHO * np.nanstd(examples.profiles.form[:, 0]) / (examples.owners.max() + 1)
        full = cls.forward(examples, means, least=0.0)
        share = say * means.var() / (means.var() + echo**2 or 1)
        return replace(full, coefficients=share * full.coefficients)

    def doubt(self, evidence: Floats) -> Floats:
        """1 for a usual record, 2 for none, and near 0 for one so long that it holds no luck."""
        return 2 / (1 + evidence / self.usual_evidence)

    def __call__(self, means: Floats, evidence: Floats, costs: Floats) -> Floats:
        """The spline is followed outward from its first knot, and no stretch of it may fall."""
        z, knots, price, doubt = (
            self.mean(means),
            self.mean.knots,
            self.cost(costs),
            self.doubt(evidence),
        )
        constant, of_price, of_product, *spline = self.coefficients
        found = means + doubt * (constant + spline[0] * knots[0])
        found += doubt * price * (of_price + of_product * knots[0])
        lows, highs = [-np.inf, *knots], [*knots, np.inf]
        for slope, low, high in zip(np.cumsum(spline), lows, highs, strict=True):
            slopes = np.maximum(
                doubt * (slope + of_product * price), (_LEAST_SLOPE - 1) * self.mean.spread
            )
            found += slopes * (z.clip(low, high) - np.clip(knots[0], low, high))
        return found


def certainty_of(examples: Examples, means: Floats, usual_evidence: float) -> float:
    """`noise / (squared error - noise of the target)`: a result's variance over its mean's."""
    known = np.isfinite(examples.noise)
    if not known.any():
        return max(usual_evidence, 1.0)
    weights, noise = examples.weights[known], examples.noise[known]
    unexplained = weights @ (
        (examples.targets - means)[known] ** 2 - noise / examples.counts[known]
    )
    most = _SUREST * max(usual_evidence, 1.0)
    return float(np.clip(weights @ noise / unexplained, 1, most)) if unexplained > 0 else most
