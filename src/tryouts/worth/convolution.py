"""Any curve of a total of independent values, from the distribution of that total.

The distribution is exact while it has few enough values. Beyond that, the members who are left
join in one batch, by `worth.spectra` if they are many and else by `worth.quadrature`, and the
result is marked as approximate.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.support.arrays import Floats, Ints, indices, settled
from tryouts.worth import curves, quadrature, spectra
from tryouts.worth.base import Replicable, Worth
from tryouts.worth.curves import Curve


class _Detail(NamedTuple):
    pairs: int
    """Adding two totals exactly sorts all their pairs of values, if there are at most so many."""
    bins: int
    """Of a total that is not exact."""
    gain_points: int
    """A gain is interpolated between at most this many values."""
    batch: int
    """From so many members on, their spectra are the quicker way to add them."""


_FINE = _Detail(pairs=1 << 17, bins=256, gain_points=512, batch=64)
_ROUGH = _Detail(pairs=0, bins=24, gain_points=64, batch=1024)
# A total of whole numbers could stay exact for thousands of members, at milliseconds each. This
# ends that at about a second, and never touches a team of 256.
_MOST_PAIRS_IN_ALL = 256 * _FINE.pairs
_MOST_EXACT_LOSSES = 256  # In a larger team, even an exact total has its losses from spectra.

# Rough nanoseconds, as measured.
_PAIR, _HEIGHT, _INTERPOLATION = 6, 10, 30  # For a pair of values, and for one value.
_JOIN_OVERHEAD = 20_000  # The Python around a member who joins alone.
_SPECTRAL_LOSS = 50_000

_ROUGH_GRID = 256  # Steps from 0 to the cap, in `capped_copies`.
_ROWS_AT_ONCE = 2048  # Keeps its spectra to a few megabytes.
# The mass at the cap is damped by this. What wraps round from twice the cap shrinks by its square.
_DAMPING = 1e-3
_VANISHED = 1e-20  # A smaller power of a spectrum is not worth computing.
# A total counts as normal up to this Lyapunov ratio, `E |X - mean| ** 3 / (sd ** 3 * sqrt(k))`.
# Its skewness then moves a score by under a hundredth of the total's deviation.
_NEARLY_NORMAL = 0.2


class _Total(NamedTuple):
    """The distribution of a total."""

    values: Floats
    chances: Floats
    exact: bool = True


_NOTHING = _Total(np.zeros(1), np.ones(1))


class Convolved(Replicable):
    """`u(S) = sum over totals s of P(sum of X_i = s) * curve(s)`."""

    exact_gains = False

    def __init__(self, outcomes: Outcomes, curve: Curve, detail: _Detail = _FINE) -> None:
        self.outcomes, self.curve, self.detail = outcomes, curve, detail
        self.cap, self._points = curve.cap, quadrature.points(detail.bins)
        self._width = len(outcomes.values) / max(len(outcomes), 1)
        # A call of `gains` also tabulates the curve: about one point for each candidate.
        table = 0 if curve.kind == curves.CAPPED else _HEIGHT * self._points
        self.effort = _INTERPOLATION * self._width + table

    @property
    def join_effort(self) -> float:
        overhead = _JOIN_OVERHEAD if self.detail.pairs else 0  # A rough state is one kernel call.
        return overhead + _PAIR * self._points * min(self._width, self._points)

    def losses_effort(self, size: int) -> float:
        if size >= _FINE.batch:
            return _SPECTRAL_LOSS
        return size.bit_length() * self.join_effort + 4 * _JOIN_OVERHEAD

    @cached_property
    def rough(self) -> Worth:
        return Convolved(self.outcomes, self.curve, _ROUGH)

    def _own(self, row: int) -> _Total:
        return self._tidy(_Total(*self.outcomes.row(row)))

    def _tidy(self, total: _Total) -> _Total:
        """Capped and ascending, with values that differ only by rounding made one."""
        values, chances, exact = total
        values = np.minimum(values, self.cap)
        order = np.argsort(values)
        values = values[order]
        starts = np.flatnonzero(np.diff(settled(values), prepend=-np.inf))
        merged = np.add.reduceat(chances[order], starts)
        return _Total(values[starts][merged > 0], merged[merged > 0] / merged.sum(), exact)

    def _is_small(self, first: _Total, second: _Total) -> bool:
        pairs = len(first.values) * len(second.values)
        return first.exact and second.exact and pairs <= self.detail.pairs

    def _add(self, first: _Total, second: _Total) -> _Total:
        if not self._is_small(first, second):
            return self._binned(first, _as_a_member(second))
        values = np.add.outer(first.values, second.values).ravel()
        chances = np.multiply.outer(first.chances, second.chances).ravel()
        return self._tidy(_Total(values, chances))

    def _binned(self, total: _Total, members: Outcomes) -> _Total:
        found = quadrature.joined(total.values, total.chances, members, self.cap, self.detail.bins)
        return _Total(*found, exact=False)

    def _members(self, rows: Ints) -> Outcomes:
        part = self.outcomes.take(rows)
        return part.with_values(np.minimum(part.values, self.cap))

    def _joined(self, total: _Total, rows: Ints) -> _Total:
        while len(rows) and total.exact and self.detail.pairs:
            if total.values[0] >= self.cap:
                return total
            own = self._own(rows[0])
            pairs_to_come = len(rows) * len(total.values) * len(own.values)
            if not self._is_small(total, own) or pairs_to_come > _MOST_PAIRS_IN_ALL:
                break
            total, rows = self._add(total, own), rows[1:]
        if not len(rows):
            return total
        if len(rows) >= self.detail.batch:
            found = spectra.total(Outcomes.concatenate([_as_a_member(total), self._members(rows)]))
            if found is not None:
                return self._tidy(_Total(*found, exact=False))
        return self._binned(total, self.outcomes.take(rows))

    def state(self, team: Ints) -> _Total:
        return self._joined(_NOTHING, team)

    def grow(self, state: _Total, team: Ints) -> _Total:
        return self._joined(state, team[-1:])

    def is_exact(self, state: _Total) -> bool:
        return state.exact

    def total(self, state: _Total) -> float:
        return float((self.curve(state.values) * state.chances).sum())

    def replicated(self, row: int, copies: int) -> float:
        """The worth of independent copies of one candidate, by doubling."""
        own = total = self._own(row)
        if copies * own.values[0] >= self.cap:
            return float(self.curve(np.array([self.cap]))[0])
        if self.curve.kind == curves.CAPPED and copies * own.values[-1] <= self.cap:
            return copies * float((own.values * own.chances).sum())
        for bit in f"{copies:b}"[1:]:
            total = self._add(total, total)
            if bit == "1":
                total = self._add(total, own)
        return self.total(total)

    def gains(self, state: _Total, rows: Ints) -> Floats:
        part = self.outcomes.take(rows)
        if self.curve.kind == curves.CAPPED:
            # A value v adds `E min(v, room)`, the integral up to v of `P(room > t)`.
            room, chances = self.cap - state.values[::-1], state.chances[::-1]
            points = np.append(0, room)
            gain = np.append(0, np.cumsum(np.diff(points) * np.cumsum(chances[::-1])[::-1]))
        else:
            points = _knots(np.minimum(part.values, self.cap), self.detail.gain_points)
            if len(state.values) > self._points:
                state = self._binned(state, self.outcomes.take(indices()))
            gain = (self.curve(np.add.outer(points, state.values)) * state.chances).sum(axis=1)
            gain -= gain[0]
        return part.expect(np.interp(part.values, points, gain))

    def losses(self, team: Ints) -> Floats:
        if len(team) >= _FINE.batch and (
            len(team) > _MOST_EXACT_LOSSES or not self.state(team).exact
        ):
            found = spectra.losses(self._members(team), self.curve)
            if found is not None:
                return found
        return self._losses_beside(_NOTHING, team) if len(team) else np.zeros(0)

    def _losses_beside(self, others: _Total, rows: Ints) -> Floats:
        """Each half joins the others in turn, so that a member joins only `log2(size)` times."""
        if len(rows) == 1:
            if others.exact:
                return np.array([self.total(self._joined(others, rows)) - self.total(others)])
            return self.gains(others, rows)
        first, second = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        halves = ((first, second), (second, first))
        return np.concatenate(
            [self._losses_beside(self._joined(others, rest), half) for half, rest in halves]
        )


def _as_a_member(total: _Total) -> Outcomes:
    return Outcomes.from_matrix(total.values[None], total.chances[None])


def _knots(values: Floats, most: int) -> Floats:
    """0 and all the values or, of too many, some that are even in rank and some in width."""
    knots = np.unique(np.append(values, 0))
    if len(knots) <= most:
        return knots
    even = np.arange(most // 2) / (most // 2 - 1)
    return np.union1d(knots[(even * (len(knots) - 1)).astype(int)], even * knots[-1])


def capped_copies(outcomes: Outcomes, copies: Floats, cap: float) -> Floats:
    """`replicated` under a cap for all candidates at once, roughly.

    Many copies have a normal total. With `z = (cap - mean) / sd` for that total,
    `E min(s, cap) = cap - sd * (z * Phi(z) + phi(z))`.
    """
    shares = np.minimum(outcomes.values, cap) / cap
    means = outcomes.expect(shares)
    offsets = np.abs(shares - outcomes.spread(means))
    variances = outcomes.expect(offsets * offsets)
    deviations = np.sqrt(copies * variances)
    is_normal = (
        outcomes.expect(offsets * offsets * offsets) < _NEARLY_NORMAL * variances * deviations
    )
    scores, rest = np.empty(len(outcomes)), np.flatnonzero(~is_normal)
    scores[rest] = _on_a_grid(outcomes.take(rest), copies[rest], cap)
    mean, deviation = (copies * means)[is_normal], deviations[is_normal]
    # By symmetry, the same is `min(mean, cap)` less a term in `|z|`, which cancels no digits.
    z = np.abs(1 - mean) / deviation
    tail = np.fromiter(map(math.erfc, z / math.sqrt(2)), float, len(z)) / 2
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    scores[is_normal] = cap * (np.minimum(mean, 1) - deviation * (density - z * tail))
    return scores


def _on_a_grid(outcomes: Outcomes, copies: Floats, cap: float) -> Floats:
    """`capped_copies` for totals of any shape.

    Values go onto a grid up to the cap, where adding copies is a power of the spectrum. Damping
    the masses first keeps the totals above the cap from wrapping round onto those below it.
    Only those below are needed: `E min(s, cap) = cap - E max(cap - s, 0)`.
    """
    size, scores = _ROUGH_GRID, np.empty(len(outcomes))
    damping = _DAMPING ** (np.arange(size + 1) / size)
    for start in range(0, len(outcomes), _ROWS_AT_ONCE):
        rows = slice(start, min(start + _ROWS_AT_ONCE, len(outcomes)))
        part, counts = outcomes.take(rows), copies[rows, None]
        values, chances = np.minimum(part.values, cap), part.probabilities
        # Just short of the last point, so that every value has a neighbour above.
        upper, cell = np.modf(np.minimum(values / cap * size, size - 1e-9))
        cells = part.owners * (size + 1) + cell.astype(np.int64)
        split = np.concatenate([chances * (1 - upper), chances * upper])
        mass = np.bincount(np.concatenate([cells, cells + 1]), split, len(part) * (size + 1))
        spectrum = np.fft.rfft(mass.reshape(-1, size + 1) * damping, 2 * size)
        lasting = spectrum.real**2 + spectrum.imag**2 > _VANISHED ** (2 / counts)
        spectrum = np.power(spectrum, counts, out=np.zeros_like(spectrum), where=lasting)
        totals = np.fft.irfft(spectrum)[:, :size] / damping[:size]
        short = (totals * (1 - np.arange(size) / size)).sum(axis=1)
        scores[rows] = np.clip(
            cap * (1 - short), 0, np.minimum(copies[rows] * part.expect(values), cap)
        )
    return scores
