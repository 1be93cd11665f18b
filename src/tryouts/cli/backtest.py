"""tryouts backtest"""

from typing import Any

import click

from tryouts.cli import inputs, options, output, usage


@click.command("backtest", cls=usage.Command, epilog=usage.OBJECTIVES)
@options.budget_or_target
@options.selection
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
    from tryouts.api.backtests import replay
    from tryouts.api.study import Study
    from tryouts.cli import teams
    from tryouts.tables import reading

    teams.check_report(report, given)
    settings = inputs.settings(given)
    data, origin = reading.load(list(given["files"]), inputs.request(given))
    budget, target = inputs.goal(given, origin, data)
    found = replay(data, settings, budget=budget, target=target)
    output.show_result(shape, found, origin, found.summary)
    if report is not None:
        team = Study.of(data, settings).best(budget, target=target)
        teams.write_report(report, Answers(team, backtest=found))
