"""Text in a CSV cell that no spreadsheet runs and no terminal obeys, and the way back."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

_BLOCK = 1 << 16
_FORMULA = re.compile(r"[=+\-@]")
_ESCAPED = re.compile(r"""'[=+\-@"]""")
_NUMBER = re.compile(r"-\d+(\.\d+)?")


def escape(text: str) -> str:
    """A leading apostrophe marks text. Before a quote, it marks a JSON string."""
    if not text.isprintable() or text != text.strip() or not text or _ESCAPED.match(text):
        return "'" + json.dumps(text)
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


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
