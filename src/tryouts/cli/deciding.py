"""The commands that make or check a decision, and `tryouts run`, which makes one again."""

from contextlib import nullcontext
from functools import cache
from typing import Any

import click

from tryouts.cli import usage
from tryouts.cli.flags import Flag, NotingRepeats, files_argument, flags_for, typed
from tryouts.settings import files
from tryouts.settings.commands import COMMANDS, Command
from tryouts.settings.decision import Decision
from tryouts.settings.table import SETTINGS
from tryouts.support import interrupts
from tryouts.support.progress import never

_SAVED = "tryouts.saved"


class Deciding(NotingRepeats):
    def __init__(self, command: Command) -> None:
        self.command, self.flags = command, flags_for(command.settings.values())
        brief = click.Option(
            ["-h"], is_flag=True, is_eager=True, expose_value=False, callback=self._show_brief
        )
        params = [files_argument(command), *self.flags, brief]
        super().__init__(command.name, params=params, short_help=command.summary)

    def invoke(self, ctx: click.Context) -> None:
        _carry_out(Decision.of(self.command.name, typed(ctx.params)))

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_usage(ctx, formatter)
        usage.write_whole(self.command, self.flags, ctx, formatter)

    def _show_brief(self, ctx: click.Context, _: click.Parameter, is_asked: bool) -> None:
        if is_asked:
            formatter = ctx.make_formatter()
            self.format_usage(ctx, formatter)
            usage.write_brief(self.command, self.flags, formatter)
            click.echo(formatter.getvalue(), nl=False)
            ctx.exit()


class Run(NotingRepeats):
    """Make a saved decision again, on today's data.

    Write one with --save FILE.toml, on any command that makes or checks a decision. This takes
    the flags of the command that the file names, and each replaces the file's own setting. A FILE
    replaces its tables.

    \b
    Example:
      tryouts select trials.csv --budget 1000 --objective max --save team.toml
      tryouts run team.toml --budget 1200
    """

    def __init__(self) -> None:
        saved = click.Argument(["saved"], metavar="FILE.toml")
        super().__init__("run", params=[saved, files_argument(None)], help=Run.__doc__)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        saved: Decision | None = ctx.meta.get(_SAVED)
        return [*super().get_params(ctx), *_flags_of(saved and saved.command)]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each command lists its own."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """The file says which flags there are, so it is first found among those of any command."""
        try:
            values = self.make_parser(ctx).parse_args(list(args))[0]
        except click.NoSuchOption:  # The near match must be a flag of the file's own command.
            values = {} if args[0].startswith("-") else {"saved": args[0]}
        if isinstance(path := values.get("saved"), str) and not values.get("help"):
            ctx.meta[_SAVED] = files.read(path)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        given: dict[str, Any] = {name: one for name, one in ctx.params.items() if name != "saved"}
        _carry_out(files.overridden(ctx.meta[_SAVED], typed(given)))


@cache
def _flags_of(command: str | None) -> list[Flag]:
    return flags_for((SETTINGS if command is None else COMMANDS[command].settings).values())


def _carry_out(decision: Decision) -> None:
    decision.check_needs()
    is_streaming = COMMANDS[decision.command].is_streaming
    # Imports, too, can swallow a Ctrl-C.
    with interrupts.deferred() if is_streaming else nullcontext(never) as is_interrupted:
        from tryouts.cli import answering  # On use: help does not wait for Numba and Polars.

        answering.answer(decision, is_interrupted)
