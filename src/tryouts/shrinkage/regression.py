"""Ridge regression in which each block of columns must earn its place.

For residuals `r`, weights `W` and a design `X`, the score `s = X' W r` is about normal,

    s ~ N(A b, C),    A = X' W X,    C = sum over candidates g of s_g s_g'.

The sandwich `C` takes each candidate as one piece of evidence, and allows for unequal noise and
for heavy tails. A block's coefficients have the prior `N(0, tau^2)`. With `T` the diagonal of those
variances, `s ~ N(0, A T A + C)`. Each `tau` maximises that marginal likelihood, and is 0 unless
the gain is clear (automatic relevance determination). Then `b = T A (A T A + C)^-1 s`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tryouts.support.arrays import Floats, Ints

_SCALES = np.append(0, np.geomspace(0.01, 3, 9))
"""The values of tau that are tried, in units of the residuals' spread. Columns are of size 1."""
_CLEAR_GAIN = 1.0
"""In log-likelihood. A useless block of one column gains so much about one time in 35."""
_SWEEPS = 2
_FEW_CANDIDATES = 3
"""With so few candidates behind it, `_sandwich` adds half its own size as a safeguard."""
_JITTER = 1e-9
"""Keeps `C` invertible where columns repeat one another."""


class Residuals(NamedTuple):
    values: Floats
    weights: Floats
    owners: Ints
    """The candidate of each."""


def fit_blocks(blocks: Sequence[Floats], residuals: Residuals, least: float = 0.0) -> Floats:
    """A coefficient for each column of each block. A block has a row for each residual.

    No tau is below `least`, which is for blocks that are known to matter.
    """
    design, (values, weights, owners) = np.hstack(blocks), residuals
    block_of = np.repeat(np.arange(len(blocks)), [block.shape[1] for block in blocks])
    weights = weights / weights.sum()
    spread = float(np.sqrt(weights @ values**2))
    if not spread:
        return np.zeros(len(block_of))
    values, weighted = values / spread, design * weights[:, None]
    gram, score = design.T @ weighted, values @ weighted
    coefficients = np.zeros(len(block_of))
    # What the first round explains is not noise, so the second sees weaker effects.
    for _ in range(2):
        noise = _sandwich(weighted * (values - design @ coefficients)[:, None], owners, gram)
        variances = _relevances(gram, score, noise, block_of).clip(least)[block_of] ** 2
        coefficients = variances * (gram @ np.linalg.solve(gram * variances @ gram + noise, score))
        if not coefficients.any():
            break
    return coefficients * spread


def _sandwich(scores: Floats, owners: Ints, gram: Floats) -> Floats:
    """It is unreliable where few candidates, by Kish's count, make up most of it: a column looks
    sure merely because no outlier fell in it. So a share of `A`, at its size, is added."""
    by_owner = np.column_stack([np.bincount(owners, column) for column in scores.T])
    sandwich, sizes = by_owner.T @ by_owner, (by_owner**2).sum(axis=1)
    count = sizes.sum() ** 2 / (sizes @ sizes or 1)
    plain = gram * np.trace(sandwich) / (np.trace(gram) or 1)
    blend = sandwich + plain * _FEW_CANDIDATES / (count + _FEW_CANDIDATES)
    return blend + np.eye(len(gram)) * _JITTER * max(np.trace(blend), _JITTER)


def _relevances(gram: Floats, score: Floats, noise: Floats, block_of: Ints) -> Floats:
    """Each block's tau, by coordinate ascent.

    Adding a block with the columns `B` of `A` to a covariance `K` raises the log-likelihood by
    `sum of (q^2 tau^2 / (1 + tau^2 e) - log(1 + tau^2 e)) / 2`, over the eigenvalues `e` of
    `B' K^-1 B` and the components `q` of `B' K^-1 s` along their vectors.
    """
    scales, squares = np.zeros(block_of.max() + 1), _SCALES[:, None] ** 2
    for block in np.tile(np.arange(len(scales)), _SWEEPS):
        scales[block] = 0
        columns = gram[:, block_of == block]
        solved = np.linalg.solve(gram * scales[block_of] ** 2 @ gram + noise, columns)
        eigenvalues, vectors = np.linalg.eigh(columns.T @ solved)
        growth = 1 + squares * eigenvalues.clip(0)
        gains = (squares * (score @ solved @ vectors) ** 2 / growth - np.log(growth)).sum(
            axis=1
        ) / 2
        scales[block] = _SCALES[gains.argmax()] if gains.max() > _CLEAR_GAIN else 0.0
    return scales
