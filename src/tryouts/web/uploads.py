"""The files that the page works on. An upload is held in memory, and never written to disk."""

import secrets
from collections.abc import Iterable
from pathlib import PureWindowsPath
from threading import Lock

from tryouts.data import example
from tryouts.support.text import visible
from tryouts.tables.cells.escapes import csv_blocks
from tryouts.tables.formats.files.decoding import File
from tryouts.web.controls import Refusal

MOST_BYTES = 100 << 20
_MOST_HELD_BYTES, _LONGEST_NAME = 3 * MOST_BYTES, 200
EXAMPLE = "example"
"""The key of the demo's table."""


class Uploads:
    def __init__(self, named: Iterable[File]) -> None:
        """`named` are those on the command line."""
        self.named = {secrets.token_hex(8): file for file in named}
        text = "".join(csv_blocks(example.HEADER, example.rows()))
        self._kept = self.named | {EXAMPLE: File("trials.csv", text.encode())}
        self._held: dict[str, File] = {}
        self._lock = Lock()

    def add(self, name: str, content: bytes) -> str:
        """The name is only a label. The oldest uploads make room."""
        label = visible(PureWindowsPath(name).name)[-_LONGEST_NAME:] or "table"
        key = secrets.token_hex(8)
        with self._lock:
            self._held[key] = File(f"./{label}" if label.startswith("-") else label, content)
            while sum(file.size for file in self._held.values()) > _MOST_HELD_BYTES:
                del self._held[next(iter(self._held))]
        return key

    def __getitem__(self, key: str) -> File:
        if file := self._kept.get(key) or self._held.get(key):
            return file
        raise Refusal("That file is no longer held. Choose it again.", "files")
