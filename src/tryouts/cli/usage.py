"""The help of a command that makes a decision: one screen for -h, and everything for --help."""

from collections.abc import Sequence

import click

from tryouts.cli.flags import Flag
from tryouts.settings import situations
from tryouts.settings.commands import Command
from tryouts.settings.declaring import Section

_HELP = [("-h", "Show the usual options, on one screen."), ("--help", "Show this message.")]


def write_brief(command: Command, flags: Sequence[Flag], formatter: click.HelpFormatter) -> None:
    _write_paragraphs(formatter, command.summary, f"\b\n{command.example}")
    with formatter.section(Section.USUAL.value):
        formatter.write_dl(
            [
                (f"{flag.opts[0]} {flag.metavar}", flag.declared.brief)
                for flag in flags
                if flag.declared.section is Section.USUAL
            ]
        )
    formatter.write_paragraph()
    formatter.write_text(
        f"SPEC is one of {', '.join(one.spec for one in situations.SITUATIONS)}. For these, and "
        f"for every option: tryouts {command.name} --help"
    )


def write_whole(
    command: Command, flags: Sequence[Flag], ctx: click.Context, formatter: click.HelpFormatter
) -> None:
    _write_paragraphs(
        formatter, command.summary, command.details, f"\b\nExample:\n  {command.example}"
    )
    for section in Section:
        own = (flag for flag in flags if flag.declared.section is section)
        rows = [row for flag in own if (row := flag.get_help_record(ctx))]
        if rows := rows + _HELP if section is Section.OUTPUT else rows:
            with formatter.section(section.value):
                formatter.write_dl(rows)
    _write_paragraphs(
        formatter, f"\b\nObjectives, by the situation that each fits:\n{situations.listed()}"
    )


def _write_paragraphs(formatter: click.HelpFormatter, *paragraphs: str) -> None:
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text("\n\n".join(paragraphs))
