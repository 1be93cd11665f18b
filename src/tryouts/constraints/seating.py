"""Who sits where, once the team is chosen: a transportation problem."""

import numpy as np

from tryouts.constraints.lineup import Lineup
from tryouts.constraints.programme import Programme
from tryouts.constraints.rows import Block
from tryouts.constraints.system import Budget, Constraints
from tryouts.data.candidates import CandidateSet
from tryouts.support.arrays import Floats, Ints

_SCALE = 1e5
"""The largest gain, against which HiGHS's absolute tolerance of 1e-7 is negligible."""


def seat(lineup: Lineup, members: CandidateSet, worths: Floats) -> Ints:
    """Each member's slot, or -1. As many are seated as can be, for the most weighted worth.

    Without weights, the best members get the narrowest slots, and the rest the flexible ones.
    """
    seats = np.full(len(members), -1)
    member, slot = np.nonzero(lineup.fits(members))
    if not len(member):
        return seats
    weights = [one.weight for one in lineup.slots]
    if not lineup.is_weighted:
        weights = [-sum(at in kind for kind in lineup.kinds) for at in range(len(weights))]
    gains = np.array(weights)[slot] * worths[member]
    counts = np.array([one.count for one in lineup.slots], float)
    blocks = (
        Block.counting(member, rows=len(members), low=0, high=1),
        Block(slot, np.ones(len(slot)), np.zeros(len(counts)), counts),
    )
    programme = Programme(Constraints(Budget.unlimited(len(member)), blocks=blocks))
    # Seating one more moves at most one member out of each slot, so this outweighs any loss.
    bonus = 2 * len(counts) + 2
    programme.maximise(_SCALE * (gains / (np.abs(gains).max() or 1) + bonus))
    solution = programme.solve()  # The matrix is totally unimodular, so a vertex is whole.
    assert solution is not None
    chosen = programme.team(solution)
    seats[member[chosen]] = slot[chosen]
    return seats


def seat_weights(lineup: Lineup, seats: Ints) -> Floats:
    """A member with no slot counts as it is."""
    return np.array([*(slot.weight for slot in lineup.slots), 1.0])[seats]
