"""Whom the search looks at first. Pricing then brings in anyone else who might matter."""

from collections.abc import Sequence

import numpy as np

from tryouts.constraints.feasibility import needed_for_floors
from tryouts.constraints.rows import Block
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored, ranked
from tryouts.search.base import Setup
from tryouts.support.arrays import Floats, Ints, indices, places

_SPARE = 2
"""More of each kind than the floors need, so that there is a choice."""


def initial(ranking: Ranking, setup: Setup, *, team_size: int) -> Scored:
    """The best by score, at each cost, those whom rules name, and enough to meet the floors."""
    rules, count = setup.rules, setup.limits.leaders + 2 * team_size
    named = [*rules.include, *rules.items[: setup.limits.whole]]

    def pick(part: Scored) -> Scored:
        candidates, allowed = part.candidates, np.flatnonzero(part.allowed)
        blocks = rules.outline(candidates)
        kept = [
            ranked(part.keys, candidates.ids, p, count) for p in pools(blocks, allowed, part.keys)
        ]
        kept.append(np.intersect1d(candidates.positions(named), allowed) if named else indices())
        if setup.method.optimises:
            merits = (part.keys if part.digest is None else part.digest.means)[allowed]
            kept.append(allowed[packers(candidates.costs[allowed], merits, setup.limits.packers)])
        if floors := [b.take(allowed) for b in blocks if b.counts_heads]:
            keys = [-candidates.costs[allowed], part.keys[allowed]]
            kept.append(allowed[needed_for_floors(floors, keys, _SPARE)])
        return part.take(np.unique(np.concatenate(kept)))

    return pick(Scored.concatenate(ranking.shards.collect(pick))).distinct()


def packers(costs: Floats, keys: Floats, levels: int) -> Ints:
    """The best in each of so many equal ranges of cost, and the first of any equals."""
    if not len(costs) or not levels:
        return indices()
    level = ((costs - costs.min()) * ((levels - 1) / (np.ptp(costs) or 1))).astype(np.int64)
    best = np.full(levels, -np.inf)
    np.maximum.at(best, level, keys)
    leaders = np.flatnonzero(keys == best[level])
    return leaders[np.unique(level[leaders], return_index=True)[1]]


def pools(blocks: Sequence[Block], positions: Ints, keys: Floats) -> list[Ints]:
    """Sets from each of which to take the best: all these, and those who are near the top of
    their row under every ceiling.

    The best by key alone may all come from one club, which can give the team only a few.
    """
    spread = positions
    for block in blocks:
        treats_all_alike = len(block) == 1 and block.coefficient.all()
        if block.counts_heads and np.isfinite(block.high).any() and not treats_all_alike:
            most = np.append(2 * block.high + 2, np.inf)[block.row[spread]]
            spread = spread[places(block.row[spread], keys[spread]) < most]
    return [positions] if spread is positions else [positions, spread]
