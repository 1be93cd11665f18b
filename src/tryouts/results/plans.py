"""What the observations certify, and whom to test next."""

from dataclasses import dataclass, field

from tryouts.messages import Note
from tryouts.results.units import Units
from tryouts.support.arrays import Id


@dataclass(frozen=True)
class Standing:
    """One candidate's place in a plan."""

    item: Id
    cost: float
    observations: int
    required: float
    """What Proposition 3 asks for, with today's estimate of the cutoff score."""
    score: float
    low: float
    high: float
    """With chance `1 - delta`, all these intervals hold at once, however often you look."""
    test_next: int


@dataclass(frozen=True)
class PlanRecord:
    standings: list[Standing]
    """By score, best first."""
    epsilon: float
    delta: float
    high: float
    accuracy: float
    """The least epsilon for which today's data certifies the top set; 1 if for none."""
    theorems: dict[int, float]
    """The factors of Theorems 1-4 at that accuracy."""
    warnings: list[str]
    notes: list[Note] = field(default_factory=list, repr=False, compare=False)
    units: Units = field(default_factory=Units, repr=False, compare=False)

    @property
    def certified(self) -> bool:
        """Whether the accuracy is within `epsilon`."""
        return self.accuracy <= self.epsilon
