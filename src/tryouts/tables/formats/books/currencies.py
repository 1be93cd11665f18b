"""The currency that a cell's number format shows."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from tryouts.tables.cells.numbers import as_currency

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([^0#?.,%@;])|.', re.S)
"""Quoted text; an escaped sign; [$€-407]; a colour; padding as wide as a sign; a bare sign."""
_SCALES = {"k", "m", "mn", "bn"}


def style_currencies(formats: Mapping[int, str], styles: Sequence[int]) -> dict[int, str]:
    """By the number of each style that has one. `styles` gives each one's key in `formats`.

    A built-in format that the file does not spell out shows the currency of whoever opens it.
    """
    found = {key: _currency(code) for key, code in formats.items()}
    return {at: found[key] for at, key in enumerate(styles) if found.get(key)}


def _currency(code: str) -> str:
    texts, named = [""], ""
    for token in _TOKEN.finditer(code):
        named = named or (token[3] or "").strip()
        if literal := token[1] or token[2] or token[4]:
            texts[-1] += literal
        else:
            texts.append("")
    words = tuple(filter(None, texts))
    # With £5.5m for 5.5, the figures are not pounds. A comma after the digits scales them.
    if any(word.strip().lower() in _SCALES for word in words) and not re.search("0,(?![0#])", code):
        return ""
    return (as_currency(named) or named) if named else _among(words)


def shown_currency(shown: str) -> str:
    """Of a number as its cell shows it, such as "1.200,00 €"."""
    return _among(tuple(filter(None, re.split(r"\d(?:[\d.,'\s]*\d)?", shown))))


@lru_cache(maxsize=1024)
def _among(texts: tuple[str, ...]) -> str:
    words = (word for text in texts for word in re.findall(r"[^\s()+/-]+", text))
    return next(filter(None, map(as_currency, words)), "")
