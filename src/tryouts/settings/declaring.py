"""What is declared of a setting."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import Any

from tryouts.settings.kinds import Kind


class Stage(IntEnum):
    """A change to a setting repeats the work of its stage, and of those after it."""

    READING = 1
    FITTING = 2
    CHOOSING = 3
    ASKING = 4
    SHOWING = 5


class Section(Enum):
    """The headings of the help and of the manual, in order."""

    USUAL = "Most people need only these"
    RULES = "Rules for the team"
    QUESTIONS = "More questions"
    MEANING = "What the table means"
    SPELLING = "How the file is written"
    METHOD = "The method"
    SCALE = "Very large inputs"
    OUTPUT = "Output"


@dataclass(frozen=True, kw_only=True)
class Setting:
    name: str
    """The library's keyword, and the key in a decision's file."""
    attribute: str
    """The same, but for a trailing _ where Python reserves the word."""
    default: Any
    stage: Stage
    kind: Kind
    section: Section
    brief: str
    """The start of its help, which stands alone in the short help."""
    more: str
    commands: Collection[str]
    flag: str
    """Without the dashes; empty if it has none."""
    label: str
    """Of its control on the page; empty if it has none."""
    is_kept: bool
    """It is part of the decision, and so of its file. Where it runs and how it is shown are not."""

    @property
    def help(self) -> str:
        return f"{self.brief} {self.more}".strip()


def declare(
    kind: Kind,
    section: Section,
    commands: Collection[str],
    brief: str,
    more: str = "",
    *,
    default: Any = None,
    flag: str | None = None,
    label: str = "",
    is_kept: bool = True,
) -> Any:
    """A field of a group of settings. Its flag is its name with - for _, unless one is given."""
    declared = {
        "kind": kind,
        "section": section,
        "commands": commands,
        "brief": brief,
        "more": more,
        "flag": flag,
        "label": label,
        "is_kept": is_kept,
    }
    return field(default=False if kind.is_switch else default, metadata=declared)
