"""Leave-one-out cross-validation: which results are held out."""

from dataclasses import dataclass

import numpy as np

from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.support.arrays import Floats, Ints, Mask

_HELD_OUT_IN_ALL, _HELD_OUT_EACH = 20_000, 24
"""A limit on work: a record holds out its share of the first number, or the second if larger."""
_HALF_WEIGHT_COUNT = 4
"""The length of a record that counts for half a candidate."""


@dataclass(frozen=True)
class HeldOut:
    """The results that are each predicted from all the others.

    Nothing is fitted again: each part of the model leaves a result out in closed form. Of a
    long record, evenly spaced quantiles are held out, each for several results.
    """

    results: Outcomes
    """A row for each candidate. The other fields have an entry for each of its values."""
    cells: Ints
    """Its place among all the values."""
    owners: Ints
    """The candidate's position."""
    remaining: Floats
    """How many results stay in the candidate's record."""
    weights: Floats
    """How many results this one stands for."""

    @classmethod
    def of(cls, outcomes: Outcomes) -> "HeldOut":
        """Each record must ascend."""
        counts = outcomes.counts
        taken = np.minimum(counts, max(_HELD_OUT_IN_ALL // len(counts), _HELD_OUT_EACH))
        offsets, owners = offsets_of(taken), np.repeat(np.arange(len(counts)), taken)
        weights = (counts / taken)[owners]
        ordinals = np.arange(len(owners)) - offsets[owners]
        cells = outcomes.offsets[owners] + ((ordinals + 0.5) * weights).astype(np.int64)
        results = Outcomes(outcomes.values[cells], offsets)
        return cls(results, cells, owners, counts[owners].astype(float) - 1, weights)

    def mean_of_remaining(self, totals: Floats, held_out: Floats | Mask) -> Floats:
        """(total - held out) / (n - 1), or 0 if no result remains.

        `totals` has a number or a row for each candidate, and `held_out` one for each result.
        """
        return ((totals[self.owners] - held_out).T / np.maximum(self.remaining, 1)).T


def candidate_weights(counts: Floats) -> Floats:
    """n / (n + 4): a long record is sure of its level, but it is still only one candidate."""
    return counts / (counts + _HALF_WEIGHT_COUNT)
