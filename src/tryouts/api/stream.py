"""The stream that users hold."""

import os
from typing import Any, Self

from tryouts.api.candidates import Candidates, unwrap
from tryouts.api.team import Team
from tryouts.api.types import Estimator
from tryouts.errors import OptionError
from tryouts.objectives.specs import ObjectiveLike
from tryouts.settings.decision import Decision
from tryouts.study.dossier import Dossier
from tryouts.study.provenance import provenance_of
from tryouts.study.streaming import checkpoint
from tryouts.study.streaming.leaders import Leaders
from tryouts.support.arrays import Id
from tryouts.support.trail import Trail


class Stream:
    """Keeps the best-scoring candidates up to the first who overflows the budget.

    Any order, chunking or merge of the same records leaves the same buffer. A record that
    arrives again changes nothing. Different records under one id are not pooled: each is ranked
    by itself, and a team takes only the best of them.
    """

    def __init__(
        self,
        *,
        budget: float,
        objective: ObjectiveLike,
        estimator: Estimator = "exact",
        seed: int = 0,
        clip: bool = False,
    ) -> None:
        self._leaders = Leaders(
            budget=budget, objective=objective, estimator=estimator, seed=seed, clip=clip
        )

    def __len__(self) -> int:
        return len(self._leaders.buffer.ranked)

    def __repr__(self) -> str:
        return f"<Stream of {len(self):,}: {self._leaders.settings}>"

    @property
    def items(self) -> list[Id]:
        """The buffer's ids, best first, with the one that overflows."""
        return self._leaders.items

    def add(self, id: Id, observations: Any, cost: float) -> None:
        """Add one candidate."""
        self.extend(Candidates([observations], [cost], [id]))

    def extend(self, candidates: Candidates) -> None:
        """Add a chunk of candidates, which is much faster than one at a time."""
        self._leaders.extend(unwrap(candidates))

    def merge(self, other: "Stream") -> None:
        """Take in another stream's candidates. The other is unchanged."""
        if not isinstance(other, Stream):
            raise OptionError(
                f"Only another Stream can be merged; got {type(other).__name__}.", code="bad_value"
            )
        self._leaders.merge(other._leaders)

    def result(self) -> Team:
        """The better of the buffer without its last candidate, and that candidate alone."""
        provenance = provenance_of(Decision.of("stream", self._leaders.settings), Trail())
        return Team._of(Dossier.of(self._leaders.choice()), provenance)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, atomically."""
        checkpoint.write(path, self._leaders.state())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The stream that a checkpoint holds."""
        stream = cls.__new__(cls)
        stream._leaders = Leaders.load(path)
        return stream
