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
from tryouts.errors import DataError, check_count
from tryouts.inference.sequential import SequentialRanking
from tryouts.messages import Note, note, texts
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.study.auditions import Tester
from tryouts.support import money
from tryouts.support.arrays import Id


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
    notes: list[Note] = field(default_factory=list, repr=False, compare=False)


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
        raise DataError(
            f"costs must be a list or a dict of at least one cost; got {costs!r}.", code="bad_cost"
        )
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
    if isinstance(observations, Candidates):
        records = unwrap(observations).outcomes
        observations = {
            item: records.row(at)[0] for at, item in enumerate(observations.ids.tolist())
        }
    tester = Tester(ranking, draw, high=min(high, function.ceiling), held=observations)
    stop = note("It was interrupted", code="interrupted")
    with contextlib.suppress(KeyboardInterrupt):
        stop = tester.until_certified(cap)
    # An interrupt can fall between a draw and the ranking's update.
    tester.update_ranking(np.arange(len(ids)))
    held, accuracy = tester.held(), ranking.accuracy()
    # One zero stands for an empty record, which scores 0 and ranks last.
    tested = Candidates([record or [0.0] for record in held.values()], ranking.costs, ids)
    certified = accuracy <= epsilon
    found = f"an accuracy of {accuracy:.3g}" if accuracy < 1 else "nothing"
    lack = f", and {found} is certified where {epsilon:g} was asked for."
    notes = [] if certified else [stop.framed(after=lack)]
    return Audition(
        team=select(tested, budget=budget, objective=function, method="tsg"),
        ranking=ids[ranking.order()].tolist(),
        certified=certified,
        accuracy=accuracy,
        guarantee=max(ranking.theorems().values()),
        drawn=tester.drawn,
        observations=held,
        warnings=texts(notes),
        notes=notes,
    )
