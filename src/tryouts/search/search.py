"""The work on one question, on one listing: from a first team and bound to a finding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tryouts.constraints.rules import Rules
from tryouts.messages import Note
from tryouts.search.base import Finding, Question
from tryouts.search.enumeration import enumerate_core
from tryouts.search.instance import Instance
from tryouts.search.knapsack import best_at_each_size, whole_knapsack
from tryouts.search.lagrangian import Dual, dual_at_the_target, lagrangian_bound, variable_terms
from tryouts.search.listing import Listing
from tryouts.search.pricing import Pricing, SharedDual
from tryouts.search.starts import best_on_the_plane, round_by_count, round_off, start
from tryouts.search.thrift import drop_idle, equal_within, swap_cheaper
from tryouts.search.tolerances import OPTIMAL, ROUNDING, STRICT, TIE
from tryouts.search.work import Effort, WorkLimits
from tryouts.support.arrays import SUMMATION, Id, largest
from tryouts.support.progress import Stop
from tryouts.worth.base import Relaxation

_FEW_MEMBERS, _PACKED_ONCE = 12, 100
"""A larger team leaves no gap worth finding. All but the best few are taken as plentiful."""
_NEAR = 0.99
"""Multipliers for the whole budget serve a target that needs so much of it."""


@dataclass(frozen=True)
class Unlisted:
    """What is known of the teams with a member who is not on the shortlist."""

    bound: float = math.inf
    undominated: float = math.inf
    """A bound on those that cannot swap every such member for a listed one who is as good."""
    everyone: float = math.inf
    """A bound on every team, listed or not."""
    least_cost: float = 0.0
    """Of any team at all that reaches the target."""

    @classmethod
    def known(cls, question: Question, limit: float) -> Self:
        if (earlier := question.narrows) is None:
            return cls(limit, limit)
        same_rules = earlier.rules is question.rules
        return cls(earlier.unlisted, earlier.undominated if same_rules else earlier.unlisted)


NOBODY = Unlisted(-math.inf, -math.inf)


@dataclass(eq=False)
class Search:
    question: Question
    listing: Listing
    instance: Instance
    limits: WorkLimits
    unlisted: Unlisted
    dual: Dual | None = None

    @property
    def rules(self) -> Rules:
        return self.question.rules or self.listing.setup.rules

    @property
    def is_open_to_the_unlisted(self) -> bool:
        return self.unlisted.undominated > self.instance.cutoff(OPTIMAL / 2)

    def begin(self, starts: Sequence[Sequence[Id]], stop: Stop) -> None:
        """Find an incumbent and a Lagrangian bound, if the shortlist holds an allowed team."""
        instance, limits = self.instance, self.limits
        for items in (*starts, *self.question.starts):
            instance.consider(self.listing.team(items))
        if instance.is_linear:
            self.dual = self._bound(stop)
        if self.dual is not None:
            round_off(instance, self.dual)
            enumerate_core(
                instance, self.dual, tolerance=TIE, work=limits.enumerating * limits.scale
            )
        if self.dual is None or not instance.is_closed(ROUNDING):
            start(instance, stop, most=self._greedy_size)
        if not instance.has_team:
            if self.question.target is None or not instance.is_closed(ROUNDING):
                instance.bound, self.dual = -math.inf, None
        elif self.dual is None and (dual := self._bound(stop)):
            self.dual = dual
            if not stop.is_due:
                round_off(instance, dual)
        may_solve = limits.cut_rounds and instance.target is None and not stop.is_due
        if self.dual is not None and instance.has_team and may_solve:
            round_by_count(instance, self.dual)
            best_on_the_plane(instance, self.dual, stop)

    @property
    def _greedy_size(self) -> float:
        """Scores rank a large team's members well, unless they must complement one another."""
        if not self.listing.setup.model.independent:
            return math.inf
        is_first = self.unlisted == NOBODY or not len(self.instance.incumbent)
        return self.limits.greedy_team if is_first else self.limits.greedy_again

    def _bound(self, stop: Stop) -> Dual | None:
        instance, relaxation, limits = self.instance, self.instance.relaxation, self.limits
        if relaxation is None or not len(instance.constraints):
            return None
        passes = limits.bounding_passes * len(instance.constraints) * relaxation.effort
        dual = lagrangian_bound(
            instance, relaxation, Effort(max(limits.bounding, passes) * limits.scale, stop)
        )
        if (
            dual
            and instance.is_linear
            and instance.target
            and dual.least_share(instance.target) < _NEAR
        ):
            return dual_at_the_target(instance, relaxation) or dual
        return dual

    def shared_dual(self, *, one_price: bool) -> SharedDual:
        assert self.dual is not None
        instance = self.instance
        return SharedDual(
            self.dual,
            budget=self.question.budget,
            spendable=instance.constraints.budget.spendable,
            one_price=one_price and bool(self.listing.shortlist.allowed.all()),
            cutoff=instance.cutoff(0),
            magnitude=instance.magnitude or abs(self.dual.bound),
        )

    def priced(self, dual: SharedDual, pricing: Pricing) -> Unlisted:
        """What holds once the promising have joined the shortlist."""
        (bound, undominated), before = pricing.bounds(dual), self.unlisted
        packed = min(self._packed(dual, pricing), before.everyone)
        return Unlisted(
            min(before.bound, bound, packed),
            min(before.undominated, undominated, packed),
            packed,
            max(before.least_cost, self._least_cost(pricing.surplus)),
        )

    def _packed(self, shared: SharedDual, pricing: Pricing | None = None) -> float:
        """A bound on every team: the dual's, with a whole knapsack for the budget's terms."""
        dual, constraints = shared.dual, self.instance.constraints
        if len(self.instance.incumbent) > _FEW_MEMBERS:
            return math.inf
        terms = variable_terms(dual.reduced_costs, constraints)
        rest = dual.bound - dual.multipliers.budget - float(terms.sum())
        fits = constraints.budget.affordable
        reduced, costs = dual.reduced_costs[fits], self.listing.entries.costs[fits]
        if pricing is not None:
            reduced = np.append(reduced, pricing.reduced_costs)
            costs = np.append(costs, pricing.promising.candidates.costs)
        gains, fractions = shared.sizes(reduced, costs)
        once = largest(reduced, _PACKED_ONCE)
        plenty = best_at_each_size(np.delete(gains, once), np.delete(fractions, once))
        plenty = plenty if pricing is None else np.maximum(plenty, pricing.by_size)
        packing = whole_knapsack(gains[once], fractions[once], plenty)
        return rest + packing + SUMMATION * (abs(dual.bound) + packing + dual.multipliers.budget)

    def _least_cost(self, surplus: float = 0.0) -> float:
        """By the dual. `surplus` is what the unlisted add to its bound."""
        target, row = self.instance.target, self.instance.constraints.budget
        if self.dual is None or target is None:
            return 0.0
        return row.spendable * self.dual.least_share(target, surplus)

    def finding(self, ending: Note | None) -> Finding:
        """`ending` says why the search was cut short, if it was."""
        instance, listing, question, unlisted = (
            self.instance,
            self.listing,
            self.question,
            self.unlisted,
        )
        wants_bound = question.target is None and self.limits.cut_rounds
        if self.dual and wants_bound and not instance.is_closed(OPTIMAL):
            instance.bound_the_rest(self._packed(self.shared_dual(one_price=False)))
        bound, target = max(instance.bound, unlisted.undominated), question.target
        bound = min(bound, unlisted.everyone, question.narrows.bound if question.narrows else bound)
        least = unlisted.least_cost
        if target is not None and unlisted.undominated < target:
            spendable = instance.constraints.budget.spendable
            least = max(least, self._least_cost(), instance.least_share * spendable)
        finding = Finding(
            solution=None,
            bound=bound,
            unlisted=unlisted.bound,
            undominated=unlisted.undominated,
            rules=question.rules,
            least_cost=min(least, question.budget),
            stopped=ending is not None,
        )
        if not instance.has_team or (target is not None and instance.value < target):
            return finding
        is_open = bound > instance.cutoff(OPTIMAL)
        is_closed = target is None and bound <= instance.cutoff(STRICT)
        saved = self._economise()
        solution = listing.solution(
            instance, question.budget, self.dual.reduced_costs if self.dual else None
        )
        if ending is not None and is_open:
            cut_short = ending.framed(after=": this is the best team so far.")
            solution = replace(solution, notes=(cut_short,))
        if math.isfinite(bound):
            model = listing.setup.model
            margin = (model.error + ROUNDING) * abs(bound - instance.origin)
            bound = min(bound + margin + SUMMATION * abs(instance.origin), model.orientation.limit)
            solution = solution.bounded_by(bound)
        is_coarse = len(listing.shortlist) <= self.limits.tiny or listing.is_coarse
        is_small = len(instance.incumbent) <= self.limits.greedy_team
        return replace(
            finding,
            solution=solution,
            may_tie=is_small and (saved or self._has_slack() or (is_closed and is_coarse)),
            can_settle_ties=is_closed and isinstance(instance.worth, Relaxation),
        )

    def _economise(self) -> bool:
        """Spend less for the same worth, or for the target; True if that was possible."""
        instance = self.instance
        dropped, least = drop_idle(instance), instance.target
        least = instance.value - equal_within(instance) if least is None else least
        swapped = swap_cheaper(instance, least, Effort(self.limits.swapping * self.limits.scale))
        if swapped:
            drop_idle(instance)
        return dropped or swapped

    def _has_slack(self) -> bool:
        """Someone else could join, and was not thought worth having."""
        instance = self.instance
        outsiders = np.setdiff1d(np.arange(len(instance.constraints)), instance.incumbent)
        return (
            not instance.is_linear
            and instance.constraints.can_join(instance.incumbent, outsiders).any().item()
        )
