"""What to expect of a team on new results."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tryouts.api.results import Columns, Result
from tryouts.inference.forecast import Outlook
from tryouts.support.arrays import Floats, Id
from tryouts.support.doubts import as_plain_text
from tryouts.views import charts, sentences
from tryouts.views.tables import Part
from tryouts.views.units import Units

RESAMPLES = 100
_NINE_IN_TEN = [0.05, 0.95]


@dataclass(frozen=True)
class Forecast(Result):
    """What `Team.forecast` returns. Its frame has a row for each of the `picks`."""

    mean: float
    """The expected worth on new results, allowing for the luck that got the team picked."""
    low: float
    high: float
    """A 90% interval for that expectation."""
    floor: float
    ceiling: float
    """On one occasion, the team's result is between these, nine times in ten."""
    picks: dict[Id, float]
    """The share of resampled data sets in which each candidate is picked, from the safest."""
    warnings: list[str]
    chance: float | None
    """With a target: the chance that the team's true expected worth reaches it."""
    locked: list[Id]
    """Members who were included. Their `picks` are the rates that they would have if free."""
    _outings: Floats = field(repr=False, compare=False)
    _units: Units = field(repr=False, compare=False)

    def _cells(self) -> Columns:
        return {"item": list(self.picks), "rate": list(self.picks.values())}

    def to_dict(self) -> dict[str, Any]:
        """What `--forecast` adds to the JSON."""
        figures = {
            name: getattr(self, name) for name in ("mean", "low", "high", "floor", "ceiling")
        }
        picks = [{"item": item, "rate": rate} for item, rate in self.picks.items()]
        return figures | {
            "picks": picks,
            "warnings": as_plain_text(self.warnings),
            "chance": self.chance,
            "locked": self.locked,
        }

    def _parts(self) -> list[Part]:
        return [*sentences.forecast(self)]

    def _charts(self) -> list[charts.Chart]:
        return charts.attempts(self)


def summarise(
    outlook: Outlook, *, chance: float | None, locked: list[Id], units: Units
) -> Forecast:
    low, high = np.quantile(outlook.worths, _NINE_IN_TEN).tolist()
    floor, ceiling = np.quantile(outlook.outings, _NINE_IN_TEN, method="inverted_cdf").tolist()
    certain = outlook.taken_as_certain
    return Forecast(
        mean=outlook.mean,
        low=min(low, outlook.mean),
        high=max(high, outlook.mean),
        floor=floor,
        ceiling=ceiling,
        picks=outlook.picks,
        warnings=[sentences.taken_as_certain(certain)] if certain else [],
        chance=chance,
        locked=locked,
        _outings=outlook.outings,
        _units=units,
    )
