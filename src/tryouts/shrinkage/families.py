"""What a family of distributions provides, and what it keeps of a record.

A family has a statistic T of one result. A candidate's *level* is E[T], and is its only parameter;
the rest of the distribution, its *shape*, is shared. Because a level is a mean, a record estimates
it by a plain average, and shrinking it is a weighted average too.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

from tryouts.data.outcomes import Outcomes
from tryouts.support.arrays import Floats


class RecordSummaries(NamedTuple):
    """All that a prior sees of the candidates."""

    levels: Floats
    """The mean of the statistic over each record."""
    counts: Floats
    costs: Floats


class Atoms(NamedTuple):
    """Discrete distributions, one in each row."""

    values: Floats
    chances: Floats


class Family(ABC):
    @abstractmethod
    def statistic(self, values: Floats) -> Floats:
        """T of each result."""

    def levels(self, outcomes: Outcomes) -> Floats:
        """The mean of T over each record."""
        return outcomes.expect(self.statistic(outcomes.values))

    @abstractmethod
    def fit_shape(self, values: Floats, levels: Floats, weights: Floats) -> Self:
        """This family with its shape fitted to weighted results.

        Each result comes with its candidate's level as estimated without it. A level that had seen
        the result would lie too near it, and make the shape too narrow.
        """

    @abstractmethod
    def means_at(self, levels: Floats) -> Floats:
        """The mean result at each level."""

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The lowest and the highest mean that its distributions can have."""

    @abstractmethod
    def survival(self, means: Floats, thresholds: Floats) -> Floats:
        """At each mean (rows), the chance of a result above each threshold (columns)."""

    @abstractmethod
    def atoms(self, means: Floats) -> Atoms:
        """The distribution of a result at each mean. It rises with the mean."""
