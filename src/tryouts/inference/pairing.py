"""A team's worth with its members' results paired by task, where the model took them apart."""

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dependence import Crossing
from tryouts.data.scenarios import from_grid
from tryouts.data.shards import InMemory
from tryouts.models.admission import admit
from tryouts.models.choice import model_for
from tryouts.objectives.base import Valuation


def paired_worth(team: CandidateSet, crossing: Crossing, objective: Valuation) -> float | None:
    """A gap counts as the member's own mean. None if a member met no task at all."""
    grid = crossing.grid(team.ids.tolist())
    if not grid.size or np.isnan(grid).all(axis=1).any():
        return None
    outcomes, scenarios, _ = from_grid(grid, None, "mean")
    extent = (float(outcomes.values.min()), float(outcomes.values.max()))
    paired = CandidateSet(team.ids, team.costs, outcomes, extent, scenarios=scenarios)
    paired, _ = admit(paired, objective, True)
    model = model_for(paired, objective, estimator="exact", seed=0).covering(InMemory([paired]))
    return float(model.shown_value(paired))
