"""Worth as a weighted sum of one concave curve of the team's total in each column.

    u(S) = sum over i in S of additive_i + sum over q of w_q * curve(sum over i in S of b_iq)

Columns are scenarios (feature-based selection, saturated coverage), or the nodes of an
integral over independent candidates, with `b = -log a` and the curve `1 - exp(-s)`.

Planes. Let `c + m s` be the tangent to a column's curve at any point `t`. For every team,

    curve(sum of b_i) <= c + sum of slope(b_i),  slope(b) = m b           if b <= t
                                                            curve(b) - c  if b > t

With no cell above `t`, that is the tangent. Otherwise count one such cell first, at exactly
`curve(b)`. The total is now past `t`, so by concavity each other small cell adds at most `m b`,
and each other large one at most `curve(t + b) - curve(t) <= curve(b) - c`. For small teams this
is far tighter than the tangent alone.
"""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from tryouts.data.outcomes import Outcomes, Placed
from tryouts.support.arrays import Floats, Ints
from tryouts.support.compiled import kernel
from tryouts.worth import curves
from tryouts.worth.base import Cuts, Plane, Relaxation
from tryouts.worth.curves import Curve, height

CERTAIN = 40.0
"""The hazard that stands for certainty without an infinity: exp(-40) is below the rounding of 1."""

COVERAGE = Curve(curves.COVER)
# Any tangent point gives a valid plane, so these three bear only on how low the plane is.
_NEWTON_STEPS = 4
_NEARLY_ONE = 1 - 1e-9  # Beyond this, a Newton step would divide by rounding error.
_LOWEST_POINT = 1e-3  # Of the smallest cell: nearer 0, a user's formula may lose its digits.
_MOST_OF = 0.75  # Safely over a half, so that a column has at most one such cell.


class Tangents(NamedTuple):
    """A line for each column, and the point up to which a cell follows it."""

    points: Floats
    intercepts: Floats
    slopes: Floats


class _State(NamedTuple):
    totals: Floats
    additive: float


class _Columns(NamedTuple):
    """Where a team stands in each column, on the curve of this `kind` and `shape`."""

    totals: Floats
    heights: Floats
    weights: Floats
    kind: int
    shape: float


class ConcaveSum(Relaxation):
    """`rows` holds the cells `b_iq`, none of them negative."""

    def __init__(
        self, rows: Outcomes, weights: Floats, curve: Curve, additive: Floats | None = None
    ) -> None:
        self.rows, self.weights, self.curve = rows, weights, curve
        self._additive = np.zeros(len(rows)) if additive is None else additive
        per_cell = 0.3 if self._covers else 2  # A product, against a root or a logarithm.
        self.effort = 3 + len(rows.values) / max(len(rows), 1) * per_cell

    @classmethod
    def linear(cls, worths: Floats) -> Self:
        """A plain sum, with no columns."""
        return cls.from_chances(np.zeros((len(worths), 0)), np.zeros(0), worths)

    @classmethod
    def from_chances(cls, chances: Floats, weights: Floats, additive: Floats | None = None) -> Self:
        """The product form `sum over q of w_q * (1 - product over i in S of (1 - chance_iq))`."""
        model = cls(Outcomes.from_matrix(hazards(chances)), weights, COVERAGE, additive)
        model.alone = model.rows.with_values(chances.ravel())
        return model

    @classmethod
    def side_by_side(cls, parts: Sequence["ConcaveSum"], weights: Floats) -> Self:
        """The weighted mean of models that share a curve."""
        pairs = list(zip(parts, weights, strict=True))
        model = cls(
            Outcomes.from_matrix(np.hstack([p.rows.dense(len(p.weights)) for p in parts])),
            np.concatenate([part.weights * weight for part, weight in pairs]),
            parts[0].curve,
            np.sum([part.additive * weight for part, weight in pairs], axis=0),
        )
        model.tight, model.error = all(part.tight for part in parts), parts[0].error
        return model

    @property
    def _covers(self) -> bool:
        return self.curve.kind == curves.COVER

    @property
    def additive(self) -> Floats:
        return self._additive

    @cached_property
    def alone(self) -> Outcomes:
        """The curve at each cell."""
        return self.rows.with_values(self.curve(self.rows.values))

    def take(self, rows: Ints) -> Self:
        part = copy.copy(self)
        part.rows, part._additive = self.rows.take(rows), self._additive[rows]
        vars(part).pop("alone", None)
        return part

    def state(self, team: Ints) -> _State:
        return self._joined(np.zeros(len(self.weights)), 0.0, team)

    def grow(self, state: _State, team: Ints) -> _State:
        return self._joined(state.totals.copy(), state.additive, team[-1:])

    def _joined(self, totals: Floats, additive: float, rows: Ints) -> _State:
        _add_rows(self.rows.placed, rows, totals)
        return _State(totals, additive + float(self._additive[rows].sum()))

    def total(self, state: _State) -> float:
        return state.additive + float((self.weights * self.curve(state.totals)).sum())

    def gains(self, state: _State, rows: Ints) -> Floats:
        totals, gains, curve = state.totals, self._additive[rows], self.curve
        if curve.function is not None:
            part = self.rows.take(rows)
            columns = part.column_index
            rise = curve(totals[columns] + part.values) - curve(totals)[columns]
            return gains + part.reduce(np.add, rise * self.weights[columns])
        if self._covers:
            # exp(-s) - exp(-s - b) = exp(-s) * curve(b), so a gain is a plain dot product.
            _add_dots(self.alone.placed, rows, self.weights * np.exp(-totals), gains)
        else:
            now = _Columns(totals, curve(totals), self.weights, curve.kind, curve.shape)
            _add_gains(self.rows.placed, rows, now, gains)
        return gains

    def losses(self, team: Ints) -> Floats:
        totals, part = self.state(team).totals, self.rows.take(team)
        columns = part.column_index
        # Subtracting a cell that is most of its total would cancel the digits of the others.
        dominant = part.values > _MOST_OF * totals[columns]
        others = np.bincount(columns, part.values * ~dominant, len(totals))
        without = np.where(dominant, others[columns], totals[columns] - part.values)
        fall = self.curve(totals)[columns] - self.curve(without)
        return self._additive[team] + part.reduce(np.add, fall * self.weights[columns])

    def tangent_points(self, x: Floats) -> Floats:
        points = np.zeros(len(self.weights))
        find_tangent_points(self.rows.placed, x, points)
        if self.curve.function is not None:
            cells = self.rows.values
            points[points < _LOWEST_POINT * cells[cells > 0].min(initial=1.0)] = 0
        return points

    def _tangents(self, points: Floats) -> tuple[Tangents, Floats]:
        """With the constants. The plane falls with an intercept in the slopes, and rises with it
        in the constant, so each takes the safe end of the intercept's range."""
        least, most, slopes = self.curve.tangent(points)
        return Tangents(points, least, slopes), most

    def plane(self, points: Floats) -> Plane:
        (tangents, constants), slopes = self._tangents(points), self._additive.copy()
        add_slopes(self.rows.placed, self.alone.values, tangents, self.weights, slopes)
        return Plane(float((self.weights * constants).sum()), slopes)

    def cuts(self, points: Floats) -> Cuts:
        tangents, constants = self._tangents(points)
        cells, at = self.rows.values, self.rows.column_index
        small, large = tangents.slopes[at] * cells, self.alone.values - tangents.intercepts[at]
        return Cuts(constants, np.where(cells <= tangents.points[at], small, large))


def hazards(chances: Floats) -> Floats:
    """`b = -log(1 - chance)`, which adds up where the chances of failing multiply."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-np.minimum(chances, 1)), CERTAIN)


@kernel
def _add_rows(placed: Placed, rows: Ints, totals: Floats) -> None:
    values, offsets, columns = placed
    for i in rows:
        row = values[offsets[i] : offsets[i + 1]]
        if len(row) == len(totals):
            for q in range(len(row)):
                totals[q] += row[q]
        else:
            for j in range(len(row)):
                totals[columns[offsets[i] + j]] += row[j]


@kernel
def _add_dots(placed: Placed, rows: Ints, weights: Floats, out: Floats) -> None:
    values, offsets, columns = placed
    for at in range(len(rows)):
        start = offsets[rows[at]]
        row = values[start : offsets[rows[at] + 1]]
        dot = 0.0
        if len(row) == len(weights):
            for q in range(len(row)):
                dot += weights[q] * row[q]
        else:
            for j in range(len(row)):
                dot += weights[columns[start + j]] * row[j]
        out[at] += dot


@kernel
def _add_gains(placed: Placed, rows: Ints, now: _Columns, out: Floats) -> None:
    """Add `sum over q of w_q * (curve(total_q + b_iq) - curve(total_q))` for each row `i`."""
    values, offsets, columns = placed
    totals, heights, weights, kind, shape = now
    for at in range(len(rows)):
        start = offsets[rows[at]]
        row = values[start : offsets[rows[at] + 1]]
        gain = 0.0
        # The commonest curve gets a loop of its own, which vectorises.
        if len(row) == len(totals) and kind == curves.POWER and shape == 0.5:
            for q in range(len(row)):
                gain += weights[q] * (np.sqrt(totals[q] + row[q]) - heights[q])
        else:
            for j in range(len(row)):
                q = j if len(row) == len(totals) else columns[start + j]
                gain += weights[q] * (height(kind, shape, totals[q] + row[j]) - heights[q])
        out[at] += gain


@kernel
def find_tangent_points(placed: Placed, x: Floats, points: Floats) -> None:
    """Solve `t = sum of x_i * min(b_i, t)` in each column, by Newton's steps from above.

    Whatever the curve, that is where the plane's height at `x` has a derivative of 0 in `t`.
    A step is `t = (sum of x_i b_i over small cells) / (1 - sum of x_i over large cells)`.
    """
    values, offsets, columns = placed
    width = len(points)
    small, large = np.empty(width), np.empty(width)
    for step in range(_NEWTON_STEPS):
        for q in range(width):
            small[q] = large[q] = 0.0
            if step == 0:
                points[q] = np.inf
        for i in range(len(x)):
            x_i = x[i]
            if x_i == 0:
                continue
            row = values[offsets[i] : offsets[i + 1]]
            if len(row) == width:
                for q in range(width):
                    small[q] += x_i * row[q] if row[q] <= points[q] else 0.0
                    large[q] += 0.0 if row[q] <= points[q] else x_i
            else:
                for j in range(len(row)):
                    q = columns[offsets[i] + j]
                    small[q] += x_i * row[j] if row[j] <= points[q] else 0.0
                    large[q] += 0.0 if row[j] <= points[q] else x_i
        for q in range(width):
            if large[q] < _NEARLY_ONE:
                points[q] = small[q] / (1 - large[q])


@kernel
def add_slopes(
    placed: Placed, alone: Floats, tangents: Tangents, weights: Floats, out: Floats
) -> None:
    """Add `sum over q of w_q * slope(b_iq)`, as at the top of this file. `alone` is `curve(b)`."""
    values, offsets, columns = placed
    points, intercepts, slopes = tangents
    for i in range(len(out)):
        row, own = values[offsets[i] : offsets[i + 1]], alone[offsets[i] : offsets[i + 1]]
        rise = 0.0
        if len(row) == len(points):
            for q in range(len(row)):
                small, large = slopes[q] * row[q], own[q] - intercepts[q]
                rise += weights[q] * (small if row[q] <= points[q] else large)
        else:
            for j in range(len(row)):
                q = columns[offsets[i] + j]
                small, large = slopes[q] * row[j], own[j] - intercepts[q]
                rise += weights[q] * (small if row[j] <= points[q] else large)
        out[i] += rise
