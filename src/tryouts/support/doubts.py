"""Among the notes on an answer, those that a person must see before acting on it."""

from collections.abc import Iterable


class Doubt(str):
    """A note that makes the answer doubtful. It is shown first, and is otherwise any note."""

    __slots__ = ()


def doubts_in(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if isinstance(note, Doubt)]


def remarks_in(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if not isinstance(note, Doubt)]


def as_plain_text(notes: Iterable[str]) -> list[str]:
    """Doubts first, and all of the type `str`, which any serialiser knows."""
    return [str(note) for note in sorted(notes, key=lambda note: not isinstance(note, Doubt))]
