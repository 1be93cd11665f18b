"""What else stood in the row of each result: its time, the price then, and predictors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from tryouts.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class History:
    """Every array runs beside the candidates' `outcomes.values`."""

    times: Floats | None = None
    """Dates are days since 1970. As read, they ascend within each record."""
    costs: Floats | None = None
    """The candidate's latest cost at that time. None where the table has no past costs."""
    predictors: Mapping[str, Floats] = field(default_factory=dict)
    """The numeric ones, with NaN for an empty cell."""

    @classmethod
    def concatenate(cls, parts: Sequence["History"]) -> "History":
        def joined(columns: list[Floats | None]) -> Floats | None:
            given = [column for column in columns if column is not None]
            return np.concatenate(given) if given else None

        return cls(
            joined([part.times for part in parts]),
            joined([part.costs for part in parts]),
            {
                n: np.concatenate([part.predictors[n] for part in parts])
                for n in parts[0].predictors
            },
        )

    def take(self, cells: Ints | slice) -> "History":
        return History(
            None if self.times is None else self.times[cells],
            None if self.costs is None else self.costs[cells],
            {name: column[cells] for name, column in self.predictors.items()},
        )
