"""Rising concave curves through the origin, for NumPy and for kernels.

POWER       s ** shape
LOG         log(1 + s)
SATURATING  s / (shape + s)
CAPPED      min(s, shape)
COVER       1 - exp(-s)
USER        a Python function, which no kernel can call, flat from shape on
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tryouts.support.arrays import Floats
from tryouts.support.compiled import kernel

POWER, LOG, SATURATING, CAPPED, COVER, USER = range(6)

# A user's curve gives no derivative, so a chord over this fraction of the total stands in. A
# shorter one would lose its slope to rounding, and a longer one would loosen the bound.
_CHORD = 1e-6
# Where a user's curve is tried for a cap. Neither a value nor a number of copies exceeds 2 ** 333.
_CAP_OCTAVES = np.arange(-333.0, 667)


@kernel
def height(kind: int, shape: float, total: float) -> float:
    if kind == POWER:
        if shape == 1:
            return total
        return math.sqrt(total) if shape == 0.5 else total**shape
    if kind == LOG:
        return math.log1p(total)
    if kind == SATURATING:
        return 1 / (1 + shape / total)
    if kind == CAPPED:
        return min(total, shape)
    return -math.expm1(-total)


@kernel
def slope(kind: int, shape: float, total: float) -> float:
    """The right derivative. Where that is infinite, at 0, no plane uses it: 0 stands in."""
    if kind == POWER:
        return shape * height(kind, shape, total) / total if total > 0 else 0.0
    if kind == LOG:
        return 1 / (1 + total)
    if kind == SATURATING:
        return shape / (shape + total) ** 2
    if kind == CAPPED:
        return 1.0 if total < shape else 0.0
    return math.exp(-total)


@kernel
def _along(kind: int, shape: float, totals: Floats, slopes: bool, out: Floats) -> None:
    for j in range(len(totals)):
        out[j] = slope(kind, shape, totals[j]) if slopes else height(kind, shape, totals[j])


@dataclass(frozen=True)
class Curve:
    """One of the kinds above with its parameter, or a user's function of an array."""

    kind: int
    shape: float = 1.0
    function: Callable[[Floats], Floats] | None = None

    @classmethod
    def of(cls, function: Callable[[Floats], Floats]) -> "Curve":
        """A user's curve, whose `shape` is the total at which it turns flat, or infinity."""
        curve = cls(USER, math.inf, function)
        totals = np.exp2(_CAP_OCTAVES)
        heights = curve.probe(totals)
        if not heights[-2] == heights[-1] == heights.max():
            return curve
        high = float(totals[heights.argmax()])
        low = high / 2
        while low < (middle := (low + high) / 2) < high:
            is_flat = curve.probe(np.full(2, middle))[0] >= heights[-1]
            low, high = (low, middle) if is_flat else (middle, high)
        return cls(USER, high, function)

    @property
    def cap(self) -> float:
        """The total beyond which the curve is known to be flat."""
        return self.shape if self.kind in (CAPPED, USER) else math.inf

    def __call__(self, totals: Floats) -> Floats:
        return self._compiled(totals, False) if self.function is None else self.function(totals)

    def probe(self, totals: Floats) -> Floats:
        """Heights at totals that no team may ever reach, with NaN where a user's formula fails."""
        try:
            with np.errstate(all="ignore"):
                heights = self(totals)
        except (ArithmeticError, ValueError):
            return np.full(totals.shape, np.nan)
        return np.where(np.isfinite(heights), heights, np.nan)

    def tangent(self, totals: Floats) -> tuple[Floats, Floats, Floats]:
        """The least and the most that each tangent's intercept can be, and its slope.

        A user's curve has a tangent with a chord's slope somewhere between the chord's ends. It
        lies above the chord, by no more than the chord's own rise. Where the total is 0, the line
        may hold only at 0; see `slope`.
        """
        heights = self(totals)
        if self.function is None:
            slopes = self._compiled(totals, True)
            return heights - slopes * totals, heights - slopes * totals, slopes
        before = totals * (1 - _CHORD)
        slopes = (heights - self(before)) / np.where(totals > 0, totals - before, 1)
        return heights - slopes * totals, heights - slopes * before, slopes

    def _compiled(self, totals: Floats, slopes: bool) -> Floats:
        out = np.array(totals, dtype=float, order="C")
        flat = out.reshape(-1)
        _along(self.kind, self.shape, flat, slopes, flat)
        return out
