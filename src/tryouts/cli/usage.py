"""How a command takes its flags, and lists them in its help."""

from collections import Counter

import click

from tryouts.cli import output
from tryouts.views import situations

OBJECTIVES = f"\b\nObjectives, by the situation that each fits:\n{situations.listed()}"

_SECTIONS = {
    "Most people need only these": (
        "budget target member objective item value cost scenario time next report"
    ),
    "Rules for the team": (
        "include exclude min-size max-size quota slot limit together apart current max-changes"
    ),
    "More questions": ("alternatives differ exposure why forecast from steps"),
    "What the table means": (
        "costs unit-cost only-priced cost-rule item-from transpose combine spread weight "
        "missing predictor lower-is-better clip high"
    ),
    "How the file is written": ("sheet empty decimal date-order encoding"),
    "The method": ("method shrinkage half-life estimator time-limit seed epsilon delta"),
    "Very large inputs": ("on-disk scheduler checkpoint"),
    "Output": ("details format help"),
}
"""The order of `--help`."""


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """By purpose, if there are enough to need it."""
        flags = [one for one in self.get_params(ctx) if isinstance(one, click.Option)]
        records = {one.opts[-1].removeprefix("--"): one.get_help_record(ctx) for one in flags}
        if "objective" not in records:
            return super().format_options(ctx, formatter)
        for title, names in _SECTIONS.items():
            if rows := [row for name in names.split() if (row := records.get(name))]:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click lets the last of a repeated flag win. This says so."""
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        for flag, count in Counter(order).items():
            if count > 1 and isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag):
                output.early_note(
                    f"{flag.opts[0]} takes one value, and was given {count} times. The last was "
                    f'used: "{values[flag.name or ""]}".'
                )
        return super().parse_args(ctx, args)
