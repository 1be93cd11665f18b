"""The sum of the best few values of independent candidates.

That sum is the integral over `t` of `min(places, how many exceed t)`, and the integrand steps
only at the team's own values. So with `N(t)` the number of members above `t`,

    u(S) = integral over t > 0 of sum over c < places of P(N(t) > c).
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes, Weighted
from tryouts.support.arrays import Floats, Ints
from tryouts.support.compiled import kernel
from tryouts.worth import curves, place_bounds
from tryouts.worth.base import Replicable
from tryouts.worth.binned_top import BinnedTop
from tryouts.worth.concave_sum import CERTAIN, COVERAGE, ConcaveSum
from tryouts.worth.curves import Curve
from tryouts.worth.poisson_binomial import distributions, filled_alone, spans_of

_WIDENING = 4  # The highest values are sought among so many times more, until they hold a crowd.
# Efforts, in rough nanoseconds: for each value, each that matters, and each place of such a one.
_READING, _PER_SPAN, _PER_PLACE = 35, 70, 12
_OVERHEAD = 40_000  # The Python around a state.
_STATES_PER_LOSSES = 3  # Down the tree, and twice over each level on the way up.
_HANDFUL = 5  # So few losses take under a millisecond one by one, and spare compiling the tree.
_SAMPLED_ROWS = 64  # Enough to show how much of the mass the highest values hold.
_USUAL_TEAM = 30  # Members beyond the places, where the effort of a join is asked for with no size.
# Edges are chosen among this many runs of values for each bin.
_RUNS_PER_BIN = 8


class _State(NamedTuple):
    steps: Floats
    """The team's distinct values, ascending."""
    gain: Floats
    """What a newcomer adds by delivering each step's value `v`: the integral up to `v` of the
    chance that a place is open."""
    total: float


class ExpectedTop(Replicable):
    """Exact, on the steps of whichever team is asked about. `binned` gives its planes."""

    def __init__(self, outcomes: Outcomes, places: int) -> None:
        self.outcomes, self.places = outcomes.ascending(), places
        self._length = len(outcomes.values) / max(len(outcomes), 1)
        self.effort = 20 + 20 * self._length

    @property
    def join_effort(self) -> float:
        return self._member_effort(min(len(self.outcomes), _USUAL_TEAM + self.places))

    def losses_effort(self, size: int) -> float:
        return _STATES_PER_LOSSES * (self._member_effort(size) + _OVERHEAD / max(size, 1))

    def _member_effort(self, size: int) -> float:
        """Every value is read, and the share of them that holds a crowd goes down the tree."""
        crowd, share = _crowd(self.places), float(size >= self.places)
        if size > crowd:
            share = float(np.mean(self._mass_above < crowd / size))
        return self._length * (_READING + share * (_PER_SPAN + _PER_PLACE * self.places))

    @cached_property
    def _mass_above(self) -> Floats:
        """The chance that a member exceeds each value, in a sample of the rows."""
        count = len(self.outcomes)
        some = self.outcomes.take(np.arange(0, count, count // _SAMPLED_ROWS + 1))
        return np.cumsum(some.probabilities[np.argsort(-some.values, kind="stable")]) / len(some)

    def state(self, team: Ints) -> _State:
        members, places = self.outcomes.take(team), self.places
        if len(team) < places:  # A place is always open, so every value counts in full.
            return _State(np.zeros(1), np.zeros(1), float(members.expect(members.values).sum()))
        steps = _steps_that_matter(members, places)
        counts = distributions(members, steps, places)
        gain = np.zeros(len(steps))
        return _State(steps, gain, _integrate_counts(steps, counts, gain))

    def total(self, state: _State) -> float:
        return float(state.total)

    def gains(self, state: _State, rows: Ints) -> Floats:
        part = self.outcomes.take(rows)
        beyond = np.maximum(part.values - state.steps[-1], 0)
        return part.expect(np.interp(part.values, state.steps, state.gain) + beyond)

    def losses(self, team: Ints) -> Floats:
        """The integral of `P(X_i > t) * P(fewer than `places` of the others exceed t)`."""
        members = self.outcomes.take(team)
        if len(team) <= self.places:
            return members.expect(members.values)
        if len(team) <= _HANDFUL:
            return super().losses(team)
        steps = _steps_that_matter(members, self.places + 1)  # One of the crowd is left out.
        spans = spans_of(members, steps)
        filled = filled_alone(spans, np.diff(steps), self.places)
        return np.bincount(spans.owners, filled, len(team)).astype(float)


def _crowd(places: int) -> float:
    """The mean of `N` at which Chernoff's bound on an open place is negligible:

    P(N <= places) <= exp(-(mean - places)^2 / (2 * mean))
    """
    return places + CERTAIN + math.sqrt(CERTAIN * (CERTAIN + 2 * places))


def _steps_that_matter(members: Outcomes, places: int) -> Floats:
    """The team's values, from the lowest at which a place may still be open."""
    crowd, values = _crowd(places), members.values
    if len(members) <= crowd + 1:
        return np.unique(np.append(values, 0))
    chances = members.probabilities
    count = math.ceil(crowd * len(values) / len(members)) + 1
    top = np.arange(len(values))
    while count < len(values):
        highest = np.flatnonzero(values >= np.partition(values, -count)[-count])
        if chances[highest].sum() >= crowd:
            top = highest
            break
        count *= _WIDENING
    top = top[np.argsort(-values[top])]
    return np.unique(values[top[: np.cumsum(chances[top]).searchsorted(crowd) + 1]])


@kernel
def _integrate_counts(steps: Floats, counts: Floats, gain: Floats) -> float:
    """Set `gain` and return the total. Below the first step, every place is filled."""
    places = counts.shape[1] - 1
    total = places * steps[0]
    for q in range(len(counts)):
        width, is_open, filled = steps[q + 1] - steps[q], 0.0, places * counts[q, places]
        for c in range(places):
            is_open += counts[q, c]
            filled += c * counts[q, c]
        gain[q + 1] = gain[q] + width * is_open
        total += width * filled
    return total


def bin_edges(outcomes: Outcomes, most: int) -> Floats:
    """At most `most` bins: one for each step if that many allow it, else dense near the top."""
    steps = np.unique(np.append(outcomes.values, 0))
    if len(steps) <= most + 1:
        return steps
    order = np.argsort(outcomes.values)
    values = outcomes.values[order]
    above = np.cumsum(outcomes.probabilities[order][::-1])[::-1]
    # A bin errs by about its width times the square of the mass in it, so even out that error.
    # Where fewer than one candidate in all is expected above, little mass is left to err by.
    mass = np.log1p(above[:-1]) - np.log1p(above[1:])
    run = max(len(values) // (_RUNS_PER_BIN * most), 1)
    starts = np.arange(0, len(mass), run)
    error = np.cbrt(np.add.reduceat(np.diff(values), starts) * np.add.reduceat(mass, starts) ** 2)
    progress = np.cumsum(error)
    inner = starts[progress.searchsorted(np.linspace(0, progress[-1], most - 1)[:-1])]
    return np.unique(np.concatenate([[0], values[inner], values[-1:]]))


def binned(outcomes: Outcomes, edges: Floats, places: int) -> ConcaveSum:
    """A model above the true worth, with a column for each bin.

    With `mean` taken over the `t` in a bin, Jensen's inequality gives

        one place:  mean P(N(t) > 0)          <= 1 - exp(-sum of mean -log P(X_i <= t))
        several:    mean E min(N(t), places)  <= min(sum of mean P(X_i > t), places)

    Above the last edge every member's excess counts in full. So any edges from 0 are safe.
    The second bound ignores the variance of `N`, so `BinnedTop` gives it lower planes.
    """
    ordered, widths = outcomes.ascending(), np.diff(edges)
    areas = np.zeros((len(outcomes), len(widths)))
    _integrate(ordered.weighted, edges, places == 1, areas)
    beyond = ordered.expect(np.maximum(ordered.values - edges[-1], 0))
    curve = COVERAGE if places == 1 else Curve(curves.CAPPED, float(places))
    model = ConcaveSum(Outcomes.from_matrix(areas / widths), widths, curve, beyond)
    model.tight = places == 1
    return BinnedTop(model, ordered, edges) if 1 < places <= place_bounds.MOST_PLACES else model


@kernel
def _integrate(weighted: Weighted, edges: Floats, as_hazard: bool, areas: Floats) -> None:
    """Integrate each row's `P(X > t)`, or its hazard `-log P(X <= t)`, over each bin."""
    values, offsets, chances = weighted
    for i in range(len(offsets) - 1):
        start, stop = offsets[i], offsets[i + 1]
        above, q = 0.0, len(edges) - 2
        for j in range(stop - 1, start - 1, -1):
            above += chances[j] if len(chances) else 1 / (stop - start)
            high, low = min(values[j], edges[-1]), values[j - 1] if j > start else 0.0
            if high <= low:
                continue
            integrand = above
            if as_hazard:
                integrand = CERTAIN if j == start or above >= 1 else -np.log1p(-above)
            while high > low:
                while edges[q] >= high:
                    q -= 1
                floor = max(low, edges[q])
                areas[i, q] += integrand * (high - floor)
                high = floor
