"""tryouts import-stackexchange"""

import math

import click

from tryouts.cli import output, wildcards
from tryouts.cli.flags import NotingRepeats
from tryouts.errors import OptionError, check_between
from tryouts.messages import setting


@click.command("import-stackexchange", cls=NotingRepeats)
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
        raise OptionError(
            "A prior needs both ",
            setting("alpha"),
            " and ",
            setting("beta"),
            "; got only one.",
            code="missing_setting",
        )
    given = {} if alpha is None else {"alpha": alpha, "beta": beta}
    prior = [check_between(setting(name), one, 0, math.inf, "()") for name, one in given.items()]
    with answers(path) as (rows, notes):
        rated = ((*row, quality(*row[2:], *prior)) for row in rows) if prior else rows
        output.as_csv(["user", "date", "up", "down", *(["quality"] if prior else [])], rated)
    output.notes(notes)
