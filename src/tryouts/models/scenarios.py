"""All the members meet the same scenario, such as a task, so their results move together."""

from dataclasses import dataclass, replace
from typing import TypeGuard

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import Scenarios, gaps_are_results, seen, split_cells
from tryouts.data.shards import Shards
from tryouts.messages import Note, note, setting
from tryouts.models.base import Formulation, Model
from tryouts.shrinkage.base import Declined
from tryouts.shrinkage.tasks.fitting import FittedTasks, fit_tasks
from tryouts.shrinkage.tasks.uncertainty import plausible_means, plausible_weights
from tryouts.support.arrays import Array, Floats, Ints
from tryouts.support.progress import Stop
from tryouts.worth.base import Average, Relaxation, Worth
from tryouts.worth.concave_sum import ConcaveSum

_FEWEST_COLUMNS = 32
"""For one scenario's relaxation. With fewer, its bins are too coarse to prove anything."""


@dataclass(frozen=True)
class SharedScenarios(Model):
    """`u(S) = sum over scenarios q of w_q * E f(the members' results in q)`.

    Where a cell holds several results, members draw from theirs independently within it. With a
    posterior, the scenarios are the columns of its table, and each cell holds one result.
    """

    posterior: FittedTasks | None = None
    is_sample: bool = False
    """The scenarios stand for others like them, though the user has not said so."""

    independent = False

    @property
    def shrinks_unasked(self) -> bool:
        return self.is_sample

    @property
    def assumes_new_tasks(self) -> bool:
        return self.posterior is not None and self.is_sample

    @property
    def notes(self) -> list[Note]:
        if not self.assumes_new_tasks:
            return []
        assumed = note(
            "The tasks were taken as a sample of others like them, so the figures are for new "
            "tasks; ",
            setting("shrinkage", "off"),
            " turns that off.",
            code="tasks_as_sample",
        )
        return [assumed]

    def sample(self, shards: Shards[CandidateSet]) -> CandidateSet:
        return CandidateSet.concatenate(shards.collect(lambda part: part)).in_id_order()

    def fit(self, sample: CandidateSet) -> Model | Declined:
        fitted = fit_tasks(sample, lower_is_better=self.objective.lower_is_better, seed=self.seed)
        if isinstance(fitted, Declined):
            return fitted
        return replace(self, posterior=fitted)

    def fit_for_forecast(self, sample: CandidateSet) -> Model | Declined:
        return self.fit(sample) if self.is_sample else Declined("the scenarios are all there are")

    def _scenarios(self, candidates: CandidateSet) -> Scenarios:
        """Those of `distributions`. Known ones were drawn from the fit, by `resampled`."""
        assert candidates.scenarios is not None
        if self.posterior is None or candidates.known:
            return candidates.scenarios
        return self.posterior.scenarios

    def distributions(self, candidates: CandidateSet) -> Outcomes:
        return candidates.outcomes if candidates.known else super().distributions(candidates)

    def means(self, candidates: CandidateSet) -> Floats:
        """Without a posterior, of the results really seen; a gap that counts as a number is one."""
        outcomes, scenarios = self.distributions(candidates), self._scenarios(candidates)
        means = scenarios.expect(outcomes, outcomes.values)
        if outcomes.filled is None or gaps_are_results(scenarios.missing):
            return means
        shares = scenarios.expect(outcomes, outcomes.observed.astype(float))
        totals = scenarios.expect(outcomes, outcomes.values * outcomes.observed)
        return np.divide(totals, shares, out=means, where=shares > 0)

    def counts(self, candidates: CandidateSet) -> Array:
        outcomes = candidates.outcomes
        return (outcomes if outcomes.filled is None else seen(outcomes)).counts

    def replicated(self, candidates: CandidateSet, copies: Floats) -> Floats:
        outcomes, scenarios = self.outcomes(candidates), self._scenarios(candidates)
        copies = outcomes.spread(copies)
        if not scenarios.repeated:
            return scenarios.expect(outcomes, self.objective.alike(outcomes.values, copies))
        cells = split_cells(outcomes)
        per_cell = self.objective.exact_scores(cells, copies[cells.offsets[:-1]], self.seed)
        return scenarios.expect(outcomes, cells.spread(per_cell))

    def worth(self, candidates: CandidateSet) -> Worth:
        scenarios = self._scenarios(candidates)
        if not scenarios.repeated:
            return self.objective.paired(self.outcomes(candidates), scenarios.weights)
        parts = [self.objective.independent(one, self.seed) for one in self._each(candidates)]
        if _are_concave_sums(parts):
            return ConcaveSum.side_by_side(parts, scenarios.weights)
        return Average(parts, scenarios.weights)

    def formulate(self, shortlist: CandidateSet, columns: int) -> Formulation:
        scenarios = self._scenarios(shortlist)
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
        size, count = len(outcomes), len(self._scenarios(candidates))
        cells = outcomes.column_index.astype(np.int64) * size + outcomes.owners
        sizes = np.bincount(cells, minlength=count * size)
        empty = np.flatnonzero(sizes == 0)
        order = np.argsort(np.concatenate([cells, empty]), kind="stable")
        values = np.concatenate([outcomes.values, np.zeros(len(empty))])[order]
        grid = Outcomes(values, offsets_of(np.maximum(sizes, 1)))
        return [grid.take(slice(at * size, (at + 1) * size)) for at in range(count)]

    def resampled(self, candidates: CandidateSet, rng: np.random.Generator) -> CandidateSet:
        """Whole scenarios are drawn, with replacement: from the fitted table, if there is one."""
        if fitted := self.posterior:
            columns, weights = plausible_weights(fitted, rng)
            outcomes = Outcomes.from_matrix(
                fitted.table[np.ix_(fitted.rows_of(candidates), columns)]
            )
            drawn = Scenarios(columns, weights)
            return replace(candidates, outcomes=outcomes, scenarios=drawn, known=True)
        scenarios = self._scenarios(candidates)
        counted = np.flatnonzero(scenarios.weights)
        times = np.bincount(rng.choice(counted, len(counted)), minlength=len(scenarios))
        weights = scenarios.weights * times
        return replace(candidates, scenarios=replace(scenarios, weights=weights / weights.sum()))

    def plausible_worths(
        self, team: CandidateSet, sample: CandidateSet, rng: np.random.Generator, stop: Stop
    ) -> Floats:
        assert self.posterior is not None
        rows = self.posterior.rows_of(team)
        return plausible_means(self.posterior, rows, lambda table: self._outings(team, table), rng)

    def attainable(self, team: CandidateSet, worths: Floats) -> Floats:
        if self.posterior is None or not len(team) or not self.objective.diminishing_returns:
            return worths
        table = self.posterior.table
        limits = self._outings(team, np.tile([table.min(), table.max()], (len(team), 1)))
        return np.clip(worths, limits.min(), limits.max())

    def _outings(self, team: CandidateSet, table: Floats) -> Floats:
        """The team's worth on each column of its members' results, given in the user's units."""
        values = self.orientation.inward(table.T)
        return self.objective.outings(values if team.weights is None else values * team.weights)

    def simulate(self, team: CandidateSet, count: int, rng: np.random.Generator) -> Floats:
        outcomes, weights = self.outcomes(team), self._scenarios(team).weights
        met = rng.choice(len(weights), count, p=weights)
        members = (outcomes.take(slice(at, at + 1)) for at in range(len(team)))
        return np.column_stack([_results_in(met, member, rng) for member in members])


def _are_concave_sums(parts: list) -> TypeGuard[list[ConcaveSum]]:
    return all(isinstance(part, ConcaveSum) for part in parts)


def _results_in(met: Ints, member: Outcomes, rng: np.random.Generator) -> Floats:
    """One of a member's results in each of these scenarios, or 0 where none is stored."""
    first = member.column_index.searchsorted(met, side="left")
    beyond = member.column_index.searchsorted(met, side="right")
    drawn = first + rng.integers(np.maximum(beyond - first, 1))
    return np.where(beyond > first, np.append(member.values, 0)[drawn], 0)
