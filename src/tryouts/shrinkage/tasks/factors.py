"""Factor analysis of a table with gaps, by variational Bayes (Bishop 1999; Ilin and Raiko 2010).

    y_iq = level_i + loadings_i . f_q + noise_iq,    f_q ~ N(0, I),    noise_iq ~ N(0, s_i)

The first factor is a task's ease, and its loadings have a common mean. The others say who is like
whom. Each factor's loadings have a normal prior whose variance is learnt, so a factor that the
table does not bear out fades away. Only cells that were seen enter the likelihood, so a candidate
is judged against the others on the same tasks.
"""

from typing import NamedTuple

import numpy as np

from tryouts.support.arrays import Array, Floats, Mask

_FACTORS = 6
"""At most. A few hundred tasks seldom bear out more, and the work grows with the square."""
_SWEEPS = 10
"""From principal components, more predict no better."""
_POWER_STEPS = 6
"""Of subspace iteration, for the first loadings."""
_FIRST_NOISE, _FIRST_SPREAD = 0.3, 0.1
"""Variances to start from. The scores have variance 1."""
_PRIOR_CANDIDATES = 2
"""The spread of levels counts so many more at `_FIRST_SPREAD`, so that a few cannot collapse it."""
_PRIOR_CELLS = 20
"""A candidate's noise counts so many more cells at everyone's noise."""
_LEAST_VARIANCE = 1e-6
_FOLDS = 5


class Factors(NamedTuple):
    levels: Floats
    loadings: Floats
    """Candidates by factors."""
    noise: Floats
    means: Floats
    covariances: Floats
    """Of each task's factors, given the cells that were seen."""


def fit_factors(scores: Floats, seen: Mask, evidence: Floats, rng: np.random.Generator) -> Factors:
    """`scores` are 0 in a gap. `evidence` is how many tasks each task counts for."""
    size, width = scores.shape
    counted = seen * evidence
    weighted, counts = scores * counted, counted.sum(axis=1)
    # The level is the coefficient of a factor that is always 1.
    rows = _first_guess(scores, counted, rng)
    terms = rows.shape[1]
    doubt, noise = np.zeros((size, terms, terms)), np.full(size, _FIRST_NOISE)
    for _ in range(_SWEEPS if counts.any() else 0):
        means, covariances = _tasks_given(scores, seen, rows, doubt, noise)
        tasks = np.column_stack([np.ones(width), means])
        moments = _outer(tasks)
        moments[:, 1:, 1:] += covariances
        gram = (counted @ moments.reshape(width, -1)).reshape(size, terms, terms)
        cross = weighted @ tasks

        centre, spread = _prior(rows, doubt)
        doubt = np.linalg.inv(gram / noise[:, None, None] + np.diag(1 / spread))
        rows = np.einsum("ijk,ik->ij", doubt, cross / noise[:, None] + centre / spread)

        squares = (weighted * scores).sum(axis=1) - 2 * (rows * cross).sum(axis=1)
        squares += (gram * (_outer(rows) + doubt)).sum(axis=(1, 2))
        noise = (squares + _PRIOR_CELLS * squares.sum() / counts.sum()) / (counts + _PRIOR_CELLS)
        noise = np.maximum(noise, _LEAST_VARIANCE)
    means, covariances = _tasks_given(scores, seen, rows, 0.0, noise)
    return Factors(rows[:, 0], rows[:, 1:], noise, means, covariances)


def held_out(
    scores: Floats, seen: Mask, evidence: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The mean and standard deviation of each seen cell, from a fit that never saw it.

    Levels and loadings are learnt on the other folds of tasks, and a task's factors from its other
    cells: with leverage `h = loadings' C loadings / s`, a cell's residual and its variance grow by
    `1 / (1 - h)` when it is left out.
    """
    predicted, variances = np.empty(scores.shape), np.empty(scores.shape)
    folds = rng.permutation(len(evidence)) % _FOLDS
    for fold in range(min(_FOLDS, len(evidence))):
        out = folds == fold
        levels, loadings, noise, *_ = fit_factors(
            scores[:, ~out], seen[:, ~out], evidence[~out], rng
        )
        rows = np.column_stack([levels, loadings])
        means, covariances = _tasks_given(scores[:, out], seen[:, out], rows, 0.0, noise)
        explained = _outer(loadings).reshape(len(rows), -1) @ covariances.reshape(len(means), -1).T
        rest = np.maximum(1 - explained / noise[:, None], _LEAST_VARIANCE)
        residuals = scores[:, out] - levels[:, None] - loadings @ means.T
        predicted[:, out], variances[:, out] = (
            scores[:, out] - residuals / rest,
            noise[:, None] / rest,
        )
    return predicted, np.sqrt(variances)


def _outer(rows: Floats) -> Floats:
    return rows[:, :, None] * rows[:, None, :]


def _first_guess(scores: Floats, counted: Floats, rng: np.random.Generator) -> Floats:
    """Own means, and the principal components of what they leave."""
    size, width = scores.shape
    levels = (scores * counted).sum(axis=1) / (counted.sum(axis=1) + 1)
    rest = (scores - levels[:, None]) * np.sqrt(counted)
    basis = rng.standard_normal((size, min(_FACTORS, size - 1, width)))
    for _ in range(_POWER_STEPS):
        basis = np.linalg.qr(rest @ (rest.T @ basis))[0]
    turn, lengths, _ = np.linalg.svd(basis.T @ rest, full_matrices=False)
    loadings = basis @ turn * lengths / np.sqrt(max(counted.sum() / size, 1))
    return np.column_stack([levels, loadings * np.where(loadings.sum(axis=0) < 0, -1, 1)])


def _tasks_given(
    scores: Floats, seen: Mask, rows: Floats, doubt: Floats | float, noise: Floats
) -> tuple[Floats, Floats]:
    size, terms = rows.shape
    precisions = seen / noise[:, None]
    gram = (precisions.T @ (_outer(rows) + doubt).reshape(size, -1)).reshape(-1, terms, terms)
    covariances: Array = np.linalg.inv(gram[:, 1:, 1:] + np.eye(terms - 1))
    cross = (precisions * scores).T @ rows[:, 1:] - gram[:, 1:, 0]
    return np.einsum("qjk,qk->qj", covariances, cross), covariances


def _prior(rows: Floats, doubt: Floats) -> tuple[Floats, Floats]:
    size, centre = len(rows), np.zeros(rows.shape[1])
    centre[:2] = rows[:, :2].mean(axis=0)
    spread = ((rows - centre) ** 2 + np.einsum("ijj->ij", doubt)).mean(axis=0)
    spread[:2] = (size * spread[:2] + _PRIOR_CANDIDATES * _FIRST_SPREAD) / (
        size + _PRIOR_CANDIDATES
    )
    return centre, np.maximum(spread, _LEAST_VARIANCE)
