"""The account of a table's rows: each is used, or counted here with the reason and a place."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import polars as pl

from tryouts.errors import plural
from tryouts.support.doubts import Doubt

_MOST_SHOWN = 40


class Reason(Enum):
    """What is counted, and the note on it."""

    ABOVE_HEADER = "row", "Passed over {} above the header."
    COMMENT = "comment", "Passed over {}."
    RULE = "line", "Passed over {} of dashes."
    REMARK = "line", "Passed over {} of text with no other cell."
    STRAY = "row", "Passed over {} with cells only to the right of the table."
    REPEATED_HEADER = "row", "Passed over {} with the header again."
    SUMMARY = "row", "Left out {} with a total or an average of other rows."
    FACT = "row", "Left out {} of yes and no among the marks, where only 1 and 0 would count."
    NO_ID = "row", "Passed over {} with no id and no result."
    EMPTY = "empty value", "Skipped {}."
    MISSING = "missing value", "Skipped {}."
    NO_AMOUNT = "cost", "Skipped {} with no amount."
    DOUBTFUL = (
        "row",
        "Used {} named like a summary, whose figures do not add up. If it is one, delete it.",
    )


class Entry(NamedTuple):
    number: int
    first: str
    """The place of the first, and perhaps its text."""


@dataclass
class Ledger:
    entries: dict[Reason, Entry] = field(default_factory=dict)

    def count(self, reason: Reason, number: int, first: Callable[[], str]) -> None:
        """`first` is asked only for the first of its kind, since finding a line takes time."""
        if number:
            before = self.entries.get(reason) or Entry(0, first())
            self.entries[reason] = Entry(before.number + number, before.first)

    def add(self, reason: Reason, text: str, place: str, number: int = 1) -> None:
        self.count(reason, number, lambda: f"{excerpt(text)}, at {place}")

    def mark(self, reason: Reason, marked: pl.Series, where: Callable[[int], str]) -> None:
        self.count(reason, int(marked.sum()), lambda: where(marked.arg_true()[0]))

    def __add__(self, other: "Ledger") -> "Ledger":
        both = Ledger(dict(self.entries))
        for reason, entry in other.entries.items():
            both.count(reason, entry.number, entry.first.__str__)
        return both

    def notes(self) -> list[str]:
        notes = []
        for reason in Reason:
            if entry := self.entries.get(reason):
                noun, sentence = reason.value
                lead = "It is" if entry.number == 1 else "The first is"
                note = f"{sentence.format(plural(entry.number, noun))} {lead} {entry.first}."
                notes.append(Doubt(note) if reason is Reason.DOUBTFUL else note)
        return notes


def excerpt(text: str) -> str:
    """The start of a row, in quotes, and fit for a terminal."""
    text = text.strip().replace('"', "'")
    shown = "".join(one if one.isprintable() else " " for one in text[:_MOST_SHOWN])
    return f'"{shown}{"..." * (len(text) > _MOST_SHOWN)}"'
