"""What is known of a candidate when a result is to be predicted, today or in the table's past.

An *example* pairs such a profile with results that it has not seen. The three ways to make
profiles must agree, or a regression would learn one thing and be asked another.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.cross_validation import HeldOut
from tryouts.shrinkage.recency import Origins, Recency, ranked
from tryouts.support.arrays import Array, Floats, Ints

_STRETCHES = (1.0, 1 / 9, 1 / 3, 3.0)
"""Form moves at several speeds, so a half-life that the data chose gets these companions."""

Summer = Callable[[Floats, float], Floats]
"""From a figure for each result, and a factor on the half-life, to each profile's weighted sum."""


class Profiles(NamedTuple):
    evidence: Floats
    """The number of results, or the sum of their weights."""
    totals: Floats
    costs: Floats
    form: Floats
    """The mean result, with a column for each half-life. NaN is unknown, here and below."""
    ranks: Floats
    """The same for the results' ranks among everyone's, in time. One great result moves these
    little, and a run of blanks much, so they tell a regular from a lucky reserve."""
    predictors: Mapping[str, Array]
    """A numeric one has columns like those of `form`, or only one. Text has no second axis."""


class Examples(NamedTuple):
    profiles: Profiles
    targets: Floats
    """The mean of the unseen results."""
    weights: Floats
    owners: Ints
    noise: Floats
    """The variance of those results' mean around the candidate's true one, times `counts`."""
    counts: Floats


def today(candidates: CandidateSet, recency: Recency | None) -> Profiles:
    outcomes = candidates.outcomes

    def sums(per_value: Floats, stretch: float) -> Floats:
        weights = 1.0 if recency is None else recency.weights(candidates, stretch)
        return outcomes.reduce(np.add, per_value * weights)

    profiles = _profiles(candidates, sums, recency, owners=slice(None), costs=candidates.costs)
    newcomers = outcomes.counts == 0
    for name in candidates.history.predictors if candidates.history else ():
        profiles.predictors[name][newcomers] = candidates.traits[name][newcomers, None]
    return profiles


def left_out(candidates: CandidateSet, held_out: HeldOut) -> Examples:
    """Each held-out result, from the other rows of its record."""
    outcomes, owners = candidates.outcomes, held_out.owners

    def sums(per_value: Floats, stretch: float) -> Floats:
        return outcomes.reduce(np.add, per_value)[owners] - per_value[held_out.cells]

    profiles = _profiles(candidates, sums, None, owners=owners, costs=candidates.costs[owners])
    noise, ones = _variances(outcomes)[owners], np.ones(len(owners))
    return Examples(profiles, held_out.results.values, held_out.weights, owners, noise, ones)


def forward(origins: Origins, recency: Recency) -> Examples:
    """The results after each origin, from the rows up to it and the price at the time."""
    candidates, owners, counts = origins.candidates, origins.owners, origins.later_counts
    past_costs = candidates.history.costs if candidates.history else None
    profiles = _profiles(
        candidates,
        lambda per_value, stretch: origins.sums(per_value, recency.half_life * stretch),
        recency,
        owners=owners,
        costs=candidates.costs[owners] if past_costs is None else origins.latest(past_costs),
    )
    values = candidates.outcomes.values
    targets = origins.later_means(values)
    offsets = values - values.mean()
    squares = origins.later_means(offsets**2) - (targets - values.mean()) ** 2
    noise = _ratio(squares.clip(0) * counts, counts - 1)
    return Examples(profiles, targets, origins.weights, owners, noise, counts)


def _profiles(
    candidates: CandidateSet,
    sums: Summer,
    recency: Recency | None,
    *,
    owners: Ints | slice,
    costs: Floats,
) -> Profiles:
    stretches = _STRETCHES if recency and recency.is_chosen else _STRETCHES[:1]

    def means(cells: Floats) -> Floats:
        filled, numbers = np.isfinite(cells).astype(float), np.nan_to_num(cells)
        return np.column_stack([_ratio(sums(numbers, s), sums(filled, s)) for s in stretches])

    by_result = candidates.history.predictors if candidates.history else {}
    predictors = {}
    for name, cells in candidates.traits.items():
        fixed = cells[owners] if cells.dtype == object else cells[owners, None]
        predictors[name] = means(by_result[name]) if name in by_result else fixed
    values = candidates.outcomes.values
    evidence = sums(np.ones(len(values)), 1.0)
    form = means(values)
    ranks = form[:, :0] if recency is None else means(ranked(values, recency.pooled))
    return Profiles(evidence, sums(values, 1.0), costs, form, ranks, predictors)


def _variances(outcomes: Outcomes) -> Floats:
    squares = outcomes.reduce(np.add, (outcomes.values - outcomes.spread(outcomes.means)) ** 2)
    return _ratio(squares, outcomes.counts.astype(float) - 1)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)
