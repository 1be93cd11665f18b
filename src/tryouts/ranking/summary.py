"""The few facts about all the candidates that notes and guarantees need."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tryouts.errors import plural
from tryouts.ranking.scored import Scored
from tryouts.support import money
from tryouts.support.doubts import Doubt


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

    def notes(self, budget: float) -> list[str]:
        if self.unaffordable == self.candidates:
            return [nobody_fits(budget, self.cheapest)]
        if self.unaffordable:
            return [
                f"Left out for costing over the budget: {plural(self.unaffordable, 'candidate')}."
            ]
        return []


def nobody_fits(budget: float, cheapest: float) -> str:
    return Doubt(
        f"No candidate fits the budget of {money.show(budget)}: "
        f"the cheapest costs {money.show(cheapest)}."
    )
