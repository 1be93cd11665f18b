"""Many small files as one table. Opening a table costs as much as reading thousands of rows."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.errors import TryoutsError
from tryouts.tables.formats import books
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.ledger import Ledger
from tryouts.tables.formats.registry import open_file
from tryouts.tables.formats.table import SAMPLE_ROWS, Table

_SMALL_BYTES = 1 << 16
_FEWEST_SPLICED = 8
_NOT_DELIMITED = (b"{", b"[", b"@", b"%")
"""How JSON and ARFF start."""
_ODD_SIGN = re.compile(r"[\0\x1a]|\r(?!\n)")
"""Of UTF-16, of an end of file, or of lines that end otherwise."""


class Member(NamedTuple):
    """A file's rows, among those of a table that may hold other files' too."""

    file: File
    table: Table | None
    """None for a file that must be read by itself."""
    rows: pl.DataFrame = pl.DataFrame()


class _Small(NamedTuple):
    file: File
    content: bytes
    header: bytes
    """Empty unless the lines below it may be put under those of another file."""


def members(files: Sequence[File], hints: Hints) -> Iterator[Member]:
    for _, alike in groupby(map(_loaded, files), key=lambda one: one.header):
        yield from _spliced(list(alike), hints)


def is_small(source: object) -> bool:
    if not isinstance(source, File) or not isinstance(source.content, Path):
        return False
    return source.size <= _SMALL_BYTES


def _loaded(file: File) -> _Small:
    content = header = b""
    with suppress(TryoutsError, UnicodeError), file.open() as stream:
        content = stream.read()
        if not _ODD_SIGN.search(content.decode()):
            header = content[: content.find(b"\n") + 1]
    is_delimited = not header.lstrip(b"\xef\xbb\xbf ").startswith(_NOT_DELIMITED)
    return _Small(file, content, header if is_delimited and header.strip() else b"")


def _opened(small: _Small, hints: Hints) -> Member:
    # A workbook has sheets and faulty cells of its own. A packed file may not be small.
    if not books.FORMAT.signature.match(small.content):
        with suppress(TryoutsError):
            table = open_file(replace(small.file, content=small.content), hints)
            if small.header or len(table.sample) < SAMPLE_ROWS:
                rows = pl.concat(table.pieces(()), how="vertical_relaxed")
                return Member(small.file, table, rows)
    return Member(small.file, None)


def _spliced(files: list[_Small], hints: Hints) -> Iterator[Member]:
    """Parsed as one text, if each line then proves to be one row."""
    header = files[0].header
    if not header or len(files) < _FEWEST_SPLICED:
        yield from (_opened(one, hints) for one in files)
        return
    bodies = [one.content[len(header) :] for one in files]
    bodies = [body if body.endswith(b"\n") or not body else body + b"\n" for body in bodies]
    heights = [body.count(b"\n") for body in bodies]
    whole = _opened(_Small(files[0].file, b"".join([header, *bodies]), header), hints)
    table = whole.table
    if table is None or table.ledger.entries or len(whole.rows) != sum(heights):
        yield from _spliced(files[: len(files) // 2], hints)
        yield from _spliced(files[len(files) // 2 :], hints)
        return
    table = replace(table, locate=lambda row: f"line {row + 2}")
    for one, height, end in zip(files, heights, accumulate(heights), strict=True):
        yield Member(one.file, table, whole.rows.slice(end - height, height))


def joined(group: Sequence[Member], constants: Sequence[dict[str, str | None]]) -> Table:
    """The members have one header. `constants` are the columns that each one's path adds."""
    tables = [one.table for one in group if one.table is not None]
    heights = [len(one.rows) for one in group]
    starts = [0, *accumulate(heights)]
    rows = pl.concat([one.rows for one in group], how="vertical_relaxed", rechunk=True)

    def locate(row: int) -> str:
        at = bisect_right(starts, row) - 1
        return f"{group[at].file.name}, {tables[at].locate(row - starts[at])}"

    def pieces(numeric: Collection[int]) -> Iterator[pl.DataFrame]:
        yield rows

    is_untidy = any(table.is_untidy() for table in tables)
    table = replace(
        tables[0],
        name=group[0].file.name,
        files=tuple(one.file.name for one in group),
        sample=rows,
        pieces=pieces,
        locate=locate,
        is_untidy=lambda: is_untidy,
        ledger=sum((table.ledger for table in tables if table.ledger.entries), Ledger()),
        notes=tuple(one for table in tables for one in table.notes),
    )
    owners = np.arange(len(group)).repeat(heights)
    for name in constants[0]:
        cells = pl.Series([own[name] for own in constants], dtype=pl.String)[owners]
        table = table.with_column(name, cells.slice)
    return table
