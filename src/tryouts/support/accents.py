"""Names that were typed with their accents in one Unicode form, and are stored in the other."""

import unicodedata
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def is_accented(name: object) -> bool:
    return isinstance(name, str) and not name.isascii()


def as_stored(names: Iterable[T], stored: Iterable[T]) -> list[T]:
    """Each name in the form that is stored, if any is. Its own form comes first."""
    names = list(names)
    if not any(map(is_accented, names)):
        return names
    known = set(filter(is_accented, stored))
    forms = {_composed(one): one for one in sorted(known, key=str)}
    return [name if name in known else forms.get(_composed(name), name) for name in names]


def _composed(name: object) -> str:
    return unicodedata.normalize("NFC", str(name))
