"""Make a saved decision again."""

import os
from typing import Any

from tryouts.api import outputs
from tryouts.api.results import Backtest, Frontier, Plan, warn
from tryouts.api.team import Team
from tryouts.messages import as_keywords
from tryouts.settings import files
from tryouts.settings.commands import COMMANDS
from tryouts.settings.decision import Decision, check_names
from tryouts.study import commands, measures
from tryouts.study.dossier import Dossier
from tryouts.study.runner import Runner
from tryouts.support import progress

_ONLY_PRINTED = ("format", "details")


def run(path: str | os.PathLike[str], **keywords: Any) -> Any:
    """Make the decision in this TOML file again, on the data as they are today.

    A keyword replaces the file's setting of that name, and None takes it away. `report` and `save`
    write files, as their flags do. A frontier's `from` is `from_` here.

    It returns what the library's function for the file's command returns: a `Team` for select and
    stream. Whatever else the file asks about the team is printed with it, and is in its `to_dict`.
    """
    decision = files.read(path)
    keywords = {name.removesuffix("_"): value for name, value in keywords.items()}
    known = [name for name in COMMANDS[decision.command].settings if name not in _ONLY_PRINTED]
    check_names(decision.command, keywords, known)
    decision = files.overridden(decision, keywords)
    decision.check_needs()
    outputs.check(decision)
    with Runner() as runner:
        found = _result(runner, decision)
        if decision.report is not None:
            outputs.write_report(runner, decision, found, as_keywords)
    if decision.save is not None:
        outputs.write_decision(decision)
    return found


def _result(runner: Runner, decision: Decision) -> Any:
    match decision.command:
        case "select":
            return Team._of(runner.answers(decision), runner.provenance(decision))
        case "frontier":
            return Frontier._of(commands.frontier(runner, decision), runner.provenance(decision))
        case "backtest":
            return Backtest._of(commands.backtest(runner, decision), runner.provenance(decision))
        case "plan":
            return Plan._of(commands.plan(runner, decision), runner.provenance(decision))
        case "scores":
            budget = runner.amounts(decision).budget()
            scores, notes = measures.scores(runner.data(decision), decision, budget)
            warn([*runner.data(decision).facts.notes, *notes], depth=2)
            return scores
        case "evaluate":
            found = commands.evaluate(runner, decision)
            warn(found.notes, depth=2)
            return found.value
    from tryouts.study.streaming.following import follow

    choice, provenance = follow(decision, progress.never, progress.report)
    return Team._of(Dossier.of(choice), provenance)
