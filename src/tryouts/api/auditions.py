"""Test candidates through a callback until their ranking is certified."""

import contextlib
import math
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tryouts.api.candidates import Candidates, unwrap
from tryouts.api.selection import select
from tryouts.api.team import Team
from tryouts.data import validation
from tryouts.errors import AuditionError, DataError, check_count, listing
from tryouts.inference.allocation import next_tests
from tryouts.inference.sequential import SequentialRanking
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.support import money, progress
from tryouts.support.arrays import Floats, Id, Ints

_GROWTH = 0.03
"""Each round adds this share of all that is held, which bounds both overshoot and rounds."""
_LEAST_TESTS_EACH = 0.25
"""Nor is a round smaller than this for each contested candidate, since its work grows with them."""
_ZEROS_TO_GIVE_UP = 10_000
"""Accuracy is a ratio of scores, so true scores of 0 would be tested forever."""


@dataclass(frozen=True)
class Audition:
    """What `audition` returns."""

    team: Team
    """Algorithm 1's team, on all the observations."""
    ranking: list[Id]
    """Every id, best score first."""
    certified: bool
    accuracy: float
    """The least epsilon for which the top set is certified; 1 if for none."""
    guarantee: float
    """The best factor of Theorems 1-4 at that accuracy."""
    drawn: int
    """How many observations this call asked for."""
    observations: dict[Id, list[float]] = field(repr=False)
    """All that are held. Pass them as `observations` to go on."""
    warnings: list[str] = field(default_factory=list)


def audition(
    draw: Callable[[Any, int], Any],
    costs: Any,
    *,
    budget: float,
    objective: ObjectiveLike,
    high: float,
    epsilon: float = 0.1,
    delta: float = 0.05,
    max_observations: int | None = None,
    observations: Mapping[Any, Any] | Candidates | None = None,
) -> Audition:
    """Call `draw(id, n)` for n new observations from 0 to `high`, as few as will do.

    `costs` is a list, whose positions are the ids, or a dict of id to cost. It stops when the
    ranking is top-set accurate to `epsilon` with chance `1 - delta`, after `max_observations`
    new ones, or at Ctrl-C. `observations` are those already held, by id. If `draw` fails or
    returns a value out of range, the `AuditionError` holds everything drawn so far.
    """
    function, budget = resolve(objective), money.check_budget(budget)
    if not isinstance(costs, Sized) or not len(costs):
        raise DataError(f"costs must be a list or a dict of at least one cost; got {costs!r}.")
    ids = validation.check_ids(list(costs) if isinstance(costs, Mapping) else None, len(costs))
    ranking = SequentialRanking(
        ids,
        validation.check_costs(costs, ids),
        budget=budget,
        objective=function,
        high=high,
        epsilon=epsilon,
        delta=delta,
    )
    cap = (
        math.inf if max_observations is None else check_count("max_observations", max_observations)
    )
    tester = _Tester(ranking, draw, high=min(high, function.ceiling), held=observations)
    stop = "It was interrupted"
    with contextlib.suppress(KeyboardInterrupt):
        stop = tester.until_certified(cap)
    # An interrupt can fall between a draw and the ranking's update.
    tester.update_ranking(np.arange(len(ids)))
    held, accuracy = tester.held(), ranking.accuracy()
    # One zero stands for an empty record, which scores 0 and ranks last.
    tested = Candidates([record or [0.0] for record in held.values()], ranking.costs, ids)
    certified = accuracy <= epsilon
    found = f"an accuracy of {accuracy:.3g}" if accuracy < 1 else "nothing"
    warning = f"{stop}, and {found} is certified where {epsilon:g} was asked for."
    return Audition(
        team=select(tested, budget=budget, objective=function, method="tsg"),
        ranking=ids[ranking.order()].tolist(),
        certified=certified,
        accuracy=accuracy,
        guarantee=max(ranking.theorems().values()),
        drawn=tester.drawn,
        observations=held,
        warnings=[] if certified else [warning],
    )


class _Tester:
    """Calls the user's `draw`, checks and keeps what it returns, and feeds the ranking."""

    def __init__(
        self,
        ranking: SequentialRanking,
        draw: Callable[[Any, int], Any],
        *,
        high: float,
        held: Mapping[Any, Any] | Candidates | None,
    ) -> None:
        self.ranking, self.draw, self.high, self.drawn = ranking, draw, high, 0
        self.ids: list[Id] = ranking.ids.tolist()
        if isinstance(held, Candidates):
            held = {
                item: unwrap(held).outcomes.row(row)[0]
                for row, item in enumerate(held.ids.tolist())
            }
        if not isinstance(held := held or {}, Mapping):
            raise DataError(f"observations must be a dict by id; got {type(held).__name__}.")
        if unknown := set(held) - set(self.ids):
            raise DataError(f"Observations need a cost; there is none for {listing(unknown)}.")
        self.records = [self._checked(item, held.get(item, []), count=None) for item in self.ids]
        self.update_ranking(np.arange(len(self.ids)))

    def held(self) -> dict[Id, list[float]]:
        return {item: record.tolist() for item, record in zip(self.ids, self.records, strict=True)}

    def update_ranking(self, rows: Ints) -> None:
        convert = self.ranking.objective.convert
        self.ranking.update(rows, [convert(self.records[row]) for row in rows])

    def until_certified(self, cap: float) -> str:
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
                return "Those at the edge of the team score 0, which no test can rank"
            for row in rows:
                self._test(row, int(tests[row]))
            self.update_ranking(rows)
        return "The cap on observations was reached"

    def _test(self, row: np.integer, count: int) -> None:
        item, values = self.ids[row], None
        try:
            values = self.draw(item, count)
            self.records[row] = np.append(self.records[row], self._checked(item, values, count))
        except Exception as error:
            raise AuditionError(
                f"draw({item!r}, {count}) failed: {error} The {self.drawn:,} observations drawn "
                "before are in this error's `observations`; pass them to audition to go on.",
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
                f'A list of {count or "any"} values is due for "{item}"; got shape {values.shape}.'
            )
        if len(outside := values[~((values >= 0) & (values <= self.high))]):
            raise DataError(f'Values must be from 0 to {self.high:g}; "{item}" has {outside[0]:g}.')
        return values
