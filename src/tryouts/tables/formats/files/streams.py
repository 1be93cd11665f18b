"""Packed streams that follow one another in a file, as parallel packers and `cat` leave them.

The standard library takes a later stream that it cannot start for rubbish, and ends without a word.
"""

import io
from collections.abc import Callable
from typing import IO, Any

_PACKED_BYTES = 1 << 16


def open_streams(decompressor: Callable[[], Any], raw: IO[bytes]) -> IO[bytes]:
    return io.BufferedReader(_Streams(decompressor, raw))


class _Streams(io.RawIOBase):
    def __init__(self, decompressor: Callable[[], Any], raw: IO[bytes]) -> None:
        self.new, self.raw, self.current = decompressor, raw, decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            packed = b""
            if self.current.eof:
                if not (packed := self._next_start()):
                    return 0
                self.current = self.new()
            elif self.current.needs_input and not (packed := self.raw.read(_PACKED_BYTES)):
                raise EOFError("it ends in the middle of a packed stream")
            if unpacked := self.current.decompress(packed, len(buffer)):
                buffer[: len(unpacked)] = unpacked
                return len(unpacked)

    def _next_start(self) -> bytes:
        """After any padding of zeros. It is empty at the end of the file."""
        start: bytes = self.current.unused_data.lstrip(b"\0")
        while not start and (more := self.raw.read(_PACKED_BYTES)):
            start = more.lstrip(b"\0")
        return start
