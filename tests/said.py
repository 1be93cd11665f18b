"""Assert what a message is by its code, and what it names by facts such as a line or an id."""

from contextlib import contextmanager

import pytest

import tryouts


@contextmanager
def refused(code, *facts, kind=tryouts.TryoutsError):
    with pytest.raises(kind) as caught:
        yield caught
    assert caught.value.code == code, str(caught.value)
    assert [fact for fact in facts if fact not in str(caught.value)] == [], str(caught.value)


def notes_of(found):
    """Of candidates, a data set, a result, or a result's JSON: each note's code and text."""
    if isinstance(found, dict):
        return [(one["code"], one["text"]) for one in found["notes"]]
    found = found._data if isinstance(found, tryouts.Candidates) else found
    return [(one.code, one.text) for one in getattr(found, "facts", found).notes]


def codes(found):
    return [code for code, _ in notes_of(found)]


def noted(found, code, *facts):
    """Whether it has a note of this code that names all these facts."""
    return any(own == code and all(map(text.__contains__, facts)) for own, text in notes_of(found))
