"""The one-way random-effects model, averaged over its variances.

    statistic = centre + price's effect + candidate's effect + noise

A share `rho` of the variance of the last two is merit. It has a Beta(2, 3) prior, and the centre
and the log of the variance have flat ones. A record of n results with the mean s then has the level

    t + z(n) * (s - t),    z(n) = the posterior mean of  n rho / (n rho + 1 - rho),

where t is what the price predicts. z is Bühlmann's credibility.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from tryouts.shrinkage.averaging import chances_of, merit_prior
from tryouts.shrinkage.families import RecordSummaries
from tryouts.support.arrays import Floats

_SHARES = 1 / (1 + np.exp(-np.arange(-12, 16, 0.25)))
_COUNTS = np.append(0, np.geomspace(1e-3, 1e9, 400))
"""The lengths at which z is tabulated."""
_BENDS = (0.03, 0.1, 0.25, 0.5, 0.75, 0.9)
"""The quantiles of the price at which its effect may bend."""
_SIZES = np.array([1e-4, 0.1, 0.3, 1.0])
"""The prior spreads that are tried for the price's slope and for its bends, in that of results."""
_MOST_LEVERAGE = 0.9
"""A candidate alone at its cost has a leverage near 1, which leaves nothing to predict it from."""
_TINY = 1e-300


class PriceBasis(NamedTuple):
    """A constant, the standardised price, and a bend at each knot. It is flat beyond the prices."""

    knots: Floats
    heights: Floats
    """A row for each knot."""

    @classmethod
    def of(cls, costs: Floats) -> "PriceBasis":
        knots = np.unique(np.quantile(costs, [0, *_BENDS, 1]))
        if len(knots) == 1:
            return cls(knots, np.ones((1, 1)))
        line = (knots - costs.mean()) / costs.std()
        share = (knots - knots[0]) / np.ptp(knots)
        tents = [np.interp(share, [0, peak, 1], [0, 1, 0]) for peak in share[1:-1]]
        return cls(knots, np.column_stack([np.ones(len(knots)), line, *tents]))

    def __call__(self, costs: Floats) -> Floats:
        return np.column_stack([np.interp(costs, self.knots, one) for one in self.heights.T])


@dataclass(frozen=True)
class RandomEffects:
    knots: Floats
    trend: Floats
    """t at each knot."""
    credibilities: Floats
    """z at each of `_COUNTS`."""
    noise: float
    """The variance of one result's statistic about its candidate's level."""

    def __str__(self) -> str:
        target = "what the price predicts" if np.ptp(self.trend) else "the average"
        strength = float(self.evidence(np.ones(1))[0] - 1)
        weight = "over 100" if strength > 100 else f"{float(f'{strength:.2g}'):g}"
        pull = f"toward {target}, as if by {weight} more result{'s' * (weight != '1')}"
        return "each record keeps its own level" if strength < 0.1 else f"records are pulled {pull}"

    def expected(self, costs: Floats) -> Floats:
        return np.interp(costs, self.knots, self.trend)

    def credibility(self, counts: Floats) -> Floats:
        return np.interp(counts, _COUNTS, self.credibilities)

    def evidence(self, counts: Floats) -> Floats:
        """n / z: a level is known as well as from so many results."""
        counts = np.maximum(counts, _COUNTS[1])
        return counts / self.credibility(counts)

    def posterior_mean(self, records: RecordSummaries, expected: Floats | None = None) -> Floats:
        expected = self.expected(records.costs) if expected is None else expected
        return expected + self.credibility(records.counts) * (records.levels - expected)

    @classmethod
    def fit(cls, records: RecordSummaries, within: float) -> tuple[Self, Floats]:
        """Also each candidate's t by all the others. `within` is the records' sum of squares.

        With X the basis, W the precisions of the records' means, P that of the coefficients and
        A = X'WX + P, the coefficients are A^-1 X'Ws. Over N results, -2 log(likelihood) is

            (N - 1) log(Q) + log|A| - log|P| - log|W| + (N - candidates) log(1 - rho),

        where Q = within / (1 - rho) + s'Ws - s'WX A^-1 X'Ws.
        """
        basis, counts, rho = PriceBasis.of(records.costs), records.counts, _SHARES[:, None]
        design, centre = basis(records.costs), records.levels.mean()
        levels, total = records.levels - centre, counts.sum()
        weights = 1 / (rho + (1 - rho) / counts)
        gram = (weights @ np.einsum("ip,iq->ipq", design, design).reshape(len(design), -1)).reshape(
            len(rho), 1, design.shape[1], -1
        )
        score = (weights @ (design * levels[:, None]))[:, None]
        roles = np.minimum(np.arange(design.shape[1]), 2)
        sizes = np.array(list(product([np.inf], _SIZES, _SIZES)))[:, roles]
        precision = gram + np.eye(design.shape[1]) / sizes[:, None] ** 2
        inverse = np.linalg.inv(precision)
        coefficients = np.einsum("rgpq,rgq->rgp", inverse, score)
        squares = within / (1 - rho) + (weights @ levels**2)[:, None]
        squares = np.maximum(squares - (coefficients * score).sum(axis=2), squares * 1e-14 + _TINY)
        deviance = (
            (total - 1) * np.log(squares)
            + np.linalg.slogdet(precision)[1]
            + 2 * np.log(sizes[:, 1:]).sum(axis=1)
            - np.log(weights).sum(axis=1, keepdims=True)
            + (total - len(counts)) * np.log1p(-rho)
        )
        chances = chances_of(np.log(merit_prior(rho)) - deviance / 2)
        by_share = chances.sum(axis=1)
        averaged = np.einsum("rg,rgp->p", chances, coefficients)
        credibilities = by_share @ (_COUNTS * rho / (_COUNTS * rho + 1 - rho))
        noise = float((chances * squares * (1 - rho)).sum() / (total - 1))
        model = cls(basis.knots, centre + basis.heights @ averaged, credibilities, noise)
        rows = np.einsum("ip,pq,iq->i", design, np.einsum("rg,rgpq->pq", chances, inverse), design)
        leverage = np.minimum(rows * (by_share @ weights), _MOST_LEVERAGE)
        return model, centre + (design @ averaged - leverage * levels) / (1 - leverage)
