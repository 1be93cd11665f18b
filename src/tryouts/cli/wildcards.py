"""Windows' shells leave wildcards to the program.

Click would expand every argument, and so turn `--value week*` into the names of files.
"""

import glob
import os

import click

from tryouts.errors import OptionError, listing


def _shell_expands() -> bool:
    return os.name != "nt"


def _matches(argument: str) -> list[str]:
    """A pattern that matches nothing stays, so that the error names it."""
    if _shell_expands() or not {"*", "?"} & set(argument):
        return [argument]
    pattern = os.path.expanduser(argument).replace("[", "[[]")  # There, a bracket is no wildcard.
    return sorted(glob.glob(pattern, recursive=True)) or [argument]


def files(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(path for argument in given for path in _matches(argument))


def file(_: click.Context, __: click.Parameter, given: str) -> str:
    path, *others = _matches(given)
    if others:
        raise OptionError(
            f"This command takes one file, and {given} matches {listing([path, *others], 3)}. "
            "Name one of them.",
            code="bad_value",
        )
    return path
