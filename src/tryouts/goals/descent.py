"""The cheapest team that is worth enough, by asking whether ever lower budgets reach a target."""

import itertools
import math
from dataclasses import dataclass, replace

from tryouts.messages import note
from tryouts.search.base import Finding, Method, Question, Solution
from tryouts.search.thrift import without_idle
from tryouts.search.tolerances import EQUAL, OPTIMAL
from tryouts.support import money
from tryouts.support.arrays import SUMMATION
from tryouts.support.progress import Stop

_CUT_SHORT = note("The proof was cut short: this is the cheapest team so far.", code="cut_short")
_UNSETTLED = note("A cheaper team of the same worth has not been ruled out.", code="unsettled_tie")


def cheapest(method: Method, question: Question, stop: Stop) -> tuple[Solution | None, Finding]:
    """The cheapest team found to reach the target, and the finding at the question's budget."""
    (finding,) = method.solve([question], stop)
    if finding.solution is None:
        return None, finding
    found = _descend(
        method, replace(question, narrows=finding), finding.solution, stop, finding.least_cost
    )
    cut_short = method.proves and found.appraisal.exact and not found.is_optimal
    return replace(found, notes=(_CUT_SHORT,) if cut_short else ()), finding


def cheapest_equal(method: Method, question: Question, finding: Finding, stop: Stop) -> Solution:
    """The solution that was found to this question, or a cheaper one of the same worth."""
    first = finding.solution
    assert first is not None
    if not (finding.may_tie or method.proves) or (finding.stopped and not first.is_optimal):
        return first
    target = first.value - EQUAL * first.magnitude
    tie = replace(question, target=target, narrows=finding, patient=finding.can_settle_ties)
    found = (
        replace(first, least_cost=0.0) if finding.stopped else _descend(method, tie, first, stop)
    )
    notes = first.notes
    if method.proves and finding.may_tie and not found.is_optimal:
        notes += (_UNSETTLED,)
    if found.cost < first.cost:
        found = without_idle(
            found, replace(method.setup, rules=question.rules or method.setup.rules)
        )
    return replace(found, budget=first.budget, notes=notes, least_cost=None).bounded_by(first.bound)


def _descend(
    method: Method, question: Question, found: Solution, stop: Stop, least: float = 0.0
) -> Solution:
    """From a solution that reaches the target to the cheapest one met, with its `least_cost`."""
    limits = method.setup.limits
    is_small = method.ranking.summary.allowed <= limits.whole
    most = math.inf if method.proves else limits.probes if is_small else limits.costly_probes
    bracket = _Bracket(question, found, least, least, may_insist=method.proves and question.patient)
    with method.interruptible():
        for probe in itertools.count():
            if probe >= most or bracket.is_closed or stop.is_due:
                break
            asked = bracket.next_question(halves=0 < probe < most - 1 and probe % 2 == 0)
            (finding,) = method.solve([asked], stop)
            if not bracket.learn(asked, finding) or finding.stopped:
                break
    cost = float(bracket.found.cost)
    return replace(bracket.found, least_cost=cost if bracket.is_closed else bracket.least)


@dataclass
class _Bracket:
    """Where the least cost lies.

    A budget just below the best cost so far settles the matter if it fails, as it mostly does.
    While it succeeds, every other budget halves the range that is left. Only if it is undecided
    does a method that proves go on without limit, and then only to the tolerance of `optimal`.
    """

    question: Question
    found: Solution
    least: float
    """It is proved that no lower cost reaches the target."""
    missed: float
    """The highest budget at which no team was found."""
    may_insist: bool
    insists: bool = False

    @property
    def is_closed(self) -> bool:
        return self.least >= (1 - SUMMATION) * float(self.found.cost)

    def next_question(self, *, halves: bool) -> Question:
        budget = money.just_below(self.found.cost)
        if self.insists:
            budget *= 1 - OPTIMAL / 2
        elif halves:
            budget = min(float(f"{(self.missed + budget) / 2:.6g}"), budget)
        return replace(self.question, budget=budget, starts=(), patient=self.insists)

    def learn(self, asked: Question, finding: Finding) -> bool:
        """Return whether another question could help."""
        assert asked.target is not None
        self.least = max(self.least, finding.least_cost)
        if finding.solution is not None:
            self.found, self.question = finding.solution, replace(asked, narrows=finding)
            self.missed, self.insists = max(self.missed, self.least), False
            return True
        cost, was_just_below = self.found.cost, asked.budget == money.just_below(self.found.cost)
        if finding.bound < asked.target:
            self.least = max(self.least, float(cost) if was_just_below else asked.budget)
        if not was_just_below:
            self.missed = max(self.least, asked.budget)
            return not self.insists
        self.missed = max(self.missed, self.least)
        self.insists = self.may_insist and self.least < (1 - OPTIMAL) * float(cost)
        return self.insists
