"""Notes and errors as data: a code for programs, a severity, and parts for people.

A part is text, another note, or a mention of settings. Each front end spells a mention in its own
way: as keywords in the library, as flags in the command, and as labels on the page.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple


class Severity(StrEnum):
    NOTE = "note"
    WARNING = "warning"
    """It makes the answer doubtful, so it is shown first."""
    ERROR = "error"


class Placeholder(NamedTuple):
    """Stands for a value that is the user's to choose, as COL does in `--time COL`."""

    word: str


COL, FILE, NAME, N = map(Placeholder, ("COL", "FILE", "NAME", "N"))


@dataclass(frozen=True)
class Mention:
    """Settings by their keywords, each with a value, a placeholder or None."""

    values: Mapping[str, Any]
    is_word: bool = False
    """It is a plain word of the sentence, and nothing to type, as in `include "ana"`."""

    def __format__(self, _: str) -> str:
        raise TypeError("A mention is a part of its own: no text knows how to spell it.")


class Offer(NamedTuple):
    """Settings with which a call that failed would most likely succeed."""

    meaning: str
    settings: Mention


Spelling = Callable[[Mention], str]


def setting(name: str, value: Any = None) -> Mention:
    """The value is as the library takes it: True for a switch, and a list for a plural."""
    return Mention({name: value})


def as_keywords(mention: Mention) -> str:
    """`cost_rule="mean", transpose=True`"""
    if mention.is_word:
        return ", ".join(mention.values)
    return ", ".join(f"{name}={_literal(value)}" for name, value in mention.values.items())


def _literal(value: Any) -> str:
    match value:
        case None:
            return ""
        case Placeholder(word):
            return word
        case str():
            return json.dumps(value, ensure_ascii=False)
        case list() | tuple():
            return f"[{', '.join(map(_literal, value))}]"
        case dict():
            return json.dumps(value, ensure_ascii=False)
    return str(value)


@dataclass(frozen=True)
class Note:
    code: str
    """What kind of note it is. docs/messages.md lists the codes."""
    severity: Severity
    parts: tuple["Part", ...]

    @property
    def text(self) -> str:
        """As a caller of the library reads it."""
        return self.spelt(as_keywords)

    def __str__(self) -> str:
        return self.text

    def spelt(self, spelling: Spelling) -> str:
        return "".join(part if isinstance(part, str) else spelling(part) for part in self._flat())

    @property
    def mentioned(self) -> list[str]:
        """The settings that it tells the user about, in order."""
        mentions = (part for part in self._flat() if isinstance(part, Mention))
        return [name for one in mentions if not one.is_word for name in one.values]

    def framed(self, before: "Part" = "", after: "Part" = "") -> "Note":
        """The same kind of note, with more said around it."""
        return Note(self.code, self.severity, (before, *self.parts, after))

    def _flat(self) -> Iterator[str | Mention]:
        for part in self.parts:
            yield from part._flat() if isinstance(part, Note) else [part]

    def __hash__(self) -> int:
        return hash((self.code, self.text))


Part = str | Mention | Note


def note(*parts: Part, code: str) -> Note:
    """Something that was skipped, guessed or assumed."""
    return Note(code, Severity.NOTE, parts)


def warning(*parts: Part, code: str) -> Note:
    """Something that a person must see before acting on the answer."""
    return Note(code, Severity.WARNING, parts)


def joined(separator: str, parts: Iterable[Part]) -> list[Part]:
    """As `str.join`, for the parts of a message."""
    return [one for part in parts for one in (separator, part)][1:]


def warnings_in(notes: Iterable[Note]) -> list[Note]:
    return [one for one in notes if one.severity is Severity.WARNING]


def remarks_in(notes: Iterable[Note]) -> list[Note]:
    return [one for one in notes if one.severity is not Severity.WARNING]


def texts(notes: Iterable[Note]) -> list[str]:
    return [one.text for one in notes]
