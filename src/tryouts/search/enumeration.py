"""Implicit enumeration of a plain sum, outward from the solution of its linear programme.

For any multipliers `y`, with reduced costs `r = g - A^T y`, a team is worth exactly

    g . x = r . x + y . (A x).

A variable prefers 1 if its reduced cost is positive, and going against that costs `|r|`. A row
adds at most `y` times the best activity that it can still reach within its limits. Variables are
decided from the largest `|r|` down, so depth-first search varies the doubtful ones first and
widens that core only as far as the incumbent leaves room. On a line-up it takes a millisecond,
where HiGHS takes tens to start.
"""

import math
from typing import NamedTuple

import numpy as np

from tryouts.constraints.rows import Matrix
from tryouts.search.instance import Instance
from tryouts.search.lagrangian import Dual
from tryouts.search.tolerances import ROUNDING
from tryouts.support.arrays import Floats, Ints, Mask
from tryouts.support.compiled import short_kernel

_CANCELLATION = 1e-14
"""The rounding error of a bound, as a share of the sizes of its terms."""
_BEST, _CHEAPEST, _ALL = range(3)
_GAPS = (2e-3, 1e-2, 5e-2, math.inf)
"""The shares below the bound at which successive tries aim."""
_MOST_TEAMS, _MOST_CELLS = 100_000, 20_000_000
_ENTRY = 3
"""The work of updating one row for one variable."""


class _Columns(NamedTuple):
    """The variables in the order of decision."""

    offsets: Ints
    row: Ints
    coefficient: Ints
    gains: Floats
    reduced_costs: Floats
    is_twin: Mask
    """It can stand in for the one before it."""


class _Rows(NamedTuple):
    """The last is the budget's."""

    low: Ints
    high: Ints
    least: Ints
    most: Ints
    """The range of the activity, given what is decided."""
    multipliers: Floats


class _Goal(NamedTuple):
    cutoff: float
    mode: int
    work: float
    tolerance: float = 0.0
    """The share by which a better team must beat the last."""
    base: float = 0.0
    """The worth of those who are fixed in the team."""
    root_bound: float = 0.0


class _Core(NamedTuple):
    """The variables that a team above some cutoff leaves in doubt."""

    chosen: Ints
    free: Ints
    columns: _Columns
    rows: _Rows
    goal: _Goal

    def search(self, most: int) -> tuple[list[Ints], bool]:
        """The teams found, and whether all were tried."""
        rows, teams = self.rows, np.zeros((most, len(self.free)), bool)
        if (rows.least > rows.high).any() or (rows.most < rows.low).any():
            return [], True
        found, finished = _search(self.columns, rows, self.goal, teams)
        return [np.sort(np.append(self.chosen, self.free[x])) for x in teams[:found]], finished


def enumerate_core(instance: Instance, dual: Dual, *, tolerance: float, work: float) -> None:
    """Improve the incumbent and, if the work suffices, close the gap to within `tolerance`.

    A poor incumbent prunes little, so the first tries aim higher: at a small part of the gap.
    """
    if not instance.constraints.with_budget.fits_64_bits:
        return
    if instance.target is not None:
        _cheapest(instance, dual, instance.target, work)
        return
    for gap in _GAPS:
        if instance.is_closed(tolerance):
            return
        cutoff = max(instance.cutoff(tolerance), dual.bound - gap * abs(dual.bound or 1))
        teams, finished = _core(instance, dual, _Goal(cutoff, _BEST, work, tolerance)).search(
            most=1
        )
        if not _considered(instance, teams) or not finished:
            return
        instance.bound_the_rest(max(cutoff, instance.cutoff(tolerance)))


def _cheapest(instance: Instance, dual: Dual, target: float, work: float) -> None:
    least, cutoff = dual.least_share(target), math.nextafter(target, -math.inf)
    for gap in _GAPS:
        share = min(least * (1 + gap), 1.0) if least else 1.0
        teams, finished = _core(instance, dual, _Goal(cutoff, _CHEAPEST, work), share).search(
            most=1
        )
        if not _considered(instance, teams) or not finished:
            return
        if teams:
            if instance.value >= target:
                instance.least_share = instance.constraints.budget.share(instance.incumbent)
            return
        instance.least_share = share
        if share == 1:
            instance.bound_the_rest(cutoff)
            return


def _considered(instance: Instance, teams: list[Ints]) -> bool:
    """Whether all are allowed. One may be over a budget that was rounded."""
    for team in teams:
        instance.consider(team)
    return all(map(instance.constraints.allows, teams))


def teams_above(instance: Instance, dual: Dual, cutoff: float, *, work: float) -> list[Ints] | None:
    """All that are worth more, and perhaps some that are just over budget; None if too many."""
    if not instance.constraints.with_budget.fits_64_bits:
        return None
    core = _core(instance, dual, _Goal(cutoff, _ALL, work))
    core.columns.is_twin[:] = False
    teams, finished = core.search(
        most=min(_MOST_TEAMS, _MOST_CELLS // (len(core.free) + len(core.chosen) + 1))
    )
    return teams if finished else None


def _core(instance: Instance, dual: Dual, goal: _Goal, share: float = 1.0) -> _Core:
    """For teams within this share of the budget."""
    assert instance.relaxation is not None
    constraints, gains = instance.constraints, instance.relaxation.additive
    matrix = constraints.with_budget
    y = np.zeros(len(matrix))
    given = np.concatenate([np.empty(0), *dual.multipliers.rows])
    y[: len(given)], y[-1] = given, dual.multipliers.budget
    y /= matrix.scale
    entries = matrix.entries(np.arange(len(gains)))
    reduced = gains - np.bincount(entries.owner, y[entries.row] * entries.coefficient, len(gains))

    bound = dual.bound - dual.multipliers.budget * max(1 - share - ROUNDING, 0)
    fits = constraints.budget.affordable
    is_free = fits & (np.abs(dual.reduced_costs) <= bound - goal.cutoff)
    is_free[constraints.locked] = False
    is_chosen = fits & ~is_free & (dual.reduced_costs > 0)
    is_chosen[constraints.locked] = True
    chosen, free = np.flatnonzero(is_chosen), np.flatnonzero(is_free)
    free = free[np.lexsort((gains[free], -np.abs(reduced[free])))]

    rows = _rows(matrix, chosen, free, y)
    if share < 1:
        rows.high[-1] = min(math.ceil(share * rows.high[-1]), rows.high[-1])
    activity = np.where(y > 0, np.minimum(rows.high, rows.most), np.maximum(rows.low, rows.least))
    terms = np.concatenate([reduced[chosen], reduced[free].clip(0), y * activity])
    root_bound = float(terms.sum() + _CANCELLATION * np.abs(terms).sum())
    goal = goal._replace(
        work=float(goal.work), base=float(gains[chosen].sum()), root_bound=root_bound
    )
    return _Core(chosen, free, _columns(matrix, free, gains, reduced), rows, goal)


def _columns(matrix: Matrix, free: Ints, gains: Floats, reduced: Floats) -> _Columns:
    owner, row, coefficient = matrix.entries(free)
    counts = np.bincount(owner, minlength=len(free))
    is_twin = np.zeros(len(free), bool)
    is_twin[1:] = (np.diff(gains[free]) == 0) & (np.diff(counts) == 0)
    before = np.maximum(np.arange(len(row)) - counts[owner], 0)
    is_twin[owner[(row != row[before]) | (coefficient != coefficient[before])]] = False
    offsets = np.append(0, np.cumsum(counts))
    return _Columns(offsets, row, coefficient, gains[free], reduced[free], is_twin)


def _rows(matrix: Matrix, chosen: Ints, free: Ints, y: Floats) -> _Rows:
    activity, (_, row, coefficient) = matrix.activity(chosen), matrix.entries(free)
    return _Rows(
        low=matrix.low.copy(),
        high=matrix.high.copy(),
        least=activity + matrix.row_sums(row, np.minimum(coefficient, 0)),
        most=activity + matrix.row_sums(row, np.maximum(coefficient, 0)),
        multipliers=y,
    )


@short_kernel
def _search(columns: _Columns, rows: _Rows, goal: _Goal, teams: Mask) -> tuple[int, bool]:
    """Write teams into the rows of `teams`. Return how many, and whether all were tried."""
    offsets, row, coefficient, gains, reduced_costs, is_twin = columns
    low, high, least, most, multipliers = rows
    cutoff, mode, work, tolerance, base, root_bound = goal
    size, found, depth = len(gains), 0, 0
    x, bounds = np.zeros(size, np.bool_), np.zeros(size + 1)
    tried = np.zeros(size + 1, np.int64)  # 1 after the preferred value, and 2 after the other.
    bounds[0] = root_bound
    while depth >= 0 and work > 0:
        if depth == size:
            value = base
            for j in range(size):
                value += gains[j] * x[j]
            work -= size
            if value > cutoff:
                found = found + 1 if mode == _ALL else 1
                if found > len(teams):
                    return len(teams), False
                for j in range(size):
                    teams[found - 1, j] = x[j]
                if mode == _CHEAPEST:
                    high[-1] = least[-1] - 1
                elif mode == _BEST:
                    cutoff = value + tolerance * abs(value)
            depth -= 1
            continue
        start, stop = offsets[depth], offsets[depth + 1]
        work -= _ENTRY * (2 + stop - start)
        if tried[depth]:  # Undo the last decision.
            for at in range(start, stop):
                if (coefficient[at] > 0) == x[depth]:
                    least[row[at]] -= abs(coefficient[at])
                else:
                    most[row[at]] += abs(coefficient[at])
        # Of twins, only the last few go against their preference.
        if tried[depth] == 0 and is_twin[depth] and tried[depth - 1] == 2:
            tried[depth] = 1
        bound = bounds[depth] - tried[depth] * abs(reduced_costs[depth])
        if tried[depth] == 2 or bound <= cutoff or least[-1] > high[-1]:
            tried[depth] = 0
            depth -= 1
            continue
        x[depth] = (reduced_costs[depth] > 0) == (tried[depth] == 0)
        tried[depth] += 1
        is_possible = True
        for at in range(start, stop):
            r, step = row[at], abs(coefficient[at])
            if (coefficient[at] > 0) == x[depth]:
                least[r] += step
                is_possible &= least[r] <= high[r]
                bound += min(multipliers[r], 0.0) * min(step, max(least[r] - low[r], 0))
            else:
                most[r] -= step
                is_possible &= most[r] >= low[r]
                bound -= max(multipliers[r], 0.0) * min(step, max(high[r] - most[r], 0))
        if is_possible and bound > cutoff:
            depth += 1
            bounds[depth] = bound
    return found, depth < 0
