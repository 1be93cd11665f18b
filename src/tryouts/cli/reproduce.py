"""tryouts reproduce"""

import math
from pathlib import Path
from typing import Any

import click

from tryouts.cli import output, wildcards
from tryouts.cli.flags import NotingRepeats
from tryouts.errors import check_count, import_extra
from tryouts.messages import setting

_out = click.option(
    "--out", required=True, type=click.Path(path_type=Path), metavar="DIR",
    help="Where to write tables and figures. A stopped run resumes from it.",
)  # fmt: skip
_seed = click.option(
    "--seed", default=0, metavar="N", show_default=True, help="Seed for anything random."
)
_default = click.option(
    "--with-default",
    is_flag=True,
    help="Add this package's default method, which takes far longer.",
)


@click.group("reproduce")
def command() -> None:
    """Run the paper's experiments."""


@command.command(cls=NotingRepeats)
@_out
@click.option("--full", is_flag=True, help="The paper's whole grid, in place of the quick preset.")
@click.option(
    "--distribution", "names", multiple=True, metavar="NAME",
    help="bernoulli, exponential, or pareto:1.05, 1.5, 1.95 or 3; repeat for more.  [default: all]",
)  # fmt: skip
@click.option(
    "--samples",
    multiple=True,
    type=int,
    metavar="N",
    help="Training samples; repeat for more.  [default: 50, 150, 250]",
)
@click.option(
    "--instances", type=click.IntRange(1), metavar="N", help="For each setting.  [default: 8]"
)
@_default
@_seed
def synthetic(out: Path, full: bool, names: tuple[str, ...], seed: int, **given: Any) -> None:
    """TSG against CELF on synthetic instances."""
    import_extra("matplotlib", "plots")
    from tryouts.paper import synthetic as experiment

    samples, instances = experiment.FULL if full else experiment.QUICK
    chosen, seed = experiment.distributions(names), check_count(setting("seed"), seed)
    design = experiment.Design(
        samples=given["samples"] or samples, seed=seed, with_default=given["with_default"]
    )
    _show(experiment.reproduce(out, chosen, given["instances"] or instances, design), out)


@command.command(cls=NotingRepeats)
@click.argument("file", callback=wildcards.file)
@_out
@click.option(
    "--min-answers",
    "least",
    type=click.IntRange(2),
    default=130,
    show_default=True,
    metavar="N",
    help="Keep users with this many answers.",
)
@click.option(
    "--prices", type=click.Choice(["text", "published"]), default="text", show_default=True,
    help="The base price: 1 as in the paper's text, or a 30th of the budget as in its results.",
)  # fmt: skip
@click.option(
    "--instances",
    type=click.IntRange(1),
    default=20,
    show_default=True,
    metavar="N",
    help="For each setting.",
)
@_default
@_seed
def stackexchange(file: str, out: Path, instances: int, **given: Any) -> None:
    """TSG against CELF on a site's answers.

    FILE has the columns user, up and down, as import-stackexchange prints them.
    """
    import_extra("matplotlib", "plots")
    from tryouts.paper import stackexchange as experiment

    check_count(setting("seed"), given["seed"])
    summary, users = experiment.reproduce(file, out, instances, experiment.SiteDesign(**given))
    _show(summary, out)
    output.say(
        f"These are {users} users of {Path(file).name}. The paper's 89 users are from Academia "
        "Stack Exchange in 2020: another site gives other figures."
    )


def _show(summary: Any, out: Path) -> None:
    from tryouts.views import terminal
    from tryouts.views.tables import Column, TextTable, text

    columns = [
        Column(column.name, [f"{one:.4g}" for one in column.fill_null(math.nan)])
        if column.dtype.is_numeric()
        else text(column.name, column)
        for column in summary.iter_columns()
    ]
    where = "A ratio is the worth of test score greedy (TSG) over that of its baseline (CELF)."
    where += f" Tables and figures are in {out}."
    output.say(*terminal.lines([TextTable(columns), where]))
