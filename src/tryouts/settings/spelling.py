"""Settings as a command line spells them."""

import os
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from tryouts.messages import Mention, Placeholder
from tryouts.settings.table import SETTINGS


def as_flags(mention: Mention) -> str:
    """`--cost-rule mean --transpose`"""
    if mention.is_word:
        return ", ".join(mention.values)
    return " ".join(_words(mention.values))


def _words(values: Mapping[str, Any]) -> Iterator[str]:
    for name, value in values.items():
        flag = f"--{flag_of(name)}"
        if value is None or value is True:
            yield flag
        elif isinstance(value, Placeholder):
            yield from (flag, value.word)
        else:
            for one in as_texts(value):
                yield from (flag, _quoted(one))


def as_texts(value: object) -> list[str]:
    """A setting's value as it is typed, once for each time that its flag is given."""
    if isinstance(value, Mapping):
        return [f"{key}={one}" for key, one in value.items()]
    return list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(_quoted, words))


def _is_windows() -> bool:
    return os.name == "nt"


def _quoted(word: str) -> str:
    """For the user's shell. On Windows, only double quotes serve both cmd and PowerShell."""
    if not _is_windows():
        return shlex.quote(word)
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # A program takes backslashes before a quote in pairs, and two quotes as one.
    return '"' + re.sub(r'(\\*)("|$)', r"\1\1\2\2", word) + '"'


def flag_of(name: str) -> str:
    """The commands that make no decision, such as app, have flags that are not in the table."""
    return (name in SETTINGS and SETTINGS[name].flag) or name.replace("_", "-")
