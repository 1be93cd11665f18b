"""What each command that reads a table asks of a runner. `select` asks for its `answers`.

The slower ones import their work on use, so that `select` does not wait for it.
"""

from tryouts.errors import OptionError
from tryouts.messages import setting
from tryouts.objectives.specs import resolve
from tryouts.results.backtests import BacktestRecord
from tryouts.results.frontiers import FrontierRecord
from tryouts.results.measures import EvaluationRecord, ScoresRecord
from tryouts.results.plans import PlanRecord
from tryouts.settings.decision import Decision
from tryouts.study import measures
from tryouts.study.frontiers import trace
from tryouts.study.runner import Runner
from tryouts.study.terms import valuation


def frontier(runner: Runner, decision: Decision) -> FrontierRecord:
    spacing = [name for name in ("from", "steps", "budget") if name in decision.given]
    if decision.budgets is not None and spacing:
        raise OptionError(
            setting(spacing[0]),
            " is for even steps up to one budget; got a list of budgets too. Drop either.",
            code="conflicting_settings",
        )
    runner.terms(decision)
    budgets = runner.amounts(decision).budgets(runner.data(decision))
    return trace(runner.study(decision), budgets)


def backtest(runner: Runner, decision: Decision) -> BacktestRecord:
    from tryouts.study.backtests import replay

    terms = runner.terms(decision)
    return replay(runner.data(decision), decision, terms, runner.goal(decision))


def plan(runner: Runner, decision: Decision) -> PlanRecord:
    from tryouts.study import planning

    resolve(decision.objective)  # A misspelt objective should not wait for a large file.
    return planning.plan(runner.data(decision), decision, runner.amounts(decision).budget())


def scores(runner: Runner, decision: Decision) -> ScoresRecord:
    valuation(decision)
    return measures.ranking(runner.data(decision), decision, runner.amounts(decision).budget())


def evaluate(runner: Runner, decision: Decision) -> EvaluationRecord:
    valuation(decision)
    return measures.evaluation(runner.data(decision), decision)
