"""tryouts import-stackexchange"""

import math

import click

from tryouts.cli import output, usage, wildcards
from tryouts.errors import OptionError, check_between


@click.command("import-stackexchange", cls=usage.Command)
@click.argument("path", callback=wildcards.file)
@click.option("--alpha", type=float, metavar="N", help="The prior's up-votes, to add a quality.")
@click.option("--beta", type=float, metavar="N", help="The prior's down-votes.")
def command(path: str, alpha: float | None, beta: float | None) -> None:
    """Turn a Stack Exchange dump into CSV.

    PATH is a site's folder or .7z. Each answer gives a row of user, date, up and down. With a
    prior, the column quality is (up + alpha) / (up + down + alpha + beta), ready for:

    tryouts select answers.csv --item user --value quality ...
    """
    from tryouts.paper.dump import answers, quality

    if (alpha is None) != (beta is None):
        raise OptionError("A prior needs both --alpha and --beta; got only one.")
    given = {} if alpha is None else {"--alpha": alpha, "--beta": beta}
    prior = [check_between(flag, number, 0, math.inf, "()") for flag, number in given.items()]
    with answers(path) as (rows, notes):
        rated = ((*row, quality(*row[2:], *prior)) for row in rows) if prior else rows
        output.as_csv(["user", "date", "up", "down", *["quality"] * bool(prior)], rated)
    output.notes(notes)
