"""The total of many independent members at once, as the product of their spectra on one grid.

Each member is centred on its mean, and each value is shared among its three nearest grid points
by quadratic interpolation. That keeps the member's mean and variance, even where a step is wider
than all of its values. The grid is circular, and spans a window that the total all but never
leaves, by Bernstein's inequality, so what wraps round is negligible.

This is accurate only if the total is smooth on the scale of a step, which shows in a spectrum
that has died away at high frequencies. Where it has not, the functions here return None.
"""

import math
from collections.abc import Iterator

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.support.arrays import Array as Spectra
from tryouts.support.arrays import Floats
from tryouts.worth.curves import Curve

# A kink in the curve errs by the square of a step. Large teams can do with the fewest points, as
# their deviation is a small part of their total.
_FEWEST_POINTS, _MOST_POINTS, _POINTS_IN_ALL = 2048, 8192, 1 << 21
_POINTS_AT_ONCE = 1 << 16  # Keeps the spectra of a block of members in the cache.
_TAIL = math.log(1e12)  # The total leaves the window on each side with a chance below 1e-12.
_DIED_AWAY = 1e-8  # The most that is left in the upper half of the frequencies.
_VANISHED = 1e-100  # Set to 0, since products of subnormal floats are slow.
_NOISE = 1e-15  # A smaller mass on the grid is the transform's rounding.


class _Grid:
    """`totals[j] = mean + (start + j) * step`, with room for the total without any one member."""

    def __init__(self, members: Outcomes, leaving: bool) -> None:
        self.members, self.means = members, members.expect(members.values)
        self.size = _POINTS_IN_ALL >> len(members).bit_length()
        self.size = min(max(self.size, _FEWEST_POINTS), _MOST_POINTS)
        offsets = members.values - members.spread(self.means)
        unit = float(np.abs(offsets).max()) or 1.0
        variance = float(members.expect((offsets / unit) ** 2).sum())
        below, above = (
            unit * _reach(variance, max(side.max(), 0) / unit) for side in (-offsets, offsets)
        )
        below += self.means.max() if leaving else 0
        self.step = (below + above) / self.size or 1.0
        self.places, self.start = offsets / self.step, -math.ceil(below / self.step)
        steps = self.start + np.arange(self.size)
        self.totals = np.maximum(self.means.sum() + self.step * steps, 0)

    def spectra(self) -> Iterator[tuple[slice, Spectra]]:
        size, members = self.size, self.members.with_values(self.places)
        for start in range(0, len(members), _POINTS_AT_ONCE // size):
            rows = slice(start, min(start + _POINTS_AT_ONCE // size, len(members)))
            part = members.take(rows)
            nearest = np.rint(part.values)
            x = part.values - nearest
            shares = np.array([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2]) * part.probabilities
            cells = (nearest.astype(np.int64) + np.arange(-1, 2)[:, None]) % size
            cells += part.owners * size
            mass = np.bincount(cells.ravel(), shares.ravel(), len(part) * size)
            yield rows, np.fft.rfft(mass.reshape(-1, size))

    def product(self) -> Spectra:
        product = np.ones(self.size // 2 + 1, complex)
        for _, spectra in self.spectra():
            product *= spectra.prod(axis=0)
            product[np.abs(product) < _VANISHED] = 0
        return product

    def is_smooth(self, spectra: Spectra) -> bool:
        return bool((np.abs(spectra[..., self.size // 4 :]) <= _DIED_AWAY).all())


def _reach(variance: float, largest: float) -> float:
    """The `t` at which Bernstein's `exp(-t ** 2 / (2 * (variance + largest * t / 3)))` is small."""
    skew = _TAIL * largest / 3
    return skew + math.sqrt(skew * skew + 2 * _TAIL * variance)


def total(members: Outcomes) -> tuple[Floats, Floats] | None:
    """The ascending values of the members' total, and their chances."""
    grid = _Grid(members, leaving=False)
    product = grid.product()
    if not grid.is_smooth(product):
        return None
    mass = np.roll(np.fft.irfft(product), -grid.start)
    return grid.totals[mass > _NOISE], mass[mass > _NOISE]


def losses(members: Outcomes, curve: Curve) -> Floats | None:
    """`E curve(total) - E curve(total - X_i)` for each member.

    Dividing by a member's spectrum takes it out, and a turn of the phases takes out its mean.
    By Parseval's theorem, an expectation is then a sum over the frequencies.
    """
    grid = _Grid(members, leaving=True)
    product = grid.product()
    if not grid.is_smooth(product):
        return None
    heights, low = curve(grid.totals), slice(1, grid.size // 4)
    weights = np.fft.rfft(np.roll(heights - heights[-1], grid.start))[low].conj() * 2 / grid.size
    angles = 2 * np.pi * np.arange(grid.size)[low] / grid.size
    found = np.empty(len(members))
    for rows, spectra in grid.spectra():
        with np.errstate(divide="ignore", invalid="ignore"):
            others = product / spectra
        if not grid.is_smooth(others):
            return None
        without = others[:, low] * np.exp(1j * np.outer(grid.means[rows] / grid.step, angles))
        found[rows] = ((product[low] - without) * weights).real.sum(axis=1)
    return np.maximum(found, 0) if np.isfinite(found).all() else None
