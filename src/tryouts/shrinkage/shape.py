"""A distribution about a given mean: w * (the record itself) + (1 - w) * (the families').

For a mean m and a record with the mean x, the families are taken at the mean (m - w x) / (1 - w).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.shrinkage.binning import empirical_survival
from tryouts.shrinkage.families import Atoms, Family
from tryouts.shrinkage.scoring import RankedProbabilityScore
from tryouts.shrinkage.tilt import Tilt
from tryouts.support.arrays import Floats

_TOLERANCE = 8
"""The discrepancy that is put down to luck."""
_NEARLY_ALL = 1 - 1e-9
"""The families keep some weight, since their mean is found by dividing by it."""


def record_weights(counts: Floats, concentration: Floats | float, discrepancies: Floats) -> Floats:
    """w = max(n / (n + concentration), 1 - tolerance / D), for a record of n results.

    The first term is the weight under a Dirichlet process centred on the family. The second has
    the form of a James-Stein factor in the record's discrepancy D from the family. D stays near 1
    if the family is right, and otherwise grows with n, so real differences in risk survive.
    """
    by_discrepancy = 1 - _TOLERANCE / np.maximum(discrepancies, _TOLERANCE)
    return np.maximum(counts / (counts + concentration), by_discrepancy)


@dataclass(frozen=True)
class Shape:
    parts: Sequence[tuple[float, Family]]
    """Each family with its share."""
    concentration: float
    score: RankedProbabilityScore

    def atoms(self, means: Floats) -> Atoms:
        """All tilts are on the same values, so their chances add up."""
        found: dict[bool, Atoms] = {}
        for share, family in self.parts:
            values, chances = family.atoms(means)
            chances *= share
            if (is_tilt := isinstance(family, Tilt)) in found:
                chances += found[is_tilt].chances
            found[is_tilt] = Atoms(values, chances)
        first, *rest = found.values()
        return Atoms(*map(np.hstack, zip(first, *rest, strict=True))) if rest else first

    def mixing(self, records: Outcomes, counts: Floats, means: Floats) -> tuple[Floats, Floats]:
        """The families' mean and the record's weight, with which the mixture has these means."""
        lows, highs = zip(*(family.span for _, family in self.parts), strict=True)
        low, high = max(lows), min(highs)
        inner, own = means.clip(low, high), np.where(counts > 0, records.means, means)
        # The families make up for the record, but go no more than halfway to their own limit.
        # Upward, they also move no more than half of the mean's height above the lowest.
        room = np.minimum(np.where(own > means, np.inf, high - inner), inner - low) / 2
        most = _ratio(room, room + np.abs(own - means), otherwise=1)
        least = _ratio(means - inner, own - inner, otherwise=0).clip(0, 1)
        weights = np.maximum(np.minimum(self._weights(records, counts, inner), most), least)
        weights = np.where(counts > 0, weights * _NEARLY_ALL, 0)
        return (means - (own - means) * weights / (1 - weights)).clip(low, high), weights

    def _weights(self, records: Outcomes, counts: Floats, means: Floats) -> Floats:
        score = self.score
        survival = np.zeros((len(means), len(score.thresholds)))
        for share, family in self.parts:
            survival += share * family.survival(means, score.thresholds)
        gaps = empirical_survival(records, score.thresholds) - survival
        discrepancies = score.discrepancy(score.inner(gaps, gaps), survival, counts)
        return record_weights(counts, self.concentration, discrepancies)


def _ratio(above: Floats, below: Floats, *, otherwise: float) -> Floats:
    return np.divide(above, below, out=np.full(len(above), float(otherwise)), where=below != 0)


def mixture(records: Outcomes, atoms: Atoms, record_weights: Floats) -> Outcomes:
    """Each row holds the family's atoms, followed by the record unless its weight is 0."""
    if not record_weights.any():
        return Outcomes.from_matrix(atoms.values, atoms.chances)
    rows, width = np.flatnonzero(record_weights), atoms.values.shape[1]
    kept = records if len(rows) == len(records) else records.take(rows)
    offsets = offsets_of(records.counts * (record_weights > 0) + width)
    atom_cells = (offsets[:-1, None] + np.arange(width)).ravel()
    record_cells = np.ones(offsets[-1], bool)
    record_cells[atom_cells] = False

    values, chances = np.empty((2, offsets[-1]))
    values[atom_cells] = atoms.values.ravel()
    chances[atom_cells] = (atoms.chances * (1 - record_weights[:, None])).ravel()
    values[record_cells] = kept.values
    chances[record_cells] = kept.spread(record_weights[rows]) * kept.probabilities
    return Outcomes(values, offsets, chances)
