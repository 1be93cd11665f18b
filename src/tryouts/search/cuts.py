"""Proof by cutting planes (outer approximation).

The relaxation is a sum over columns, and its columns are split into groups. HiGHS solves

    maximise    additive . x + sum over groups g of z_g
    subject to  the constraints, and  z_g <= constant + slopes . x  for each cut so far.

Every cut holds for every team, so each solve gives a bound. A cut at a team is exact there, so
adding those that the solution violates ends with the bound at the best team's worth.

Given a target, that objective becomes a row, at or above the target, and the cost is minimised.
"""

import itertools
import math
import warnings

import numpy as np

from tryouts.constraints.highs import SolverError
from tryouts.constraints.programme import SMALLEST, Programme, Triples
from tryouts.errors import TryoutsWarning
from tryouts.search.branching import report_proof
from tryouts.search.instance import Instance
from tryouts.search.tolerances import OPTIMAL, STRICT
from tryouts.search.work import WorkLimits
from tryouts.support.arrays import Floats, Ints
from tryouts.support.progress import Stop, Stopped
from tryouts.worth.base import Relaxation

_SCALE = 1e4
"""The bound is scaled to this, so that the solver's absolute tolerances are relatively tiny."""
_MOST_MAGNIFIED = 1e3
"""Where the user's figure is a small difference of large ones, it is up to so much larger."""
_SOLVER_ERROR = 1e-7
"""The relative gap at which HiGHS stops, which is added to its bound."""
_VIOLATED = 1e-8
"""A whole team gets cuts if they lower its estimate by more than this share."""
_FRACTIONAL_ROUNDS = 30
"""Cuts at fractional solutions are cheap, and spare most of the integer rounds."""
_SMOOTH_GROUPS, _KINKED_GROUPS = 64, 4096
"""A smooth curve needs many cuts for each group, so it gets few groups; a kink needs few."""
_STRICT_ROUNDS = 4
"""The first rounds seek the very best team; later ones only what `optimal` asks."""
_LAST_FEW = 3
"""Of the teams that a solve meets, so many are cut. The earlier ones are too poor to return."""


def outer_approximation(
    instance: Instance,
    relaxation: Relaxation,
    variables: Ints,
    *,
    stop: Stop,
    limits: WorkLimits | None,
) -> None:
    """Search the teams within `variables`: until the gap closes, or else within `limits`."""
    if limits and not limits.cut_rounds:
        return
    try:
        _rounds(_Master(instance, relaxation.take(variables), variables), stop, limits)
    except Stopped:
        pass
    except SolverError as error:  # The team and the bound so far still stand.
        failure = error.note.framed(after=" The bound is from before that.")
        warnings.warn(failure.text, TryoutsWarning, stacklevel=2)


def _rounds(master: "_Master", stop: Stop, limits: WorkLimits | None) -> None:
    instance, variables = master.instance, master.variables
    master.cut(master.incumbent)
    for _ in range(_FRACTIONAL_ROUNDS if master.groups else 0):
        solution = None if stop.is_due else master.programme.solve(stop)
        if solution is None or not master.cut(solution[: len(variables)], solution, OPTIMAL / 10):
            break
    master.programme.make_integer(
        gap=_SOLVER_ERROR / master.magnified, nodes=limits.cut_nodes if limits else None
    )
    if limits and master.groups:
        master.programme.be_brief()
    for done in itertools.count():
        spent = limits and (done == limits.cut_rounds or master.pivots > limits.cut_pivots)
        closed = instance.is_closed(STRICT if done < _STRICT_ROUNDS else OPTIMAL / 2)
        if spent or closed or stop.is_due or not master.solve(stop, watched=limits is None):
            break


class _Master:
    """The programme above. After the candidates' variables comes a `z` for each group."""

    def __init__(self, instance: Instance, relaxation: Relaxation, variables: Ints) -> None:
        self.instance, self.relaxation, self.variables = instance, relaxation, variables
        self.programme = Programme(instance.constraints.take(variables))
        self.seen: set[bytes] = set()
        self.pivots = 0
        size = max(abs(instance.bound), abs(instance.value), instance.magnitude) or 1.0
        self.magnified = min(size / (instance.magnitude or size), _MOST_MAGNIFIED)
        if not instance.origin:
            self.magnified = 1.0
        self.scale = _SCALE * self.magnified / size
        self.ceiling = 2 * _SCALE * self.magnified
        """No group is worth as much as this, so a steeper slope may be cut down to it."""
        width = len(relaxation.weights)
        self.groups = min(width, _SMOOTH_GROUPS if relaxation.smooth else _KINKED_GROUPS)
        self.group = np.arange(width) * self.groups // max(width, 1)
        self.programme.add_variables(self.groups, high=self.ceiling)
        worth = np.append(relaxation.additive * self.scale, np.ones(self.groups))
        if instance.target is None:
            self.programme.maximise(worth)
        else:
            least = instance.target * self.scale - self.ceiling * relaxation.error
            self.programme.add_floor(worth, least)
            self.programme.maximise(-_SCALE * instance.constraints.budget.fractions[variables])

    @property
    def incumbent(self) -> Floats:
        return np.isin(self.variables, self.instance.incumbent).astype(float)

    def cut(self, x: Floats, solution: Floats | None = None, tolerance: float = _VIOLATED) -> bool:
        """Add the cuts at `x` that the solution violates, or all of them; return whether any."""
        if not self.groups:
            return False
        size, groups = len(self.variables), np.arange(self.groups)
        constants, slopes = self._planes(x)
        if solution is not None:
            excess = solution[size:] - constants - (slopes * x).sum(axis=1)
            if excess.clip(0).sum() <= tolerance * _SCALE:
                return False
            groups = np.flatnonzero(excess > tolerance * _SCALE / self.groups)
        row, variable = np.nonzero(slopes[groups])
        entries = Triples(
            row=np.append(row, np.arange(len(groups))),
            variable=np.append(variable, size + groups),
            coefficient=np.append(-slopes[groups][row, variable], np.ones(len(groups))),
        )
        self.programme.add_rows(entries, np.full(len(groups), -math.inf), constants[groups])
        return True

    def _planes(self, x: Floats) -> tuple[Floats, Floats]:
        """Each group's constant and row of slopes, scaled. A slope too small for HiGHS is moved
        into the constant, which only raises the plane."""
        relaxation, size = self.relaxation, len(self.variables)
        constants, cells = relaxation.cuts(relaxation.tangent_points(np.clip(x, 0, 1)))
        weights, columns = relaxation.weights * self.scale, relaxation.rows.column_index
        places = self.group[columns] * size + relaxation.rows.owners
        summed = np.bincount(places, cells * weights[columns], self.groups * size)
        slopes = np.minimum(summed.reshape(self.groups, size), self.ceiling)
        tiny = slopes < 100 * SMALLEST
        moved = (slopes.clip(0) * tiny).sum(axis=1)
        slopes[tiny] = 0
        return np.bincount(self.group, constants * weights) + moved, slopes

    def solve(self, stop: Stop, *, watched: bool) -> bool:
        """One integer solve, and the cuts at its teams; return whether it ran to its end."""
        run = self.programme.solve_from(self.incumbent, stop, self._report if watched else None)
        self.pivots += run.pivots
        for solution in run.improving[-_LAST_FEW:]:
            self._learn_from(solution)
        if run.best is not None and not self._learn_from(run.best) and not self._cut_at(run.best):
            self.programme.forbid(self.programme.team(run.best))  # Judged, and no cut lowers it.
        if self.instance.target is None or run.bound == -math.inf:
            self.instance.bound_the_rest(self._unscaled(run.bound))
        else:
            share = -run.bound / _SCALE - _SOLVER_ERROR
            self.instance.least_share = max(self.instance.least_share, share)
        if watched:
            self._report(run.bound)
        return run.optimal

    def _learn_from(self, solution: Floats) -> bool:
        """Consider and cut this solution's team if it is new; return whether it was."""
        team = self.programme.team(solution)
        if team.tobytes() in self.seen:
            return False
        self.instance.consider(self.variables[team])
        self.seen.add(team.tobytes())
        self._cut_at(solution)
        return True

    def _cut_at(self, solution: Floats) -> bool:
        return self.cut(np.rint(solution[: len(self.variables)]), solution)

    def _unscaled(self, bound: float) -> float:
        return (
            bound + _SCALE * (_SOLVER_ERROR + self.magnified * self.relaxation.error)
        ) / self.scale

    def _report(self, bound: float) -> None:
        report_proof(self.instance, self._unscaled(bound))
