"""tryouts select"""

from typing import Any

import click

from tryouts.cli import inputs, options, usage
from tryouts.errors import OptionError


@click.command("select", cls=usage.Command, epilog=usage.OBJECTIVES)
@options.budget_or_target
@options.selection
@options.placement
@click.option("--alternatives", type=click.IntRange(0), metavar="N", help="Also the next N teams.")
@click.option(
    "--differ", type=click.IntRange(1), metavar="K",
    help="Each alternative has K members that each earlier team lacks.  [default: 1]",
)  # fmt: skip
@click.option(
    "--exposure",
    type=float,
    metavar="SHARE",
    help="No one is in more than this share of the teams.",
)
@click.option(
    "--why", multiple=True, metavar="ID",
    help="The best team with this outsider in, or this member out; repeat for more.",
)  # fmt: skip
@click.option("--forecast", is_flag=True, help="Also forecast new results, and rate each pick.")
@options.report
@options.details
@options.output_format
def command(shape: str, forecast: bool, report: str | None, details: bool, **given: Any) -> None:
    """Pick the best team that the budget buys, or the cheapest that reaches a target.

    FILE holds past results: a row for each, with the columns item, value and cost, or a row for
    each candidate. It may be CSV, a workbook, Parquet or JSON, or - for standard input.

    \b
    Example:
      tryouts example > trials.csv
      tryouts select trials.csv --budget 1000 --objective max --report team.html
    """
    from tryouts.api.answers import Answers
    from tryouts.cli import teams

    _check(given)
    teams.check_report(report, given)
    with inputs.study(given) as (study, origin):
        budget, target = inputs.goal(given, origin, study.data)
        study.catalogue.costs(given["why"])  # A misspelt id should not wait for the search.
        team, others = study.best(budget, target=target), None
        if (count := given["alternatives"]) is not None:
            share = 1.0 if given["exposure"] is None else given["exposure"]
            others = study.inquiry(team).alternatives(
                team, count, differ=given["differ"] or 1, exposure=share
            )
        whys = [team.why(item) for item in dict.fromkeys(given["why"])]
        found = Answers(team, study.forecast(team) if forecast else None, others, whys)
        teams.show(found, shape, details=details)
        if report is not None:
            teams.write_report(report, found)


def _check(given: dict[str, Any]) -> None:
    from tryouts.api.aims import check_given

    check_given(given["budget"], given["target"])
    for flag in ("differ", "exposure"):
        if given[flag] is not None and given["alternatives"] is None:
            raise OptionError(f"--{flag} is about alternatives. Add --alternatives N, or drop it.")
