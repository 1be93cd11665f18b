"""The `tryouts` command. Each subcommand imports the library only when it runs."""

import atexit
import gc
import os
import shlex
import sys
from typing import Any

import click

from tryouts import TryoutsError, __version__
from tryouts.cli import (
    backtest,
    evaluate,
    example,
    frontier,
    import_stackexchange,
    output,
    plan,
    reproduce,
    scores,
    select,
    stream,
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="tryouts")
def command() -> None:
    """Given each candidate's price and past results, which group should I buy with this budget?

    \b
    Try it:
      tryouts example > trials.csv
      tryouts select trials.csv --budget 1000 --objective max
    """


for _module in (
    select,
    scores,
    evaluate,
    frontier,
    backtest,
    plan,
    stream,
    example,
    import_stackexchange,
    reproduce,
):
    command.add_command(_module.command)


def run() -> None:
    """The entry point. Most of a short run is imports, which the collector only slows."""
    gc.set_threshold(100_000)
    status: Any = 0
    try:
        main()
    except SystemExit as stop:
        status = stop.code
    gc.freeze()
    solver = sys.modules.get("tryouts.constraints.highs")
    if solver is not None and solver.is_running():
        # The C++ library would be torn down under its own thread, and crash.
        atexit._run_exitfuncs()
        sys.stdout.flush()
        os._exit(status if isinstance(status, int) else 1)
    sys.exit(status)


def main(arguments: list[str] | None = None) -> None:
    given = sys.argv[1:] if arguments is None else arguments
    try:
        with output.progress_bar():
            command.main(given, prog_name="tryouts", standalone_mode=False, obj=given)
        sys.stdout.flush()
    except TryoutsError as error:
        output.note(f"Error: {error.for_command}")
        if flags := getattr(error, "flags", ""):
            output.note(f"Try: tryouts {shlex.join(given)} {flags}")
        sys.exit(2)
    except click.ClickException as error:
        error.show()
        sys.exit(2)
    except click.Abort:
        sys.exit(130)
    except BrokenPipeError:  # The reader, such as `head`, has what it wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
