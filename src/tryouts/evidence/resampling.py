"""The data as it might have come out, and single outings of a team."""

from dataclasses import replace

import numpy as np

from tryouts.arrays import Floats
from tryouts.candidates import Candidates, revised
from tryouts.outcomes import Outcomes, offsets_of
from tryouts.scoring.appraiser import Appraiser

_OUTINGS, _MOST_CELLS = 4000, 4_000_000


def resampled(candidates: Candidates, rng: np.random.Generator) -> Candidates:
    """Scenarios drawn with replacement; or, without scenarios, each candidate's observations."""
    outcomes, scenarios = candidates.outcomes, candidates.scenarios
    if scenarios is not None:
        weights = scenarios.weights * np.bincount(
            rng.choice(np.flatnonzero(scenarios.weights), np.count_nonzero(scenarios.weights)),
            minlength=len(scenarios),
        )
        return revised(candidates, scenarios=replace(scenarios, weights=weights / weights.sum()))
    if outcomes.chances is not None:
        return candidates  # Known distributions have no luck in them.
    cells = outcomes.spread(outcomes.offsets[:-1]) + rng.integers(outcomes.spread(outcomes.counts))
    return revised(candidates, outcomes=outcomes.with_values(outcomes.values[cells]))


def halves(
    candidates: Candidates, appraiser: Appraiser, rng: np.random.Generator
) -> tuple[Candidates, Candidates]:
    """Each record split at random. A lone observation has its fitted mean as its other half."""
    outcomes, counts = candidates.outcomes, candidates.outcomes.counts
    owners = outcomes.spread(np.arange(len(outcomes)))
    values = outcomes.values[np.argsort(owners + rng.random(len(owners)))]
    first, lone = outcomes.column_index % 2 == 0, outcomes.spread(counts == 1)
    fitted = appraiser.outcomes(candidates)
    others = np.where(lone, fitted.expect(fitted.values)[owners], values)[~first | lone]
    return (
        revised(candidates, outcomes=Outcomes(values[first], offsets_of((counts + 1) // 2))),
        revised(candidates, outcomes=Outcomes(others, offsets_of(np.maximum(counts // 2, 1)))),
    )


def outings(team: Candidates, appraiser: Appraiser, rng: np.random.Generator) -> Floats:
    """What the team delivers on simulated single occasions, under the appraiser's model."""
    if not len(team):
        return np.zeros(1)
    outcomes, count = appraiser.outcomes(team), max(min(_OUTINGS, _MOST_CELLS // len(team)), 100)
    scenes = (
        None
        if team.scenarios is None
        else rng.choice(len(team.scenarios), count, p=team.scenarios.weights)
    )
    draws = []
    for row in range(len(team)):
        values, chances = outcomes.row(row)
        if scenes is None:
            draws.append(rng.choice(values, count, p=chances / chances.sum()))
        else:
            draws.append(_in_scenes(outcomes.take(slice(row, row + 1)), scenes, rng))
    return appraiser.objective.outings(np.column_stack(draws))


def _in_scenes(own: Outcomes, scenes: np.ndarray, rng: np.random.Generator) -> Floats:
    first, beyond = (own.column_index.searchsorted(scenes, side) for side in ("left", "right"))
    cells = first + rng.integers(np.maximum(beyond - first, 1))
    return np.where(beyond > first, np.append(own.values, 0)[cells], 0)
