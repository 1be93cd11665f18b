"""The few facts about all the candidates that notes and guarantees need."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tryouts.errors import plural
from tryouts.messages import Note, note, warning
from tryouts.ranking.scored import Scored
from tryouts.support import money


@dataclass(frozen=True)
class Summary:
    candidates: int
    values: int
    allowed: int
    unaffordable: int
    cheapest: float
    prices: tuple[float, ...]
    """The extremes of the allowed costs above 0."""
    negative: bool

    @classmethod
    def of(cls, part: Scored, budget: float) -> "Summary":
        costs = part.candidates.costs
        paid = costs[part.allowed & (costs > 0)]
        return cls(
            candidates=len(part),
            values=len(part.candidates.outcomes.values),
            allowed=int(part.allowed.sum()),
            unaffordable=int((costs > budget).sum()),
            cheapest=float(costs.min(initial=np.inf)),
            prices=(float(paid.min()), float(paid.max())) if len(paid) else (),
            negative=part.candidates.extent[0] < 0,
        )

    @classmethod
    def merged(cls, parts: Sequence["Summary"]) -> "Summary":
        return cls(
            candidates=sum(part.candidates for part in parts),
            values=sum(part.values for part in parts),
            allowed=sum(part.allowed for part in parts),
            unaffordable=sum(part.unaffordable for part in parts),
            cheapest=min(part.cheapest for part in parts),
            prices=tuple(price for part in parts for price in part.prices),
            negative=any(part.negative for part in parts),
        )

    def notes(self, budget: float) -> list[Note]:
        if self.unaffordable == self.candidates:
            return [nobody_fits(budget, self.cheapest)]
        if self.unaffordable:
            count = plural(self.unaffordable, "candidate")
            return [note(f"Left out for costing over the budget: {count}.", code="over_budget")]
        return []


def nobody_fits(budget: float, cheapest: float) -> Note:
    return warning(
        f"No candidate fits the budget of {money.show(budget)}: "
        f"the cheapest costs {money.show(cheapest)}.",
        code="nobody_fits",
    )
