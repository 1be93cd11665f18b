"""The interface of a fitted model."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.support.arrays import Floats


class Predictive(Protocol):
    """Whatever was fitted to replace records with distributions.

    `str()` says in a line what it does.
    """

    def predictive(self, candidates: CandidateSet) -> Outcomes:
        """The distribution of each candidate's next result, given its record."""


class Posterior(Predictive, Protocol):
    """A prior fitted to a sample, which can be conditioned on any candidate's own record."""

    def mixing_of(self, candidates: CandidateSet) -> tuple[Floats, Floats]:
        """Each one's level and its record's weight w: the predictive distribution is w times the
        record, and the rest is `at_levels`."""

    def at_levels(self, levels: Floats) -> Outcomes:
        """Distributions that rise steadily with the level."""

    def draw(self, candidates: CandidateSet, rng: np.random.Generator) -> Outcomes:
        """One distribution that each candidate might truly have, given its record."""


@dataclass(frozen=True)
class Declined:
    """No posterior was fitted."""

    reason: str
