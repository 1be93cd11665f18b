"""The files that a decision asks for: its report, and the decision itself."""

import os

from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError
from tryouts.messages import Spelling, setting
from tryouts.results.backtests import BacktestRecord
from tryouts.settings import files
from tryouts.settings.decision import Decision
from tryouts.study.runner import Runner
from tryouts.support.saving import check_target, save
from tryouts.tables.sources.paths import expand


def check(decision: Decision) -> None:
    """Fail before the work is done, not after."""
    if decision.report is None and decision.save is None:
        return
    tables = expand(decision.files, decision.costs)[0]
    listed = tables if isinstance(tables, list | tuple) else [tables]
    inputs = [*listed, decision.costs, decision.current, decision.checkpoint]
    if decision.report is not None:
        check_target(decision.report, [*inputs, decision.origin])
    if decision.save is None:
        return
    # Taken for a switch, as in `--save a.csv b.csv`, it would overwrite a table.
    if not os.fspath(decision.save).lower().endswith(".toml"):
        raise OptionError(
            setting("save"),
            f" takes the name of a file that ends in .toml; got {decision.save}.",
            code="bad_value",
        )
    check_target(decision.save, inputs)
    others = [*one_or_several(decision.report), *one_or_several(decision.checkpoint)]
    if os.path.realpath(decision.save) in map(os.path.realpath, others):
        raise OptionError(
            f"{decision.save} is to hold the decision, and so nothing else. Choose another name.",
            code="conflicting_settings",
        )
    files.written(decision)


def write_report(
    runner: Runner,
    decision: Decision,
    found: object,
    spelling: Spelling,
    command: str | None = None,
) -> None:
    """Of the decision's team. If what was `found` is a back-test, that stands in it too."""
    from tryouts.views.report import report  # On use: most runs write none.

    dossier = runner.answers(decision)
    if isinstance(found, BacktestRecord):
        dossier = dossier.adding(backtest=found)
    save(decision.report, report(dossier.for_report(), spelling, command).encode())


def write_decision(decision: Decision) -> None:
    save(decision.save, files.written(decision))
