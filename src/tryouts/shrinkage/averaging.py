"""Weights for rival models. None is chosen, so no small change in a table changes the model."""

import numpy as np

from tryouts.support.arrays import Floats

_NEGLIGIBLE = 0.02
"""So much is taken off each weight, so that a hopeless model fades out and costs no time."""
_STRENGTHS = np.geomspace(1e-3, 1e4, 36)


def chances_of(logs: Floats) -> Floats:
    chances = np.exp(logs - logs.max())
    return chances / chances.sum()


def weigh(losses: Floats, results: float, leanings: Floats | float = 0.0) -> Floats:
    """From each model's total held-out loss, and the logarithm of its prior chance.

    If a loss is a squared error of unknown size, its likelihood is `loss ** (-results / 2)`.
    """
    chances = chances_of(leanings - results / 2 * np.log(losses + 1e-300))
    kept = np.maximum(chances - _NEGLIGIBLE * chances.max(), 0)
    return kept / kept.sum()


def strength_for(
    evidence: Floats, totals: Floats, prior_means: Floats, targets: Floats, weights: Floats
) -> float:
    """The k with which `(total + k * prior) / (evidence + k)` predicts some other results."""
    k = _STRENGTHS[:, None]
    losses = ((totals + k * prior_means) / (evidence + k) - targets) ** 2 @ weights
    shares = 1 / (1 + _STRENGTHS)
    chances = weigh(losses, weights.sum() ** 2 / (weights @ weights), np.log(merit_prior(shares)))
    return float(np.exp(chances @ np.log(_STRENGTHS)))


def merit_prior(shares: Floats) -> Floats:
    """Beta(2, 3) on the share of the variance that is merit, as a density on its logit."""
    return shares**2 * (1 - shares) ** 3
