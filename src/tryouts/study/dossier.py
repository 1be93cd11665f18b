"""A team with all that is known of it, from which each way of showing it takes what it needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.errors import OptionError
from tryouts.goals.swaps import swaps
from tryouts.results.answers import Answers
from tryouts.results.questions import Rival, Swap
from tryouts.results.teams import TeamRecord
from tryouts.search.base import Solution
from tryouts.study.choice import Choice
from tryouts.study.forecasts import forecast
from tryouts.study.frontiers import around
from tryouts.study.inquiry import Inquiry
from tryouts.support.arrays import Id, not_in
from tryouts.support.progress import Stop

_MOST_PICKLED_VALUES = 1_000_000
_MOST_RIVALS = 400
"""Of each kind, for a chart."""


@dataclass(frozen=True)
class Dossier:
    choice: Choice
    asked: Answers
    """The team, and the answers that the user asked for."""
    inquiry: Inquiry | None = None
    """For the next questions. Only a team from `select` has one."""

    @classmethod
    def of(cls, choice: Choice, inquiry: Inquiry | None = None) -> Self:
        return cls(choice, Answers(choice.record), inquiry)

    @classmethod
    def of_derived(cls, team: TeamRecord) -> Self:
        """For the answer to a further question."""
        assert isinstance(team._figures, Choice)
        return cls.of(team._figures)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle does not take a large table along, nor one on a disk or a cluster."""
        whole = self.inquiry.study.prepared.data.whole if self.inquiry else None
        is_small = whole is not None and len(whole.outcomes.values) <= _MOST_PICKLED_VALUES
        return vars(self) | {"inquiry": self.inquiry if is_small else None}

    def adding(self, **answers: Any) -> Self:
        return replace(self, asked=replace(self.asked, **answers))

    def heeding(self, stop: Callable[[], bool]) -> Self:
        """For more questions, which this can stop."""
        assert self.inquiry is not None
        study = replace(self.inquiry.study, stop=stop)
        return replace(self, inquiry=replace(self.inquiry, study=study))

    def inquiry_for(self, question: str) -> Inquiry:
        method = self.choice.setup.method
        if not method.optimises:
            raise OptionError(
                f"{question} needs rules that the method {method.name} cannot honour. Select with "
                "auto or exact.",
                code="unsupported",
            )
        if self.inquiry is None:
            raise OptionError(
                f"{question} is for the team that select returned, with its candidates at hand; "
                "this one was derived from another, or unpickled without them. Select again.",
                code="unsupported",
            )
        return self.inquiry

    def for_brief(self) -> Answers:
        """It takes no search."""
        return replace(self.asked, baseline=self.inquiry.baseline() if self.inquiry else None)

    def for_screen(self) -> Answers:
        return replace(self.for_brief(), swaps=self._swaps)

    def for_charts(self) -> Answers:
        return replace(self.for_screen(), rivals=self._rivals())

    def for_report(self) -> Answers:
        found, study = self.for_charts(), self.inquiry.study if self.inquiry else None
        if self.choice.ignores_dependence:  # More figures would only repeat the overstatement.
            return found
        if found.forecast is None and self.choice.sample is not None:
            stop = Stop(requested=study.stop) if study else Stop()
            found = replace(found, forecast=forecast(self.choice, stop))
        return replace(found, frontier=around(study, self.choice) if study else None)

    @cached_property
    def _swaps(self) -> list[Swap]:
        """The nearest ways to fit in an outsider. `why` is the full search."""
        choice, team = self.choice, self.choice.record

        def swap(item: Id, found: Solution) -> Swap:
            return Swap(
                joins=[item, *not_in(found.items, [item, *team.items])],
                leaves=not_in(team.items, found.items),
                worth=choice.setup.model.shown_value(found.members, found.value) - team.value,
                cost=float(found.cost - choice.solution.cost),
            )

        near = [one.item for one in choice.near_misses]
        return [swap(*found) for found in swaps(choice.setup, choice.goal, choice.solution, near)]

    def _rivals(self) -> list[Rival]:
        """Those whom a swap brings in, and a fair sample of the others who may be picked."""
        choice, listed = self.choice, self.choice.solution.shortlist.candidates

        def rivals(some: CandidateSet, *, is_near: bool) -> list[Rival]:
            means = choice.setup.model.means(some).tolist() if len(some) else []
            figures = zip(some.ids.tolist(), some.costs.tolist(), means, strict=True)
            return [Rival(item, cost, mean, is_near) for item, cost, mean in figures]

        near = [item for swap in self._swaps for item in swap.joins][:_MOST_RIVALS]
        found = rivals(listed.take(listed.positions(near)), is_near=True)
        if (sample := choice.sample) is None:
            return found
        is_other = choice.setup.rules.allowed(sample, choice.goal.budget)
        is_other[sample.positions([*choice.solution.items, *near])] = False
        others = np.flatnonzero(is_other)
        some = sample.take(others[:: len(others) // _MOST_RIVALS + 1])
        return found + rivals(some, is_near=False)
