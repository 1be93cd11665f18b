"""The methods `auto` and `exact`: start, bound, improve and prove, on a growing shortlist."""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tryouts import money, progress
from tryouts.arrays import Floats, Id, Ints, indices
from tryouts.candidates import Candidates, members
from tryouts.errors import OptionError, RuleError
from tryouts.scoring.appraiser import Appraiser, margin
from tryouts.search import shortlist as shortlisting
from tryouts.search.celf import celf
from tryouts.search.census import Census
from tryouts.search.effort import Effort
from tryouts.search.fractional import Dual, relax
from tryouts.search.limits import Limits
from tryouts.search.local import LocalSearch
from tryouts.search.problem import OPTIMAL, Problem
from tryouts.search.programme import collision, feasible_team
from tryouts.search.prover import Prover
from tryouts.search.ranking import Scored
from tryouts.search.rules import Rules
from tryouts.search.shards import Shards
from tryouts.worth.base import Relaxation, Worth

_BOUNDING = 5e7
"""The work on the fractional bound, in rough nanoseconds."""
_SMALL_MATRIX = 100_000
_ROUNDING = 1e-9
_PRICING_ROUNDS = 4
_COLUMNS, _PROVING_COLUMNS = 160, 4096


@dataclass(frozen=True)
class Found:
    shortlist: Scored
    """In the order of ids."""
    team: Ints
    bound: float | None = None
    notes: tuple[str, ...] = ()
    merit: Floats | None = None
    """How near each candidate came, where that is known better than from the scores."""


@dataclass(frozen=True)
class _Search:
    shortlist: Scored
    problem: Problem
    dual: Dual | None
    relaxer: shortlisting.Relaxer
    outside: float
    """A bound on the teams with a member from outside the shortlist."""


@dataclass(frozen=True)
class Optimiser:
    appraiser: Appraiser
    rules: Rules
    budget: float
    prove: bool = False
    deadline: float = math.inf
    diligence: float = 1.0

    def run(self, shards: Shards[Scored], census: Census, starts: Sequence[Scored]) -> Found:
        """`starts` are teams to do no worse than, wherever the rules allow them."""
        whole = shortlisting.is_everyone(census, starts[0])
        if whole:
            shortlist = shortlisting.everyone(shards)
        else:
            best = shortlisting.leaders(shards, self.rules, len(starts[0]))
            shortlist = Scored.concatenate([best, *starts]).distinct()
        teams = [start.candidates.ids.tolist() for start in starts]
        search = self._begin(shortlist, teams, -math.inf if whole else math.inf)
        if self.prove and not whole and search.dual is None:
            raise OptionError(
                f"The method exact has no bound for {self.appraiser.objective} here, so it must "
                f"try every team, and takes at most {shortlisting.WHOLE:,} candidates. Use auto."
            )
        note = "The proof was interrupted"
        with contextlib.suppress(*[KeyboardInterrupt] * self.prove):
            for search in self._widened(shards, census, search):  # noqa: B020
                progress.report(f"Searching a shortlist of {len(search.shortlist):,}")
            share = self._share(search.problem, search.shortlist.candidates)
            Prover(search.problem, search.dual, self.prove, self.deadline, share).run()
            note = "" if self._effort() else "The time limit was reached"
        problem, dual = search.problem, search.dual
        bound = max(problem.bound, search.outside)
        unproved = note and bound > problem.cutoff(OPTIMAL)
        bound += (margin(shortlist.candidates) + _ROUNDING) * abs(bound)
        return Found(
            search.shortlist,
            problem.team,
            bound if math.isfinite(bound) else None,
            (f"{note}: this is the best team so far.",) if unproved else (),
            None if dual is None else dual.reduced,
        )

    def _widened(
        self, shards: Shards[Scored], census: Census, search: _Search
    ) -> Iterator[_Search]:
        """Price everyone by the shortlist's plane, and bring in those who might do better."""
        for done in itertools.count(1):
            if search.dual is None or search.outside <= search.problem.cutoff(OPTIMAL / 2):
                return
            pricing, bound = self._price(shards, census, search, search.dual)
            grown = Scored.concatenate([search.shortlist, pricing.promising]).distinct()
            team = search.shortlist.candidates.ids[search.problem.team].tolist()
            outside = min(search.outside, bound) if len(grown) < census.allowed else -math.inf
            yield (search := self._begin(grown, [team], outside))
            # Outsiders who would not move the fractional bound can only matter to a proof.
            settled = pricing.surplus <= 1e-3 * abs(bound) or done == _PRICING_ROUNDS
            if (settled and not self.prove) or not self._effort():
                return

    def _share(self, problem: Problem, candidates: Candidates) -> float:
        """The share of the usual work. A large matrix is past proving, so it gets as much work
        as a few passes over it, and the time stays near that of a greedy run."""
        cells = len(candidates.outcomes.values)
        if self.prove or candidates.scenarios is None or cells <= _SMALL_MATRIX:
            return self.diligence
        if problem.relaxation is not None and not len(problem.relaxation.weights):
            return self.diligence
        return self.diligence * min(len(candidates) * problem.guide.effort / 2e7, 0.99)

    def _effort(self, work: float = math.inf) -> Effort:
        return Effort(work, self.deadline)

    def _begin(self, shortlist: Scored, teams: Sequence[Sequence[Id]], outside: float) -> _Search:
        candidates = shortlist.candidates
        limits = self.rules.limits(candidates, self.budget)
        if not len(candidates):
            self._demand_team(candidates, limits, shortlist)
        relaxer = self.appraiser.relaxer(candidates, _PROVING_COLUMNS if self.prove else _COLUMNS)
        worth = self.appraiser.worth(candidates)
        reuse = isinstance(worth, Relaxation) and self.appraiser.is_paired(candidates)
        relaxation = worth if isinstance(worth, Relaxation) and reuse else relaxer(candidates)
        problem = Problem(worth, relaxation, limits)
        for team in [*(members(candidates, ids) for ids in teams), *first_teams(worth, limits)]:
            problem.offer(team)
        if limits.counts and (problem.value == -math.inf or any(c.low for c in limits.counts)):
            problem.offer(self._demand_team(candidates, limits, shortlist))
        problem.offer(limits.locked)
        if relaxation is None or not len(candidates):
            return _Search(shortlist, problem, None, relaxer, outside)
        work = max(
            _BOUNDING * self._share(problem, candidates), 8 * len(limits) * relaxation.effort
        )
        return _Search(
            shortlist, problem, relax(problem, relaxation, Effort(work)), relaxer, outside
        )

    def _demand_team(self, candidates: Candidates, limits: Limits, shortlist: Scored) -> Ints:
        merit = np.nan_to_num(shortlist.scores, posinf=0, neginf=0) * limits.shares
        team = feasible_team(limits, merit)
        if team is not None:
            return team
        paid, locked, counts = collision(limits)
        parts = [f'include "{candidates.ids[row]}"' for row in locked]
        parts += [str(self.rules.quotas[at]) for at in counts]
        parts += [f"budget {money.show(self.budget)}"] * paid
        raise RuleError(
            f"No team meets these rules together: {'; '.join(parts)}. Only candidates who fit "
            f"the budget of {money.show(self.budget)} and are not excluded count. Loosen one."
        )

    def _price(
        self, shards: Shards[Scored], census: Census, search: _Search, dual: Dual
    ) -> tuple[shortlisting.Pricing, float]:
        """The outsiders' prices, and a bound on the teams with one who is not promising."""
        listed, limits = search.shortlist.candidates, search.problem.limits
        costs = listed.costs
        dearest = int(costs.argmax())
        spendable = costs[dearest] / limits.shares[dearest] if costs[dearest] else self.budget or 1
        # The shortlist's costs may leave a remainder that an outsider's cost could use.
        remainder = max(self.budget / spendable - 1, 0) if len(set(census.prices)) > 1 else 0
        terms = (self.rules, spendable)
        pricing = shortlisting.price(shards, listed, search.relaxer, dual, terms)
        bound = dual.bound + dual.prices.budget * (remainder + 1e-12) + pricing.surplus
        return pricing, bound + min(pricing.best_left, 0)


def first_teams(worth: Worth, limits: Limits) -> list[Ints]:
    """Greedy teams; with no rules, CELF's."""
    everyone = np.arange(len(limits))
    if not limits.counts and not len(limits.locked):
        return [celf(worth, limits, everyone)]
    if not limits.under_ceilings(limits.locked):
        return []
    search = LocalSearch(worth, limits, everyone, Effort())
    teams = (search.refill(limits.locked, indices(), by_cost) for by_cost in (False, True))
    return [team for team in teams if team is not None]
