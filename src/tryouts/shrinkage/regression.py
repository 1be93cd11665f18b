"""Ridge regression in which each block of columns counts as far as the evidence goes.

For residuals `r`, weights `W` and a design `X`, the score `s = X' W r` is about normal,

    s ~ N(A b, C),    A = X' W X,    C = sum over candidates g of s_g s_g'.

The sandwich `C` takes each candidate as one piece of evidence, and allows for unequal noise and
for heavy tails. A block's coefficients have the prior `N(0, tau^2)`. With `T` the diagonal of those
variances, `s ~ N(0, A T A + C)`. Each `tau` is its posterior mean under that likelihood
(automatic relevance determination). Then `b = T A (A T A + C)^-1 s`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tryouts.shrinkage.averaging import chances_of
from tryouts.shrinkage.profiles import Examples
from tryouts.support.arrays import Floats, Ints

_SCALES = np.append(0, np.geomspace(0.01, 3, 9))
"""The values of tau that are tried, in units of the residuals' spread. Columns are of size 1."""
_LEANINGS = np.log(np.append(2, 0.5 ** np.arange(1, 10)))
"""A block is twice as likely to be useless as not, and large effects are the rarer."""
_KNOT_QUANTILES = (0.5, 0.8, 0.95)
"""Teams come from the top, so that is where a spline needs to bend."""
_SWEEPS = 2
_FEW_CANDIDATES = 3
"""With so few candidates behind it, `_sandwich` adds half its own size as a safeguard."""
_JITTER = 1e-9
"""Keeps `C` invertible where columns repeat one another."""


class Standardiser(NamedTuple):
    """Standardises a figure. Beyond the examples' range it is flat, and NaN is the average."""

    centre: float
    spread: float
    low: float
    high: float
    knots: Floats

    @classmethod
    def of(cls, figures: Floats, extreme: float = 0.0) -> "Standardiser":
        known = figures[np.isfinite(figures)]
        if not len(known):
            return cls(0.0, 1.0, 0.0, 0.0, np.zeros(len(_KNOT_QUANTILES)))
        low, high, *knots = np.quantile(known, [extreme, 1 - extreme, *_KNOT_QUANTILES])
        known = known.clip(low, high)
        centre, spread = (known.mean(), known.std()) if high > low else (low, 1.0)
        return cls(centre, spread, low, high, (np.array(knots) - centre) / spread)

    def __call__(self, figures: Floats) -> Floats:
        return np.nan_to_num((figures.clip(self.low, self.high) - self.centre) / self.spread)

    def spline(self, figures: Floats) -> Floats:
        """The figure, and its excess over each knot."""
        z = self(figures)[:, None]
        return np.hstack([z, np.maximum(z - self.knots, 0)])


class Residuals(NamedTuple):
    values: Floats
    weights: Floats
    owners: Ints
    """The candidate of each."""


def residuals_of(examples: Examples, means: Floats) -> Residuals:
    """Each is weighted down by the usual size of errors at its prediction. Else a few stars'
    luck drowns the evidence; by the square, as is usual, the top would hardly count."""
    errors, z = examples.targets - means, Standardiser.of(means)(means)
    average = np.abs(errors).mean() or 1.0
    sizes = np.maximum(average + z * np.mean(z * np.abs(errors)), average / 2)
    return Residuals(errors, examples.weights / sizes, examples.owners)


class Regression(NamedTuple):
    coefficients: Floats
    relevances: Floats
    """The chance that each block's tau is above 0."""


def fit_blocks(blocks: Sequence[Floats], residuals: Residuals, least: float = 0.0) -> Regression:
    """A coefficient for each column of each block. A block has a row for each residual.

    No tau is below `least`, which is for blocks that are known to matter.
    """
    design, (values, weights, owners) = np.hstack(blocks), residuals
    block_of = np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])
    weights = weights / weights.sum()
    spread = float(np.sqrt(weights @ values**2))
    if not spread:
        return Regression(np.zeros(len(block_of)), np.zeros(len(blocks)))
    values, weighted = values / spread, design * weights[:, None]
    gram, score = design.T @ weighted, values @ weighted
    coefficients = np.zeros(len(block_of))
    # What the first round explains is not noise, so the second sees weaker effects.
    for _ in range(2):
        noise = _sandwich(weighted * (values - design @ coefficients)[:, None], owners, gram)
        chances = _chances(gram, score, noise, block_of)
        variances = (chances @ _SCALES).clip(least)[block_of] ** 2
        coefficients = variances * (gram @ np.linalg.solve(gram * variances @ gram + noise, score))
    return Regression(coefficients * spread, 1 - chances[:, 0])


def _sandwich(scores: Floats, owners: Ints, gram: Floats) -> Floats:
    """It is unreliable where few candidates, by Kish's count, make up most of it: a column looks
    sure merely because no outlier fell in it. So a share of `A`, at its size, is added."""
    by_owner = np.column_stack([np.bincount(owners, column) for column in scores.T])
    sandwich, sizes = by_owner.T @ by_owner, (by_owner**2).sum(axis=1)
    count = sizes.sum() ** 2 / (sizes @ sizes or 1)
    plain = gram * np.trace(sandwich) / (np.trace(gram) or 1)
    blend = sandwich + plain * _FEW_CANDIDATES / (count + _FEW_CANDIDATES)
    return blend + np.eye(len(gram)) * _JITTER * max(np.trace(blend), _JITTER)


def _chances(gram: Floats, score: Floats, noise: Floats, block_of: Ints) -> Floats:
    """For each block, the chance of each tau, with the other blocks' at their means.

    Adding a block with the columns `B` of `A` to a covariance `K` raises the log-likelihood by
    `sum of (q^2 tau^2 / (1 + tau^2 e) - log(1 + tau^2 e)) / 2`, over the eigenvalues `e` of
    `B' K^-1 B` and the components `q` of `B' K^-1 s` along their vectors.
    """
    scales, squares = np.zeros(block_of.max() + 1), _SCALES[:, None] ** 2
    chances = np.zeros((len(scales), len(_SCALES)))
    for block in np.tile(np.arange(len(scales)), _SWEEPS):
        scales[block] = 0
        columns = gram[:, block_of == block]
        solved = np.linalg.solve(gram * scales[block_of] ** 2 @ gram + noise, columns)
        eigenvalues, vectors = np.linalg.eigh(columns.T @ solved)
        growth = 1 + squares * eigenvalues.clip(0)
        gains = squares * (score @ solved @ vectors) ** 2 / growth - np.log(growth)
        chances[block] = chances_of(_LEANINGS + gains.sum(axis=1) / 2)
        scales[block] = chances[block] @ _SCALES
    return chances
