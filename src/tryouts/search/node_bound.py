"""The bound at one node of the search tree: some candidates are chosen, some free, the rest out.

Take a plane `worth <= constant + gains . x` over the free candidates, and any multiplier `m >= 0`
on the room that the chosen leave. Every team under the node has `costs . x <= room`, so

    worth <= constant + m * room + sum over free j of max(gains[j] - m * costs[j], 0).

That holds for any plane and any `m`, so stopping early loosens a bound and never breaks it.
Rules other than the budget are left out, which can only raise it.
"""

from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes, Placed
from tryouts.search.instance import Instance
from tryouts.search.knapsack import fractional_knapsack
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import SUMMATION, Floats, Ints
from tryouts.support.compiled import inner_kernel, kernel
from tryouts.worth import curves
from tryouts.worth.concave_sum import ConcaveSum, Tangents, add_slopes, find_tangent_points
from tryouts.worth.curves import height, slope

_MOST_CELLS = 4_000_000  # The kernel holds four dense matrices of this size: 128 MB.
_ROOM_MARGIN = 1 + 1e-14  # A team that fits in exact money must still fit in rounded fractions.
_LEAST_COST = 1e-30  # Added to costs in comparing ratios, so that free candidates have one.

# These trade the time at each node against the number of nodes. None bears on validity.
_FEWEST_STEPS, _MOST_STEPS = 4, 12
_WARM_START = 5  # Steps are 2 / (k + 5), not the usual 2 / (k + 2), which forgets the parent's x.
_HOPELESS = 0.3  # Stop at a duality gap below this fraction of x's own lead over the cutoff.


class NodeBound(NamedTuple):
    bound: float
    reduced_costs: Floats
    """Taking a free candidate against this sign, or leaving it, lowers the bound by as much."""
    x: Floats
    """A fractional choice among the free candidates."""
    rounded_worth: float
    """The relaxation's value of the chosen with all whose reduced cost is positive, or infinity."""


class _Model(NamedTuple):
    """A `ConcaveSum` in dense arrays, with the costs as fractions of the budget."""

    cells: Floats
    alone: Floats
    """The curve at each cell."""
    additive: Floats
    costs: Floats
    weights: Floats
    kind: int
    shape: float


class _Node(NamedTuple):
    """`chosen` and `free` are rows of the `_Model`."""

    chosen: Ints
    free: Ints
    room: float
    cutoff: float


class _Scratch(NamedTuple):
    """Room for the free candidates' cells and for the residual curve at each."""

    values: Floats
    rises: Floats
    cells: Placed
    alone: Floats
    """These two are read-only views of those. A kernel that takes both kinds compiles twice."""

    @classmethod
    def like(cls, cells: Floats) -> "_Scratch":
        values, rises = np.empty(cells.shape), np.empty(cells.shape)
        views = Outcomes.from_matrix(values).placed, Outcomes.from_matrix(rises).values
        return cls(values, rises, *views)


class _Residual(NamedTuple):
    """What the free candidates can add to the chosen.

    It is a concave sum again, in which column q has the curve `curve(totals[q] + s) - heights[q]`.
    """

    worth: float
    """Of the chosen alone, as are `totals` and `heights`."""
    totals: Floats
    heights: Floats


class NodeBounder:
    """Bounds nodes by Frank-Wolfe where a kernel can, and by submodularity where that holds.

    `variables` are all that may be chosen or free. `is_tight` says that the kernel's model is
    the one that the search runs on, so that `rounded_worth` shows which teams to evaluate.
    """

    def __init__(self, instance: Instance, variables: Ints, effort: Effort) -> None:
        self._worth, self.budget = instance.worth, instance.constraints.budget
        self._effort = effort
        self._row_of = np.zeros(len(instance.constraints), np.int64)
        self._row_of[variables] = np.arange(len(variables))
        relaxation, worth = instance.relaxation, instance.worth
        self._model = _dense_model(instance, variables)
        self._scratch = _Scratch.like(
            np.empty((0, 1)) if self._model is None else self._model.cells
        )
        self._error = 0.0 if relaxation is None else relaxation.error
        self.is_tight = self._model is not None and instance.surrogate is relaxation
        self._uses_gains = worth.submodular and worth.exact_gains and not self.is_tight

    def __call__(self, chosen: Ints, free: Ints, x: Floats, cutoff: float) -> NodeBound:
        """Start from the parent's `x` over `free`, and stop once the bound is down to `cutoff`."""
        room = self.budget.fraction_left(chosen) * _ROOM_MARGIN
        self._effort.spend(4 * CALL)
        if self._model is None:
            best = NodeBound(np.inf, np.zeros(len(free)), x, np.inf)
        else:
            node = _Node(self._row_of[chosen], self._row_of[free], room, cutoff / (1 + self._error))
            best = self._by_frank_wolfe(self._model, node, x)
        if self._uses_gains and best.bound > cutoff:
            best = min(best, self._by_gains(chosen, free, room), key=lambda one: one.bound)
        return best

    def _by_frank_wolfe(self, model: _Model, node: _Node, start: Floats) -> NodeBound:
        x, reduced_costs = start.copy(), np.zeros(len(start))
        bound, rounded_worth, steps = _frank_wolfe(model, node, self._scratch, x, reduced_costs)
        # A pass over the cells for each step and two to set up, with overheads by row and column.
        self._effort.spend((steps + 2) * ((len(x) + 60) * (len(model.weights) + 10)) * 0.6)
        return NodeBound(bound + self._error * abs(bound), reduced_costs, x, rounded_worth)

    def _by_gains(self, chosen: Ints, free: Ints, room: float) -> NodeBound:
        """Submodularity gives a plane: `u(S + T) <= u(S) + sum over j in T of gain(j | S)`."""
        worth, costs = self._worth, self.budget.fractions[free]
        self._effort.spend((len(free) + 4 * len(chosen)) * worth.effort + 12 * CALL)
        state = worth.state(chosen)
        gains = worth.gains(state, free)
        x, multiplier = fractional_knapsack(gains, costs, room)
        reduced_costs = gains - multiplier * costs
        bound = worth.total(state) + multiplier * room + float(np.maximum(reduced_costs, 0).sum())
        return NodeBound(bound + SUMMATION * abs(bound), reduced_costs, x, np.inf)


def _dense_model(instance: Instance, variables: Ints) -> _Model | None:
    """None unless the relaxation is a concave sum with a compiled curve, and small enough."""
    relaxation = instance.relaxation
    if not isinstance(relaxation, ConcaveSum) or relaxation.curve.function is not None:
        return None
    width = len(relaxation.weights)
    if len(variables) * width >= _MOST_CELLS:
        return None
    part = relaxation.take(variables)
    # Copies are all writable, so that Numba compiles for one type of model.
    return _Model(
        cells=np.array(part.rows.dense(width)),
        alone=np.array(part.alone.dense(width)),
        additive=part.additive,
        costs=instance.constraints.budget.fractions[variables],
        weights=np.array(part.weights),
        kind=part.curve.kind,
        shape=part.curve.shape,
    )


@kernel
def _frank_wolfe(
    model: _Model, node: _Node, scratch: _Scratch, x: Floats, reduced_costs: Floats
) -> tuple[float, float, int]:
    """Move `x` toward the best fractional team, and keep the lowest bound met on the way.

    Each step takes the plane that is lowest at `x`, finds the `vertex` that is best on it, and
    moves part of the way there. The plane's height at `x` is about the least that any bound can
    be, so once that is well above the cutoff, it is quicker to branch than to go on.

    It returns that bound, the worth of the rounded team, and the number of steps.
    """
    residual = _residual(model, node, scratch)
    _, _, additive, all_costs, weights, _, _ = model
    _, free, room, cutoff = node
    size, width = len(free), len(weights)
    tangents = Tangents(np.zeros(width), np.zeros(width), np.zeros(width))
    gains, costs, vertex = np.zeros(size), np.zeros(size), np.zeros(size)
    order = np.zeros(size, np.int64)
    for j in range(size):
        costs[j], order[j] = all_costs[free[j]], j
    best = np.inf
    for step in range(_MOST_STEPS):
        find_tangent_points(scratch.cells, x, tangents.points)
        constant = _place_tangents(model, residual, tangents)
        for j in range(size):
            gains[j] = additive[free[j]]
        add_slopes(scratch.cells, scratch.alone, tangents, weights, gains)

        multiplier = _fill_knapsack(gains, costs, room, order, vertex)
        bound, at_x = constant + multiplier * room, constant
        for j in range(size):
            bound += max(gains[j] - multiplier * costs[j], 0.0)
            at_x += gains[j] * x[j]
        if bound < best:
            best = bound
            for j in range(size):
                reduced_costs[j] = gains[j] - multiplier * costs[j]

        is_linear = width == 0  # Then there is only one plane, and its vertex is the best.
        step_size = 1.0 if is_linear else 2 / (step + _WARM_START)
        for j in range(size):
            x[j] += step_size * (vertex[j] - x[j])
        hopeless = step + 1 >= _FEWEST_STEPS and bound - at_x < _HOPELESS * (at_x - cutoff)
        if best <= cutoff or is_linear or hopeless:
            break
    return best, _rounded_worth(model, node, residual, reduced_costs), step + 1


@inner_kernel
def _residual(model: _Model, node: _Node, scratch: _Scratch) -> _Residual:
    cells, alone, additive, _, weights, kind, shape = model
    free, size, width = node.free, len(node.free), len(weights)
    worth, totals, heights = 0.0, np.zeros(width), np.zeros(width)
    for i in node.chosen:
        worth += additive[i]
        for q in range(width):
            totals[q] += cells[i, q]
    for q in range(width):
        heights[q] = height(kind, shape, totals[q])
        worth += weights[q] * heights[q]

    for j in range(size):
        row, rise = scratch.values[j], scratch.rises[j]
        for q in range(width):
            row[q] = cells[free[j], q]
            rise[q] = (1 - heights[q]) * alone[free[j], q]  # Right for `1 - exp(-s)`, with no exp.
        if kind != curves.COVER:
            for q in range(width):
                rise[q] = height(kind, shape, totals[q] + row[q]) - heights[q]
    return _Residual(worth, totals, heights)


@inner_kernel
def _place_tangents(model: _Model, residual: _Residual, tangents: Tangents) -> float:
    """Set the tangents at their points, and return their plane's constant."""
    _, _, _, _, weights, kind, shape = model
    constant, totals, heights = residual
    points, intercepts, slopes = tangents
    for q in range(len(points)):
        total = totals[q] + points[q]
        slopes[q] = slope(kind, shape, total)
        rise = height(kind, shape, total) - heights[q]
        intercepts[q] = rise - slopes[q] * points[q]
        constant += weights[q] * intercepts[q]
    return constant


@inner_kernel
def _fill_knapsack(gains: Floats, costs: Floats, room: float, order: Ints, vertex: Floats) -> float:
    """The fractional knapsack: set `vertex`, and return the gain for cost where room runs out.

    `order` is kept between steps. It hardly changes, so insertion sort is the quickest.
    """
    for at in range(1, len(order)):
        j, to = order[at], at
        while to:
            ahead = order[to - 1]
            if gains[j] * (costs[ahead] + _LEAST_COST) <= gains[ahead] * (costs[j] + _LEAST_COST):
                break
            order[to] = ahead
            to -= 1
        order[to] = j
    multiplier = 0.0
    for j in order:
        vertex[j] = 0.0
        if gains[j] > 0 and multiplier == 0:
            if costs[j] <= room:
                vertex[j] = 1.0
                room -= costs[j]
            else:
                vertex[j], multiplier = room / costs[j], gains[j] / costs[j]
    return multiplier


@inner_kernel
def _rounded_worth(model: _Model, node: _Node, residual: _Residual, reduced_costs: Floats) -> float:
    """Add those with a positive reduced cost to the chosen. This overwrites `residual.totals`."""
    cells, _, additive, _, weights, kind, shape = model
    worth, totals, heights = residual
    for j, i in enumerate(node.free):
        if reduced_costs[j] > 0:
            worth += additive[i]
            for q in range(len(totals)):
                totals[q] += cells[i, q]
    for q in range(len(totals)):
        rise = height(kind, shape, totals[q]) - heights[q]
        worth += weights[q] * rise
    return worth
