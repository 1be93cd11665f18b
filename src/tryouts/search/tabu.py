"""Tabu search for facility location, which oscillates about the limits of the budget and the rows.

From an allowed team it adds whoever gains most for the cost. While a row is violated, it flips
only what lessens that: over the budget, it drops whoever loses least for the cost. A flip may not
be undone for a short random time, its tenure.

That never tries a newcomer who gains little, but would relieve a member of nearly all its work,
which is the usual way forward in a p-median problem. So it takes turns with simulated annealing,
whose move is to add a random outsider and then repair the rows in the same way.

With `last_q` the value in a scenario's last place and `reserve_q` the next best in the team,

    an outsider's gain = sum over q of w_q * max(b_iq - last_q, 0)
    a member's loss    = sum over q of w_q * max(b_iq - reserve_q, 0).

Both sums are kept for everyone. A flip moves few of these thresholds, and a move alters only the
terms of the cells above it, which come first in a column that is sorted.
"""

import itertools
from typing import NamedTuple

import numpy as np

from tryouts.constraints.system import Constraints
from tryouts.data.outcomes import Outcomes, Placed, offsets_of
from tryouts.search.instance import Instance
from tryouts.search.tolerances import LEAST_COST, ROUNDING, TIE
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import Array, Floats, Ints, Mask
from tryouts.support.compiled import short_kernel
from tryouts.worth.facility_location import FacilityLocation

SORTING = 60
"""The work of putting one cell into its sorted column."""
_VISIT = 2
"""The work of looking at one cell, candidate or row during a flip."""
_SLICE_FLIPS, _SLICE_WORK = 512, 2e7
"""A slice ends at either, so that a stop, Ctrl-C, a target or a closed gap is soon noticed."""
_FEWEST_SLICES = 8
"""In a turn. The temperature falls between them."""
_STAY_IN, _STAY_OUT = 6, 12
"""The longest tenures, in flips. Members are fewer than outsiders, so they are freed sooner."""
_HEAT = 0.05
"""The first temperature, as a share of the median member's loss. It falls evenly to 0."""
_LONGEST_MOVE = 8
"""In flips. A newcomer who needs more repairs than this is seldom worth them."""
_CELL_WORK, _PAIR_WORK = 100, 2000
"""A turn's work for each cell, and for each pair of a member and a candidate: enough to try every
swap about once in a small team, where flips are dear, and many times in a large one."""
_NEVER = np.iinfo(np.int64).max
_VALUE, _RECORD, _CLOCK = range(3)


class _Lines(NamedTuple):
    """A sparse matrix, in which line `k` is the entries from `offsets[k]` to `offsets[k + 1]`."""

    offsets: Ints
    positions: Array
    values: Array


class _Cells(NamedTuple):
    by_candidate: Placed
    by_scenario: _Lines
    """Only the positive cells, the largest first."""
    weights: Floats
    places: int


class _Rows(NamedTuple):
    """The constraints in integers, with the budget last."""

    by_variable: _Lines
    by_row: _Lines
    low: Ints
    high: Ints


class _Walk(NamedTuple):
    """Where the search stands. The kernels alter it in place."""

    chosen: Mask
    last: Floats
    reserve: Floats
    gains: Floats
    losses: Floats
    activity: Ints
    free_from: Ints
    """The time on the clock from which each variable may be flipped."""
    best: Mask
    """The best allowed team so far."""
    tally: Floats
    """The team's value, the best team's, and a clock that counts the steps."""


class TabuSearch:
    """Searches the teams within `variables`, which ascend and hold the incumbent."""

    def __init__(self, instance: Instance, worth: FacilityLocation, variables: Ints) -> None:
        self.instance, self.variables = instance, variables
        self.worth = worth if len(variables) == len(worth.rows) else worth.take(variables)
        self.constraints = instance.constraints.take(variables)
        by_scenario = _sorted_columns(self.worth.rows, len(worth.weights))
        self.cells = _Cells(self.worth.rows.placed, by_scenario, worth.weights, self.worth.places)
        self.rows = _rows(self.constraints)

    @staticmethod
    def takes(constraints: Constraints) -> bool:
        """The kernels hold a row's activity in 64 bits."""
        return constraints.with_budget.fits_64_bits

    def run(self, effort: Effort, *, seed: int) -> None:
        """Tabu search and annealing take a turn each, from the incumbent."""
        instance, rng = self.instance, np.random.default_rng(seed)
        guides = [1 / (self.constraints.budget.fractions + LEAST_COST)]
        if self.constraints.are_pressing:  # Where a row binds, cost may be no guide.
            guides.append(np.ones(len(self.variables)))
        turns = list(itertools.product(guides, (False, True)))
        pairs = len(self.variables) * (len(instance.incumbent) + 1)
        ample = _CELL_WORK * len(self.cells.by_scenario.values) + _PAIR_WORK * pairs
        work = min(ample, (effort.work - effort.spent) / len(turns))
        for rates, anneals in turns:
            own = Effort(work, effort.stop)
            self._take_a_turn(rates, rng, own, anneals=anneals)
            effort.spend(own.spent)

    def _take_a_turn(
        self, rates: Floats, rng: np.random.Generator, effort: Effort, *, anneals: bool
    ) -> None:
        instance, cells, rows = self.instance, self.cells, self.rows
        team = self.variables.searchsorted(instance.incumbent)
        walk = self.walk_from(team)
        heat = _HEAT * float(np.median(walk.losses[team])) if len(team) else 0.0
        most = min(_SLICE_WORK, effort.work / _FEWEST_SLICES) / _VISIT
        while effort and not instance.is_closed(ROUNDING):
            record, draws = walk.tally[_RECORD], rng.random((_SLICE_FLIPS, 3))
            if anneals:
                temperature = heat * (1 - effort.spent / effort.work)
                visits = _anneal(cells, rows, walk, rates, draws, most, temperature)
            else:
                visits = _oscillate(cells, rows, walk, rates, draws, most)
            effort.spend(visits * _VISIT + CALL)
            if walk.tally[_RECORD] > record:
                instance.consider(self.variables[walk.best])

    def walk_from(self, team: Ints) -> _Walk:
        worth, everyone = self.worth, np.arange(len(self.variables))
        leaders = worth.leaders(team, worth.places + 1)
        free_from = np.zeros(len(everyone), np.int64)
        free_from[self.constraints.locked] = _NEVER
        free_from[~self.constraints.budget.affordable] = _NEVER
        chosen, value = np.isin(everyone, team), worth.total(leaders[:-1])
        return _Walk(
            chosen=chosen,
            last=leaders[-2],
            reserve=leaders[-1],
            gains=worth.gains(leaders[:-1], everyone),
            losses=worth.gains(leaders, everyone),
            activity=self.constraints.with_budget.activity(team),
            free_from=free_from,
            best=chosen.copy(),
            tally=np.array([value, value, 0.0]),
        )


def _sorted_columns(cells: Outcomes, width: int) -> _Lines:
    kept = np.flatnonzero(cells.values > 0)
    # Equal cells may come in any order: each candidate's sums are altered scenario by scenario.
    kept = kept[np.argsort(-cells.values[kept])]
    columns = cells.column_index[kept].astype(np.min_scalar_type(width))
    kept = kept[np.argsort(columns, kind="stable")]
    owners = cells.spread(np.arange(len(cells), dtype=np.int32))
    offsets = offsets_of(np.bincount(columns, minlength=width))
    return _Lines(offsets, owners[kept], cells.values[kept])


def _rows(constraints: Constraints) -> _Rows:
    matrix = constraints.with_budget
    owner, row, coefficient = matrix.entries(np.arange(len(constraints)))
    order = np.argsort(row, kind="stable")
    offsets = offsets_of(np.bincount(row, minlength=len(matrix)))
    return _Rows(
        _Lines(matrix.offsets, matrix.row, matrix.coefficient),
        _Lines(offsets, owner[order], coefficient[order]),
        matrix.low,
        matrix.high,
    )


@short_kernel
def _oscillate(
    cells: _Cells, rows: _Rows, walk: _Walk, rates: Floats, draws: Floats, most: float
) -> int:
    """Flip once for each row of `draws`, or until the `most` visits are made. Return the visits."""
    chosen, activity, free_from, tally = walk.chosen, walk.activity, walk.free_from, walk.tally
    visits, row = 0, _violated(rows, activity, draws[-1, 2])
    for step in range(len(draws)):
        if row < 0:
            i = _best_newcomer(walk, rates, draws[step, 0])
            visits += len(chosen)
        else:
            i = _best_repair(rows, walk, rates, row, draws[step, 0])
            visits += rows.by_row.offsets[row + 1] - rows.by_row.offsets[row]
        tally[_CLOCK] += 1
        if i >= 0:
            visits += _flip(cells, rows, walk, i)
            tenure = 1 + draws[step, 1] * (_STAY_IN if chosen[i] else _STAY_OUT)
            free_from[i] = int(tally[_CLOCK] + tenure)
        row = _violated(rows, activity, draws[step, 2])
        visits += len(activity)
        if row < 0:
            _keep_if_best(walk)
        if visits > most:
            break
    return visits


@short_kernel
def _anneal(
    cells: _Cells,
    rows: _Rows,
    walk: _Walk,
    rates: Floats,
    draws: Floats,
    most: float,
    temperature: float,
) -> int:
    """As `_oscillate`, with a move for each row of `draws`. By Metropolis's rule, one that loses
    `d` stands with the chance `exp(-d / temperature)`."""
    chosen, activity, free_from, tally = walk.chosen, walk.activity, walk.free_from, walk.tally
    visits, trail = 0, np.empty(_LONGEST_MOVE, np.int64)
    for step in range(len(draws)):
        tally[_CLOCK] += 1
        i = int(draws[step, 0] * len(chosen))
        if chosen[i] or free_from[i] > tally[_CLOCK]:
            continue
        length, before, row = 0, tally[_VALUE], -1
        while i >= 0 and length < _LONGEST_MOVE:
            visits += _flip(cells, rows, walk, i) + len(activity)
            trail[length], free_from[i] = i, int(tally[_CLOCK]) + 1
            length += 1
            row = _violated(rows, activity, draws[step, 2])
            if row < 0:
                break
            i = _best_repair(rows, walk, rates, row, draws[step, 2])
            visits += rows.by_row.offsets[row + 1] - rows.by_row.offsets[row]
        if row < 0 and tally[_VALUE] >= before + temperature * np.log(1 - draws[step, 1]):
            _keep_if_best(walk)
        else:
            for at in range(length):
                visits += _flip(cells, rows, walk, trail[at])
        if visits > most:
            break
    return visits


@short_kernel
def _keep_if_best(walk: _Walk) -> None:
    chosen, best, tally = walk.chosen, walk.best, walk.tally
    if tally[_VALUE] > tally[_RECORD] * (1 + TIE):
        tally[_RECORD] = tally[_VALUE]
        for i in range(len(chosen)):
            best[i] = chosen[i]


@short_kernel
def _violated(rows: _Rows, activity: Ints, draw: float) -> int:
    """The first violated row from a random one on; -1 if there is none."""
    _, _, low, high = rows
    row = int(draw * len(low))
    for _ in range(len(low)):
        if not low[row] <= activity[row] <= high[row]:
            return row
        row = row + 1 if row + 1 < len(low) else 0
    return -1


@short_kernel
def _best_newcomer(walk: _Walk, rates: Floats, draw: float) -> int:
    """The free outsider with the most gain for cost, or -1. A random start breaks ties."""
    chosen, gains, free_from, now = walk.chosen, walk.gains, walk.free_from, walk.tally[_CLOCK]
    best, most, i = -1, -np.inf, int(draw * len(chosen))
    for _ in range(len(chosen)):
        if gains[i] * rates[i] > most and not chosen[i] and free_from[i] <= now:
            best, most = i, gains[i] * rates[i]
        i = i + 1 if i + 1 < len(chosen) else 0
    return best


@short_kernel
def _best_repair(rows: _Rows, walk: _Walk, rates: Floats, row: int, draw: float) -> int:
    """The free variable whose flip best lessens this row's violation, or -1.

    That is the newcomer with the most gain for cost, or failing one, the member who loses least
    for what leaving does for the row.
    """
    chosen, _, _, gains, losses, activity, free_from, _, tally = walk
    offsets, variables, coefficients = rows.by_row
    too_high, now = activity[row] > rows.high[row], tally[_CLOCK]
    first, end = offsets[row], offsets[row + 1]
    best, most, at = -1, -np.inf, first + int(draw * (end - first))
    for _ in range(end - first):
        i = variables[at]
        if chosen[i] == ((coefficients[at] > 0) == too_high) and free_from[i] <= now:
            key = -losses[i] / abs(coefficients[at]) if chosen[i] else gains[i] * rates[i]
            if key > most:
                best, most = i, key
        at = at + 1 if at + 1 < end else first
    return best


@short_kernel
def _flip(cells: _Cells, rows: _Rows, walk: _Walk, i: int) -> int:
    """Take `i` into the team or out of it, and bring the walk up to date. Return the visits."""
    (values, offsets, columns), (starts, owners, sorted_values), weights, places = cells
    chosen, last, reserve, gains, losses, activity, _, _, tally = walk
    entries, row, coefficient = rows.by_variable
    joins = not chosen[i]
    chosen[i] = joins
    tally[_VALUE] += gains[i] if joins else -losses[i]
    for at in range(entries[i], entries[i + 1]):
        activity[row[at]] += coefficient[at] if joins else -coefficient[at]
    visits = offsets[i + 1] - offsets[i]
    is_full = visits == len(weights)
    for cell in range(offsets[i], offsets[i + 1]):
        q = cell - offsets[i] if is_full else columns[cell]
        if values[cell] <= 0 or values[cell] < reserve[q] or (joins and values[cell] == reserve[q]):
            continue
        new_last, new_reserve, members, at = 0.0, 0.0, 0, starts[q]
        while at < starts[q + 1] and members <= places:
            if chosen[owners[at]]:
                members += 1
                if members == places:
                    new_last = sorted_values[at]
                elif members > places:
                    new_reserve = sorted_values[at]
            at += 1
        visits += at - starts[q]
        for sums, old, new in ((gains, last[q], new_last), (losses, reserve[q], new_reserve)):
            # Above `lower`, max(b - lower, 0) - max(b - higher, 0) = min(b, higher) - lower.
            lower, higher, at = min(old, new), max(old, new), starts[q]
            weight = weights[q] if new < old else -weights[q]
            while lower < higher and at < starts[q + 1] and sorted_values[at] > lower:
                sums[owners[at]] += weight * (min(sorted_values[at], higher) - lower)
                at += 1
            visits += at - starts[q]
        last[q], reserve[q] = new_last, new_reserve
    return visits
