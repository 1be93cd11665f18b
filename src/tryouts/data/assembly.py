"""Every way of making candidates passes through one check."""

from collections.abc import Mapping
from typing import Any

from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.errors import DataError, listing


def assemble(
    outcomes: Outcomes, costs: Any, ids: Any, attributes: Mapping[str, Any] | None
) -> CandidateSet:
    if not len(outcomes):
        raise DataError("There must be at least one candidate; got none.", code="no_observations")
    names = validation.check_ids(ids, len(outcomes))
    return CandidateSet(
        ids=names,
        costs=validation.check_costs(costs, names),
        outcomes=outcomes,
        extent=validation.check_values(outcomes, names),
        attributes=validation.check_attributes(attributes, names),
    )


def from_observations(
    observations: Any, costs: Any, ids: Any = None, attributes: Mapping[str, Any] | None = None
) -> CandidateSet:
    found = assemble(validation.check_observations(observations), costs, ids, attributes)
    if len(untried := found.ids[found.outcomes.counts == 0]):
        raise DataError(
            f"Every candidate needs an observation; got none for {listing(untried)}. "
            "Add one, or leave the candidate out.",
            code="no_observations",
        )
    return found


def check_tried(candidates: CandidateSet) -> CandidateSet:
    """For what works on results alone. With predictors, a record may be empty."""
    if candidates.traits and len(newcomers := candidates.ids[candidates.outcomes.counts == 0]):
        raise DataError(
            f"This works on results alone, and there are none for {listing(newcomers, 5)}. Only "
            "select, frontier and backtest can judge by predictors. Leave out those with none.",
            code="no_observations",
        )
    return candidates
