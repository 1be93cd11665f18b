"""The front door: candidates and options in, a team out. It only wires the parts together."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tryouts import checks, money
from tryouts.arrays import Floats, Id
from tryouts.candidates import Candidates, by_id, means, subset
from tryouts.errors import OptionError, check_between, check_choice
from tryouts.evidence import fitting
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.pool import Pool
from tryouts.result import Team, describe
from tryouts.scoring.admission import Clipped, admit
from tryouts.scoring.appraiser import Appraiser
from tryouts.search import tsg
from tryouts.search.census import Census, check_rules
from tryouts.search.methods import METHODS, Method
from tryouts.search.ranking import Scored
from tryouts.search.rules import Rules
from tryouts.search.shards import Shards


def select(
    candidates: Candidates | Pool,
    *,
    budget: float,
    objective: ObjectiveLike,
    method: str = "auto",
    estimator: str = "exact",
    shrinkage: str | None = None,
    seed: int = 0,
    include: Iterable[Id] | None = None,
    exclude: Iterable[Id] | None = None,
    max_size: int | None = None,
    quotas: Any = None,
    scores: Any = None,
    clip: bool = False,
    time_limit: float | None = None,
) -> Team:
    """Pick the team with the highest expected worth that the budget buys.

    `method` is "auto" (the best found with a fixed amount of work, and a bound), "exact" (a
    proof, or the best so far after `time_limit` seconds or Ctrl-C), or the paper's "tsg" or
    "celf". `shrinkage` is "auto" or "off"; it is on for "auto" and "exact" unless turned off.

    `quotas` is a list such as ["position:GK=2", "club=..3"], or a dict such as
    {"position": {"GK": 2, "DEF": (3, 5)}, "club": (None, 3)}. `scores` are your own, for "tsg".
    `clip` moves values that the objective cannot take to the nearest that it can.
    """
    options = Options(
        objective, method, estimator, shrinkage, seed, include, exclude, max_size, quotas, clip,
        time_limit,
    )  # fmt: skip
    budget = money.check_budget(budget)
    return Selector(Pool.of(candidates), options).teams([budget], scores)[0]


@dataclass(frozen=True)
class Options:
    """Those of `select` that do not depend on the budget."""

    objective: ObjectiveLike
    method: str = "auto"
    estimator: str = "exact"
    shrinkage: str | None = None
    seed: int = 0
    include: Any = None
    exclude: Any = None
    max_size: int | None = None
    quotas: Any = None
    clip: bool = False
    time_limit: float | None = None

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        if self.shrinkage is not None:
            check_choice("shrinkage", self.shrinkage, ("auto", "off"))
        if self.shrinkage == "auto" and self.estimator == "batch":
            raise OptionError(
                "Shrinkage fits distributions, which the batch estimator cannot use. Use the "
                "exact estimator, or turn shrinkage off."
            )
        if self.time_limit is not None:
            check_between("time_limit", self.time_limit, 0, math.inf)
            if self.method != "exact":
                raise OptionError(
                    f"Only the method exact takes a time limit; {self.method} stops by itself. "
                    "Use exact, or drop the limit."
                )


class Selector:
    """Checks and fits once, then answers for any budget."""

    def __init__(self, pool: Pool, options: Options) -> None:
        self.pool, self.options = pool, options
        objective = resolve(options.objective)
        self.appraiser = Appraiser(objective, options.estimator, options.seed)
        self.rules = Rules.parse(options.include, options.exclude, options.max_size, options.quotas)
        if options.method in ("tsg", "celf") and self.rules.restrict:
            raise OptionError(
                f"The method {options.method} honours the budget and exclude, but not include, a "
                "maximum size or quotas. Use auto or exact."
            )
        if options.method == "celf" and pool.whole is None:
            raise OptionError("The method celf needs every candidate in memory. Use auto or tsg.")
        admitted = pool.shards.map(lambda part: admit(part, objective, options.clip))
        self.shards: Shards[Candidates] = admitted.map(lambda pair: pair[0])
        clipped = sum(admitted.collect(lambda pair: pair[1]), Clipped())
        self.notes = [*pool.notes_for(objective), *clipped.notes(objective)]
        if options.estimator == "batch":
            widths = self.shards.collect(lambda part: part.outcomes.width if len(part) else None)
            ragged = len(set(widths) - {None}) > 1 or 0 in widths
            self.appraiser = replace(self.appraiser, ragged=ragged)
        self.sample = fitting.sample(self.shards)
        default = options.method in ("auto", "exact") and options.estimator == "exact"
        wanted = default if options.shrinkage is None else options.shrinkage == "auto"
        self.shrinkage = self._shrink() if wanted else "off"

    def _shrink(self) -> str:
        """Fit the model and use it; return what was done."""
        model = fitting.fit(self.sample, self.appraiser.objective.fitted_ceiling)
        if not isinstance(model, str):
            self.appraiser = replace(self.appraiser, adjust=model)
            return str(model)
        if self.options.shrinkage == "auto":
            self.notes.append(f"Shrinkage was asked for and not applied: {model}.")
        return f"not applied: {model}"

    def _own_scores(self, given: Any) -> Floats:
        whole = self.pool.whole
        if self.options.method != "tsg" or whole is None:
            raise OptionError('Your own scores are for method="tsg", on candidates in memory.')
        own = checks.as_floats(checks.per_candidate(given, whole.ids, "a score"))
        if own.ndim != 1 or np.isnan(own).any():
            raise OptionError("Each score must be one number; got NaN or a list among them.")
        return own

    def teams(
        self, budgets: Sequence[float], scores: Any = None, starts: Sequence[Sequence[Id]] = ()
    ) -> list[Team]:
        """A team for each of these ascending budgets at which the rules can be met."""
        *lower, budget = budgets
        options, limit = self.options, self.options.time_limit
        deadline = math.inf if limit is None else time.monotonic() + limit
        rules = check_rules(self.shards, self.rules, budget)
        method = Method(options.method, self.appraiser, rules, budget, deadline)
        if scores is None:
            scored = self.shards.map(method.score)
        else:
            own = self._own_scores(scores)
            scored = self.shards.map(lambda part: Scored(part, own, rules.allowed(part, budget)))
        census, head = Census.of(scored, budget), tsg.head(scored, money.exact(budget))
        conditions = census.conditions(self.appraiser.objective, head.candidates, budget)
        if options.method == "celf" or scores is not None or rules.restrict or lower:
            conditions = None
        teams = []
        for amount, found in method.run(scored, census, head, starts, lower).items():
            notes = [*self.notes, *census.notes(budget), *found.notes]
            team = describe(found, replace(method, budget=amount), self.sample, conditions, notes)
            teams.append(replace(team, shrinkage=self.shrinkage, columns=self.pool.columns))
        return teams

    def scatter(self, budget: float, most: int) -> list[tuple[float, float]]:
        """The costs and scores of a fair sample of the candidates who may be picked."""
        rows = np.flatnonzero(self.rules.allowed(self.sample, budget))
        some = subset(self.sample, rows[:: len(rows) // most + 1])
        scores = self.appraiser.scores(some, budget)
        return list(zip(some.costs.tolist(), scores.tolist(), strict=True))

    def by_averages(self, budget: float) -> tuple[Candidates, float]:
        """The team that takes the best raw means for their cost, and its worth."""
        rules = self.rules

        def rate(part: Candidates) -> Scored:
            rates = means(part) / np.maximum(part.costs, 1e-200)
            return Scored(part, rates, rules.allowed(part, budget))

        rated = self.shards.map(rate)
        team = tsg.two_sets(rated, tsg.head(rated, money.exact(budget)), budget)[0].candidates
        return team, self.appraiser.value(by_id(team))[0]
