"""Text in a CSV cell that no spreadsheet runs and no terminal obeys, and the way back."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

_BLOCK = 1 << 16
_FORMULA = re.compile(r"[=+\-@]")
_ESCAPED = re.compile(r"""'[=+\-@"]""")
_NUMBER = re.compile(r"-\d+(\.\d+)?")
_JOINER = re.compile("[\xad\u200b-\u200d\u2060\U000e0020-\U000e007f]")
"""They join or part letters and emoji. Marks that turn the direction of text are not among them."""


def escape(text: str) -> str:
    """A leading apostrophe marks text. Before a quote, it marks a JSON string."""
    if not _is_harmless(text) or text != text.strip() or not text or _ESCAPED.match(text):
        spelt = json.dumps(text, ensure_ascii=False)
        return "'" + "".join(one if _is_harmless(one) else json.dumps(one)[1:-1] for one in spelt)
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _is_harmless(text: str) -> bool:
    """Spaces and joiners are part of a name, and so is an emoji that is newer than Python."""
    return text.isprintable() or all(
        one.isprintable() or unicodedata.category(one) in ("Zs", "Co", "Cn") or _JOINER.match(one)
        for one in text
    )


def unescape(text: str) -> str:
    if not _ESCAPED.match(text):
        return text
    if text[1] != '"':
        return text[1:]
    try:
        return str(json.loads(text[1:]))
    except ValueError:
        return text


def csv_blocks(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """CSV with its text escaped, a block at a time."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for row in chain([header], rows):
        writer.writerow(map(_cell, row))
        if out.tell() > _BLOCK:
            yield out.getvalue()
            out.seek(0)
            out.truncate()
    yield out.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return json.dumps(value)
    return escape(value) if isinstance(value, str) else value
