"""tryouts select"""

from typing import Any

import click

from tryouts.cli import options


@click.command("select", epilog=options.OBJECTIVES)
@options.budget
@options.objective
@options.table
@options.scenarios
@options.search
@options.placement
@click.option("--forecast", is_flag=True, help="Also forecast new results, and rate each pick.")
@options.output_format
def command(shape: str, forecast: bool, **given: Any) -> None:
    """Pick the best team that the budget buys.

    FILE holds past results: a row for each, with the columns item, value and cost, or a row for
    each candidate. It may be CSV, a workbook, Parquet or JSON, or - for standard input.
    """
    from tryouts.cli import teams
    from tryouts.text import cell

    with options.selector(given) as (selector, origin):
        budget = options.amount(given, origin, given["budget"])
        team, more = selector.team(budget), []
        if shape == "table" and not (selector.rules.include or selector.rules.quotas):
            plain = selector.by_averages(budget)[1]
            if cell(plain) != cell(team.value):
                more.append(f"Taking the best averages for their cost would give {cell(plain)}.")
    teams.show(team, shape, team.forecast() if forecast else None, more)
