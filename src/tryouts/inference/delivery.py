"""What a team delivered on results that its choice never saw, and how sure a mean of that is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dependence import Crossing
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import Scenarios, from_grid, split_cells
from tryouts.data.shards import InMemory
from tryouts.data.validation import check_values
from tryouts.models.admission import admit
from tryouts.models.kinds import model_for
from tryouts.objectives.base import Valuation
from tryouts.support.arrays import SUMMATION, Floats, Ints, Mask, indices

_RISK = 0.05
"""The customary chance of calling a difference clear when there is none."""
_MOST_POOLED = 1024
"""An average candidate has at most so many outcomes, as merging more changes no shown digit."""


class Difference(NamedTuple):
    mean: float
    error: float | None
    is_clear: bool
    """Chance would seldom give one so large."""


class Delivery(NamedTuple):
    value: float
    members: int
    absent: int
    """Members with no held-out result, who counted as an average candidate."""
    gaps: int
    """The other members' missing cells, for each of which another of their results stood in."""


def deliver(
    team: CandidateSet, held_out: CandidateSet, objective: Valuation, *, clip: bool, seed: int
) -> Delivery:
    """The raw worth of these members, with the weights of their slots, on those results."""
    if not len(team):
        return Delivery(0.0, 0, 0, 0)
    later, scenarios = held_out.outcomes, held_out.scenarios
    rows = {item: row for row, item in enumerate(held_out.ids.tolist()) if later.counts[row]}
    records = [later.take(indices([rows[i]] if i in rows else [])) for i in team.ids.tolist()]
    absent, gaps = sum(not len(record) for record in records), 0
    if scenarios is None:
        average = _average_record(later)
    elif team.scenarios is not None and team.scenarios.missing == "zero":
        average, absent = Outcomes.from_rows([np.empty(0)]), 0
    elif team.scenarios is not None and isinstance(team.scenarios.missing, float):
        average, absent = Outcomes.from_rows([np.full(len(scenarios), team.scenarios.missing)]), 0
    else:
        gaps = sum(len(scenarios) - len(split_cells(one)) for one in records if len(one))
        average, records = _without_gaps(later, records, len(scenarios), seed)
    outcomes = Outcomes.concatenate([one if len(one) else average for one in records])
    if scenarios is not None:
        outcomes = replace(outcomes, columns=outcomes.column_index)
    value = _raw_worth(team, outcomes, scenarios, objective, clip=clip, seed=seed)
    return Delivery(value, len(team), absent, gaps)


def paired_worth(team: CandidateSet, crossing: Crossing, objective: Valuation) -> float | None:
    """With its members' results paired by task, where the model took them as independent.

    A gap counts as the member's own mean. None if a member met no task at all.
    """
    grid = crossing.grid(team.ids.tolist())
    if not grid.size or np.isnan(grid).all(axis=1).any():
        return None
    outcomes, scenarios, _ = from_grid(grid, None, "mean")
    # The team has been admitted, so it still has a negative result only if those count.
    return _raw_worth(team, outcomes, scenarios, objective, clip=team.extent[0] >= 0, seed=0)


def _raw_worth(
    team: CandidateSet,
    outcomes: Outcomes,
    scenarios: Scenarios | None,
    objective: Valuation,
    *,
    clip: bool,
    seed: int,
) -> float:
    """With these results in place of the members' own."""
    extent = check_values(outcomes, team.ids)
    judged = CandidateSet(
        team.ids, team.costs, outcomes, extent, scenarios=scenarios, weights=team.weights
    )
    judged = admit(judged, objective, clip)[0]
    model = model_for(judged, objective, estimator="exact", seed=seed).covering(InMemory([judged]))
    return float(model.shown_value(judged))


def _average_record(everyone: Outcomes) -> Outcomes:
    """One result of one candidate, each drawn at random."""
    values, kinds = np.unique(everyone.values, return_inverse=True)
    chances = np.bincount(kinds, everyone.probabilities) / np.count_nonzero(everyone.counts)
    if len(values) > _MOST_POOLED:
        starts = np.linspace(0, len(values), _MOST_POOLED, endpoint=False).astype(int)
        totals, chances = (np.add.reduceat(part, starts) for part in (values * chances, chances))
        values = (totals / chances).clip(values[0], values[-1])
    return Outcomes.from_rows([values], [chances])


def _without_gaps(
    everyone: Outcomes, records: Sequence[Outcomes], width: int, seed: int
) -> tuple[Outcomes, list[Outcomes]]:
    """Each scenario's mean result, and the records with a result in every scenario.

    A gap takes the member's own result in the scenario that the other candidates found most
    nearly as hard (nearest-neighbour hot-deck imputation). A mean in its place would flatter
    whoever met only easy scenarios, and would understate the best of several results.
    """

    def totals(outcomes: Outcomes) -> Floats:
        """By scenario: how many results, and by how much they exceed their owners' means."""
        parts = None, outcomes.values - outcomes.spread(outcomes.means)
        return np.array([np.bincount(outcomes.column_index, part, width) for part in parts])

    overall, lots = totals(everyone), np.random.default_rng(seed).random(width)

    def completed(record: Outcomes) -> Outcomes:
        count, excess = overall - totals(record)
        ranks = np.lexsort((lots, excess / count.clip(1))).argsort()
        cells = split_cells(record)
        filled = cells.take(_nearest(ranks[record.column_index[cells.offsets[:-1]]], ranks))
        columns = filled.spread(np.arange(width, dtype=np.int32))
        return Outcomes(filled.values, offsets_of(np.array([len(columns)])), columns=columns)

    means = np.bincount(everyone.column_index, everyone.values, width) / overall[0].clip(1)
    means = np.where(overall[0] > 0, means, everyone.values.mean())
    return Outcomes.from_rows([means]), [completed(one) if len(one) else one for one in records]


def _nearest(given: Ints, wanted: Ints) -> Ints:
    """For each wanted number, the position of the nearest given one."""
    order = given.argsort()
    midpoints = (given[order][1:] + given[order][:-1]) / 2
    # A tie goes up and down in turn, so that neither easy nor hard scenarios are favoured.
    return order[midpoints.searchsorted(wanted + 0.25 * (-1) ** wanted)]


def standard_error(figures: Floats, held: Sequence[Mask]) -> float | None:
    """Of the mean of a figure over cuts that held out these parts. None if they are all alike.

    Two cuts' figures are taken to be correlated by the share of held-out data that they have in
    common. If `r` is the mean of all those correlations and `v` the figures' variance about
    their mean, that mean has the variance `v * r / (1 - r)`. For cuts that share nothing this is
    the usual `s^2 / n`; for random halves it is Nadeau and Bengio's (2003) `s^2 * (1 / n + 1)`.
    """
    common = np.array([[np.count_nonzero(one & other) for other in held] for one in held])
    sizes = np.sqrt(common.diagonal())
    shared = float((common / np.outer(sizes, sizes)).mean())
    if shared > 1 - SUMMATION:
        return None
    return float(np.sqrt(figures.var() * shared / (1 - shared)))


def difference(gaps: Floats, held: Sequence[Mask]) -> Difference:
    """Student's paired test, on a difference at each cut."""
    from scipy.special import stdtrit

    mean, error = float(gaps.mean()), standard_error(gaps, held)
    is_clear = error is not None and abs(mean) > error * stdtrit(len(gaps) - 1, 1 - _RISK / 2)
    return Difference(mean, error, bool(is_clear))
