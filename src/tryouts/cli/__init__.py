"""The `tryouts` command. Each subcommand imports the library only when it runs."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NoReturn

import click

from tryouts import TryoutsError, __version__
from tryouts.cli import app, example, import_stackexchange, output, reproduce
from tryouts.cli.deciding import Deciding, Run
from tryouts.settings.commands import COMMANDS
from tryouts.settings.spelling import as_flags, command_line

_CODES: dict[type, str] = {
    click.NoSuchOption: "unknown_setting",
    click.MissingParameter: "missing_setting",
    click.BadParameter: "bad_value",
}


class _Group(click.Group):
    """Click ends with 1 if its help meets a closed pipe, and takes any EOFError for Ctrl-C."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _own_statuses():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _own_statuses():
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """They stand in the line of usage, so that the help fits one screen."""
        self.format_commands(ctx, formatter)


@contextmanager
def _own_statuses() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError) as error:
        try:
            sys.stdout.flush()
        except OSError:
            output.mute(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise click.exceptions.Exit(0) from error
        raise TryoutsError(
            f"A file cannot be read or written: {error}. Check the file, and the room on its disk.",
            code="unreadable_file",
        ) from error


@click.group(
    cls=_Group,
    options_metavar="[--version] [--help]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="tryouts")
def command() -> None:
    """Given each candidate's price and past results, which group should I buy with this budget?

    \b
    Try it:
      tryouts example > trials.csv
      tryouts select trials.csv --budget 1000 --objective max
    """


_select, *_others = map(Deciding, COMMANDS.values())
for _one in (_select, Run(), app.command, *_others):
    command.add_command(_one)
for _module in (example, import_stackexchange, reproduce):
    command.add_command(_module.command)


def run() -> None:
    """The entry point. Most of a short run is imports, which the collector only slows."""
    gc.set_threshold(300_000)  # More objects than the imports make.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # It was closed, as by `>&-`.
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w")))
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
        with output.one_run():
            command.main(given, prog_name="tryouts", standalone_mode=False, obj=given)
    except TryoutsError as error:
        output.note(f"Error: {error.problem.spelt(as_flags)}")
        for offer in error.offers:
            output.note("")
            output.note(offer.meaning)
            output.note(f"Try: {command_line(['tryouts', *given])} {as_flags(offer.settings)}")
        _fail(given, error.code, error.note.spelt(as_flags))
    except click.ClickException as error:
        try:
            error.show()
        except OSError:
            output.mute(sys.stderr)
        _fail(given, _CODES.get(type(error), "bad_usage"), error.format_message())
    except (click.Abort, KeyboardInterrupt):
        sys.exit(130)


def _fail(given: list[str], code: str, message: str) -> NoReturn:
    """The format is sought in the words themselves, since they may be what could not be parsed."""
    words = [
        part for word in given for part in (word.split("=", 1) if word[:2] == "--" else [word])
    ]
    formats = [value.lower() for flag, value in pairwise(words) if flag == "--format"]
    if formats[-1:] == ["json"]:
        output.error_as_json(code, message)
    sys.exit(2)
