"""Pricing, as in column generation: what the shortlist's dual says of the unlisted candidates.

A slope and a row's coefficient depend on no other candidate, so a plane and its multipliers give
everyone a reduced cost `r`, on the shortlist or not. For every allowed team,

    u(S) <= the shortlist's bound + the sum of the unlisted candidates' positive `r`,

and a team that holds an unlisted candidate with `r < 0` is worth at most that plus `r`. A team has
room for only so many, so the sum is also at most the budget times the highest `r` for its cost.
One pass over the candidates finds these, and the most promising of the unlisted.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tryouts.constraints.lineup import Variables
from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import InMemory
from tryouts.models.base import Relaxer, Screener
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.dominance import dominated
from tryouts.search.knapsack import best_at_each_size
from tryouts.search.lagrangian import Dual
from tryouts.search.listing import Listing
from tryouts.search.shortlist import packers, pools
from tryouts.support.arrays import SUMMATION, Floats, Id, Ints, Mask, largest
from tryouts.support.compiled import in_threads
from tryouts.support.progress import Stop, Stopped

_NEGLIGIBLE = 5e-4
"""Those who could raise the bound by no more than this share keep their rough figure."""
_MOST_COMPARED = 200_000
"""Dominance takes two sorts, so it is tried on no more candidates than this."""
_ROOMY = 6
"""Where dominance applies, so many times the usual number may join, which mostly settles it."""


@dataclass(frozen=True)
class SharedDual:
    """A shortlist's dual, in terms that apply to the unlisted."""

    dual: Dual
    budget: float
    spendable: float
    """The part of the budget that the shortlist's costs can add up to, which the dual calls 1."""
    one_price: bool
    cutoff: float
    """Teams worth no more are not worth finding."""
    magnitude: float

    @property
    def bound(self) -> float:
        """The shortlist's budget was rounded down to a whole number of its own unit of cost. An
        unlisted candidate may spend the remainder, unless all candidates have one price."""
        remainder = 0 if self.one_price else max(self.budget / self.spendable - 1, 0)
        return self.dual.bound + self.dual.multipliers.budget * (remainder + SUMMATION)

    def sizes(self, reduced_costs: Floats, costs: Floats) -> tuple[Floats, Floats]:
        """Gains before the budget's multiplier is taken off, and costs as shares of the budget."""
        gains = reduced_costs + self.dual.multipliers.budget / self.spendable * costs
        return gains, costs / (self.budget or 1)


@dataclass(frozen=True)
class Pricing:
    """The unlisted candidates under one dual."""

    promising: Scored
    reduced_costs: Floats
    """Those of the promising."""
    total: float
    """The sum of all the positive reduced costs."""
    free_total: float
    """The same for those who cost nothing."""
    steepest: float
    """What a whole budget of the best of the others would add."""
    best_left: float
    """The highest reduced cost of one who is not among the promising."""
    best_undominated: float
    by_size: Floats
    """Of those who are not among the promising, the highest gain at each size."""

    @property
    def surplus(self) -> float:
        """The most that the unlisted can add to the dual's bound."""
        return min(self.total, self.free_total + self.steepest)

    def bounds(self, dual: SharedDual) -> tuple[float, float]:
        """On the teams with an unlisted member who is not among the promising; and on those with
        such a member who is not dominated."""
        top = dual.bound + self.surplus
        return top + min(self.best_left, 0), top + min(self.best_undominated, 0)


@dataclass(frozen=True)
class Pricer:
    """It goes to wherever the candidates are, so it holds little."""

    relaxer: Relaxer
    screener: Screener | None
    listed: list[Id]
    rules: Rules
    is_linear: bool
    count: int
    levels: int

    @classmethod
    def of(cls, listing: Listing, rules: Rules, count: int) -> Self:
        formulation, setup = listing.formulation, listing.setup
        ids, is_linear = (
            listing.shortlist.candidates.ids.tolist(),
            setup.model.objective.is_additive,
        )
        relaxer, screener = formulation.relaxer, formulation.screener
        return cls(relaxer, screener, ids, rules, is_linear, count, setup.limits.packers)

    def price(self, ranking: Ranking, duals: list[SharedDual], stop: Stop) -> list[Pricing]:
        """For each dual, from one pass. It raises `Stopped` if told to stop in memory."""
        stop = stop if isinstance(ranking.shards, InMemory) else Stop()
        parts = ranking.shards.collect(lambda part: self._of_part(part, duals, stop))
        return list(map(self._merged, zip(*parts, strict=True), duals))

    def _of_part(self, part: Scored, duals: list[SharedDual], stop: Stop) -> list[Pricing]:
        candidates, variables = part.candidates, self.rules.variables(part.candidates)
        may_join = part.allowed.copy()
        may_join[candidates.positions(self.rules.exclude)] = False
        unlisted = may_join.copy()
        unlisted[candidates.positions(self.listed)] = False
        if part.digest is None or self.screener is None:
            rows = list(self._slopes(candidates, duals, stop))
        else:
            rows = [self.screener(candidates, part.digest, d.dual.tangent_points) for d in duals]
        found = []
        for dual, slopes in zip(duals, rows, strict=True):
            fits = candidates.costs <= dual.budget
            sheet = _Sheet(candidates, variables, dual, unlisted & fits, slopes)
            if part.digest is not None and self.screener is not None:
                self._refine(sheet, stop)
            found.append(self._pricing(part, sheet, may_join & fits, stop))
        return found

    def _slopes(self, some: CandidateSet, duals: list[SharedDual], stop: Stop) -> Floats:
        """Exact ones, with a row for each dual."""

        def of_run(run: slice) -> Floats:
            if stop.is_due:
                raise Stopped("Pricing")
            relaxation = self.relaxer(some.take(run))
            assert relaxation is not None
            slopes = np.array([relaxation.plane(d.dual.tangent_points).slopes for d in duals])
            return slopes + relaxation.error * np.abs(slopes)

        return np.hstack(in_threads(of_run, some.outcomes.blocks()))

    def _make_exact(self, sheet: "_Sheet", positions: Ints, stop: Stop) -> None:
        if len(positions):
            sheet.correct(
                positions, self._slopes(sheet.candidates.take(positions), [sheet.dual], stop)[0]
            )

    def _refine(self, sheet: "_Sheet", stop: Stop) -> None:
        """Give the exact figure to ever more of the best, until the rest can change little."""
        rough, size = sheet.reduced > sheet.floor, 4 * self.count
        while len(rest := np.flatnonzero(rough)):
            best = np.union1d(
                largest(sheet.reduced[rest], size), largest(sheet.steepness[rest], size)
            )
            self._make_exact(sheet, rest[best], stop)
            rough[rest[best]] = False
            exact = np.sort(sheet.steepness[~rough & (sheet.steepness > 0)])[: -self.count]
            tolerated = max(_NEGLIGIBLE * sheet.dual.magnitude, exact.max(initial=0))
            rough &= sheet.steepness > tolerated
            size *= 8

    def _pricing(self, part: Scored, sheet: "_Sheet", may_join: Mask, stop: Stop) -> Pricing:
        reduced, costs = sheet.reduced, sheet.candidates.costs
        positive = np.flatnonzero(reduced > 0)
        paid = positive[costs[positive] > 0]
        whole = Pricing(
            promising=part,
            reduced_costs=reduced,
            total=float(reduced[positive].sum()),
            free_total=float(reduced[positive[costs[positive] == 0]].sum()),
            steepest=float(sheet.steepness[paid].max(initial=0)),
            best_left=-np.inf,
            best_undominated=-np.inf,
            by_size=np.zeros(1),
        )
        matter = np.flatnonzero(reduced > sheet.floor - whole.surplus)
        is_dominated = np.zeros(len(reduced), bool)
        if self.is_linear and self.count < len(matter) <= _MOST_COMPARED and sheet.is_plain:
            may_join[np.flatnonzero(sheet.open)] = False
            rivals = np.union1d(matter, np.flatnonzero(may_join))
            if part.digest is not None:
                self._make_exact(sheet, rivals, stop)
            blocks = [block.take(rivals) for block in sheet.variables.blocks]
            is_dominated[rivals] = dominated(
                sheet.slopes[rivals], costs[rivals], blocks, sheet.dual.budget
            )
        return self._thinned(
            replace(whole, reduced_costs=sheet.reduced),
            sheet.dual,
            matter[~is_dominated[matter]],
            is_dominated,
        )

    def _thinned(
        self, pricing: Pricing, dual: SharedDual, contenders: Ints, is_dominated: Mask
    ) -> Pricing:
        """With only the most promising of the contenders."""
        reduced, best = pricing.reduced_costs, contenders
        if len(contenders) > self.count * (_ROOMY if self.is_linear else 1):
            some, keys = pricing.promising.candidates, reduced[contenders]
            costs, everyone = some.costs[contenders], np.arange(len(contenders))
            blocks = [block.take(contenders) for block in self.rules.outline(some)]
            kept = [pool[largest(keys[pool], self.count)] for pool in pools(blocks, everyone, keys)]
            gainers = np.flatnonzero((keys > 0) & (costs > 0))
            kept.append(gainers[largest(keys[gainers] / costs[gainers], self.count)])
            kept.append(packers(costs, keys, self.levels))
            best = contenders[np.unique(np.concatenate(kept))]
        left = reduced.copy()
        left[best] = -np.inf
        return replace(
            pricing,
            promising=pricing.promising.take(best),
            reduced_costs=reduced[best],
            by_size=np.maximum(
                pricing.by_size,
                best_at_each_size(*dual.sizes(left, pricing.promising.candidates.costs)),
            ),
            best_left=float(left.max(initial=pricing.best_left)),
            best_undominated=float(left.max(initial=pricing.best_undominated, where=~is_dominated)),
        )

    def _merged(self, parts: Sequence[Pricing], dual: SharedDual) -> Pricing:
        if len(parts) == 1:
            return parts[0]
        together = Pricing(
            promising=Scored.concatenate([part.promising for part in parts]),
            reduced_costs=np.concatenate([part.reduced_costs for part in parts]),
            total=sum(part.total for part in parts),
            free_total=sum(part.free_total for part in parts),
            steepest=max(part.steepest for part in parts),
            best_left=max(part.best_left for part in parts),
            best_undominated=max(part.best_undominated for part in parts),
            by_size=np.max([part.by_size for part in parts], axis=0),
        )
        size = len(together.promising)
        return self._thinned(together, dual, np.arange(size), np.zeros(size, bool))


class _Sheet:
    """One part's figures under one dual. Those who are not `open` get minus infinity."""

    def __init__(
        self,
        candidates: CandidateSet,
        variables: Variables,
        dual: SharedDual,
        open: Mask,
        slopes: Floats,
    ) -> None:
        self.candidates, self.variables, self.dual = candidates, variables, dual
        self.open, self.slopes = open, slopes
        self.is_plain = len(variables.owner) == len(candidates) and variables.weights is None
        self.floor = dual.cutoff - dual.bound
        """A reduced cost at or below this cannot be in a team worth finding, but for a surplus."""
        self._recompute()

    def _recompute(self) -> None:
        (owner, _, weights, blocks), slopes, costs = (
            self.variables,
            self.slopes,
            self.candidates.costs,
        )
        if not self.is_plain:
            slopes, costs = slopes[owner] * (1 if weights is None else weights), costs[owner]
        reduced = self.dual.dual.multipliers.reduced_costs(
            slopes, costs / self.dual.spendable, blocks
        )
        # A candidate takes at most one role, so its best counts.
        self.reduced = np.where(self.open, self.variables.best_of_each(reduced), -np.inf)
        self.steepness = self._steepness(self.reduced, self.candidates.costs)

    def _steepness(self, reduced: Floats, costs: Floats) -> Floats:
        """The reduced cost of a whole budget of each; of itself, if it is free."""
        with np.errstate(over="ignore"):
            return np.divide(
                reduced * (self.dual.budget or 1), costs, out=reduced.copy(), where=costs > 0
            )

    def correct(self, positions: Ints, slopes: Floats) -> None:
        change, self.slopes[positions] = slopes - self.slopes[positions], slopes
        if not self.is_plain:
            self._recompute()
            return
        self.reduced[positions] += change
        self.steepness[positions] = self._steepness(
            self.reduced[positions], self.candidates.costs[positions]
        )
