"""tryouts frontier"""

from dataclasses import astuple, fields
from typing import Any

import click

from tryouts.cli import inputs, options, output, usage
from tryouts.errors import OptionError


@click.command("frontier", cls=usage.Command, epilog=usage.OBJECTIVES)
@click.option(
    "--budget", "budgets", required=True, multiple=True, metavar="AMOUNT",
    help="The highest budget; or repeat it to list them all.",
)  # fmt: skip
@click.option("--from", "lowest", metavar="AMOUNT", help="The lowest budget.  [default: one step]")
@click.option(
    "--steps", type=click.IntRange(1, 1000), metavar="N", help="How many budgets.  [default: 20]"
)
@options.objective
@options.direction
@options.table
@options.scenarios
@options.search
@options.rules
@options.placement
@options.output_format
def command(
    budgets: tuple[str, ...], lowest: str | None, steps: int | None, shape: str, **given: Any
) -> None:
    """Show what each budget buys, and who joins or leaves.

    \b
    Example:
      tryouts frontier trials.csv --budget 1500 --steps 6 --objective max
    """
    import json

    from tryouts.api.frontiers import Step, trace
    from tryouts.goals.frontier import spaced
    from tryouts.views import answers, sentences

    if len(budgets) > 1 and (lowest or steps):
        raise OptionError(
            "--from and --steps go with one --budget; got several. Drop one or the other."
        )
    with inputs.study(given) as (study, origin):
        amounts = [inputs.amount(given, origin, text) for text in budgets]
        low = None if lowest is None else inputs.amount(given, origin, lowest, "--from")
        if low is not None and low > amounts[0]:
            raise OptionError(f"--from must not exceed --budget; got {lowest} and {budgets[0]}.")
        heads = origin.columns["cost"] is None and low is None  # Half a head buys nothing.
        steps = steps or (max(min(int(amounts[0]), 20), 1) if heads else 20)
        found = trace(study, amounts if len(amounts) > 1 else spaced(low, amounts[0], steps))
    used = sentences.columns_used(origin.columns)
    if shape == "json":
        output.as_json(found.to_dict() | {"columns": origin.columns})
        output.notes(found.warnings)
    elif shape == "csv":
        rows = (
            [json.dumps(c) if isinstance(c, list) else c for c in astuple(s)] for s in found.steps
        )
        output.as_csv([field.name for field in fields(Step)], rows)
        output.notes([used, *found.warnings])
    else:
        output.show([*answers.frontier(found), used], found.warnings)
