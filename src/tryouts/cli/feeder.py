"""Feed a stream from JSON Lines, saving checkpoints on the way."""

import codecs
import hashlib
import json
import time
from collections.abc import Iterator
from io import BufferedIOBase
from typing import Any

from tryouts.api import checkpoint
from tryouts.api.candidates import Candidates
from tryouts.api.stream import Stream, state_of
from tryouts.errors import DataError, TryoutsError, listing
from tryouts.support import progress
from tryouts.tables.formats.decoding import row_too_long
from tryouts.tables.formats.table import MOST_ROW_BYTES

_BLOCK, _PIPE = 1 << 20, 1 << 16
_SAVE_SECONDS = 1.0
_EXAMPLE = '{"item": "a", "cost": 3, "values": [1, 2]}'


class Feeder:
    """A record read twice changes nothing, so resuming is right whether the input starts over or
    goes on. A file that starts with the very bytes read before is skipped that far, for speed."""

    def __init__(self, stream: Stream, source: BufferedIOBase, name: str, path: str | None) -> None:
        self.stream, self.source, self.name, self.path = stream, source, name, path
        self.digest, self.gaps = hashlib.sha256(), 0
        self.position: dict[str, Any] = {"bytes": 0, "lines": 0, "sha256": self.digest.hexdigest()}

    def resume(self) -> int:
        """Take in the checkpoint; return how many lines it spares."""
        assert self.path is not None
        self.stream.merge(Stream.load(self.path))
        position = checkpoint.read(self.path).get("input")
        if position and self.source.seekable():
            start, digest, left = self.source.tell(), hashlib.sha256(), position["bytes"]
            while left and (block := self.source.read(min(left, _BLOCK))):
                digest.update(block)
                left -= len(block)
            if digest.hexdigest() == position["sha256"]:
                self.digest, self.position = digest, position
            else:
                self.source.seek(start)
        return int(self.position["lines"])

    def run(self) -> None:
        due = 0.0
        try:
            for block, waiting in self._blocks():
                self._absorb(block)
                progress.report(f"{self.position['lines']:,} lines read")
                if waiting or time.monotonic() > due:
                    self._save()
                    due = time.monotonic() + _SAVE_SECONDS
        finally:
            self._save()

    def _save(self) -> None:
        if self.path is not None:
            checkpoint.write(self.path, state_of(self.stream) | {"input": self.position})

    def _blocks(self) -> Iterator[tuple[bytes, bool]]:
        """Whole lines as they come, and whether the source then had no more to give."""
        rest = b""
        while fresh := self.source.read1(_BLOCK):
            whole, newline, rest = (rest + fresh).rpartition(b"\n")
            if len(rest) > MOST_ROW_BYTES:
                raise row_too_long(self.name)
            if newline:
                yield whole + newline, len(fresh) < _PIPE
        if rest:
            yield rest, True

    def _absorb(self, block: bytes) -> None:
        lines = block.splitlines(keepends=True)
        try:
            self._add(lines)
        except TryoutsError:  # Go line by line, to keep all before the bad one and to name it.
            for line in lines:
                try:
                    self._add([line])
                except TryoutsError as error:
                    number = self.position["lines"] + 1
                    raise DataError(f"{self.name}, line {number}: {error.for_command}") from error

    def _add(self, lines: list[bytes]) -> None:
        records = [_record(line) for line in lines if line.removeprefix(codecs.BOM_UTF8).strip()]
        if records:
            items, costs, values, gaps = zip(*records, strict=True)
            self.stream.extend(Candidates(values, costs, items))
            self.gaps += sum(gaps)
        if lines[-1].endswith(b"\n"):  # A last line without its end may yet grow.
            read = b"".join(lines)
            self.digest.update(read)
            self.position = {
                "bytes": self.position["bytes"] + len(read),
                "lines": self.position["lines"] + len(lines),
                "sha256": self.digest.hexdigest(),
            }


def _record(line: bytes) -> tuple[Any, Any, list[Any], int]:
    """An id, a cost, the values, and how many of them were empty."""
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise DataError(
            f"A line must be UTF-8 JSON like {_EXAMPLE}. For a table, use tryouts select."
        )
    if absent := [key for key in ("item", "cost", "values") if key not in record]:
        raise DataError(f"A line must be like {_EXAMPLE}; this one has no {listing(absent)}.")
    cost, given = record["cost"], record["values"]
    values = [value for value in given if value is not None] if isinstance(given, list) else [None]
    if type(cost) not in (int, float) or not set(map(type, values)) <= {int, float, bool}:
        got = f"{cost!r} and {given!r}"[:80]
        raise DataError(f"The cost must be a number, and the values a list of numbers; got {got}.")
    return record["item"], cost, values, len(given) - len(values)
