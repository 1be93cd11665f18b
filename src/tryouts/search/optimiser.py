"""The methods `auto` and `exact`: start, bound, price and prove, on a growing shortlist.

All questions share the shortlist and its formulation. Those that are asked together also share
each pass over the other candidates.
"""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from tryouts.data.shards import InMemory
from tryouts.errors import OptionError
from tryouts.messages import Note, note
from tryouts.ranking import tsg
from tryouts.ranking.scored import Scored
from tryouts.search import shortlist
from tryouts.search.base import Finding, Method, Question, Solution
from tryouts.search.baselines import celf_team
from tryouts.search.instance import Instance
from tryouts.search.listing import Listing
from tryouts.search.pool import teams_in_order
from tryouts.search.pricing import Pricer
from tryouts.search.prover import Prover
from tryouts.search.search import NOBODY, Search, Unlisted
from tryouts.search.work import WorkLimits
from tryouts.support import progress
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop, Stopped

_SETTLED = 1e-3
"""Candidates who raise the Lagrangian bound by less than this share matter only to a proof."""


class Auto(Method):
    name = "auto"
    optimises = True

    _listing: Listing | None = None
    _searches: list[Search]
    """Replaced in one step, so that an interrupt finds it whole."""

    def fork(self) -> Self:
        twin = super().fork()
        twin._listing = self._listing
        return twin

    def solve(self, questions: Sequence[Question], stop: Stop) -> list[Finding]:
        greedy = [] if self._listing else self._greedy_teams()
        named = [item for q in questions if q.rules for item in q.rules.include]
        if not self.lists_everyone:
            named += [item for q in questions for team in q.starts for item in team]
        listing, limit = self._listed(named, greedy), self.setup.model.orientation.limit
        known = [NOBODY if self.lists_everyone else Unlisted.known(q, limit) for q in questions]
        self._begin(questions, listing, known, [t.candidates.ids.tolist() for t in greedy], stop)
        self._find_witnesses(stop)
        if self.proves and listing.formulation.relaxation is None and not self.lists_everyone:
            raise OptionError(
                f"The method exact has no bound for {self.setup.model.objective} here, so it must "
                f"try every team, and takes at most {self.setup.limits.whole:,} candidates. "
                "Use auto.",
                code="unsupported",
            )
        ending: Note | None = note("The proof was interrupted", code="interrupted")
        with self.setup.method.interruptible():
            with contextlib.suppress(Stopped):
                self._widen(stop)
            self._prove(stop)
            if not stop.requested():
                overdue = note("The time limit was reached", code="time_limit")
                ending = overdue if stop.is_due else None
        return [search.finding(ending) for search in self._searches]

    def in_order(
        self, question: Question, is_wanted: Callable[[Sequence[Id]], bool], work: float, stop: Stop
    ) -> Iterator[Solution]:
        if self._listing is not None:
            yield from teams_in_order(self._listing, question, is_wanted, work=work, stop=stop)

    def adopt_shortlist(self, other: "Auto") -> None:
        """Go on from the other's, which holds this one's, if it is longer."""
        assert other._listing is not None
        self._list(other._listing.shortlist)

    def _list(self, listed: Scored) -> Listing:
        if self._listing is None or len(listed) > len(self._listing.shortlist):
            limits = self.setup.limits
            finest = min(limits.proving_columns, limits.proving_cells // max(len(listed), 1))
            columns = max(finest, limits.columns) if self.proves else limits.columns
            self._listing = Listing.of(self.setup, listed, columns)
        return self._listing

    def _greedy_teams(self) -> list[Scored]:
        """Algorithm 1's first. On a shortlist of everyone, `start` runs CELF itself."""
        ranking, summary, limits = self.ranking, self.ranking.summary, self.setup.limits
        teams = tsg.two_sets(ranking)
        suits_celf = (
            isinstance(ranking.shards, InMemory)
            and summary.allowed <= limits.scored_candidates
            and summary.values <= limits.scored_values
            and len(teams[0]) <= limits.greedy_team
        )
        if suits_celf and not self.lists_everyone:
            teams.append(celf_team(ranking, self.setup.model))
        return teams

    def _listed(self, items: Sequence[Id], others: Sequence[Scored] = ()) -> Listing:
        """The listing, grown if need be to hold these."""
        ranking, setup = self.ranking, self.setup
        if self._listing is not None:
            listed = self._listing.shortlist
        elif self.lists_everyone:
            listed = ranking.everyone()
        else:
            listed = shortlist.initial(ranking, setup, team_size=len(others[0]))
        others = [] if self.lists_everyone else others
        if absent := items and set(items) - set(listed.candidates.ids.tolist()):
            others = [*others, ranking.named(list(absent))]
        if others:
            listed = Scored.concatenate([listed, *others]).distinct()
        return self._list(listed)

    def _begin(
        self,
        questions: Sequence[Question],
        listing: Listing,
        known: Sequence[Unlisted],
        starts: Sequence[Sequence[Id]],
        stop: Stop,
    ) -> None:
        searches = []
        for question, unlisted in zip(questions, known, strict=True):
            instance = listing.instance(question)
            searches.append(
                Search(question, listing, instance, self._limits(instance, listing), unlisted)
            )
            searches[-1].begin(starts, stop)
        self._searches = searches

    def _restart(
        self, listing: Listing, known: dict[Search, Unlisted], starts: list[list[Id]], stop: Stop
    ) -> None:
        """Move to a larger listing. What is newly `known` of the unlisted holds only for that."""
        old = self._searches
        teams = starts + [s.listing.items(s.instance.incumbent) for s in old]
        self._begin(
            [s.question for s in old], listing, [known.get(s, s.unlisted) for s in old], teams, stop
        )

    def _find_witnesses(self, stop: Stop) -> None:
        """Where the shortlist holds no allowed team, seek one among all the candidates."""
        witnesses: list[list[Id]] = []
        possible = True
        for search in reversed(self._searches):
            if not (search.instance.has_team or search.dual) and search.is_open_to_the_unlisted:
                budget = search.question.budget
                team = search.rules.witness(self.everyone, budget) if possible else None
                if team is None:
                    search.unlisted, possible = NOBODY, False
                else:
                    witnesses.append(self.everyone.ids[team].tolist())
        if witnesses:
            self._restart(
                self._listed([i for team in witnesses for i in team]), {}, witnesses, stop
            )

    def _limits(self, instance: Instance, listing: Listing) -> WorkLimits:
        """The setup's, scaled down for a large matrix: see `WorkLimits.full_pass`.

        A proof begins within the same limits, so that it starts from what `auto` would find.
        """
        limits, model = self.setup.limits, self.setup.model
        if model.independent or instance.is_linear:
            return limits
        if len(listing.entries.outcomes.values) <= limits.cells:
            return limits if model.posterior is None else limits.on_fitted_tasks()
        share = min(len(listing.entries) * instance.surrogate.effort / limits.full_pass, 0.99)
        return replace(
            limits,
            bounding=limits.bounding * share,
            swapping=limits.swapping * share,
            matrix_share=share,
        )

    def _widen(self, stop: Stop) -> None:
        """Price the unlisted and bring in the promising, until the rest cannot matter."""
        limits, one_price = self.setup.limits, len(set(self.ranking.summary.prices)) <= 1
        for done in itertools.count(1):
            searches = [s for s in self._searches if s.dual and s.is_open_to_the_unlisted]
            if not searches or stop.is_due:
                return
            first = searches[0]
            listed = len(first.listing.shortlist)
            progress.report(f"Bounding the candidates outside a shortlist of {listed:,}")
            # A large team needs many. Duals at nearby budgets favour the same ones, so each fewer.
            count = max(limits.promising, len(first.instance.incumbent) // 2)
            count = math.ceil(
                (count << max(done - limits.pricing_rounds, 0)) / len(searches) ** 0.5
            )
            duals = [search.shared_dual(one_price=one_price) for search in searches]
            priced = Pricer.of(first.listing, first.rules, count).price(self.ranking, duals, stop)
            if stop.is_due:
                return
            triples = list(zip(searches, duals, priced, strict=True))
            known = {search: search.priced(dual, pricing) for search, dual, pricing in triples}
            grown = self._listed([], [pricing.promising for pricing in priced])
            if grown is first.listing:
                for search, unlisted in known.items():
                    search.unlisted = unlisted
                return
            self._restart(grown, known, [], stop)
            settled = all(p.surplus <= _SETTLED * dual.magnitude for _, dual, p in triples)
            insists = self.proves and (first.question.patient or listed <= limits.variables)
            if not insists and (settled or done >= limits.pricing_rounds):
                return

    def _prove(self, stop: Stop) -> None:
        searches = [search for search in self._searches if search.instance.has_team]
        for at, search in enumerate(searches):
            if at:
                progress.report("Budgets", at, len(searches))
                search.instance.consider(searches[at - 1].instance.incumbent)
            to_the_end = self.proves and search.question.patient
            limits = search.limits
            if search.is_open_to_the_unlisted and not to_the_end:
                # No proof on the shortlist would be one of the whole, so only a better team counts.
                limits = replace(limits, branching=limits.branching / 4)
            Prover(search.instance, search.dual, limits, stop, to_the_end).run()


class Exact(Auto):
    """It starts from what `auto` finds, so neither its team nor its bound is ever worse."""

    name = "exact"
    proves = True

    @cached_property
    def _auto(self) -> Auto:
        return Auto(self.setup, self.ranking)

    @classmethod
    def bounded_work(cls) -> type[Method]:
        return Auto

    def fork(self) -> Self:
        twin = super().fork()
        twin._auto = self._auto.fork()
        return twin

    def in_order(
        self, question: Question, is_wanted: Callable[[Sequence[Id]], bool], work: float, stop: Stop
    ) -> Iterator[Solution]:
        return self._auto.in_order(question, is_wanted, work, stop)

    def solve(self, questions: Sequence[Question], stop: Stop) -> list[Finding]:
        findings = self._auto.solve(questions, stop)
        open_at = [
            at
            for at, pair in enumerate(zip(questions, findings, strict=True))
            if self._is_open(*pair)
        ]
        if not open_at:
            return findings
        self.adopt_shortlist(self._auto)
        again = [_continued(questions[at], findings[at]) for at in open_at]
        for at, finding in zip(open_at, super().solve(again, stop), strict=True):
            findings[at] = finding
        # Bounds on the unlisted are now for this listing, so later questions must start from it.
        self._auto.adopt_shortlist(self)
        return findings

    def _is_open(self, question: Question, finding: Finding) -> bool:
        if finding.stopped or not (question.patient or finding.undominated >= finding.bound):
            return False
        if question.target is not None:
            return finding.solution is None and finding.bound >= question.target
        return finding.solution is not None and not finding.solution.is_optimal


def _continued(question: Question, finding: Finding) -> Question:
    starts = [finding.solution.items] if finding.solution else []
    return replace(question, starts=starts, narrows=finding)
