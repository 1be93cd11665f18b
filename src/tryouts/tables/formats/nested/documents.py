"""JSON and JSON Lines."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.files.decoding import File, row_too_long, whole_text
from tryouts.tables.formats.frames import from_polars
from tryouts.tables.formats.nested.fields import MOST_FIELDS
from tryouts.tables.formats.nested.objects import from_mapping, from_records
from tryouts.tables.formats.nested.outlines import Census, Outline, repeated_key_line
from tryouts.tables.formats.table import MOST_ROW_BYTES, Table

_FREE_CELLS, _MOST_SPREAD = 1_000_000, 8
"""Polars makes a full column of every key that it meets. It is given a file only if that makes no
more cells than the larger of so many, and so many times the filled ones."""
# An object or an array. A title such as "[1] Results" above a CSV is neither.
_SIGNATURE = re.compile(rb'\s*(\{\s*["}]|\[\s*([\[{\]]|-?\d+\s*[,\]]\s*[\d\[-]))')
_Path = tuple[str | None, ...]
"""The keys that lead to a field. None stands for a list on the way."""


def open_json(file: File, hints: Hints) -> Table:
    assert hints.encoding is not None
    name, text = file.name, whole_text(file, hints.encoding)
    text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
    is_list = re.match(rb"\s*\[", text) is not None
    outline = Outline(name, text)
    is_lines = outline.documents > 1
    fields = _plain_fields(outline.census(0 if is_lines else 1)) if is_lines or is_list else set()
    del outline  # It is larger than the text.
    if is_lines:
        return _open_lines(name, text, fields, hints)
    if (frame := _quickly(text, fields, pl.read_json)) is not None:
        return from_polars(name, frame, hints.wanted, _nth_record)
    whole = parse(name, text, 1)
    return (from_records if is_list else from_mapping)(name, whole, hints, _nth_record)


def _nth_record(row: int) -> str:
    return f"record {row + 1}"


def _open_lines(name: str, text: bytes, fields: set[_Path], hints: Hints) -> Table:
    def lines() -> Iterator[tuple[int, bytes]]:
        return ((at, line) for at, line in enumerate(text.split(b"\n"), 1) if line.strip())

    def locate(row: int) -> str:
        return f"line {next(islice(lines(), row, None))[0]}"

    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    if np.diff(ends, prepend=0, append=len(text)).max() > MOST_ROW_BYTES:
        raise row_too_long(name)
    if (frame := _quickly(text, fields, pl.read_ndjson)) is not None:
        return from_polars(name, frame, hints.wanted, locate)
    return from_records(name, [parse(name, line, at) for at, line in lines()], hints, locate)


class _RepeatedKeyError(ValueError):
    pass


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return record


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)


def parse(name: str, text: bytes, line: int) -> Any:
    try:
        return _DECODER.decode(text.decode())
    except _RepeatedKeyError as error:
        key = error.args[0]
        raise DataError(
            f"{name}, line {line + repeated_key_line(text, key)}: an object may have a key only "
            f"once, and {key!r} stands twice. Delete or rename one.",
            code="bad_json",
        ) from None
    except (ValueError, RecursionError) as error:
        line += getattr(error, "lineno", 1) - 1
        raise DataError(
            f"{name}, line {line}: this is not valid JSON ({getattr(error, 'msg', error)}). "
            "Correct it, or save the table again.",
            code="bad_json",
        ) from error


def _quickly(
    text: bytes, fields: set[_Path], read: Callable[..., pl.DataFrame]
) -> pl.DataFrame | None:
    """Polars reads records of one shape. Anything else is left to the standard library."""
    if not fields:
        return None
    try:
        frame = read(text, infer_schema_length=None)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        return None
    # Polars makes text of an object, if another record has text in its place.
    kept = set(_paths(frame.schema, ()))
    if any(path not in kept and None not in path for path in fields):
        return None
    return None if any(_hides_numbers(column, text) for column in frame) else frame


def _hides_numbers(cells: pl.Series, text: bytes) -> bool:
    """Whether Polars may have made text of a typed fraction, since its field also holds text."""
    if cells.dtype == pl.Struct:
        return any(_hides_numbers(field, text) for field in cells.struct.unnest())
    if is_list := cells.dtype == pl.List(pl.String):
        cells = cells.filter(cells.list.len() > 0).explode()
    if cells.dtype != pl.String or not cells.str.contains(r"^-?\d+\.\d+$").any():
        return False
    key = json.dumps(cells.name, ensure_ascii=False).encode()
    return is_list or key not in text or bool(re.search(re.escape(key) + rb"\s*:\s*[-0-9]", text))


def _plain_fields(census: Census) -> set[_Path]:
    """Empty unless the records are objects with much the same keys, and none of them twice."""
    known: set[_Path] = set()
    cells = 0
    for example in census.examples:
        try:
            record = _DECODER.decode(example.decode())
        except (ValueError, RecursionError):
            return set()
        new = set(_paths(record, ())) - known
        known |= new
        cells += sum(census.containers if None in path else census.records for path in new)
        if not isinstance(record, dict) or cells > max(_FREE_CELLS, _MOST_SPREAD * census.keys):
            return set()
    return known if len(known) <= MOST_FIELDS else set()


def _paths(cell: Any, path: _Path) -> Iterator[_Path]:
    """Of the fields of a parsed value, or of a schema."""
    if isinstance(cell, pl.Struct):
        yield from _paths(cell.to_schema(), path)
    elif isinstance(cell, dict):
        for key, inner in cell.items():
            yield (*path, key)
            yield from _paths(inner, (*path, key))
    elif isinstance(cell, list):
        for inner in cell:
            yield from _paths(inner, (*path, None))


FORMAT = Format(signature=_SIGNATURE, open=open_json, is_text=True)
