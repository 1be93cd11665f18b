"""All the members meet the same scenario, such as a task, so their results move together."""

from dataclasses import replace
from typing import TypeGuard

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import Scenarios, seen, split_cells
from tryouts.models.base import Formulation, Model
from tryouts.shrinkage.base import Declined
from tryouts.support.arrays import Array, Floats, Ints
from tryouts.worth.base import Average, Relaxation, Worth
from tryouts.worth.concave_sum import ConcaveSum

_FEWEST_COLUMNS = 32
"""For one scenario's relaxation. With fewer, its bins are too coarse to prove anything."""


class SharedScenarios(Model):
    """`u(S) = sum over scenarios q of w_q * E f(the members' results in q)`.

    Where a cell holds several results, members draw from theirs independently within it.
    """

    independent = False

    @property
    def shrinks_unasked(self) -> bool:
        return False

    def fit(self, sample: CandidateSet) -> Declined:
        return Declined("candidates are compared on shared scenarios")

    def means(self, candidates: CandidateSet) -> Floats:
        outcomes = self.distributions(candidates)
        return _scenarios(candidates).expect(outcomes, outcomes.values)

    def counts(self, candidates: CandidateSet) -> Array:
        outcomes = candidates.outcomes
        return (outcomes if outcomes.filled is None else seen(outcomes)).counts

    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        outcomes, scenarios = self.outcomes(candidates), _scenarios(candidates)
        copies = outcomes.spread(copies)
        if not scenarios.repeated:
            return scenarios.expect(outcomes, self.objective.alike(outcomes.values, copies))
        cells = split_cells(outcomes)
        per_cell = self.objective.exact_scores(cells, copies[cells.offsets[:-1]], self.seed)
        return scenarios.expect(outcomes, cells.spread(per_cell))

    def worth(self, candidates: CandidateSet) -> Worth:
        scenarios = _scenarios(candidates)
        if not scenarios.repeated:
            return self.objective.paired(self.outcomes(candidates), scenarios.weights)
        parts = [self.objective.independent(one, self.seed) for one in self._each(candidates)]
        if _are_concave_sums(parts):
            return ConcaveSum.side_by_side(parts, scenarios.weights)
        return Average(parts, scenarios.weights)

    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        scenarios = _scenarios(shortlist)
        if not scenarios.repeated:
            return self._self_relaxing(shortlist)
        columns = max(columns // len(scenarios), _FEWEST_COLUMNS)
        nodes = [self.objective.nodes(one, columns) for one in self._each(shortlist)]

        def relaxer(some: CandidateSet) -> Relaxation | None:
            parts = list(map(self.objective.relaxed, self._each(some), nodes))
            if not _are_concave_sums(parts):
                return None
            relaxation = ConcaveSum.side_by_side(parts, scenarios.weights)
            relaxation.error += self.error
            return relaxation

        return Formulation(self.worth(shortlist), relaxer(shortlist), relaxer)

    def _each(self, candidates: CandidateSet) -> list[Outcomes]:
        """Every candidate's results in each scenario in turn; a single 0 where it has none."""
        outcomes = self.outcomes(candidates)
        size, count = len(outcomes), len(_scenarios(candidates))
        cells = outcomes.column_index.astype(np.int64) * size + outcomes.spread(np.arange(size))
        sizes = np.bincount(cells, minlength=count * size)
        empty = np.flatnonzero(sizes == 0)
        order = np.argsort(np.concatenate([cells, empty]), kind="stable")
        values = np.concatenate([outcomes.values, np.zeros(len(empty))])[order]
        grid = Outcomes(values, offsets_of(np.maximum(sizes, 1)))
        return [grid.take(slice(at * size, (at + 1) * size)) for at in range(count)]

    def resampled(self, candidates: CandidateSet, rng: np.random.Generator) -> CandidateSet:
        """Whole scenarios are drawn, with replacement."""
        scenarios = _scenarios(candidates)
        counted = np.flatnonzero(scenarios.weights)
        times = np.bincount(rng.choice(counted, len(counted)), minlength=len(scenarios))
        weights = scenarios.weights * times
        return replace(candidates, scenarios=replace(scenarios, weights=weights / weights.sum()))

    def simulate(self, team: CandidateSet, count: int, rng: np.random.Generator) -> Floats:
        outcomes, weights = self.outcomes(team), _scenarios(team).weights
        met = rng.choice(len(weights), count, p=weights)
        members = (outcomes.take(slice(at, at + 1)) for at in range(len(team)))
        return np.column_stack([_results_in(met, member, rng) for member in members])


def _scenarios(candidates: CandidateSet) -> Scenarios:
    assert candidates.scenarios is not None
    return candidates.scenarios


def _are_concave_sums(parts: list) -> TypeGuard[list[ConcaveSum]]:
    return all(isinstance(part, ConcaveSum) for part in parts)


def _results_in(met: Ints, member: Outcomes, rng: np.random.Generator) -> Floats:
    """One of a member's results in each of these scenarios, or 0 where none is stored."""
    first = member.column_index.searchsorted(met, side="left")
    beyond = member.column_index.searchsorted(met, side="right")
    drawn = first + rng.integers(np.maximum(beyond - first, 1))
    return np.where(beyond > first, np.append(member.values, 0)[drawn], 0)
