"""Flags from the table of settings, and back."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import click

from tryouts.cli import output, wildcards
from tryouts.messages import note, setting
from tryouts.settings.commands import Command
from tryouts.settings.declaring import Setting
from tryouts.settings.files import from_front_end


class Flag(click.Option):
    """It has no default of its own, so that what was typed can be told from what was not."""

    def __init__(self, declared: Setting) -> None:
        self.declared, kind = declared, declared.kind
        shape: dict[str, Any] = {"is_flag": True}
        if kind.is_choice:
            shape = {"type": click.Choice(kind.choices, case_sensitive=False)}
        elif not kind.is_switch:
            shape = {"type": kind.types[0], "metavar": kind.metavar, "multiple": kind.repeats}
            shape |= {"nargs": 2} if kind.is_pair else {}
        text = declared.help
        if not kind.is_switch and declared.default is not None:
            text += f"  [default: {declared.default}]"
        super().__init__([f"--{declared.flag}", declared.attribute], help=text, **shape)


def flags_for(settings: Iterable[Setting]) -> list[Flag]:
    """Where two settings share a flag, it is the later one's: a frontier's --budget repeats."""
    return list(map(Flag, {one.flag: one for one in settings if one.flag}.values()))


def files_argument(command: Command | None) -> click.Argument:
    """Without a command, it may be left out, as beside a decision's file."""
    metavar = "[FILE]..." if command is None else "[FILE]" if command.is_streaming else "FILE..."
    return click.Argument(["files"], nargs=-1, metavar=metavar, callback=wildcards.files)


def typed(values: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that a command line gave, by name."""
    given = {
        name.removesuffix("_"): list(value) if isinstance(value, tuple) else value
        for name, value in values.items()
        if value is not None and value is not False and value != ()
    }
    if len(given.get("budgets", ())) == 1:  # Alone, it is the highest of even steps.
        given["budget"] = given.pop("budgets")[0]
    return from_front_end(given)


class NotingRepeats(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click lets the last of a repeated flag win. This says so."""
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        for flag, count in Counter(order).items():
            if count > 1 and isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag):
                text = (
                    f" takes one value, and was given {count} times. The last was used: "
                    f'"{values[flag.name or ""]}".'
                )
                named = setting(flag.opts[0].removeprefix("--"))
                output.early_note(note(named, text, code="repeated_flag"))
        return super().parse_args(ctx, args)
