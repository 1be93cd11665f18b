"""The page's controls: the settings that have a label. None of them names a path."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tryouts.errors import TryoutsError
from tryouts.messages import Mention, Offer, Placeholder
from tryouts.settings.spelling import as_flags, as_texts
from tryouts.settings.table import SETTINGS

_LABELLED = {name: one for name, one in SETTINGS.items() if one.label}
CONTROLS = {one.flag: one for one in _LABELLED.values() if not one.kind.is_path}
"""By flag, which is how the page sends them."""


class Refusal(Exception):
    """A message, and the control beside which it belongs."""

    def __init__(self, message: str, control: str, offers: Sequence[Offer] = ()) -> None:
        super().__init__(message)
        self.control, self.offers = control, offers


@contextmanager
def beside(control: str) -> Iterator[None]:
    """An error goes beside the first control that it names, or else beside this one."""
    try:
        yield
    except TryoutsError as error:
        named = (_LABELLED[name].flag for name in error.note.mentioned if name in _LABELLED)
        raise Refusal(error.note.spelt(as_labels), next(named, control), error.offers) from error


def as_labels(mention: Mention) -> str:
    """`"If a cost varies" (mean)`. What the page cannot set is left to the command."""
    if not _LABELLED.keys() >= mention.values.keys():
        return as_flags(mention)
    if mention.is_word:
        return ", ".join(_LABELLED[name].label.lower() for name in mention.values)
    words = []
    for name, value in mention.values.items():
        label = f"\u201c{_LABELLED[name].label}\u201d"
        if value is None or value is True or isinstance(value, Placeholder):
            words.append(label)
        else:
            words.append(f"{label} ({', '.join(as_texts(value))})")
    return ", ".join(words)
