"""tryouts backtest"""

from dataclasses import astuple, fields
from typing import Any

import click

from tryouts.cli import inputs, options, output, usage


@click.command("backtest", cls=usage.Command, epilog=usage.OBJECTIVES)
@options.budget_or_target
@options.objective
@options.direction
@options.table
@options.scenarios
@options.search
@options.rules
@options.report
@options.output_format
def command(shape: str, report: str | None, **given: Any) -> None:
    """Check on your own data whether teams deliver what select promises.

    Teams are chosen on some of the results and judged on the others: forward in time with --time,
    else on held-out scenarios with --scenario, else on random halves. The table is read into
    memory. With --report, the page shows today's team and this check of it.

    \b
    Example:
      tryouts backtest trials.csv --budget 1000 --objective max
    """
    from tryouts.api.answers import Answers
    from tryouts.api.backtests import Row, replay
    from tryouts.api.study import Study
    from tryouts.cli import teams
    from tryouts.tables import reading
    from tryouts.views import backtests, sentences

    teams.check_report(report, given)
    settings = inputs.settings(given)
    data, origin = reading.load(list(given["files"]), inputs.request(given))
    budget, target = inputs.goal(given, origin, data)
    found = replay(data, settings, budget=budget, target=target)
    used = sentences.columns_used(origin.columns)
    if shape == "json":
        output.as_json(found.to_dict() | {"columns": origin.columns})
        output.notes(found.warnings)
    elif shape == "csv":
        output.as_csv([field.name for field in fields(Row)], map(astuple, found.rows))
        output.notes([*found.summary, used, *found.warnings])
    else:
        output.show([*backtests.parts(found), used], found.warnings)
    if report is not None:
        team = Study.of(data, settings).best(budget, target=target)
        teams.write_report(report, Answers(team, backtest=found))
