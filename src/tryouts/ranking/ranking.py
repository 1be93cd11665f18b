"""All the candidates, scored for one budget, wherever they are held."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import Shards
from tryouts.data.validation import LARGEST
from tryouts.models.base import Model
from tryouts.ranking.scored import Scored
from tryouts.ranking.summary import Summary
from tryouts.support import money
from tryouts.support.arrays import Id


def score(
    part: CandidateSet,
    *,
    model: Model,
    rules: Rules,
    budget: float,
    cap: float = 0.0,
    roughly: bool = False,
) -> Scored:
    allowed = rules.allowed(part, max(budget, cap))
    if not roughly or (digest := model.digest(part)) is None:
        return Scored(part, model.scores(part, budget, allowed), allowed)
    copies = np.minimum(money.replicas(part.costs, budget), LARGEST)
    return Scored(part, digest.means * copies * allowed, allowed, digest)


@dataclass(frozen=True)
class Ranking:
    """Each question to it is one pass over the shards, which brings back only a few candidates."""

    shards: Shards[Scored]
    budget: float
    cap: float = 0.0
    """Where it is more than the budget, candidates who cost up to this are allowed too."""

    @classmethod
    def of(
        cls,
        shards: Shards[CandidateSet],
        *,
        model: Model,
        rules: Rules,
        budget: float,
        cap: float = 0.0,
        roughly: bool = False,
    ) -> "Ranking":
        step = partial(score, model=model, rules=rules, budget=budget, cap=cap, roughly=roughly)
        return cls(shards.map(step), budget, cap)

    @property
    def most(self) -> float:
        """The highest budget for which it allows everyone who is affordable."""
        return max(self.budget, self.cap)

    @cached_property
    def summary(self) -> Summary:
        return Summary.merged(self.shards.collect(partial(Summary.of, budget=self.most)))

    @cached_property
    def head(self) -> Scored:
        """The best candidates, up to and with the first who overflows the budget."""
        return self.next_run(money.exact(self.budget))

    def next_run(self, room: Decimal, after: tuple[float, Id] | None = None) -> Scored:
        """`Scored.head` of all the shards together: it is within the union of their own heads."""
        heads = self.shards.collect(lambda part: part.head(room, after))
        return heads[0] if len(heads) == 1 else Scored.concatenate(heads).head(room)

    def named(self, items: Sequence[Id]) -> Scored:
        return Scored.concatenate(
            self.shards.collect(lambda part: part.take(part.candidates.positions(items)))
        )

    def everyone(self) -> Scored:
        """All who are allowed, in memory and in the order of ids."""

        def allowed(part: Scored) -> Scored:
            return part if part.allowed.all() else part.take(np.flatnonzero(part.allowed))

        return Scored.concatenate(self.shards.collect(allowed)).distinct()
