"""A study is prepared candidates with a method and rules. It can be asked for any goal."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tryouts.data import validation
from tryouts.errors import OptionError
from tryouts.goals.goal import Goal
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.base import Method, Setup
from tryouts.study.preparation import Prepared
from tryouts.study.terms import Terms
from tryouts.support.progress import Stop, never


@dataclass(frozen=True)
class Study:
    """It is frozen: `replace` gives one with other rules or another method, and fits nothing."""

    prepared: Prepared
    setup: Setup
    time_limit: float | None = None
    stop: Callable[[], bool] = never
    """Once it is true, a search returns the best so far, and other work raises `Stopped`."""

    @classmethod
    def of(cls, prepared: Prepared, terms: Terms, stop: Callable[[], bool] = never) -> Self:
        setup = Setup(terms.method, prepared.model, terms.rules)
        return cls(prepared, setup, terms.time_limit, stop)

    def clock(self) -> Stop:
        seconds = math.inf if self.time_limit is None else self.time_limit
        return Stop(time.monotonic() + seconds, self.stop)

    def method_for(self, goal: Goal, scores: Any = None) -> Method:
        """`scores` are the user's own, to take the place of test scores."""
        rules = self.setup.rules.located(self.prepared.catalogue, goal.budget)
        setup = replace(self.setup, rules=rules)
        if scores is None:
            return setup.method(setup, goal.ranking(self.prepared.shards, setup))
        return setup.method(setup, self._ranked_by(scores, goal.budget))

    def _ranked_by(self, scores: Any, budget: float) -> Ranking:
        whole, rules = self.prepared.data.whole, self.setup.rules
        whole = whole if whole is None or self.setup.model.posterior else whole.tried()
        if not self.setup.method.takes_scores or whole is None:
            raise OptionError(
                'Your own scores are for method="tsg", on candidates in memory.', code="unsupported"
            )
        own = validation.as_floats(validation.per_candidate(scores, whole.ids, "a score"))
        if own.ndim != 1 or np.isnan(own).any():
            raise OptionError(
                "Each score must be one number; got NaN or a list among them.", code="bad_value"
            )
        if self.setup.model.objective.lower_is_better:
            raise OptionError(
                "Your own scores rank from the highest, so lower cannot be better.",
                code="unsupported",
            )
        scored = self.prepared.shards.map(
            lambda part: Scored(part, own, rules.allowed(part, budget))
        )
        return Ranking(scored, budget)
