"""Packed files: gzip, bzip2, xz, Zstandard, and a zip archive that holds one table."""

import bz2
import gzip
import lzma
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from tryouts.errors import DataError, listing, plural
from tryouts.messages import Note, note
from tryouts.tables.formats.files.foreign import check_members
from tryouts.tables.formats.files.streams import open_streams

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_STREAMS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": partial(open_streams, bz2.BZ2Decompressor),
    rb"\xfd7zXZ\0": partial(open_streams, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ)),
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": partial(open_streams, zstd.ZstdDecompressor),
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SIGNATURE_BYTES = 10
_WORKBOOK_PART = re.compile(r"xl[/\\]workbook\.(xml|bin)|content\.xml", re.IGNORECASE)
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)|/$")
"""Folders, and what a file manager adds to an archive unasked."""
_PAPERS = re.compile(r"(read_?me|licen[cs]e|copying|notice|citation)\b|.*\.(pdf|html?|png|jpe?g)$")
"""Files that come with a table, and are none."""
_ZIP_FAULTS = (zipfile.BadZipFile, NotImplementedError, ValueError, OSError)
_FAULTS = (*_ZIP_FAULTS, EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError)
_ENCRYPTED = 1
"""A bit in the flags of a zip archive's member."""


class Unpacked(NamedTuple):
    stream: IO[bytes]
    is_packed: bool = True
    notes: tuple[Note, ...] = ()
    """On what else the archive holds."""


def may_be_packed(start: bytes) -> bool:
    return start.startswith(_ZIP) or any(re.match(signature, start) for signature in _STREAMS)


@contextmanager
def unpacking(name: str, raw: IO[bytes]) -> Iterator[Unpacked]:
    """Take off one layer, if there is one. Damage that shows while reading is a `DataError`."""
    try:
        start = raw.read(_SIGNATURE_BYTES)
        archive = _archive(name, raw) if start.startswith(_ZIP) else None
        raw.seek(0)
        if archive is not None:
            member, notes = _only_table(name, archive)
            with archive, archive.open(member) as stream:
                yield Unpacked(stream, notes=notes)
        elif found := [one for signature, one in _STREAMS.items() if re.match(signature, start)]:
            with found[0](raw) as stream:
                yield Unpacked(stream)
        else:
            yield Unpacked(raw, is_packed=False)
    except DataError:
        raise
    except NotImplementedError as error:
        raise DataError(
            f"{name} is packed in a way that cannot be read ({error}). Unpack it yourself.",
            code="unknown_format",
        ) from error
    except _FAULTS as error:
        raise DataError(
            f"{name} is damaged or cut short ({error}). Fetch or save it again.",
            code="damaged_file",
        ) from error


def _archive(name: str, raw: IO[bytes]) -> zipfile.ZipFile | None:
    """None for a workbook, and for a zip too damaged to show that it is not one."""
    try:
        archive = zipfile.ZipFile(raw)
    except _ZIP_FAULTS:
        return None
    check_members(name, archive)
    return None if any(map(_WORKBOOK_PART.fullmatch, archive.namelist())) else archive


def _only_table(name: str, archive: zipfile.ZipFile) -> tuple[zipfile.ZipInfo, tuple[Note, ...]]:
    files = [one for one in archive.infolist() if not _CLUTTER.search(one.filename)]
    tables = [one for one in files if not _PAPERS.match(PurePosixPath(one.filename).name.lower())]
    tables = tables or files
    if len(tables) != 1:
        got = f"{len(tables):,}: {listing(one.filename for one in tables)}" if tables else "none"
        raise DataError(
            f"{name}: a zip archive must hold one table; got {got}. Unpack it, and name the "
            "files that you want.",
            code="several_tables",
        )
    (table,) = tables
    if table.flag_bits & _ENCRYPTED:
        raise DataError(
            f"{name} is locked with a password. Unpack it yourself.", code="unreadable_file"
        )
    others = [one.filename for one in files if one is not table]
    if not others:
        return table, ()
    passed = note(
        name,
        f': read "{table.filename}", and passed over {plural(len(others), "other file")}: '
        f"{listing(others, 5)}.",
        code="unread_files",
    )
    return table, (passed,)
