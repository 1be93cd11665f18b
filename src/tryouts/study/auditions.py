"""Test candidates through a callback until their ranking is certified."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tryouts.data import validation
from tryouts.errors import AuditionError, DataError, listing
from tryouts.inference.allocation import next_tests
from tryouts.inference.sequential import SequentialRanking
from tryouts.messages import Note, note
from tryouts.support import progress
from tryouts.support.arrays import Floats, Id, Ints

_GROWTH = 0.03
"""Each round adds this share of all that is held, which bounds both overshoot and rounds."""
_LEAST_TESTS_EACH = 0.25
"""Nor is a round smaller than this for each contested candidate, since its work grows with them."""
_ZEROS_TO_GIVE_UP = 10_000
"""Accuracy is a ratio of scores, so true scores of 0 would be tested forever."""


class Tester:
    """Calls the user's `draw`, checks and keeps what it returns, and feeds the ranking."""

    def __init__(
        self,
        ranking: SequentialRanking,
        draw: Callable[[Any, int], Any],
        *,
        high: float,
        held: Mapping[Any, Any] | None,
    ) -> None:
        self.ranking, self.draw, self.high, self.drawn = ranking, draw, high, 0
        self.ids: list[Id] = ranking.ids.tolist()
        if not isinstance(held := held or {}, Mapping):
            raise DataError(
                f"observations must be a dict by id; got {type(held).__name__}.", code="bad_value"
            )
        if unknown := set(held) - set(self.ids):
            raise DataError(
                f"Observations need a cost; there is none for {listing(unknown)}.",
                code="unknown_id",
            )
        self.records = [self._checked(item, held.get(item, []), count=None) for item in self.ids]
        self.update_ranking(np.arange(len(self.ids)))

    def held(self) -> dict[Id, list[float]]:
        return {item: record.tolist() for item, record in zip(self.ids, self.records, strict=True)}

    def update_ranking(self, rows: Ints) -> None:
        convert = self.ranking.objective.convert
        self.ranking.update(rows, [convert(self.records[row]) for row in rows])

    def until_certified(self, cap: float) -> Note:
        """Return why it stopped, in case that was not a certificate."""
        ranking = self.ranking
        # Even a candidate whose place is sure needs one result, for the team to have a worth.
        for row in np.flatnonzero((ranking.counts == 0) & (ranking.copies > 0)):
            if self.drawn < cap:
                self._test(row, 1)
        self.update_ranking(np.arange(len(self.ids)))
        while (accuracy := ranking.accuracy()) > ranking.epsilon and self.drawn < cap:
            progress.report(f"{self.drawn:,} observations drawn; accuracy {accuracy:.3g}")
            least = max(_LEAST_TESTS_EACH * len(ranking.contested), 1)
            size = max(_GROWTH * ranking.counts.sum(), least)
            tests = next_tests(ranking, int(min(size, cap - self.drawn)))
            rows = np.flatnonzero(tests)
            are_long = (ranking.counts[rows] >= _ZEROS_TO_GIVE_UP).all()
            if are_long and not ranking.estimates.scores[rows].any():
                return note(
                    "Those at the edge of the team score 0, which no test can rank",
                    code="zero_scores",
                )
            for row in rows:
                self._test(row, int(tests[row]))
            self.update_ranking(rows)
        return note("The cap on observations was reached", code="cap_reached")

    def _test(self, row: np.integer, count: int) -> None:
        item, values = self.ids[row], None
        try:
            values = self.draw(item, count)
            self.records[row] = np.append(self.records[row], self._checked(item, values, count))
        except Exception as error:
            raise AuditionError(
                f"draw({item!r}, {count}) failed: {str(error).rstrip('.')}. The {self.drawn:,} "
                "observations drawn before are in this error's `observations`; pass them to "
                "audition to go on.",
                self.held(),
                values,
            ) from error
        self.drawn += count

    def _checked(self, item: Id, given: Any, count: int | None) -> Floats:
        """The values as an array, which must hold `count` of them if that is given."""
        values = np.atleast_1d(
            validation.as_floats(list(given) if hasattr(given, "__next__") else given)
        )
        if values.ndim != 1 or count not in (None, len(values)):
            raise DataError(
                f'A list of {count or "any"} values is due for "{item}"; got shape {values.shape}.',
                code="bad_result",
            )
        if len(outside := values[~((values >= 0) & (values <= self.high))]):
            raise DataError(
                f'Values must be from 0 to {self.high:g}; "{item}" has {outside[0]:g}.',
                code="out_of_range",
            )
        return values
