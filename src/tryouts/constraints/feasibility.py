"""A team that meets the constraints, if there is one."""

from collections.abc import Iterator, Sequence

import numpy as np

from tryouts.constraints.programme import Programme
from tryouts.constraints.rows import Block, kinds_of
from tryouts.constraints.system import Constraints
from tryouts.support.arrays import Floats, Ints, indices, largest, places
from tryouts.support.progress import Stop

_GOOD_ENOUGH = 0.01
"""The relative gap at which HiGHS stops. Its team is only a start for the search."""
_FEW_NODES, _CORE = 20, 500
_MARGIN = 1e-9
"""For rounding. It errs toward keeping one variable too many."""


def feasible_team(constraints: Constraints, gains: Floats) -> Ints | None:
    """An allowed team with a high sum of `gains`; None only if there is none."""
    if not len(constraints):
        return indices() if constraints.allows(indices()) else None
    if (constraints.matrix.low > constraints.matrix.high).any():
        return None
    programme = _programme(constraints, gains, nodes=None)
    while (solution := programme.solve()) is not None:
        team = programme.team(solution)
        if constraints.allows(team):
            return team
        # Over a limit by less than the solver's tolerance: seek the cheapest team instead.
        programme.forbid(team)
        programme.maximise(-constraints.budget.fractions)
    return None


def good_team(constraints: Constraints, gains: Floats, stop: Stop) -> Ints | None:
    """As `feasible_team` with little work, so None proves nothing. Check the team."""
    programme = _programme(constraints, gains, nodes=_FEW_NODES)
    solution = programme.solve(stop)
    return None if solution is None else programme.team(solution)


def _programme(constraints: Constraints, gains: Floats, nodes: int | None) -> Programme:
    programme = Programme(constraints)
    programme.maximise(gains / (np.abs(gains).max(initial=0) or 1))
    programme.make_integer(gap=_GOOD_ENOUGH, nodes=nodes)
    return programme


def any_team(constraints: Constraints) -> Ints | None:
    """As `feasible_team` for any number of variables: only the cheapest of each kind matter."""
    needed = needed_for_floors(constraints.blocks, [-constraints.budget.fractions])
    for core in _cores(constraints, np.union1d(needed, constraints.locked)):
        variables = np.union1d(core, constraints.locked)
        team = feasible_team(constraints.take(variables), np.zeros(len(variables)))
        if team is not None:
            return variables[team]
    return None


def _cores(constraints: Constraints, variables: Ints) -> Iterator[Ints]:
    """Ever more of these variables, and at last all, unless not even a fractional team exists.

    HiGHS takes minutes over an integer programme on a million, and seconds over a linear one.
    """
    if len(variables) > _CORE:
        yield variables[:: len(variables) // _CORE]
        some = constraints.take(variables)
        programme, gains = Programme(some), -1 - some.budget.fractions
        programme.maximise(gains)
        if (x := programme.solve(presolve=False)) is None:
            return
        reduced = programme.multipliers(1).reduced_costs(gains, some.budget.fractions, some.blocks)
        size = _CORE
        while size < len(variables):
            yield variables[np.union1d(largest(reduced, size), np.flatnonzero(x))]
            size *= 8
    yield variables


def needed_for_floors(blocks: Sequence[Block], keys: Sequence[Floats], spare: int = 0) -> Ints:
    """The first few of each kind by each key: enough to meet the rows, if any team does.

    Variables with the same entries are of a kind. If `n` of a kind with the coefficient `a > 0`
    are in a team, then `n a + (the row's negative coefficients) >= low` shows that one more could
    leave without breaking that row; and likewise for `a < 0` and the high limit.
    """
    need = np.zeros(len(keys[0]))
    for block in blocks:
        for sign, limit in ((1, block.low), (-1, -block.high)):
            terms = sign * block.coefficient
            against = np.bincount(block.row, np.maximum(-terms, 0), len(block) + 1)
            short = (np.append(limit, 0) + against * (1 + _MARGIN))[block.row]
            helps = (terms > 0) & (short > 0)
            with np.errstate(over="ignore"):
                need[helps] = np.maximum(need[helps], short[helps] / terms[helps] * (1 + _MARGIN))
    wanted = np.flatnonzero(need)
    kinds = kinds_of(blocks, wanted)
    first = [wanted[places(kinds, key[wanted]) < need[wanted] + spare] for key in keys]
    return np.unique(np.concatenate(first))
