"""A file's bytes as UTF-8 with plain line ends, a block at a time."""

import codecs
import io
import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

from tryouts.errors import DataError, OptionError
from tryouts.messages import Note, setting
from tryouts.tables.formats.files.packing import unpacking
from tryouts.tables.formats.table import MOST_ROW_BYTES, check_expansion

T = TypeVar("T")

BLOCK = 8 << 20
"""Bytes parsed at a time: enough to share among Polars' threads, and little beside a table."""
_SIGNATURE_BYTES = 4096
"""Enough of a file's start to tell its format, even after some blank lines."""
_EVIDENCE_BYTES, _EVIDENCE_BLOCKS, _EVIDENCE_LINES = 1 << 20, 2, 2000
"""The most text on which a guess of the encoding rests, so that guessing stays quick."""
_MIXED_SHARE = 1 / 4
"""Code pages are seldom valid UTF-8 by chance. If more accented lines are, the file is mixed."""
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


@dataclass(frozen=True)
class File:
    """Something that can be read more than once: a path, or the bytes of standard input."""

    name: str
    content: Path | bytes
    block_bytes: int = BLOCK
    """How much is parsed at a time. It never changes what is read."""
    packed_size: int | None = None
    """The size of the file that this one was unpacked from, which limits all its layers."""

    def open(self) -> IO[bytes]:
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        try:
            return self.content.open("rb")
        except OSError as error:
            raise DataError(
                f"{self.name} cannot be read: {error.strerror}.", code="unreadable_file"
            ) from error

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    def is_packed(self) -> bool:
        with self.open() as raw, unpacking(self.name, raw) as content:
            return content.is_packed

    def packing_notes(self) -> tuple[Note, ...]:
        with self.open() as raw, unpacking(self.name, raw) as content:
            return content.notes

    def blocks(self, size: int = BLOCK) -> Iterator[bytes]:
        """The content, unpacked if it is packed."""
        with self.open() as raw, unpacking(self.name, raw) as content:
            unpacked = 0
            while block := content.stream.read(size):
                unpacked += len(block)
                check_expansion(self.name, self.packed_size or self.size, unpacked)
                yield block

    def unpacked(self) -> "File":
        """In memory, for a format that is not read from start to end."""
        content = b"".join(self.blocks())
        return replace(self, content=content, packed_size=self.packed_size or self.size)

    def start(self) -> bytes:
        return next(self.blocks(_SIGNATURE_BYTES), b"")


def hear_interrupts() -> None:
    """Polars, on import, makes a waiting read restart after Ctrl-C. Let it end the wait."""
    if hasattr(signal, "siginterrupt"):
        signal.siginterrupt(signal.SIGINT, True)


class Encoding(NamedTuple):
    name: str
    is_guess: bool = False


def find_encoding(file: File, given: str | None) -> Encoding:
    """The user's; or that of a byte order mark; or UTF-16 or UTF-8 if it fits; or else a guess."""
    if given is not None:
        try:
            "".encode(given)
            return Encoding(codecs.lookup(given).name)
        except LookupError:
            raise OptionError(
                setting("encoding"),
                f' takes a name such as utf-8, cp1252 or cp1250; got "{given}".',
                code="bad_value",
            ) from None
    start = file.start()
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return Encoding(encoding)
    # Digits and separators in UTF-16 have a zero in every other byte, always on the same side.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 + 2 * min(even, odd):
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    decoder = codecs.getincrementaldecoder("utf-8")()
    for block in file.blocks(_EVIDENCE_BYTES):
        try:
            if not block.isascii() or decoder.getstate()[0]:
                decoder.decode(block)
        except UnicodeDecodeError:
            return _guess(file)
    return _guess(file) if decoder.getstate()[0] else Encoding("utf-8")


def _guess(file: File) -> Encoding:
    from tryouts.tables.formats.files.codepages import guess_code_page  # It is slow to load.

    lines = list(islice(_accented_lines(file), _EVIDENCE_LINES))
    valid = sum(line == line.decode(errors="ignore").encode() for line in lines)
    if valid > _MIXED_SHARE * len(lines):
        return Encoding("utf-8")  # It then fails with its line, where a guess would garble ids.
    return Encoding(guess_code_page(b"\n".join(lines)), is_guess=True)


def _accented_lines(file: File) -> Iterator[bytes]:
    """From the first blocks that have any. They are whole, so that no character is cut in two."""
    rest, taken = b"", 0
    for block in chain(file.blocks(_EVIDENCE_BYTES), [b"\n"]):
        whole, _, rest = (rest + block).replace(b"\r", b"\n").rpartition(b"\n")
        if len(rest) > MOST_ROW_BYTES:
            raise row_too_long(file.name)
        if not whole.isascii():
            yield from (line for line in whole.split(b"\n") if not line.isascii())
            if (taken := taken + 1) == _EVIDENCE_BLOCKS:
                return


def utf8_blocks(file: File, encoding: str, size: int) -> Iterator[bytes]:
    """Blocks of whole lines. A carriage return survives only before a line feed."""
    rest, first = b"", True
    for block in _transcoded(file, encoding, size):
        if first:
            block, first = block.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8), False
        cut = max(block.rfind(b"\n"), block.rfind(b"\r", 0, -1)) + 1
        if len(rest) + (block.find(b"\n") if cut else len(block)) > MOST_ROW_BYTES:
            raise row_too_long(file.name)
        if cut:
            yield _plain_ends(b"".join([rest, memoryview(block)[:cut]]))
        rest = block[cut:] if cut else rest + block
    if rest := rest.rstrip(b"\x1a"):  # Old Windows programs end a file with Ctrl-Z.
        yield _plain_ends(rest + b"\n")


def ahead(blocks: Iterator[T]) -> Iterator[T]:
    """Prepare the next block while the caller parses this one."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            coming = reader.submit(next, blocks, None)
            yield block


def row_too_long(name: str) -> DataError:
    return DataError(
        f"{name}: a row may take {MOST_ROW_BYTES >> 20} MB, and one is longer. Check that the "
        "file is a table, and that every opening quote is closed.",
        code="too_large",
    )


def _plain_ends(block: bytes) -> bytes:
    if b"\r" in block and block.count(b"\r") != block.count(b"\r\n"):
        return block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return block


def _transcoded(file: File, encoding: str, size: int) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    plain = encoding in ("utf-8", "cp1252", "latin-1", "iso8859-1")
    try:
        for block in file.blocks(size):
            if not (plain and block.isascii() and not decoder.getstate()[0]):
                block = decoder.decode(block).encode()
            if b"\0" in block:
                raise DataError(
                    f"{file.name} is not a text table: it holds NUL bytes. Save it as CSV, a "
                    "workbook, Parquet or JSON; or name its encoding with ",
                    setting("encoding"),
                    ".",
                    code="bad_encoding",
                )
            yield block
        decoder.decode(b"", final=True)
    except UnicodeError:
        raise DataError(
            f"{file.name}, line {_first_bad_line(file, encoding)}: the text is not valid "
            f"{encoding}. Save the whole file as UTF-8, or name its encoding with ",
            setting("encoding"),
            ".",
            code="bad_encoding",
        ) from None


def _first_bad_line(file: File, encoding: str) -> int:
    decoder, line = codecs.getincrementaldecoder(encoding)("replace"), 1
    for block in file.blocks():
        try:
            good, bad, _ = decoder.decode(block).partition("\ufffd")
        except UnicodeError:
            break
        line += good.count("\n")
        if bad:
            break
    return line


def whole_text(file: File, encoding: str) -> bytes:
    return b"".join(_transcoded(file, encoding, file.block_bytes)).removeprefix(codecs.BOM_UTF8)
