"""Multiple imputation of missing cells, by predictive mean matching (Little 1988).

The factor model predicts a cell from the others in its task. The value put there is borrowed from a
seen cell that had much the same prediction, so 0/1 results stay 0 or 1 and timeouts stay timeouts.
Each value drawn is then conditioned on, so that alike candidates fail together in the gaps too.
"""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

import numpy as np

from tryouts.shrinkage.tasks.factors import fit_factors, held_out
from tryouts.shrinkage.tasks.grid import TaskGrid, effective_count, strata
from tryouts.support.arrays import Floats, Ints, Mask

_QUANTILES = np.linspace(-5, 5, 201)
_FEWEST_DONORS = 30
"""For a kind of cell to have donors of its own."""
_COMMON = 0.05
"""A value with this share of all results, such as a timeout, is borrowed as it is."""
_POOL_POWER = 1 / 3
"""`N` results form `2 N ** (1 / 3)` pools of donors, as in Rice's rule for a histogram."""


@dataclass(frozen=True, eq=False)
class _Scale:
    """Normal scores of all the results together, which tame heavy tails."""

    values: Floats
    scores: Floats
    is_common: Mask

    @classmethod
    def of(cls, results: Floats) -> Self:
        values, counts = np.unique(results, return_counts=True)
        shares = counts / len(results)
        chances = [NormalDist().cdf(point) for point in _QUANTILES]
        scores = np.interp(np.cumsum(shares) - shares / 2, chances, _QUANTILES)
        scores -= (shares * scores).sum()
        return cls(values, scores / np.sqrt((shares * scores**2).sum()), shares >= _COMMON)

    def ranks(self, results: Floats) -> Ints:
        return self.values.searchsorted(results)


class _Donors:
    """Seen results in pools of like predictions, each pool from the lowest to the highest."""

    def __init__(self, scale: _Scale, ranks: Ints, predicted: Floats, deviations: Floats) -> None:
        parts = np.linspace(0, 1, int(2 * len(ranks) ** _POOL_POWER) + 1)[1:-1]
        edges = np.unique(np.quantile(predicted, parts, method="lower"))
        self.edges = edges[edges < predicted.max()]
        pools = self.edges.searchsorted(predicted)
        residuals = (scale.scores[ranks] - predicted) / deviations
        order = np.lexsort((residuals, pools))
        self.sizes = np.bincount(pools)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.ranks, self.residuals = ranks[order], residuals[order]
        self.is_common = scale.is_common
        self.midpoints = (scale.scores[1:] + scale.scores[:-1]) / 2

    def lend(self, predicted: Floats, deviations: Floats, uniforms: Floats) -> Ints:
        """The donor's own value if it is common, and else the value nearest to its residual."""
        pools = self.edges.searchsorted(predicted)
        donors = self.starts[pools] + (uniforms * self.sizes[pools]).astype(np.int64)
        moved = self.midpoints.searchsorted(predicted + deviations * self.residuals[donors])
        own = self.ranks[donors]
        return np.where(self.is_common[own], own, moved)


def fill_gaps(grid: TaskGrid, table: Floats, rng: np.random.Generator) -> None:
    """In `table`, which is candidates by tasks by copies. The results must not all be equal."""
    scale, copies = _Scale.of(grid.cells.values), table.shape[2]
    ranks = scale.ranks(grid.cells.values)
    scores = grid.average(scale.scores[ranks])
    evidence = grid.weights * effective_count(grid.weights)
    factors = fit_factors(scores, grid.seen, evidence, rng)
    expected, deviations = held_out(scores, grid.seen, evidence, rng)
    kinds = _kinds(scores, grid.seen)
    donors = {}
    for kind in (-1, 1):
        if (grid.seen & (kinds == kind)).sum() < _FEWEST_DONORS:
            kinds[kinds == kind] = 0
    for kind in np.unique(kinds).tolist():
        lends = grid.cells.spread((kinds == kind).ravel())
        if lends.sum() < _FEWEST_DONORS:
            lends[:] = True
        figures = (grid.cells.spread(part.ravel())[lends] for part in (expected, deviations))
        donors[kind] = _Donors(scale, ranks[lends], *figures)
    means, covariances = np.repeat(factors.means[:, None], copies, 1), factors.covariances.copy()
    for at, loadings in enumerate(factors.loadings):
        for kind, pools in donors.items():
            gaps = np.flatnonzero(~grid.seen[at] & (kinds[at] == kind))
            shared = covariances[gaps] @ loadings
            variances = shared @ loadings + factors.noise[at]
            predicted = factors.levels[at] + means[gaps] @ loadings
            uniforms = strata(len(gaps), copies, rng)
            drawn = pools.lend(predicted, np.sqrt(variances)[:, None], uniforms)
            table[at, gaps] = scale.values[drawn]
            gains = shared / variances[:, None]  # Kalman's update.
            means[gaps] += (scale.scores[drawn] - predicted)[:, :, None] * gains[:, None]
            covariances[gaps] -= gains[:, :, None] * shared[:, None]


def _kinds(scores: Floats, seen: Mask) -> Ints:
    """-1 or 1 where all the other cells seen in the task have the lowest or highest score.

    A task that everyone failed is often beyond all, which a linear prediction does not show.
    """
    kinds = np.zeros(scores.shape, np.int64)
    for kind, extreme in ((-1, scores[seen].min()), (1, scores[seen].max())):
        unlike = seen & (scores != extreme)
        kinds[(unlike.sum(axis=0) == unlike) & (seen.sum(axis=0) > seen)] = kind
    return kinds
