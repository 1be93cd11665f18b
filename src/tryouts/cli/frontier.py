"""tryouts frontier"""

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
@options.selection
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

    from tryouts.api.frontiers import trace
    from tryouts.goals.frontier import spaced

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
    output.show_result(shape, found, origin)
