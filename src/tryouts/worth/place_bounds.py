"""Bounds on the mean number of places filled that are sums over the members, and feel variance.

Let `N` count independent members who each qualify with chance `p_i`. For every team,

    E min(N, places) <= c + sum over i of g(p_i),
    g(p) = m p + k p^2 + max(s - m - 2 k cap, 0) * max(p - cap, 0),

where `c` is the most by which the left side can exceed the sum. As `m, k >= 0`, `g` rises and is
convex. Jensen's `min(places, sum of p)` is `m = 1` or `m = 0`, with `k = 0` and `cap = 1`.

Finding `c`, where no chance exceeds the cap. At a fixed `p_1 + p_2` both sides are linear in
`p_1 p_2`, so the excess is greatest with every chance 0, the cap, or one other value `a`
(Hoeffding, 1956, "On the distribution of the number of successes in independent trials"). That
leaves a scan over how many are at the cap, how many are at `a`, and the mean of `N`.

The means lie on a grid of spacing `h` that holds every multiple of a cap, so a maximum off the
grid is stationary. The second derivative in the mean is at most `max(1, 2 k) = 1` in size, so
such a maximum is within `h^2 / 8` of the excess at the nearest point.

Finding `s`. Past the cap, `g` is at or above a line of slope `s`, and the left side is linear in
each chance with a slope of at most 1. So `s = 1` is safe, and for a lower one the worst chances
past the cap are 1. If `j` members are certain, the rest compete for `places - j`, whose constant
is `c_j`. It is then enough that the line reaches `(j + c_j - c) / j` at 1, for `j` up to `places`.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from tryouts.support.arrays import Floats
from tryouts.support.compiled import kernel

CAPS = (0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875)
"""Those below 1. Each is a multiple of both spacings."""
TERMS = 2 + len(CAPS)
"""`g` is a weighted sum of `p`, `p^2` and the excess of `p` over each cap."""
MOST_PLACES = 40
"""With more, the table is slow to make, and `N` varies so little that Jensen's bound is close."""

# These trade the time that a table takes against how low its bounds are. None bears on validity.
_FEW_PLACES, _FINE, _COARSE = 4, 1 / 16, 1 / 8  # The spacing of means for few places, and more.
_MOST_PLACES_FOR_CAPS = 12
_MOST_PLACES_FOR_SLOPES = 6  # An `s` below 1 takes a scan for each smaller number of places.
_DEVIATIONS = 3  # The scan ends so far above the places, and takes them all as filled from there.
_COUNTS_PER_PLACE = (
    200  # Counts at `a` are scanned in runs, over which 1 / count falls by 1 / this.
)
_SLOPES = np.sin(np.linspace(0, np.pi / 2, 64)) ** 2  # `m`, dense near 0 and 1.
_BENDS = np.geomspace(0.002, 0.5, 48)  # `k`. The margin for the grid needs it to be at most 1/2.


class BoundTable(NamedTuple):
    bounds: Floats
    """For each mean on the grid, several bounds: the weights of the `TERMS`, and then `c`."""
    spacing: float

    def lowest(self, totals: Floats) -> Floats:
        """A bound for each row of `totals`, which holds a team's sums of the `TERMS`."""
        nearest = np.minimum(np.rint(totals[:, 0] / self.spacing), len(self.bounds) - 1)
        chosen = np.empty((len(totals), TERMS + 1))
        _choose(self.bounds, nearest, totals, chosen)
        return chosen


@functools.lru_cache(maxsize=8)
def table(places: int) -> BoundTable:
    """For each mean, Jensen's two bounds, and that of the best `m` for each cap and each `k`."""
    spacing = _FINE if places <= _FEW_PLACES else _COARSE
    means = _means(places, spacing)
    caps = (1.0, *CAPS) if places <= _MOST_PLACES_FOR_CAPS else (1.0,)
    constants = _constants(places, spacing, caps)
    beyond = _slopes_beyond(places, constants)

    jensen = np.zeros((len(means), 2, TERMS + 1))
    jensen[:, 0, -1], jensen[:, 1, 0] = places, 1
    parts, each = [jensen], np.arange(len(_BENDS))
    for at, cap in enumerate(caps):
        best = (constants[at] + means[:, None, None] * _SLOPES).argmin(axis=2)
        part = np.zeros((len(means), len(_BENDS), TERMS + 1))
        part[..., 0], part[..., 1], part[..., -1] = _SLOPES[best], _BENDS, constants[at, each, best]
        if cap < 1:
            lacking = beyond[at - 1, each, best] - _SLOPES[best] - 2 * _BENDS * cap
            part[..., 1 + at] = np.maximum(lacking, 0)
        parts.append(part)
    return BoundTable(np.concatenate(parts, axis=1), spacing)


def _means(places: int, spacing: float) -> Floats:
    last = math.ceil(places + _DEVIATIONS * (math.sqrt(places) + 1))
    return np.arange(round(last / spacing) + 1, dtype=float) * spacing


def _constants(places: int, spacing: float, caps: tuple[float, ...]) -> Floats:
    """`c` by cap, `k` and `m`, for teams in which no chance exceeds the cap."""
    means, fewest = _means(places, spacing), _first_counts(places)
    most = np.append(fewest[1:] - 1, np.inf)
    # More members with the same mean fill fewer places, and have a lower sum of squares. So a run
    # of counts is bounded by the distribution of its first and the squares of its last.
    loose = _binomials(fewest[:, None], np.minimum(means / fewest[:, None], 1), places)
    constants = np.empty((len(caps), len(_BENDS), len(_SLOPES)))
    for at, cap in enumerate(caps):
        capped = _binomials(np.arange(means[-1] // cap + 1), np.array(cap), places)
        peaks = np.full((len(means), len(_BENDS)), -np.inf)
        peaks[-1] = places
        _scan(_Teams(_places_left(capped), loose, most, cap, spacing), _BENDS, peaks)
        constants[at] = (peaks[..., None] - means[:, None, None] * _SLOPES).max(axis=0)
    return constants + spacing**2 / 8


def _slopes_beyond(places: int, constants: Floats) -> Floats:
    """`s` for each of the `CAPS`, `k` and `m`."""
    if places > _MOST_PLACES_FOR_SLOPES:
        return np.ones_like(constants[1:])
    certain = (places - constants[1:]) / places
    for j in range(1, places):
        fewer = _constants(places - j, _COARSE, CAPS)
        certain = np.maximum(certain, (j + fewer - constants[1:]) / j)
    caps = np.array(CAPS)[:, None, None]
    at_cap = _SLOPES * caps + _BENDS[:, None] * caps**2
    return np.minimum((certain - at_cap) / (1 - caps), 1)


def _first_counts(places: int) -> Floats:
    counts, scale = [1], _COUNTS_PER_PLACE * places
    while counts[-1] < scale:
        counts.append(counts[-1] + 1 + counts[-1] ** 2 // scale)
    return np.array(counts, dtype=float)


def _binomials(counts: Floats, chances: Floats, places: int) -> Floats:
    """`P(Binomial(count, chance) = c)` for `c < places`, along a new last axis."""
    c, counts, chances = np.arange(places), counts[..., None], chances[..., None]
    ways = np.cumprod(np.where(c > 0, np.maximum(counts - c + 1, 0) / np.maximum(c, 1), 1), axis=-1)
    return ways * chances**c * (1 - chances) ** np.maximum(counts - c, 0)


def _places_left(distributions: Floats) -> Floats:
    """`E max(places - c - N, 0)` for `c < places`, from `P(N = c)`."""
    return np.ascontiguousarray(distributions.cumsum(axis=1).cumsum(axis=1)[:, ::-1])


class _Teams(NamedTuple):
    """Some members at the `cap`, and some at a lower chance."""

    places_left: Floats
    """By the count at the cap, and then by how many of the others qualify."""
    loose: Floats
    """The distribution of the others, by their run of counts and their mean."""
    most: Floats
    """The last count in each run."""
    cap: float
    spacing: float


@kernel
def _scan(teams: _Teams, bends: Floats, peaks: Floats) -> None:
    """Raise `peaks[mean, k]` to each team's `E min(N, places) - k * sum of p^2`."""
    places_left, loose, most, cap, spacing = teams
    places = places_left.shape[1]
    for capped in range(len(places_left)):
        shift = int(capped * cap / spacing)
        for run in range(len(most)):
            for at in range(len(peaks) - shift):
                mean = at * spacing
                if mean > most[run] * cap:
                    break
                filled, squares = float(places), capped * cap * cap + mean * mean / most[run]
                for c in range(places):
                    filled -= loose[run, at, c] * places_left[capped, c]
                row = peaks[shift + at]
                for k in range(len(bends)):
                    excess = filled - bends[k] * squares
                    row[k] = excess if excess > row[k] else row[k]


@kernel
def _choose(bounds: Floats, nearest: Floats, totals: Floats, chosen: Floats) -> None:
    for q in range(len(totals)):
        options, lowest, best = bounds[int(nearest[q])], np.inf, 0
        for option in range(len(options)):
            height = options[option, TERMS]
            for term in range(TERMS):
                height += options[option, term] * totals[q, term]
            if height < lowest:
                lowest, best = height, option
        for term in range(TERMS + 1):
            chosen[q, term] = options[best, term]
