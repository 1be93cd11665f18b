"""One number for each candidate, or one for a team that is already chosen."""

import math
import warnings
from collections.abc import Iterable

import numpy as np

from tryouts.api.candidates import (
    Candidates,
    as_candidates,
    check_tried,
    dataset_of,
    newcomer_notes,
    with_newcomers,
)
from tryouts.api.options import parse_lineup
from tryouts.api.study import catalogue_of
from tryouts.api.types import Estimator, TableLike
from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import InMemory
from tryouts.data.validation import check_items
from tryouts.errors import RuleError, TryoutsWarning, listing, plural
from tryouts.models import ageing
from tryouts.models.admission import admit
from tryouts.models.base import Model
from tryouts.models.choice import model_for
from tryouts.objectives.specs import ObjectiveLike, resolve_either
from tryouts.search.base import Setup
from tryouts.search.optimiser import Auto
from tryouts.support import money
from tryouts.support.arrays import Floats, Id
from tryouts.views.sentences import APPROXIMATE


def scores(
    candidates: Candidates | TableLike,
    *,
    budget: float,
    objective: ObjectiveLike,
    lower_is_better: bool = False,
    estimator: Estimator = "exact",
    half_life: float | None = None,
    seed: int = 0,
    clip: bool = False,
) -> Floats:
    """Replication test scores (the paper's r_i), in the candidates' order.

    A score is the worth of as many independent copies of a candidate as the budget buys. It is
    0 for a candidate who costs more than the budget, and infinite for a free one. Where lower is
    better, those are infinity and minus infinity. Only a `half_life` weighs results by age.
    """
    candidates = as_candidates(candidates)
    given = with_newcomers(candidates)
    everyone, valuation = given.tried(), resolve_either(objective, lower_is_better)
    model = model_for(everyone, valuation, estimator=estimator, seed=seed)
    everyone, model = _admitted(everyone, model, clip)
    everyone, model = _aged(candidates, everyone, model, half_life)
    budget = money.check_budget(budget)
    copies = money.replicas(everyone.costs, budget)
    return _aligned(model.orientation.shown_scores(model.scores(everyone, budget), copies), given)


def _aligned(found: Floats, given: CandidateSet) -> Floats:
    """With NaN in the place of each candidate who has no result."""
    if len(found) == len(given):
        return found
    warnings.warn(newcomer_notes(given, "Scored as NaN")[0], TryoutsWarning, stacklevel=3)
    aligned = np.full(len(given), np.nan)
    aligned[given.outcomes.counts > 0] = found
    return aligned


def evaluate(
    candidates: Candidates | TableLike,
    items: Iterable[Id],
    *,
    objective: ObjectiveLike,
    lower_is_better: bool = False,
    slots: Iterable[str] | None = None,
    estimator: Estimator = "exact",
    half_life: float | None = None,
    seed: int = 0,
    clip: bool = False,
) -> float:
    """The expected worth of these candidates together, on their raw observations.

    With `slots`, as in `select`, they must fill them, and are seated for the most worth. Only a
    `half_life` weighs results by age.
    """
    candidates = as_candidates(candidates)
    team = check_tried(with_newcomers(candidates).named(check_items(items)))
    valuation = resolve_either(objective, lower_is_better)
    team, model = _admitted(team, model_for(team, valuation, estimator=estimator, seed=seed), clip)
    team, model = _aged(candidates, team, model, half_life)
    if len(team) < (places := model.orientation.places):
        raise RuleError(
            f"Where lower is better, {valuation} needs at least {plural(places, 'member')}; got "
            f"{len(team)}. Add more."
        )
    if lineup := parse_lineup(slots, valuation):
        data = dataset_of(candidates)
        located = lineup.located(catalogue_of(data, data.shards))
        team = _seated(team, Setup(Auto, model, Rules(lineup=located)))
    value, exact = model.appraise(team)
    if not exact:
        warnings.warn(APPROXIMATE, TryoutsWarning, stacklevel=2)
    return model.shown_value(team, value)


def _seated(team: CandidateSet, setup: Setup) -> CandidateSet:
    seats, standing = setup.rules.lineup.seats(), team.ids[setup.seats(team) < 0]
    if len(standing) or len(team) != seats:
        lacking = f", and no slot is left for {listing(standing)}" if len(standing) else ""
        raise RuleError(
            f"Every member must fill one of the {plural(seats, 'slot')}, and every slot must be "
            f"filled; got {plural(len(team), 'member')}{lacking}. Change the team or the slots."
        )
    return setup.seated(team)


def _admitted(candidates: CandidateSet, model: Model, clip: bool) -> tuple[CandidateSet, Model]:
    admitted, clipped = admit(candidates, model.objective, clip)
    for note in clipped.notes(model.objective):
        warnings.warn(note, TryoutsWarning, stacklevel=3)
    return admitted, model.covering(InMemory([admitted]))


def _aged(
    candidates: Candidates, some: CandidateSet, model: Model, half_life: float | None
) -> tuple[CandidateSet, Model]:
    ageing.check_half_life(half_life, dataset_of(candidates).facts.time)
    if half_life is None or half_life == math.inf or not len(some):
        return some, model
    return ageing.aged(some, model, ageing.recency_of(some, model, half_life))
