"""All the slots together, as rows: every member fills one slot, and every slot is filled.

By Hall's theorem, a team of the right size can be seated exactly when, for every set A of slots,

    the members who fit only slots in A  <=  the seats in A.

Only sets that are connected unions of what candidates fit can bind, and real line-ups have a few
dozen. A weight makes it matter who sits where, so slots of one weight form a *role*: a candidate
gets a variable for each role that it fits, and Hall's rows hold within each role. A role that
would need too many rows is split into single slots, which is the usual assignment formulation.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from tryouts.constraints.catalogue import Catalogue
from tryouts.constraints.rows import Block
from tryouts.constraints.slots import Slot
from tryouts.data.candidates import CandidateSet
from tryouts.support.arrays import Floats, Ints, Mask, indices

Slots = frozenset[int]
"""Positions in `Lineup.slots`."""

_MOST_HALL_ROWS = 64


class Role(NamedTuple):
    slots: Slots
    weight: float
    binding: list[Slots]
    """The sets of its slots that get one of Hall's rows."""


class Variables(NamedTuple):
    """What a search decides about some candidates. Each has at least one variable."""

    owner: Ints
    """Each variable's candidate, ascending."""
    role: Ints
    """-1 for a candidate who has none."""
    weights: Floats | None = None
    blocks: tuple[Block, ...] = ()
    """The same rows whichever candidates these are. They do not stop one being picked twice."""

    def best_of_each(self, figures: Floats) -> Floats:
        """From a figure for each variable, the highest for each candidate."""
        if not len(figures) or len(figures) == self.owner[-1] + 1:
            return figures
        return np.maximum.reduceat(figures, np.flatnonzero(np.diff(self.owner, prepend=-1)))


@dataclass(frozen=True)
class Lineup:
    """With no slots, it allows any team."""

    slots: tuple[Slot, ...] = ()
    kinds: tuple[Slots, ...] = ()
    """Each distinct set of slots that some candidate fits, once it is located."""
    waived: Slots = field(default_factory=frozenset)
    """In seeking which rules collide: these may stay empty, or take any number of anyone."""

    def __bool__(self) -> bool:
        return bool(self.slots)

    @property
    def is_weighted(self) -> bool:
        return any(slot.weight != 1 for slot in self.slots)

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(slot.column for slot in self.slots))

    def seats(self, slots: Slots | None = None) -> int:
        return sum(s.count for at, s in enumerate(self.slots) if slots is None or at in slots)

    def located(self, catalogue: Catalogue) -> Self:
        if not self:
            return self
        lineup = replace(self, slots=tuple(slot.located(catalogue) for slot in self.slots))
        parts = catalogue.shards.collect(lambda part: set(lineup._cells(part)))
        kinds = set(map(lineup._fitted, set().union(*parts)))
        return replace(lineup, kinds=tuple(sorted(kinds, key=sorted)))

    def _cells(self, candidates: CandidateSet) -> list[tuple[str, ...]]:
        return list(zip(*(candidates.attributes[name] for name in self.columns), strict=True))

    def _fitted(self, cells: tuple[str, ...]) -> Slots:
        cell = dict(zip(self.columns, cells, strict=True))
        return frozenset(at for at, slot in enumerate(self.slots) if slot.takes(cell[slot.column]))

    def kinds_of(self, candidates: CandidateSet) -> Ints:
        cells, known = self._cells(candidates), {kind: at for at, kind in enumerate(self.kinds)}
        distinct = {one: known[self._fitted(one)] for one in set(cells)}
        return indices([distinct[one] for one in cells])

    def fits(self, candidates: CandidateSet) -> Mask:
        """With a row for each candidate, and a column for each slot."""
        table = [[at in kind for at in range(len(self.slots))] for kind in self.kinds]
        return np.array(table, bool)[self.kinds_of(candidates)]

    @cached_property
    def roles(self) -> list[Role]:
        by_weight: dict[float, Slots] = {}
        for at, slot in enumerate(self.slots):
            if at not in self.waived:
                by_weight[slot.weight] = by_weight.get(slot.weight, frozenset()) | {at}
        roles = []
        for weight, slots in by_weight.items():
            binding = _connected_unions({kind & slots for kind in self.kinds} - {frozenset()})
            if binding is None:
                roles += [Role(frozenset([at]), weight, []) for at in sorted(slots)]
            else:
                roles.append(Role(slots, weight, sorted(binding - {slots}, key=sorted)))
        return roles

    def variables(self, candidates: CandidateSet) -> Variables:
        if not self:
            return Variables(np.arange(len(candidates)), np.zeros(len(candidates), np.int64))
        kinds, roles = self.kinds_of(candidates), self.roles
        table = np.zeros((len(self.kinds), len(roles) + 1), bool)
        for at, one in enumerate(roles):
            table[:, at] = [bool(kind & one.slots) for kind in self.kinds]
        table[:, -1] = bool(self.waived) | ~table.any(axis=1)
        owner, role = np.nonzero(table[kinds])
        # The last row is for those with no role.
        sizes = np.array([*(self.seats(one.slots) for one in roles), 0], float)
        most = np.append(sizes[:-1], math.inf if self.waived else 0)
        blocks = [Block(role, np.ones(len(role)), sizes, most)]
        for at, one in enumerate(roles):
            for slots in one.binding:
                confined = np.array([kind & one.slots <= slots for kind in self.kinds])
                terms = confined[kinds[owner]] & (role == at)
                blocks.append(Block.single(terms, low=-math.inf, high=self.seats(slots)))
        weights = np.array([*(one.weight for one in roles), 1.0])[role]
        role = np.where(role == len(roles), -1, role)
        return Variables(owner, role, weights if self.is_weighted else None, tuple(blocks))

    def outline(self, candidates: CandidateSet) -> list[Block]:
        """Rows that the slots imply for candidates, whatever their roles: the size of the team,
        and the most of each kind. They serve to spread a shortlist."""
        if not self:
            return []
        size, ones = self.seats(), np.ones(len(candidates))
        most = np.array([self.seats(kind) for kind in self.kinds], float)
        return [
            Block.single(ones, low=size, high=size),
            Block(self.kinds_of(candidates), ones, np.zeros(len(most)), most),
        ]


def _connected_unions(sets: set[Slots]) -> set[Slots] | None:
    """Every union of some of these that overlap in a chain; None if there are too many."""
    found, fresh = set(sets), sets
    while fresh and len(found) <= _MOST_HALL_ROWS:
        fresh = {one | other for one in fresh for other in sets if one & other} - found
        found |= fresh
    return found if len(found) <= _MOST_HALL_ROWS else None
