"""The constraints as a HiGHS model. Only `highs` runs it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tryouts.constraints import highs
from tryouts.constraints.multipliers import Multipliers
from tryouts.constraints.rows import Block, IntegerBlock
from tryouts.constraints.system import Constraints
from tryouts.support.arrays import Array, Floats, Ints
from tryouts.support.progress import Stop

SMALLEST = 1e-8
"""HiGHS drops smaller coefficients without a word; whoever builds a row must err safely instead."""
_ROW_SCALE = 1e4
"""A row is scaled to this size, so that the solver's tolerance of 1e-6 is 1e-10 of it."""
_LARGEST_WHOLE = 100_000
"""Up to this size a row stays whole, which HiGHS exploits and its tolerance cannot blur."""
_ROUNDING = 1e-12
"""Limits are loosened by this share, so that rounding a row to floats cuts off no team."""
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_QUICK_ENTRIES = 100_000
"""A linear programme of no more ends before anyone could ask it to."""


class Triples(NamedTuple):
    """The entries of some new rows, which are numbered from 0."""

    row: Array
    variable: Array
    coefficient: Floats


class IntegerRun(NamedTuple):
    """How one integer solve ended."""

    optimal: bool
    bound: float
    """On the objective: minus infinity if nothing is feasible, and infinity if nothing is known."""
    improving: list[Floats]
    """The solutions met on the way, with the best last."""
    best: Floats | None
    pivots: int


class Programme:
    """Maximises over fractional teams, or over whole ones after `make_integer`.

    The first variables are the candidates'. The model is a relaxation of the exact constraints,
    by its tolerance: check each team with `Constraints.allows`.
    """

    def __init__(self, constraints: Constraints) -> None:
        import highspy  # On use: most runs never need it.

        self._size = len(constraints)
        self._blocks, self._is_integer = constraints.blocks, False
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, mip_abs_gap=0.0)
        highs.checked(
            self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize), "building a model"
        )
        lower = np.zeros(self._size)
        lower[constraints.locked] = 1
        highs.checked(
            self._highs.addVars(self._size, lower, np.ones(self._size)), "building a model"
        )
        costs = constraints.budget.fractions * _ROW_SCALE
        self._add_row(np.where(costs < SMALLEST, 0, costs), high=_ROW_SCALE * (1 + _ROUNDING))
        self._scales = list(map(self._add_block, self._blocks, constraints.whole_blocks))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            highs.checked(self._highs.setOptionValue(name, value), f"setting {name}")

    def _add_block(self, block: Block, whole: IntegerBlock) -> float:
        """Return the factor by which its rows were scaled."""
        variables = np.flatnonzero(block.coefficient)
        row, coefficient = block.row[variables], block.coefficient[variables]
        if np.abs(whole.coefficient).max(initial=0) <= _LARGEST_WHOLE:
            low = np.where(np.isinf(block.low), block.low, whole.low)
            high = np.where(np.isinf(block.high), block.high, whole.high)
            self.add_rows(Triples(row, variables, whole.coefficient[variables] * 1.0), low, high)
            return whole.scale
        scale = _ROW_SCALE / float(np.abs(coefficient).max())
        coefficient = coefficient * scale
        tiny = np.abs(coefficient) < SMALLEST
        slack = np.bincount(row, np.abs(coefficient) * np.where(tiny, 1, _ROUNDING), len(block))
        entries = Triples(row, variables, np.where(tiny, 0, coefficient))
        self.add_rows(entries, block.low * scale - slack, block.high * scale + slack)
        return scale

    def _add_row(self, coefficients: Floats, *, high: float) -> None:
        everyone = np.arange(self._size)
        self.add_rows(Triples(np.zeros_like(everyone), everyone, coefficients), [-math.inf], [high])

    def limit_budget(self, share: float) -> None:
        highs.checked(
            self._highs.changeRowBounds(0, -math.inf, _ROW_SCALE * share * (1 + _ROUNDING)),
            "building a model",
        )

    def add_floor(self, coefficients: Floats, low: float) -> None:
        """A row on all the variables. Coefficients too small for HiGHS lower the floor instead."""
        tiny, variables = np.abs(coefficients) < SMALLEST, np.arange(len(coefficients))
        entries = Triples(np.zeros_like(variables), variables, np.where(tiny, 0, coefficients))
        self.add_rows(entries, [low - float(coefficients[tiny].clip(0).sum())], [math.inf])

    def add_rows(self, entries: Triples, low: ArrayLike, high: ArrayLike) -> None:
        low, high = np.asarray(low, float), np.asarray(high, float)
        order = np.argsort(entries.row, kind="stable")
        order = order[entries.coefficient[order] != 0]
        starts = entries.row[order].searchsorted(np.arange(len(low))).astype(np.int32)
        variables = entries.variable[order].astype(np.int32)
        status = self._highs.addRows(
            len(low), low, high, len(order), starts, variables, entries.coefficient[order]
        )
        highs.checked(status, "adding rows")

    def add_variables(self, count: int, *, high: float) -> None:
        """Continuous ones, from 0 to `high`."""
        highs.checked(
            self._highs.addVars(count, np.zeros(count), np.full(count, high)), "building a model"
        )

    def forbid(self, team: Ints) -> None:
        """A no-good cut, which removes this one team and no other."""
        signs = -np.ones(self._size)
        signs[team] = 1
        self._add_row(signs, high=len(team) - 1)

    def maximise(self, gains: Floats) -> None:
        highs.checked(
            self._highs.changeColsCost(len(gains), np.arange(len(gains), dtype=np.int32), gains),
            "building a model",
        )

    def make_integer(self, *, gap: float, nodes: int | None = None) -> None:
        """From now on a solve ends within this relative `gap`, or after so many nodes."""
        everyone = np.arange(self._size, dtype=np.int32)
        highs.checked(
            self._highs.changeColsIntegrality(self._size, everyone, np.ones(self._size, np.uint8)),
            "building a model",
        )
        self._is_integer = True
        self._set(mip_rel_gap=gap, mip_improving_solution_save=True)
        if nodes is not None:
            self._set(mip_max_nodes=nodes)

    def be_brief(self) -> None:
        """Leave out what no limit on nodes restrains: heuristics, strong branching and restarts."""
        self._set(**{f"mip_heuristic_run_{name}": False for name in _HEURISTICS})
        self._set(mip_pscost_minreliable=0, mip_allow_restart=False)

    def solve(self, stop: Stop | None = None, *, presolve: bool = True) -> Floats | None:
        """The values of all variables; None if there is no solution, or a limit came first."""
        self._set(presolve="choose" if presolve else "off")
        self._run(stop or Stop())
        return self._solution()

    def _run(self, stop: Stop, watch: Callable[[float], None] | None = None) -> str:
        is_long = self._is_integer or self._highs.getNumNz() > _QUICK_ENTRIES
        return highs.run(self._highs, stop, is_long=is_long, watch=watch)

    def _solution(self) -> Floats | None:
        feasible = self._highs.getInfo().primal_solution_status == 2
        return np.array(self._highs.getSolution().col_value) if feasible else None

    def team(self, solution: Floats) -> Ints:
        return np.flatnonzero(solution[: self._size] > 0.5)

    def multipliers(self, unit: float) -> Multipliers:
        """The duals of the last fractional solve, whose objective was in this `unit`.

        A dual of the wrong sign for an infinite limit is the solver's noise, and becomes 0.
        """
        duals = np.array(self._highs.getSolution().row_dual) * unit
        rows, start = [], 1
        for block, scale in zip(self._blocks, self._scales, strict=True):
            own = duals[start : start + len(block)] * scale
            rows.append(np.where(np.isinf(np.where(own > 0, block.high, block.low)), 0, own))
            start += len(block)
        return Multipliers(max(float(duals[0]), 0) * _ROW_SCALE, tuple(rows))

    def solve_from(
        self, start: Floats, stop: Stop, watch: Callable[[float], None] | None = None
    ) -> IntegerRun:
        """An integer solve from a known team. `watch` is told the bound twice a second."""
        model = self._highs
        # A start that breaks a row is refused, which does no harm.
        model.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        status, info, best = self._run(stop, watch), model.getInfo(), self._solution()
        bound = math.inf if best is None else info.mip_dual_bound
        return IntegerRun(
            optimal=status == "kOptimal",
            bound=-math.inf if status.endswith("Infeasible") else bound,
            improving=[np.array(saved.col_value) for saved in model.getSavedMipSolutions()],
            best=best,
            pivots=info.simplex_iteration_count,
        )
