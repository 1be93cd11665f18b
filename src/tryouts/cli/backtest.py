"""tryouts backtest"""

from dataclasses import astuple, fields
from typing import Any

import click

from tryouts.cli import options, output


@click.command("backtest", cls=options.Command, epilog=options.OBJECTIVES)
@click.option("--budget", metavar="AMOUNT", help="The most that the team may cost.")
@click.option("--target", metavar="WORTH", help="Pick the cheapest team that reaches this.")
@options.objective
@options.direction
@options.table
@options.scenarios
@options.search
@options.rules
@options.output_format
def command(shape: str, **given: Any) -> None:
    """Check on your own data whether teams deliver what select promises.

    Teams are chosen on some of the results and judged on the others: forward in time with --time,
    else on held-out scenarios with --scenario, else on random halves. The table is read into
    memory.
    """
    from tryouts.api.backtests import Row, replay
    from tryouts.tables import reading
    from tryouts.tables.attributes import TableNumbers
    from tryouts.views import backtests, sentences

    settings = options.settings(given)
    data, origin = reading.load(list(given["files"]), options.request(given))
    budget = None if given["budget"] is None else options.amount(given, origin, given["budget"])
    target = None
    if given["target"] is not None:
        target = TableNumbers(data.provenance.decimal).amount(given["target"], "--target")
    found = replay(data, settings, budget=budget, target=target)
    used = sentences.columns_used(origin.columns)
    if shape == "json":
        output.as_json(found.to_dict() | {"columns": origin.columns})
    elif shape == "csv":
        output.as_csv([field.name for field in fields(Row)], map(astuple, found.rows))
        output.notes([*found.summary, used])
    else:
        output.show([*backtests.parts(found), used])
    output.notes(found.warnings)
