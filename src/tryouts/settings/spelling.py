"""Settings as a command line spells them."""

import shlex
from collections.abc import Iterator, Mapping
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
            for one in value if isinstance(value, list | tuple) else [value]:
                yield from (flag, shlex.quote(str(one)))


def flag_of(name: str) -> str:
    """The commands that make no decision, such as app, have flags that are not in the table."""
    return (name in SETTINGS and SETTINGS[name].flag) or name.replace("_", "-")
