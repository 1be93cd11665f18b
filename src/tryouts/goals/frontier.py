"""The best team at each of several budgets."""

from collections.abc import Sequence
from dataclasses import replace

from tryouts.goals.descent import cheapest_equal
from tryouts.search.base import Method, Question, Solution
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop


def frontier(
    method: Method, budgets: Sequence[float], stop: Stop, starts: Sequence[Sequence[Id]] = ()
) -> list[Solution]:
    """For those of the ascending budgets at which the rules can be met. The worth never falls."""
    questions = [Question(budget, starts=starts) for budget in budgets]
    findings = method.solve(questions, stop)
    if findings[-1].solution is None:
        raise method.conflict()
    steps: list[Solution] = []
    for question, finding in zip(questions, findings, strict=True):
        if (found := finding.solution) is None:
            continue
        if steps and not found.beats(steps[-1]):
            # An equal team would only churn, so the one before stays.
            kept = replace(steps[-1], budget=found.budget, notes=found.notes)
            steps.append(kept.bounded_by(found.bound))
        else:
            steps.append(cheapest_equal(method, question, finding, stop))
    return steps


def spaced(low: float | None, high: float, count: int) -> list[float]:
    """Even steps up to `high`; without `low`, the first is one step above 0."""
    first = high / count if low is None else low
    inner = (first + (high - first) * at / (count - 1) for at in range(1, count - 1))
    rounded = [float(f"{amount:.10g}") for amount in (first, *inner)]
    return [amount for amount in rounded if count > 1 and amount < high] + [high]
