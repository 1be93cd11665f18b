"""One number for each candidate, or one for a team that is already chosen."""

import math
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from tryouts.constraints.rules import Rules
from tryouts.data.assembly import check_tried
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet
from tryouts.data.shards import InMemory
from tryouts.data.validation import check_items
from tryouts.errors import RuleError, listing, plural
from tryouts.messages import Note, note
from tryouts.models import ageing
from tryouts.models.admission import admit
from tryouts.models.base import Model
from tryouts.models.kinds import model_for
from tryouts.ranking.scored import ranked
from tryouts.results.measures import EvaluationRecord, ScoresRecord
from tryouts.results.units import Units
from tryouts.search.base import Setup
from tryouts.search.optimiser import Auto
from tryouts.settings.decision import Decision
from tryouts.study.doubts import dataset_notes
from tryouts.study.preparation import catalogue_of
from tryouts.study.remarks import APPROXIMATE
from tryouts.study.terms import parse_lineup, valuation
from tryouts.support import money
from tryouts.support.arrays import Floats, settled

T = TypeVar("T")


class Measured(NamedTuple, Generic[T]):
    figure: T
    notes: list[Note]
    """On the measure itself. Those on reading the candidates are not repeated."""


def scores(data: DataSet, decision: Decision, budget: float) -> Measured[Floats]:
    """In the candidates' order, with NaN for each who has no result."""
    given = whole_of(data)
    tried, model, notes = _modelled(given.tried(), data, decision)
    copies = money.replicas(tried.costs, budget)
    found = model.orientation.shown_scores(model.scores(tried, budget), copies)
    if len(found) == len(given):
        return Measured(found, notes)
    aligned = np.full(len(given), np.nan)
    aligned[given.outcomes.counts > 0] = found
    return Measured(aligned, notes + newcomer_notes(given, "Scored as NaN"))


def ranking(data: DataSet, decision: Decision, budget: float) -> ScoresRecord:
    found, notes = scores(data, decision, budget)
    everyone, objective = check_tried(whole_of(data)), valuation(decision)
    keys = settled(-found if objective.lower_is_better else found)
    order = ranked(keys, everyone.ids, np.arange(len(everyone)))
    copies = [k if k == np.inf else int(k) for k in money.replicas(everyone.costs, budget)]
    model = model_for(everyone, objective, estimator=decision.estimator, seed=decision.seed)
    # One candidate's score does not rest on how its results go with another's.
    doubts = [one for one in dataset_notes(data, objective) if one.code != "results_move_together"]
    unsorted = {
        "item": everyone.ids,
        "cost": everyone.costs,
        "observations": model.counts(everyone),
        "mean": model.means(everyone),
        "replicas": np.array(copies, object),
        "score": found,
    }
    return ScoresRecord(
        budget=budget,
        objective=str(decision.objective),
        estimator=decision.estimator,
        ranked={name: column[order].tolist() for name, column in unsorted.items()},
        notes=[*doubts, *notes],
        units=Units.of(data.facts, objective, everyone),
    )


def worth(data: DataSet, decision: Decision) -> Measured[float]:
    """Of the decision's `items` together, on their raw observations."""
    team, model, notes = _modelled(_members(data, decision), data, decision)
    if len(team) < (places := model.orientation.places):
        raise RuleError(
            f"Where lower is better, {model.objective} needs at least {plural(places, 'member')}; "
            f"got {len(team)}. Add more.",
            code="conflicting_rules",
        )
    if lineup := parse_lineup(decision.slots, model.objective):
        located = lineup.located(catalogue_of(data, data.shards))
        team = _seated(team, Setup(Auto, model, Rules(lineup=located)))
    value, is_exact = model.appraise(team)
    return Measured(model.shown_value(team, value), notes if is_exact else [*notes, APPROXIMATE])


def evaluation(data: DataSet, decision: Decision) -> EvaluationRecord:
    value, notes = worth(data, decision)
    team, objective = _members(data, decision), valuation(decision)
    return EvaluationRecord(
        items=team.ids.tolist(),
        cost=float(money.total(team.costs)),
        value=value,
        objective=str(objective),
        notes=[*dataset_notes(data, objective), *notes],
        units=Units.of(data.facts, objective, whole_of(data)),
    )


def whole_of(data: DataSet) -> CandidateSet:
    assert data.whole is not None  # Only select and frontier can put a table elsewhere.
    return data.whole


def newcomer_notes(candidates: CandidateSet, done: str) -> list[Note]:
    """For what works on results alone, on what was `done` to those with none."""
    if not candidates.traits or not len(ids := candidates.ids[candidates.outcomes.counts == 0]):
        return []
    return [note(f"{done} for having no observations: {listing(ids, 5)}.", code="untried")]


def _members(data: DataSet, decision: Decision) -> CandidateSet:
    return check_tried(whole_of(data).named(check_items(decision.items)))


def _modelled(
    some: CandidateSet, data: DataSet, decision: Decision
) -> tuple[CandidateSet, Model, list[Note]]:
    """At face value. Only a half-life that was given weighs results by age."""
    objective, half_life = valuation(decision), decision.half_life
    model = model_for(some, objective, estimator=decision.estimator, seed=decision.seed)
    some, clipped = admit(some, objective, decision.clip)
    model = model.covering(InMemory([some]))
    ageing.check_half_life(half_life, data.facts.time)
    if half_life is not None and half_life != math.inf and len(some):
        some, model = ageing.aged(some, model, ageing.recency_of(some, model, half_life))
    return some, model, clipped.notes(objective)


def _seated(team: CandidateSet, setup: Setup) -> CandidateSet:
    seats, standing = setup.rules.lineup.seats(), team.ids[setup.seats(team) < 0]
    if len(standing) or len(team) != seats:
        lacking = f", and no slot is left for {listing(standing)}" if len(standing) else ""
        raise RuleError(
            f"Every member must fill one of the {plural(seats, 'slot')}, and every slot must be "
            f"filled; got {plural(len(team), 'member')}{lacking}. Change the team or the slots.",
            code="conflicting_rules",
        )
    return setup.seated(team)
