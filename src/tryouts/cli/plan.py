"""tryouts plan"""

from typing import Any

import click

from tryouts.cli import inputs, options, output, usage


@click.command("plan", cls=usage.Command, epilog=usage.OBJECTIVES)
@options.budget
@options.objective
@click.option(
    "--next",
    "tests",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Say how to spend N more observations.",
)
@click.option(
    "--high",
    type=float,
    metavar="VALUE",
    help="The most that a result can be.  [default: the highest seen]",
)
@click.option(
    "--epsilon",
    default=0.1,
    show_default=True,
    metavar="SHARE",
    help="By how much a leader's score may fall short of an outsider's.",
)
@click.option(
    "--delta",
    default=0.05,
    show_default=True,
    metavar="CHANCE",
    help="The risk that a certificate is wrong.",
)
@options.table
@options.output_format
def command(shape: str, **given: Any) -> None:
    """Say whether the results suffice, and whom to test next.

    Run the tests that --next lists, append their results to the table, and plan again.

    \b
    Example:
      tryouts plan trials.csv --budget 1000 --objective max --high 100 --next 40
    """
    from tryouts.api.planning import plan
    from tryouts.views import plans

    candidates, origin = inputs.load(given)
    terms = {key: given[key] for key in ("objective", "high", "epsilon", "delta", "tests", "clip")}
    found = plan(candidates, budget=inputs.amount(given, origin, given["budget"]), **terms)
    output.show_result(shape, found, origin, plans.verdict(found))
