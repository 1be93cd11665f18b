"""Whoever never beat another in a long record must not do so in cells that the model makes up."""

import numpy as np

from tryouts.shrinkage.tasks.grid import TaskGrid
from tryouts.support.arrays import Floats, Ints, Mask

_TELLING_TASKS = 10
"""By the rule of three, what never happened on so many tasks is rare on ones like them."""
_LONG_RECORD = 100
"""With so many tasks in common, never having won is evidence whatever the tasks were."""
_CROWD = 5
"""Among fewer, it is no surprise that only two have the same result."""
_MOST_COMPARISONS, _FEWEST_LEADERS = 20_000_000, 10
"""In a large table, only the best candidates are tried as the better of a pair."""


def dominated_pairs(grid: TaskGrid, ranking: Ints, sign: float) -> list[tuple[int, Ints]]:
    """Each candidate with all whom it dominates, from the first in `ranking`.

    `sign` is -1 where lower is better. A task tells if the one did strictly better there, and
    a tie tells by the share of all candidates who won there, or in full if no third one tied.
    """
    lows, highs = (
        grid.cells.reduce(extreme, sign * grid.cells.values).reshape(grid.seen.shape)[ranking]
        for extreme in (np.minimum, np.maximum)
    )
    lows, highs = (np.where(grid.seen[ranking], cells, np.nan) for cells in (lows, highs))
    tried, pairs = np.maximum(grid.seen.sum(axis=0), 1), []
    for at in range(min(len(ranking), max(_MOST_COMPARISONS // lows.size, _FEWEST_LEADERS))):
        wins = highs > lows[at]
        never = at + 1 + np.flatnonzero(~wins[at + 1 :].any(axis=1))
        shared = highs[never] <= lows[at]
        is_rare = ((highs == lows[at]).sum(axis=0) <= 2) & (tried >= _CROWD)
        of_tie = np.where(is_rare, 1, wins.sum(axis=0) / tried)
        telling = np.where(highs[never] < lows[at], 1, shared * of_tie)
        sure = (telling.sum(axis=1) >= _TELLING_TASKS) | (shared.sum(axis=1) >= _LONG_RECORD)
        if sure.any():
            pairs.append((int(ranking[at]), ranking[never[sure]]))
    return pairs


def keep_order(table: Floats, seen: Mask, pairs: list[tuple[int, Ints]], sign: float) -> None:
    """Move the cells that were not `seen` until no pair is out of order."""
    table *= sign
    floors = np.where(seen, table, -np.inf)
    for better, others in reversed(pairs):
        floors[better] = np.where(
            seen[better], table[better], floors[[better, *others]].max(axis=0)
        )
        table[better] = np.maximum(table[better], floors[better])
    for better, others in pairs:
        table[others] = np.where(
            seen[others], table[others], np.minimum(table[others], table[better])
        )
    table *= sign
