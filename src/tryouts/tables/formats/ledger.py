"""The account of a table's rows: each is used, or counted here with the reason and a place."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import polars as pl

from tryouts.errors import plural
from tryouts.messages import Note, note, warning

_MOST_SHOWN = 40


class Reason(Enum):
    """What is counted."""

    ABOVE_HEADER = auto()
    COMMENT = auto()
    RULE = auto()
    REMARK = auto()
    STRAY = auto()
    REPEATED_HEADER = auto()
    SUMMARY = auto()
    FACT = auto()
    NO_ID = auto()
    EMPTY = auto()
    MISSING = auto()
    NO_AMOUNT = auto()
    DOUBTFUL = auto()


def _note_on(reason: Reason, number: int) -> Note:
    count = partial(plural, number)
    rows, lines = count("row"), count("line")
    return {
        Reason.ABOVE_HEADER: note(f"Passed over {rows} above the header.", code="above_header"),
        Reason.COMMENT: note(f"Passed over {count('comment')}.", code="comment_lines"),
        Reason.RULE: note(f"Passed over {lines} of dashes.", code="dashed_lines"),
        Reason.REMARK: note(f"Passed over {lines} of text with no other cell.", code="text_lines"),
        Reason.STRAY: note(
            f"Passed over {rows} with cells only to the right of the table.", code="stray_cells"
        ),
        Reason.REPEATED_HEADER: note(
            f"Passed over {rows} with the header again.", code="repeated_header"
        ),
        Reason.SUMMARY: note(
            f"Left out {rows} with a total or an average of other rows.", code="summary_rows"
        ),
        Reason.FACT: note(
            f"Left out {rows} of yes and no among the marks, where only 1 and 0 would count.",
            code="yes_no_rows",
        ),
        Reason.NO_ID: note(f"Passed over {rows} with no id and no result.", code="rows_without_id"),
        Reason.EMPTY: note(f"Skipped {count('empty value')}.", code="empty_values"),
        Reason.MISSING: note(f"Skipped {count('missing value')}.", code="missing_values"),
        Reason.NO_AMOUNT: note(
            f"Skipped {count('cost')} with no amount.", code="costs_without_amount"
        ),
        Reason.DOUBTFUL: warning(
            f"Used {rows} named like a summary, whose figures do not add up. If it is one, "
            "delete it.",
            code="doubtful_summary",
        ),
    }[reason]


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

    def without(self, reason: Reason) -> "Ledger":
        return Ledger({other: one for other, one in self.entries.items() if other is not reason})

    def notes(self) -> list[Note]:
        notes = []
        for reason in Reason:
            if entry := self.entries.get(reason):
                lead = "It is" if entry.number == 1 else "The first is"
                notes.append(_note_on(reason, entry.number).framed(after=f" {lead} {entry.first}."))
        return notes


def excerpt(text: str) -> str:
    """The start of a row, in quotes, and fit for a terminal."""
    text = text.strip().replace('"', "'")
    shown = "".join(one if one.isprintable() else " " for one in text[:_MOST_SHOWN])
    return f'"{shown}{"..." * (len(text) > _MOST_SHOWN)}"'
