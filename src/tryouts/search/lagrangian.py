"""The Lagrangian bound: the lowest plane over the relaxation that Frank-Wolfe can find.

Any tangent points give a plane `u(S) <= constant + slopes . x`, and any multipliers turn that into

    u(S) <= constant + offset + sum over i of max(reduced cost of i, 0)

for every allowed team (see `constraints.multipliers`). Neither has to be optimal, so the bound
does not rest on a solver's tolerance, and it can price candidates that the search has never seen.
"""

import contextlib
from dataclasses import dataclass

import numpy as np

from tryouts.constraints.highs import SolverError
from tryouts.constraints.multipliers import Multipliers
from tryouts.constraints.programme import Programme
from tryouts.constraints.system import Constraints
from tryouts.search.base import is_sound
from tryouts.search.instance import Instance
from tryouts.search.knapsack import fractional_knapsack
from tryouts.search.tolerances import ROUNDING
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import Floats, Ints
from tryouts.worth.base import Relaxation

_MOST_STEPS = 200
_HEAD_START = 6
"""The step is `2 / (k + 6)`, not the usual `2 / (k + 2)`, which would discard the incumbent."""
_SETTLED = 1e-3
"""Stop once the Frank-Wolfe gap, all that more steps could gain, is this share of the whole gap."""
_BACK_OFF = 0.9
"""The factor on Polyak's step after one that did not help."""
_CANCELLATION = 1e-13
"""The rounding error of the bound, as a share of the sizes of the terms that cancel in it."""
_LARGEST_SLOPE = 1e3
"""HiGHS gets slopes of this size, against which its absolute tolerance of 1e-7 is negligible."""


@dataclass(frozen=True)
class Dual:
    """One plane with its multipliers, and the bound that they give."""

    bound: float
    tangent_points: Floats
    multipliers: Multipliers
    reduced_costs: Floats
    x: Floats
    """A fractional team near the best one."""

    def least_share(self, target: float, surplus: float = 0.0) -> float:
        """The bound falls by the budget's multiplier times the share that is not spent, so a team
        that reaches the target spends at least this. `surplus` is added to the bound."""
        if not self.multipliers.budget:
            return 0.0
        return max(1 - (self.bound + surplus - target) / self.multipliers.budget - ROUNDING, 0)

    def unfixed(self, instance: Instance) -> Ints:
        """Reduced-cost fixing: a team with `i` is worth at most `bound + reduced cost of i`, so
        only these variables can be in a team worth finding, or are in the incumbent."""
        keep = self.bound + self.reduced_costs > instance.cutoff(0)
        keep[instance.incumbent] = True
        return np.flatnonzero(keep)


class _LinearOracle:
    """The fractional team that is best on a plane, and the multipliers that prove it."""

    def __init__(self, constraints: Constraints, share: float) -> None:
        self.constraints, self.share = constraints, share
        self.programme: Programme | None = None
        """Made once a row binds. Until then the knapsack gives the same answer, far sooner."""

    def __call__(self, slopes: Floats) -> tuple[Floats, Multipliers]:
        if self.programme is None:
            vertex, multipliers = self._knapsack(slopes)
            if self.constraints.holds_for(vertex):
                return vertex, multipliers
            self.programme = Programme(self.constraints)
            self.programme.limit_budget(self.share)
        unit = float(np.abs(slopes).max()) / _LARGEST_SLOPE or 1.0
        self.programme.maximise(slopes / unit)
        solved = None
        with contextlib.suppress(SolverError):  # The knapsack's multipliers are valid too.
            solved = self.programme.solve()
        return (
            self._knapsack(slopes) if solved is None else (solved, self.programme.multipliers(unit))
        )

    def _knapsack(self, slopes: Floats) -> tuple[Floats, Multipliers]:
        costs, locked = self.constraints.budget.fractions, self.constraints.locked
        gains = slopes.copy()
        gains[locked] = 0
        vertex, multiplier = fractional_knapsack(gains, costs, self.share - costs[locked].sum())
        vertex[locked] = 1
        return vertex, Multipliers(multiplier)


def lagrangian_bound(
    instance: Instance, relaxation: Relaxation, effort: Effort, share: float = 1.0
) -> Dual | None:
    """Start from the incumbent, and tighten the instance's bound. The multipliers are the best for
    this `share` of the budget, and the bound is for all of it."""
    constraints, oracle = instance.constraints, _LinearOracle(instance.constraints, share)
    x = np.zeros(len(constraints))
    x[instance.incumbent] = 1
    points, best, pace = relaxation.tangent_points(x), None, 1.0
    if not instance.is_linear and relaxation.has_plane_at_zero:
        # That plane is each candidate's worth alone, which is nearly all where few overlap.
        best = _dual(instance, relaxation, oracle, np.zeros_like(points), x)[0]
    for step in range(_MOST_STEPS):
        dual, vertex, height = _dual(instance, relaxation, oracle, points, x)
        if not step and best is not None and not relaxation.smooth and best.bound < dual.bound:
            points = best.tangent_points
            dual, vertex, height = _dual(instance, relaxation, oracle, points, x)
        bound = dual.bound
        if best is None or bound <= best.bound:
            best = dual
        else:
            pace *= _BACK_OFF
        calls = 40 if oracle.programme else 8
        effort.spend(len(constraints) * (relaxation.effort + 100) + calls * CALL)
        gap = bound - instance.cutoff(0)
        settled = step and bound - height < _SETTLED * gap
        closed = best.bound <= instance.cutoff(ROUNDING)
        if closed or instance.is_linear or (settled and relaxation.smooth) or not effort:
            break
        x = x + (vertex - x) * 2 / (step + _HEAD_START)
        points = relaxation.next_tangent_points(points, x, vertex, pace * gap)
    if best is None or (instance.has_team and not is_sound(best.bound, instance.value)):
        return None
    instance.bound = min(instance.bound, max(best.bound, instance.value))
    return best


def _dual(
    instance: Instance, relaxation: Relaxation, oracle: _LinearOracle, points: Floats, x: Floats
) -> tuple[Dual, Floats, float]:
    """The dual of the plane at these points, the best vertex on it, and its height at `x`."""
    constraints, budget = instance.constraints, instance.constraints.budget
    constant, slopes = relaxation.plane(points)
    too_dear = ~budget.affordable
    slopes[too_dear] = 0
    vertex, multipliers = oracle(slopes)
    reduced = multipliers.reduced_costs(slopes, budget.fractions, constraints.blocks)
    reduced[too_dear] = np.minimum(reduced[too_dear], 0)
    bound = _bound(constant, reduced, multipliers, constraints)
    bound += relaxation.error * abs(bound)
    return (
        Dual(bound, points, multipliers, reduced, x),
        vertex,
        constant + float((slopes * x).sum()),
    )


def dual_at_the_target(instance: Instance, relaxation: Relaxation) -> Dual | None:
    """For a plain sum: at the least budget at which a fractional team reaches the target."""
    assert instance.target is not None
    fractions, programme = instance.constraints.budget.fractions, Programme(instance.constraints)
    unit = float(np.abs(relaxation.additive).max()) / _LARGEST_SLOPE or 1.0
    programme.add_floor(relaxation.additive / unit, instance.target / unit)
    programme.maximise(-_LARGEST_SLOPE * fractions / (fractions.max() or 1))
    if (x := programme.solve()) is None:
        return None
    return lagrangian_bound(instance, relaxation, Effort(), share=float(fractions @ x))


def variable_terms(reduced_costs: Floats, constraints: Constraints) -> Floats:
    """What each variable adds to the bound. A locked one has no choice."""
    terms = np.maximum(reduced_costs, 0)
    terms[constraints.locked] = reduced_costs[constraints.locked]
    return terms


def _bound(
    constant: float, reduced_costs: Floats, multipliers: Multipliers, constraints: Constraints
) -> float:
    """The formula at the top of this module."""
    terms = variable_terms(reduced_costs, constraints)
    offset = multipliers.offset_terms(constraints.blocks)
    rounding = _CANCELLATION * (np.abs(offset).sum() + multipliers.budget + np.abs(terms).max())
    return float(constant + offset.sum() + terms.sum() + rounding)
