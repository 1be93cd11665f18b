"""The fitted model, which turns any candidate's record into a predictive distribution.

It borrows twice. The prior shrinks the candidate's level toward those of the others. Then

    predictive = w * (the record itself) + (1 - w) * (the family's distribution at that level).
"""

from dataclasses import dataclass

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.shrinkage.binning import empirical_survival
from tryouts.shrinkage.credibility import CredibilityPrior
from tryouts.shrinkage.families import Atoms, Family, RecordSummaries
from tryouts.shrinkage.grid_prior import GridPrior
from tryouts.shrinkage.scoring import RankedProbabilityScore
from tryouts.support.arrays import Floats

# Floors that avoid a division by 0.
_LEAST_DISCREPANCY, _LEAST_WEIGHT, _LEAST_DRAW = 1e-12, 1e-9, 1e-300

Prior = CredibilityPrior | GridPrior


@dataclass(frozen=True)
class Mixing:
    """The weight of a record of n results: w = max(n / (n + concentration), 1 - tolerance / D).

    The first term is the weight under a Dirichlet process centred on the family. The second has
    the form of a James-Stein factor in the record's discrepancy D from the family. D stays near 1
    if the family is right, and otherwise grows with n, so real differences in risk survive.
    """

    concentration: float
    """The number of results that the family's distribution is worth."""
    tolerance: float
    """The discrepancy that is put down to luck."""

    def record_weights(self, counts: Floats, discrepancies: Floats) -> Floats:
        return np.maximum(
            counts / (counts + self.concentration),
            1 - self.tolerance / np.maximum(discrepancies, _LEAST_DISCREPANCY),
        )


@dataclass(frozen=True)
class Shrinkage:
    """Implements `base.Posterior`."""

    family: Family
    prior: Prior
    mixing: Mixing
    score: RankedProbabilityScore

    def __str__(self) -> str:
        return f"{self.prior}; {self.family.description}"

    def predictive(self, candidates: CandidateSet) -> Outcomes:
        levels, weights = self.mixing_of(candidates)
        return mixture(candidates.outcomes, self.family.atoms(levels), weights)

    def mixing_of(self, candidates: CandidateSet) -> tuple[Floats, Floats]:
        records = self._records(candidates)
        levels = self.prior.posterior_mean(records)
        return levels, self.record_weights(candidates.outcomes, levels, records.counts)

    def at_levels(self, levels: Floats) -> Outcomes:
        return Outcomes.from_matrix(*self.family.atoms(levels))

    def draw(self, candidates: CandidateSet, rng: np.random.Generator) -> Outcomes:
        """Draw a level from its posterior, and then Dirichlet chances around the mixture there.

        The Dirichlet's total is n / w, which gives each of the record's own results a parameter
        of 1, as in the Bayesian bootstrap.
        """
        records, (_, weights) = self._records(candidates), self.mixing_of(candidates)
        centres = mixture(
            candidates.outcomes, self.family.atoms(self.prior.draw(records, rng)), weights
        )
        return dirichlet(centres, records.counts / np.maximum(weights, _LEAST_WEIGHT), rng)

    def _records(self, candidates: CandidateSet) -> RecordSummaries:
        outcomes = candidates.outcomes
        counts = outcomes.counts.astype(float)
        return RecordSummaries(self.family.levels(outcomes), counts, candidates.costs)

    def record_weights(self, outcomes: Outcomes, levels: Floats, counts: Floats) -> Floats:
        score = self.score
        survival = self.family.survival(levels, score.thresholds)
        gaps = empirical_survival(outcomes, score.thresholds) - survival
        discrepancies = score.discrepancy(score.inner(gaps, gaps), survival, counts)
        return self.mixing.record_weights(counts, discrepancies)


def dirichlet(centres: Outcomes, totals: Floats, rng: np.random.Generator) -> Outcomes:
    """Random chances around these. A row's mean varies as that of `total + 1` results does."""
    gammas = rng.gamma(centres.spread(totals) * centres.probabilities) + _LEAST_DRAW
    chances = gammas / centres.spread(centres.reduce(np.add, gammas))
    return Outcomes(centres.values, centres.offsets, chances)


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
