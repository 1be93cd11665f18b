"""Do I have enough observations, and whom should I test next?"""

import functools
import math

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet
from tryouts.data.validation import owner
from tryouts.errors import DataError, OptionError
from tryouts.inference.allocation import next_tests
from tryouts.inference.sequential import SequentialRanking
from tryouts.messages import Note, note, setting, texts
from tryouts.models.admission import admit
from tryouts.models.kinds import are_plain_observations
from tryouts.objectives.specs import resolve
from tryouts.results.plans import PlanRecord, Standing
from tryouts.results.units import Units
from tryouts.settings.decision import Decision
from tryouts.study.doubts import dataset_notes
from tryouts.study.measures import newcomer_notes, whole_of
from tryouts.support.arrays import Ints
from tryouts.theory.sample_sizes import proposition3

_TIME_UNUSED = note(
    "A plan uses the time only for the latest costs. It weighs old and new results alike.",
    code="no_decay",
)
_PREDICTORS_UNUSED = note(
    "A plan rests on results alone, and does not use the predictors.", code="results_alone"
)
_SETTLED = note(
    "No test can change the team: each candidate is either sure of a place or too dear.",
    code="nothing_to_test",
)


def plan(data: DataSet, decision: Decision, budget: float) -> PlanRecord:
    function, everyone, high = resolve(decision.objective), whole_of(data), decision.high
    given = everyone.tried()
    admitted, clipped = admit(given, function, decision.clip)
    notes = [*dataset_notes(data, function), *clipped.notes(function)]
    notes += newcomer_notes(everyone, "Left out")
    if data.facts.time is not None:
        notes.append(_TIME_UNUSED)
    if everyone.traits:
        notes.append(_PREDICTORS_UNUSED)
    if high is None:
        high = min(given.extent[1], function.ceiling) if given.extent[1] > 0 else 1.0
        notes.append(_assumed(high))
    ranking = SequentialRanking(
        given.ids,
        given.costs,
        budget=budget,
        objective=function,
        high=high,
        epsilon=decision.epsilon,
        delta=decision.delta,
    )
    _check_records(given, admitted, math.inf if high >= function.ceiling else high)
    rows = np.arange(len(given))
    ranking.update(rows, [admitted.outcomes.row(row)[0] for row in rows])
    if not len(ranking.cut().cutoff):
        notes.append(_SETTLED)
    required = _required(ranking, high)
    shares = next_tests(ranking, decision.tests) if decision.tests else np.zeros_like(rows)
    return PlanRecord(
        standings=_standings(ranking, required, shares),
        epsilon=decision.epsilon,
        delta=decision.delta,
        high=float(high),
        accuracy=ranking.accuracy(),
        theorems=ranking.theorems(),
        warnings=texts(notes),
        notes=notes,
        units=Units.of(data.facts, function, admitted),
    )


def _assumed(high: float) -> Note:
    return note(
        f"Values are assumed never to exceed {high:g}, the highest seen. The intervals and the "
        "guarantee rest on that assumption; state the true limit with ",
        setting("high"),
        ".",
        code="high_assumed",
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
            "Read the table without a scenario.",
            code="unsupported",
        )
    too_high = ("Raise ", setting("high"), ".")
    too_low = ("Use ", setting("clip", True), " to count it as 0.")
    for values, outside, remedy in (
        (given.outcomes.values, given.outcomes.values > high, too_high),
        (admitted.outcomes.values, admitted.outcomes.values < 0, too_low),
    ):
        if outside.any():
            at = int(outside.argmax())
            raise DataError(
                f"A plan needs values from 0 to {high:g}; "
                f'"{owner(given.outcomes, given.ids, at)}" has {values[at]:g}. ',
                *remedy,
                code="out_of_range",
            )
