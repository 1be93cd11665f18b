"""All that a search knows of the rules: the budget, the locked variables, and rows."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tryouts.constraints.rows import SAFE_TOTAL, Block, Entries, IntegerBlock, Matrix
from tryouts.support import money
from tryouts.support.arrays import Array, Floats, Ints, Mask, indices


@dataclass(frozen=True, eq=False)
class Budget:
    """The knapsack row, `units . x <= room`, in integers.

    It is kept apart from the other rows because every method ranks candidates by gain for cost.
    """

    units: Ints
    room: int
    spendable: float = 1.0
    """The room in money: the part of the budget that these costs can add up to."""
    reserve: int = 0
    """Kept back from what is `left`, once a search has a team and wants a cheaper one."""

    @classmethod
    def of(cls, costs: Floats, amount: float) -> "Budget":
        units, room = money.whole_units(costs, amount)
        paid = np.flatnonzero((units > 0) & (units <= room))
        if not len(paid):
            return cls(units, room, amount or 1.0)
        dearest = paid[units[paid].argmax()]
        return cls(units, room, float(costs[dearest] / units[dearest] * room))

    @property
    def affordable(self) -> Mask:
        return self.units <= self.room

    @classmethod
    def unlimited(cls, variables: int) -> "Budget":
        return cls(np.zeros(variables, np.int64), 0)

    @cached_property
    def fractions(self) -> Floats:
        """Each cost as a fraction of the room."""
        return self.units / max(self.room, 1)

    def left(self, team: Ints) -> int:
        return self.room - self.reserve - sum(self.units[team].tolist())

    def share(self, team: Ints) -> float:
        return sum(self.units[team].tolist()) / max(self.room, 1)

    def below(self, team: Ints) -> "Budget":
        """For teams that cost less than this one."""
        return replace(self, reserve=self.reserve + self.left(team) + 1)

    def fraction_left(self, team: Ints) -> float:
        return self.left(team) / max(self.room, 1)


@dataclass(frozen=True, eq=False)
class Constraints:
    """Teams are arrays of variables, each of which picks a candidate, perhaps for a role."""

    budget: Budget
    locked: Ints = field(default_factory=indices)
    """Variables that are fixed at 1, ascending."""
    blocks: tuple[Block, ...] = ()

    def __len__(self) -> int:
        return len(self.budget.units)

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix.of(self.whole_blocks, len(self))

    @cached_property
    def with_budget(self) -> Matrix:
        """With the budget as a last row, which is the `fractions` scaled up. Where its total
        would overflow, every amount is rounded down, so that it allows a little more."""
        units, room = self.budget.units, self.budget.room
        unit = int(float(room + 1) * len(self) / SAFE_TOTAL) + 1
        limits = indices([0]), indices([room // unit])
        row = IntegerBlock(
            np.zeros(len(self), np.int64), units // unit, *limits, max(room, 1) / unit
        )
        return Matrix.of([*self.whole_blocks, row], len(self))

    @cached_property
    def whole_blocks(self) -> list[IntegerBlock]:
        return [block.in_integers() for block in self.blocks]

    def take(self, variables: Ints) -> "Constraints":
        """With all others fixed at 0. The variables must ascend, and hold the locked ones."""
        return Constraints(
            replace(self.budget, units=self.budget.units[variables]),
            variables.searchsorted(self.locked),
            tuple(block.take(variables) for block in self.blocks),
        )

    def allows(self, team: Ints) -> bool:
        has_locked = set(self.locked.tolist()) <= set(team.tolist())
        return has_locked and self.budget.left(team) >= 0 and self.meets_rows(team)

    def meets_rows(self, team: Ints) -> bool:
        return not self.blocks or not self.violations(team).any()

    def violations(self, team: Ints) -> Array:
        """How far each row is above its high limit (positive), or below its low one (negative)."""
        matrix = self.matrix
        activity = matrix.activity(team)
        return np.maximum(activity - matrix.high, 0) + np.minimum(activity - matrix.low, 0)

    def can_join(self, team: Ints, outsiders: Ints, left: int | None = None) -> Mask:
        """Which outsiders fit the budget, and would push no row past a limit, if added alone.

        `left` is what the team leaves of the budget, where the caller knows it.
        """
        fits = self.budget.units[outsiders] <= (self.budget.left(team) if left is None else left)
        if self.blocks:
            activity, entries = self.matrix.activity(team), self.matrix.entries(outsiders)
            fits[self._overshooting(entries, least=activity, most=activity)] = False
        return fits

    def can_leave(self, team: Ints) -> Mask:
        """Which members of an allowed team would break no rule by leaving alone."""
        free = ~np.isin(team, self.locked)
        if self.blocks:
            activity, entries = self.matrix.activity(team), self.matrix.entries(team)
            leaving = entries._replace(coefficient=-entries.coefficient)
            free[self._overshooting(leaving, least=activity, most=activity)] = False
        return free

    def is_monotone(self) -> Mask:
        """Which variables, if they can leave an allowed team, can leave any that contains it."""
        monotone = np.ones(len(self), bool)
        for block in self.blocks:
            for sign, limit in ((1, block.low), (-1, block.high)):
                terms = sign * block.coefficient
                opposed = np.bincount(block.row, terms < 0, len(block) + 1) > 0
                monotone &= ~((terms > 0) & (opposed & np.isfinite(np.append(limit, 0)))[block.row])
        return monotone

    def would_help(self, team: Ints, outsiders: Ints) -> Mask:
        """Which outsiders would move a violated row toward its limits."""
        owner, row, coefficient = self.matrix.entries(outsiders)
        helps = np.zeros(len(outsiders), bool)
        helps[owner[np.sign(coefficient) * self.violations(team)[row] < 0]] = True
        return helps

    def crowd_out(self, team: Ints, member: int) -> Ints | None:
        """The members who, with this one, push some row past a limit; None if there is no such
        row."""
        if not self.blocks:
            return None
        owner, row, coefficient = self.matrix.entries(team)
        pushes = np.sign(coefficient) * self.violations(team)[row] > 0
        overfull = row[pushes & (team[owner] == member)]
        return team[owner[pushes & (row == overfull[0])]] if len(overfull) else None

    @property
    def places_to_fill(self) -> float:
        """The most members that any one rule on head counts asks for."""
        return max((b.low.clip(0).sum() for b in self.blocks if b.counts_heads), default=0.0)

    @cached_property
    def are_pressing(self) -> bool:
        """Whether there is more to the rows than that the team has someone in it."""
        return not all(
            len(b) == 1 and (b.coefficient == 1).all() and b.low[0] <= 1 and b.high[0] >= len(self)
            for b in self.blocks
        )

    def holds_for(self, x: Floats) -> bool:
        """Whether a fractional team meets the rows, as far as floats can tell."""
        for block in self.blocks:
            activity = np.bincount(block.row, block.coefficient * x, len(block) + 1)[:-1]
            if (activity < block.low).any() or (activity > block.high).any():
                return False
        return True

    def propagate(self, chosen: Ints, free: Ints) -> Mask | None:
        """Which free variables may still be 1; None if no team on this branch meets the rows.

        Bound propagation: a row's activity lies between that of the chosen plus all the free
        negative coefficients, and that of the chosen plus all the free positive ones.
        """
        left = self.budget.left(chosen)
        if left < 0:
            return None
        possible = self.budget.units[free] <= left
        if not self.blocks:
            return possible
        matrix, entries = self.matrix, self.matrix.entries(free)
        activity = matrix.activity(chosen)

        def extreme(clipped: Array) -> Array:
            return activity + matrix.row_sums(entries.row, clipped * possible[entries.owner])

        falls, rises = np.minimum(entries.coefficient, 0), np.maximum(entries.coefficient, 0)
        possible[self._overshooting(entries, least=extreme(falls), most=extreme(rises))] = False
        reachable = (extreme(falls) <= matrix.high) & (extreme(rises) >= matrix.low)
        return possible if reachable.all() else None

    def _overshooting(self, entries: Entries, *, least: Array, most: Array) -> Ints:
        """The owners of entries that take a row past a limit, from any activity in this range."""
        owner, row, coefficient = entries
        too_high = (coefficient > 0) & (least[row] + coefficient > self.matrix.high[row])
        too_low = (coefficient < 0) & (most[row] + coefficient < self.matrix.low[row])
        return owner[too_high | too_low]

    def columns(self, variables: Ints) -> list[tuple[object, ...]]:
        """For each variable, a key that is equal only where the cost and every row agree."""
        parts = [self.budget.units[variables].tolist()]
        for block in self.blocks:
            parts += [block.row[variables].tolist(), block.coefficient[variables].tolist()]
        return list(zip(*parts, strict=True))
