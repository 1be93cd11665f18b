"""Improve the incumbent and close its gap, by whichever means suit the instance."""

import math
from dataclasses import dataclass

import numpy as np

from tryouts.search.branching import BranchAndBound, report_proof
from tryouts.search.cuts import outer_approximation
from tryouts.search.instance import Instance
from tryouts.search.lagrangian import Dual, lagrangian_bound
from tryouts.search.local import LocalSearch
from tryouts.search.tabu import SORTING, TabuSearch
from tryouts.search.tolerances import OPTIMAL, ROUNDING
from tryouts.search.work import Effort, WorkLimits
from tryouts.support.arrays import Ints
from tryouts.support.progress import Stop
from tryouts.worth.facility_location import FacilityLocation


@dataclass
class Prover:
    instance: Instance
    dual: Dual | None
    limits: WorkLimits
    stop: Stop
    to_the_end: bool
    """Go on past the limits on work, until the gap is closed or `stop` is due."""

    def run(self) -> None:
        self._search()
        if self.to_the_end and not self.instance.is_closed(OPTIMAL):
            self._prove()

    def _search(self) -> None:
        """Within the limits on work. A proof begins so too, on its finer relaxation."""
        instance, limits = self.instance, self.limits
        if not instance.is_closed(ROUNDING):
            self._polish(limits.first_polish * self._share)
        if not instance.is_closed(OPTIMAL):
            self._tabu()
        if not instance.is_closed(ROUNDING):
            self._branch(self._branching_work() * self._share)
        if not instance.is_closed(OPTIMAL) and self._suits_cutting and not self.to_the_end:
            self._cut(limits)
        if not instance.is_closed(OPTIMAL):
            work = limits.last_polish if instance.relaxation else limits.exhausting
            self._polish(work * self._share)

    def _prove(self) -> None:
        instance = self.instance
        report_proof(instance)
        if not instance.is_linear:
            self._tighten(self.limits.rebounding)  # Each variable that it fixes spares HiGHS.
        if not instance.is_closed(OPTIMAL) and self.limits.matrix_share < 1:
            self._branch(self._branching_work())
        if not instance.is_closed(OPTIMAL):
            self._cut(None)
        if not instance.is_closed(OPTIMAL):
            self._branch(math.inf)  # No plane is close to the true worth, so HiGHS cannot help.

    @property
    def _gap(self) -> float:
        """From what must be beaten to the bound, as a share of the incumbent's value."""
        instance = self.instance
        gap = instance.bound - instance.cutoff(0)
        return gap / instance.magnitude if instance.magnitude else math.inf

    @property
    def _share(self) -> float:
        """Of the usual work. A large matrix is not past proving if fixing leaves little of it."""
        limits = self.limits
        return limits.matrix_share if len(self._unfixed()) > limits.few_left else 1.0

    def _unfixed(self) -> Ints:
        """They grow fewer as the incumbent improves."""
        if self.dual is None:
            return np.arange(len(self.instance.constraints))
        return self.dual.unfixed(self.instance)

    def _effort(self, work: float) -> Effort:
        return Effort(work * self.limits.scale, self.stop)

    def _polish(self, work: float) -> None:
        instance, effort = self.instance, self._effort(work)
        search = LocalSearch(
            instance.surrogate, instance.constraints, self._unfixed(), effort, instance.enough
        )
        instance.consider(search.improve(instance.incumbent))

    def _tabu(self) -> None:
        """In rounds. A better team gives a better bound, which leaves fewer variables and less to
        find. So a round's work follows the gap, and only a wide gap earns another after a failure.
        """
        instance, worth, limits = self.instance, self.instance.worth, self.limits
        if not isinstance(worth, FacilityLocation) or not TabuSearch.takes(instance.constraints):
            return
        if instance.target is not None and limits.matrix_share < 1:
            self._tighten(limits.rebounding)  # It often shows that the target is out of reach.
        for done in range(limits.tabu_rounds if instance.target is None else 1):
            if instance.is_closed(OPTIMAL):
                return
            variables, share = self._unfixed(), min(self._gap / limits.wide_gap, 1)
            effort, before = self._effort(limits.tabu * share), instance.value
            # Sorting the cells should take no more than half of the work.
            sorting = SORTING * int(worth.rows.counts[variables].sum())
            if len(variables) <= limits.tabu_fewest or 2 * sorting > effort.work or not effort:
                return
            effort.spend(sorting)
            TabuSearch(instance, worth, variables).run(effort, seed=done)
            if instance.value > before or not done:
                self._tighten(min(limits.rebounding * share, effort.spent))
            if instance.value <= before and self._gap < limits.wide_gap:
                return

    def _tighten(self, work: float) -> None:
        instance, effort = self.instance, self._effort(work)
        if instance.relaxation and self.dual and effort and not instance.is_closed(ROUNDING):
            dual = lagrangian_bound(instance, instance.relaxation, effort)
            if dual is not None and dual.bound < self.dual.bound:
                self.dual = dual

    @property
    def _suits_branching(self) -> bool:
        """Its node bound knows only smooth curves and the budget. Kinks and rows are for HiGHS."""
        relaxation = self.instance.relaxation
        rows_bind = self.dual is not None and any(map(np.any, self.dual.multipliers.rows))
        return bool(relaxation and relaxation.smooth and not rows_bind)

    def _branching_work(self) -> float:
        size, relaxation, limits = len(self._unfixed()), self.instance.relaxation, self.limits
        if self.instance.is_linear:
            return 0
        if size <= limits.tiny:
            return limits.exhausting
        if relaxation is None or size > limits.variables:
            return 0
        if size * len(relaxation.weights) > 4 * limits.cells:
            return 0
        if not relaxation.tight:
            return limits.branching / 4  # A loose bound seldom closes, so most would be wasted.
        return limits.branching if self._suits_branching else 0

    def _branch(self, work: float) -> None:
        if work:
            x = np.zeros(len(self.instance.constraints)) if self.dual is None else self.dual.x
            BranchAndBound(self.instance, self._unfixed(), self._effort(work), self.limits).run(x)

    @property
    def _suits_cutting(self) -> bool:
        instance, relaxation, limits = self.instance, self.instance.relaxation, self.limits
        if relaxation is None:
            return False
        size, width = len(self._unfixed()), len(relaxation.weights)
        is_knapsack = not width and size <= limits.knapsack
        may_help = is_knapsack or not self._suits_branching or instance.constraints.are_pressing
        has_time = limits.scale >= 1 or not width
        if size > limits.variables or not (may_help and has_time):
            return False
        if limits.matrix_share == 1:
            return size * width <= limits.cells
        # On a large matrix HiGHS spends seconds on its first node, unless the fractional optimum is
        # nearly whole. A narrow gap is a sign of that only if no one is split to fill the budget.
        one_price = not np.ptp(instance.constraints.budget.units)
        return one_price and self._gap <= limits.narrow_gap and size * width <= 4 * limits.cells

    def _cut(self, limits: WorkLimits | None) -> None:
        instance, relaxation = self.instance, self.instance.relaxation
        if relaxation is not None and relaxation.tight and self.dual is not None:
            outer_approximation(
                instance, relaxation, self._unfixed(), stop=self.stop, limits=limits
            )
