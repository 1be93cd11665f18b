"""The bytes of a file or a pipe as UTF-8, as soon as they arrive."""

import codecs
import gzip
import json
import time
from collections.abc import Iterator
from concurrent.futures import wait
from functools import partial
from itertools import chain
from typing import Any

from tryouts.support.background import in_background

_BLOCK = 1 << 20
_PAUSE_SECONDS = 0.05
_TELLING_BYTES = 4
"""JSON starts with ASCII, so these show a byte order mark, or the zeros of UTF-16 or UTF-32."""
_BAD_LINE = b"\xff\n"
"""Stands for bytes that cannot be decoded, so that their line is refused by its number."""


def arrivals(source: Any, *, is_packed: bool) -> Iterator[bytes]:
    """Empty bytes mean a pause, and come again and again while it lasts."""
    chunks, start = _chunks(source, is_packed), b""
    for chunk in chunks:
        start += chunk
        if len(start) >= _TELLING_BYTES:
            break
        yield b""
    encoding, whole = json.detect_encoding(start), chain([start], chunks)
    yield from whole if encoding.startswith("utf-8") else _transcoded(whole, encoding)


def _chunks(source: Any, is_packed: bool) -> Iterator[bytes]:
    """Another thread reads, since a waiting read misses a Ctrl-C that came just before it.

    `source` must be unbuffered: Python aborts at exit if that thread holds a buffer's lock.
    """
    read = gzip.GzipFile(fileobj=source).read1 if is_packed else source.read
    while True:
        coming = in_background(partial(read, _BLOCK))
        while not wait([coming], _PAUSE_SECONDS).done:
            yield b""
        if (chunk := coming.result()) == b"":
            return
        if chunk is None:  # A pipe that was set not to block has nothing yet.
            time.sleep(_PAUSE_SECONDS)
        yield chunk or b""


def _transcoded(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
    try:
        for chunk in chunks:
            text = decoder.decode(chunk)
            if text or not chunk:
                yield text.encode("utf-8", "surrogatepass")
        yield decoder.decode(b"", final=True).encode("utf-8", "surrogatepass")
    except UnicodeDecodeError as error:
        sound = error.object[: error.start].decode(error.encoding, "surrogatepass")
        yield sound.encode("utf-8", "surrogatepass") + _BAD_LINE
