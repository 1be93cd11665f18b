"""tryouts example"""

import click

from tryouts.cli import output
from tryouts.data import example


@click.command("example")
def command() -> None:
    """Print a sample table, for a budget of 1000.

    Twelve made-up designers each have a fee and marks from 30 trials. If only the best design is
    used (--objective max), the best team is not the one with the best averages.
    """
    output.as_csv(example.HEADER, example.rows())
