"""The keys and brackets of JSON, found without parsing it.

Records with one outline differ only in their values. So a file's repeated keys and its columns
can be learnt from one record of each outline, and the rest left to a fast parser.
"""

import json
import re
from typing import NamedTuple

import numpy as np

from tryouts.errors import DataError
from tryouts.tables.formats.table import MOST_NESTING

_QUOTE, _COLON, _OPENING, _CLOSING = 1, 2, 3, 4
_MEANINGS = {'"': _QUOTE, ":": _COLON, "[": _OPENING, "{": _OPENING, "]": _CLOSING, "}": _CLOSING}
_KINDS = bytes(_MEANINGS.get(chr(byte), 0) for byte in range(256))
_TOKEN = re.compile(rb'("[^"\\]*+(?:\\.[^"\\]*+)*+")(\s*:)?|[{}]')


class Census(NamedTuple):
    examples: list[bytes]
    """One record of each outline."""
    records: int
    keys: int
    containers: int
    """Objects and lists, at any depth."""


class Outline:
    def __init__(self, name: str, text: bytes) -> None:
        """Deep nesting is refused: it would crash a parser."""
        self.text = text
        unescaped = text.replace(b"\\\\", b"__").replace(b'\\"', b"__") if b"\\" in text else text
        kinds = np.frombuffer(unescaped.translate(_KINDS), np.uint8)
        marks = np.flatnonzero(kinds != 0)
        kinds = kinds[marks]
        is_quote = kinds == _QUOTE
        counts = is_quote | ~np.logical_xor.accumulate(is_quote)
        if not counts.all():
            marks, kinds = marks[counts], kinds[counts]
        keys = np.flatnonzero((kinds[2:] == _COLON) & (kinds[1:-1] == _QUOTE))
        self._key_starts, self._key_ends = marks[keys], marks[keys + 1]
        brackets = np.flatnonzero(kinds >= _OPENING)
        self._brackets, self._opens = marks[brackets], kinds[brackets] == _OPENING
        self._depths = np.where(self._opens, 1, -1).cumsum()
        if self._depths.max(initial=0) > MOST_NESTING:
            raise DataError(
                f"{name}: JSON may nest {MOST_NESTING} deep; got {self._depths.max():,}. Save it "
                "as a list of flat records.",
                code="too_large",
            )

    @property
    def documents(self) -> int:
        """How many values stand at the top level."""
        return max(int((self._depths == 0).sum()), 1)

    def census(self, depth: int) -> Census:
        """Of the records that stand inside so many brackets."""
        starts = self._brackets[self._opens & (self._depths == depth + 1)]
        ends = self._brackets[~self._opens & (self._depths == depth)]
        examples = self._examples(starts, ends) if len(starts) == len(ends) else []
        return Census(examples, len(ends), len(self._key_ends), int(self._opens.sum()))

    def _examples(self, starts: np.ndarray, ends: np.ndarray) -> list[bytes]:
        is_kept = np.zeros(len(self.text), bool)
        is_kept[self._key_starts] = is_kept[self._key_ends] = True
        np.logical_xor.accumulate(is_kept, out=is_kept)
        is_kept[self._brackets] = True
        letters = np.frombuffer(self.text, np.uint8).copy()
        letters[ends] = 0  # Text holds no NUL, so it can part the records.
        outlines = letters[is_kept].tobytes().split(b"\0")
        places = dict(zip(outlines, range(len(ends)), strict=False)).values()
        return [self.text[starts[at] : ends[at] + 1] for at in places]


def repeated_key_line(text: bytes, key: str) -> int:
    """The line, counted from 0, where an object first has this key again."""
    has_key = [False]
    for token in _TOKEN.finditer(text):
        if token[0] == b"{":
            has_key.append(False)
        elif token[0] == b"}":
            has_key.pop()
        elif token[2] and json.loads(token[1]) == key:
            if has_key[-1]:
                return text.count(b"\n", 0, token.start())
            has_key[-1] = True
    return 0
