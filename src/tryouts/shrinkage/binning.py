"""Summaries of many results: a few dozen bins, and the shares above thresholds."""

from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes, Weighted
from tryouts.support.arrays import Floats
from tryouts.support.compiled import kernel

_MOST_BINS = 32
"""Each bin becomes a value of every fitted distribution, so the search's work grows with this."""
_LOWEST_CUT_LOGIT = -3.5
"""The first bin holds the lowest 3%: the worst results matter less to a team than the best."""


class Bins(NamedTuple):
    """A discrete distribution, ascending."""

    means: Floats
    chances: Floats
    tops: Floats
    """The largest value in each bin."""


def condense(values: Floats, weights: Floats) -> Bins:
    """Bin weighted values, keeping their mean. If few values are distinct, each has its own bin.

    Otherwise the cuts are quantiles, evenly spaced in arcsinh(logit(p)), up to p = n / (n + 1).
    That makes the bins lighter toward the top, where the tail that decides a maximum lies.
    """
    order = np.argsort(values)
    values, weights = values[order], weights[order] / weights.sum()
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf))
    if len(starts) > _MOST_BINS:
        first, last = np.arcsinh(_LOWEST_CUT_LOGIT), np.arcsinh(np.log(len(values)))
        logits = np.sinh(np.linspace(first, last, _MOST_BINS - 1))
        weight_below = (np.cumsum(weights) - weights)[starts]
        cuts = weight_below.searchsorted(1 / (1 + np.exp(-logits)))
        starts = starts[np.unique(np.append(0, np.minimum(cuts, len(starts) - 1)))]
    chances = np.add.reduceat(weights, starts)
    tops = values[np.append(starts[1:], len(values)) - 1]
    # Rounding could put a mean outside its own bin.
    means = np.clip(np.add.reduceat(weights * values, starts) / chances, values[starts], tops)
    return Bins(means, chances, tops)


def empirical_survival(outcomes: Outcomes, thresholds: Floats) -> Floats:
    """The share of each candidate's results (rows) above each threshold (columns)."""
    if outcomes.chances is not None:
        return np.column_stack([outcomes.expect(outcomes.values > one) for one in thresholds])
    shares = np.empty((len(outcomes), len(thresholds)))
    _shares_above(outcomes.weighted, np.array(thresholds), shares)
    return shares


@kernel
def _shares_above(records: Weighted, thresholds: Floats, out: Floats) -> None:
    values, offsets = records.values, records.offsets
    for i in range(len(out)):
        record = values[offsets[i] : offsets[i + 1]]
        for t in range(len(thresholds)):
            threshold, count = thresholds[t], 0
            for j in range(len(record)):
                count += record[j] > threshold
            out[i, t] = count / len(record)
