"""Do I have enough observations, and whom should I test next?"""

import functools
import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from tryouts.api.candidates import (
    Candidates,
    as_candidates,
    dataset_of,
    newcomer_notes,
    with_newcomers,
)
from tryouts.api.results import Columns, Result, columns_of, public_fields
from tryouts.api.types import TableLike
from tryouts.data.candidates import CandidateSet
from tryouts.data.validation import owner
from tryouts.errors import DataError, OptionError, check_count
from tryouts.inference.allocation import next_tests
from tryouts.inference.sequential import SequentialRanking
from tryouts.models.admission import admit
from tryouts.models.choice import are_plain_observations, dataset_notes
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.support import money
from tryouts.support.arrays import Id, Ints
from tryouts.support.text import finite
from tryouts.theory.sample_sizes import proposition3
from tryouts.views import plans
from tryouts.views.tables import Part
from tryouts.views.units import Units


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
class Plan(Result):
    """What `plan` returns. Its frame holds the `standings`."""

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
    _units: Units = field(default_factory=Units, repr=False, compare=False)

    @property
    def certified(self) -> bool:
        """Whether the accuracy is within `epsilon`."""
        return self.accuracy <= self.epsilon

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        rows = [finite(asdict(standing)) for standing in self.standings]
        return public_fields(self) | {"standings": rows, "certified": self.certified}

    def _cells(self) -> Columns:
        return columns_of(Standing, self.standings)

    def _parts(self) -> list[Part]:
        return plans.parts(self)


def plan(
    candidates: Candidates | TableLike,
    *,
    budget: float,
    objective: ObjectiveLike,
    high: float | None = None,
    epsilon: float = 0.1,
    delta: float = 0.05,
    tests: int = 0,
    clip: bool = False,
) -> Plan:
    """What the observations certify, and how to share out `tests` more.

    `high` is the most that a value can ever be. Without it, the highest one seen is assumed.
    """
    function, budget = resolve(objective), money.check_budget(budget)
    candidates = as_candidates(candidates)
    facts, everyone = dataset_of(candidates).facts, with_newcomers(candidates)
    given = everyone.tried()
    admitted, clipped = admit(given, function, clip)
    notes = [*dataset_notes(facts, function), *clipped.notes(function)]
    notes += newcomer_notes(everyone, "Left out")
    if facts.time is not None:
        notes.append(
            "A plan uses the time only for the latest costs. It weighs old and new results alike."
        )
    if everyone.traits:
        notes.append("A plan rests on results alone, and does not use the predictors.")
    if high is None:
        high = min(given.extent[1], function.ceiling) if given.extent[1] > 0 else 1.0
        notes.append(
            f"Values are assumed never to exceed {high:g}, the highest seen. The intervals and the "
            "guarantee rest on that assumption; state the true limit with --high."
        )
    ranking = SequentialRanking(
        given.ids,
        given.costs,
        budget=budget,
        objective=function,
        high=high,
        epsilon=epsilon,
        delta=delta,
    )
    _check_records(given, admitted, math.inf if high >= function.ceiling else high)
    rows = np.arange(len(given))
    ranking.update(rows, [admitted.outcomes.row(row)[0] for row in rows])
    if not len(ranking.cut().cutoff):
        notes.append(
            "No test can change the team: each candidate is either sure of a place or too dear."
        )
    required = _required(ranking, high)
    shares = next_tests(ranking, tests) if check_count("tests", tests) else np.zeros_like(rows)
    return Plan(
        standings=_standings(ranking, required, shares),
        epsilon=epsilon,
        delta=delta,
        high=float(high),
        accuracy=ranking.accuracy(),
        theorems=ranking.theorems(),
        warnings=notes,
        _units=Units.of(facts, function, admitted),
    )


def _required(ranking: SequentialRanking, high: float) -> list[float]:
    """Proposition 3's sample size for each candidate, or 0 if its place is sure."""
    sizes: list[float] = [0] * len(ranking.ids)
    cutoff, contested = ranking.cut().cutoff, ranking.contested
    if not len(cutoff):
        return sizes

    @functools.cache
    def size(copies: float) -> float:
        return proposition3(
            objective=ranking.objective,
            replicas=int(copies),
            high=high,
            cutoff=float(ranking.estimates.scores[cutoff[0]]),
            candidates=len(contested),
            epsilon=ranking.epsilon,
            delta=ranking.delta,
        )

    for row, copies in zip(contested.tolist(), ranking.copies[contested].tolist(), strict=True):
        sizes[row] = size(copies)
    return sizes


def _standings(ranking: SequentialRanking, required: list[float], tests: Ints) -> list[Standing]:
    ids, costs, counts = ranking.ids.tolist(), ranking.costs.tolist(), ranking.counts.tolist()
    scores, low, high = (column.tolist() for column in ranking.estimates)
    return [
        Standing(
            item=ids[row],
            cost=costs[row],
            observations=counts[row],
            required=required[row],
            score=scores[row],
            low=low[row],
            high=high[row],
            test_next=int(tests[row]),
        )
        for row in ranking.order().tolist()
    ]


def _check_records(given: CandidateSet, admitted: CandidateSet, high: float) -> None:
    if not are_plain_observations(given):
        raise OptionError(
            "A plan is for independent observations; got scenarios or known distributions. "
            "Read the table without a scenario."
        )
    for values, outside, remedy in (
        (given.outcomes.values, given.outcomes.values > high, "Raise --high."),
        (admitted.outcomes.values, admitted.outcomes.values < 0, "Pass --clip to count it as 0."),
    ):
        if outside.any():
            at = int(outside.argmax())
            raise DataError(
                f"A plan needs values from 0 to {high:g}; "
                f'"{owner(given.outcomes, given.ids, at)}" has {values[at]:g}. {remedy}'
            )
