"""Linear rows on who is picked. `x_i` is 1 if candidate `i` is in the team, and else 0."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import offsets_of
from tryouts.support import money
from tryouts.support.arrays import Array, Floats, Ints

SAFE_TOTAL = 2**61
"""A few sums below this can still be added up in 64 bits."""


@dataclass(frozen=True, eq=False)
class Block:
    """Rows `low <= A x <= high` of one rule, of which each candidate stands in at most one.

    A quota on clubs is a block with a row for each club. A figure means the shortest decimal
    that prints it, as money does, and a candidate's entry depends on no other candidate.
    """

    row: Ints
    """Each candidate's row; `len(block)` for none."""
    coefficient: Floats
    low: Floats
    high: Floats

    @classmethod
    def counting(cls, row: Ints, *, rows: int, low: float, high: float) -> "Block":
        """Each row gives the team from `low` to `high` members."""
        ones = (row < rows).astype(float)
        return cls(row, ones, np.full(rows, float(low)), np.full(rows, float(high)))

    @classmethod
    def single(cls, terms: Floats, *, low: float, high: float) -> "Block":
        """One row, with these coefficients."""
        row = (terms == 0).astype(np.int64)
        return cls(row, terms.astype(float), np.array([low], float), np.array([high], float))

    def __len__(self) -> int:
        return len(self.low)

    @property
    def counts_heads(self) -> bool:
        return bool((self.coefficient == (self.row < len(self))).all())

    def take(self, variables: Ints) -> "Block":
        return replace(self, row=self.row[variables], coefficient=self.coefficient[variables])

    def weighted(self, per_row: Floats) -> Floats:
        """`A^T y`: each candidate's coefficient, times the figure of its row."""
        return np.append(per_row, 0.0)[self.row] * self.coefficient

    def in_integers(self) -> "IntegerBlock":
        """The same rows, in the largest unit that makes them whole. Limits are rounded inward,
        which shows at once that tenths never add up to 0.75."""
        coefficient, power = money.whole_numbers(self.coefficient)
        unit = max(int(np.gcd.reduce(coefficient, initial=0)), 1)
        coefficient, scale = coefficient // unit, Fraction(power, unit)
        # No activity gets further from 0 than this, so it stands for an infinite limit.
        reach = sum(np.abs(coefficient).tolist()) + 1
        dtype = np.int64 if reach < SAFE_TOTAL else object

        def limits(amounts: Floats, upward: bool) -> Array:
            distinct, at = np.unique(amounts, return_inverse=True)
            whole = [money.scaled(one, scale, reach, upward=upward) for one in distinct.tolist()]
            return np.array(whole, dtype)[at]

        low, high = limits(self.low, upward=True), limits(self.high, upward=False)
        return IntegerBlock(
            self.row, coefficient.astype(dtype), low, high, float(min(scale, Fraction(10**300)))
        )


def kinds_of(blocks: Sequence[Block], variables: Ints) -> Ints:
    """Labels that are equal where these variables have the same entries in every row."""
    kinds = np.zeros(len(variables), np.int64)
    for block in blocks:
        for column in (block.row[variables], block.coefficient[variables]):
            if len(column) and np.ptp(column):
                codes = np.unique(column, return_inverse=True)[1]
                kinds = np.unique(kinds * len(variables) + codes, return_inverse=True)[1]
    return kinds


class IntegerBlock(NamedTuple):
    """The arrays hold int64 or, where a sum might overflow that, Python's integers."""

    row: Ints
    coefficient: Array
    low: Array
    high: Array
    scale: float


class Entries(NamedTuple):
    """The nonzero entries in some columns of `A`."""

    owner: Ints
    """The position of each entry's variable among those asked for."""
    row: Ints
    coefficient: Array


@dataclass(frozen=True, eq=False)
class Matrix:
    """Several blocks as one system in exact integers, stored by column."""

    offsets: Ints
    row: Ints
    coefficient: Array
    low: Array
    high: Array
    scale: Floats
    """What each row was multiplied by, to make it whole."""

    @property
    def fits_64_bits(self) -> bool:
        """As compiled kernels need."""
        return all(part.dtype == np.int64 for part in (self.coefficient, self.low, self.high))

    @classmethod
    def of(cls, blocks: Sequence["IntegerBlock"], variables: int) -> "Matrix":
        firsts = offsets_of(np.array([len(block.low) for block in blocks], np.int64))
        used = [np.flatnonzero(block.coefficient) for block in blocks]

        def joined(parts: Sequence[Array]) -> Array:
            return np.concatenate([np.empty(0, np.int64), *parts])

        variable = joined(used)
        order = np.argsort(variable, kind="stable")
        rows = [block.row[used[at]] + firsts[at] for at, block in enumerate(blocks)]
        coefficients = [block.coefficient[used[at]] for at, block in enumerate(blocks)]
        return cls(
            offsets=offsets_of(np.bincount(variable, minlength=variables)),
            row=joined(rows)[order],
            coefficient=joined(coefficients)[order],
            low=joined([block.low for block in blocks]),
            high=joined([block.high for block in blocks]),
            scale=np.repeat([float(block.scale) for block in blocks], np.diff(firsts)),
        )

    def __len__(self) -> int:
        return len(self.low)

    def entries(self, variables: Ints) -> Entries:
        starts = self.offsets[variables]
        counts = self.offsets[variables + 1] - starts
        owner = np.repeat(np.arange(len(variables)), counts)
        at = np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]
        return Entries(owner, self.row[at], self.coefficient[at])

    def row_sums(self, row: Ints, terms: Array) -> Array:
        sums = np.zeros(len(self), self.low.dtype)
        np.add.at(sums, row, terms)
        return sums

    def activity(self, team: Ints) -> Array:
        """`A x`."""
        entries = self.entries(team)
        return self.row_sums(entries.row, entries.coefficient)
