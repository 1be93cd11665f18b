"""Whom the search looks at, and the bound on everyone else."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tryouts.arrays import Floats, Ints, largest
from tryouts.candidates import Candidates, members, subset
from tryouts.compiled import in_threads
from tryouts.search.census import Census
from tryouts.search.fractional import Dual
from tryouts.search.ranking import Scored, ranked
from tryouts.search.rules import Rules
from tryouts.search.shards import Shards
from tryouts.worth.base import Relaxation

WHOLE = 1000
"""Up to this many candidates, the shortlist is everyone."""
_LEADERS = 300
Relaxer = Callable[[Candidates], Relaxation | None]


def is_everyone(census: Census, some: Scored) -> bool:
    """Scores say little of who complements whom across scenarios, so there no one is cut."""
    return census.allowed <= WHOLE or some.candidates.scenarios is not None


def everyone(shards: Shards[Scored]) -> Scored:
    def allowed(part: Scored) -> Scored:
        return part if part.allowed.all() else part.take(np.flatnonzero(part.allowed))

    return Scored.concatenate(shards.collect(allowed)).distinct()


def leaders(shards: Shards[Scored], rules: Rules, team_size: int) -> Scored:
    """The best by score, and enough others that the rules can be met if they ever can."""

    def pick(part: Scored) -> Scored:
        candidates, rows = part.candidates, np.flatnonzero(part.allowed)
        kept = [ranked(part.keys, candidates.ids, rows, _LEADERS + 2 * team_size)]
        kept.append(members(candidates, rules.include))
        if places := sum(quota.low * len(quota.groups) for quota in rules.quotas):
            codes = np.array([quota.codes(candidates)[rows] for quota in rules.quotas])
            wanted = [
                (codes[at] < len(q.groups)) & (q.low > 0) for at, q in enumerate(rules.quotas)
            ]
            needed = np.any(wanted, axis=0)
            # Candidates in all the same groups can stand in for one another under every quota.
            kinds = np.unique(codes[:, needed], axis=1, return_inverse=True)[1].ravel()
            for keys in (-candidates.costs, part.keys):
                kept.append(_first_of_each(rows[needed], kinds, keys, places))
        return part.take(np.unique(np.concatenate(kept)))

    return pick(Scored.concatenate(shards.collect(pick))).distinct()


def _first_of_each(rows: Ints, kinds: Ints, keys: Floats, count: int) -> Ints:
    order = np.lexsort((-keys[rows], kinds))
    place = np.arange(len(order)) - kinds[order].searchsorted(kinds[order])
    return rows[order[place < count]]


@dataclass(frozen=True)
class Pricing:
    """What a plane says of the candidates outside the shortlist."""

    promising: Scored
    surplus: float
    """The sum of the outsiders' positive reduced gains."""
    best_left: float
    """The highest reduced gain of an outsider who is not among the promising."""


def price(
    shards: Shards[Scored],
    shortlist: Candidates,
    relax: Relaxer,
    dual: Dual,
    terms: tuple[Rules, float],
) -> Pricing:
    """One pass over everyone. `terms` are the rules, and the amount that is a whole budget."""
    (rules, spendable), levels, prices = terms, dual.levels, dual.prices
    listed = shortlist.ids.tolist()

    def reduced(block: Candidates) -> Floats:
        model = relax(block)
        assert model is not None
        slopes = model.plane(levels)[1]
        codes = [quota.codes(block) for quota in rules.quotas]
        return prices.reduced(slopes * (1 + model.error), block.costs / spendable, codes)

    def summary(part: Scored) -> tuple[Pricing, Floats]:
        blocks = part.candidates.outcomes.blocks()
        gains = np.concatenate(in_threads(lambda at: reduced(subset(part.candidates, at)), blocks))
        gains[~part.allowed] = -np.inf
        gains[members(part.candidates, listed)] = -np.inf
        return _split(part, gains, float(np.maximum(gains, 0).sum()), -np.inf)

    parts = shards.collect(summary)
    return _split(
        Scored.concatenate([part.promising for part, _ in parts]),
        np.concatenate([gains for _, gains in parts]),
        sum(part.surplus for part, _ in parts),
        max(part.best_left for part, _ in parts),
    )[0]


def _split(part: Scored, gains: Floats, surplus: float, left: float) -> tuple[Pricing, Floats]:
    best = largest(gains, _LEADERS)
    best = best[gains[best] > -np.inf]
    left = max(left, float(np.delete(gains, best).max(initial=-np.inf)))
    return Pricing(part.take(best), surplus, left), gains[best]
