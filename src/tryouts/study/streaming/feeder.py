"""Feed a stream from JSON Lines, saving checkpoints on the way."""

import codecs
import hashlib
import time
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from tryouts.data.assembly import from_observations
from tryouts.errors import DataError, OptionError, TryoutsError
from tryouts.study.streaming import checkpoint
from tryouts.study.streaming.arrivals import arrivals
from tryouts.study.streaming.leaders import Leaders
from tryouts.study.streaming.lines import parse
from tryouts.support import progress
from tryouts.tables.formats.files.decoding import row_too_long
from tryouts.tables.formats.table import MOST_ROW_BYTES

_SAVE_SECONDS = 1.0


class Feeder:
    """A record read twice changes nothing, so resuming is right whether the input starts over or
    goes on. A file that starts with the very bytes read before is skipped that far, for speed.

    Bytes are counted as UTF-8, after unpacking.
    """

    def __init__(
        self,
        stream: Leaders,
        source: Any,
        *,
        name: str,
        path: str | None,
        is_interrupted: Callable[[], bool],
    ) -> None:
        self.stream, self.source, self.name, self.path = stream, source, name, path
        self.is_interrupted = is_interrupted
        self.chunks = self._from_here()
        self.digest, self.gaps = hashlib.sha256(), 0
        self.position: dict[str, Any] = {"bytes": 0, "lines": 0, "sha256": self.digest.hexdigest()}

    def _from_here(self) -> Iterator[bytes]:
        """It raises KeyboardInterrupt only between chunks, where the state is whole."""
        for chunk in arrivals(self.source, is_packed=self.name.endswith(".gz")):
            yield chunk
            if self.is_interrupted():
                break
        # Ctrl-C also ends whatever fills the pipe, which can look like the end of the input.
        if self.is_interrupted():
            raise KeyboardInterrupt

    def resume(self) -> int:
        """Take in the checkpoint; return how many lines it spares."""
        assert self.path is not None
        saved = Leaders.load(self.path)
        try:
            self.stream.merge(saved)
        except OptionError as error:
            lead = f"{self.path} is the checkpoint of another stream. "
            raise OptionError(lead, error.note, code=error.code) from error
        position = checkpoint.read(self.path).get("input")
        if position and self.source.seekable():
            start = self.source.tell()
            if not self._skip_to(position):
                self.source.seek(start)
                self.chunks = self._from_here()
        return int(self.position["lines"])

    def _skip_to(self, position: dict[str, Any]) -> bool:
        """Whether the input starts with what was read before."""
        digest, left, surplus = hashlib.sha256(), position["bytes"], b""
        while left and (chunk := next(self.chunks, None)) is not None:
            known, surplus = chunk[:left], chunk[left:]
            digest.update(known)
            left -= len(known)
        if left or digest.hexdigest() != position["sha256"]:
            return False
        self.digest, self.position, self.chunks = digest, position, chain([surplus], self.chunks)
        return True

    def run(self) -> None:
        due, is_saved = 0.0, True
        try:
            for block in self._blocks():
                if block:
                    self._absorb(block)
                    progress.report(f"{self.position['lines']:,} lines read")
                    is_saved = False
                if not is_saved and (not block or time.monotonic() > due):
                    self._save()
                    due, is_saved = time.monotonic() + _SAVE_SECONDS, True
        finally:
            self._save()

    def _save(self) -> None:
        if self.path is not None:
            checkpoint.write(self.path, self.stream.state() | {"input": self.position})

    def _blocks(self) -> Iterator[bytes]:
        """Whole lines as they come, and empty bytes when no line is ready."""
        rest = b""
        for fresh in self.chunks:
            whole, newline, end = fresh.rpartition(b"\n")
            yield rest + whole + newline if newline else b""
            rest = end if newline else rest + end
            if len(rest) > MOST_ROW_BYTES:
                raise row_too_long(self.name)
        yield rest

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
                    place = f"{self.name}, line {number}: "
                    raise DataError(place, error.note, code=error.code) from error

    def _add(self, lines: list[bytes]) -> None:
        records = [parse(line) for line in lines if line.removeprefix(codecs.BOM_UTF8).strip()]
        if records:
            items, costs, values, gaps = zip(*records, strict=True)
            self.stream.extend(from_observations(values, costs, items))
            self.gaps += sum(gaps)
        if lines[-1].endswith(b"\n"):  # A last line without its end may yet grow.
            read = b"".join(lines)
            self.digest.update(read)
            self.position = {
                "bytes": self.position["bytes"] + len(read),
                "lines": self.position["lines"] + len(lines),
                "sha256": self.digest.hexdigest(),
            }
