"""The columns of an Arrow schema on which Polars would panic, found before it sees them.

A schema is a FlatBuffer, whose tables and numbers are those of Arrow's `Schema.fbs`.
"""

import os
import struct
import threading
import zoneinfo
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple, Self

from tryouts.tables.formats.table import MOST_NESTING

_DECIMAL, _TIMESTAMP = 7, 10
_FOREIGN = {11, 14, 22, 25, 26}
"""Intervals, unions, runs, and two kinds of views of lists."""
_MOST_DECIMAL_BITS = 128
_CONTINUATION = b"\xff\xff\xff\xff"
_ANY_ZONE = "POLARS_IGNORE_TIMEZONE_PARSE_ERROR"
_ENVIRONMENT = threading.RLock()


class Oddities(NamedTuple):
    foreign: tuple[str, ...] = ()
    """The columns of a type that Polars lacks."""
    has_odd_zone: bool = False
    """Such as +05:30."""


class _Node(NamedTuple):
    """A table of a FlatBuffer. Its fields are in numbered slots."""

    data: bytes
    at: int

    def _read(self, form: str, at: int) -> int:
        return struct.unpack_from(form, self.data, at)[0]

    def _place(self, slot: int) -> int | None:
        index, entry = self.at - self._read("<i", self.at), 4 + 2 * slot
        offset = self._read("<H", index + entry) if entry < self._read("<H", index) else 0
        return self.at + offset if offset else None

    def follow(self, at: int) -> Self:
        return type(self)(self.data, at + self._read("<I", at))

    def number(self, slot: int, form: str) -> int:
        return 0 if (at := self._place(slot)) is None else self._read(form, at)

    def child(self, slot: int) -> Self:
        if (at := self._place(slot)) is None:
            raise LookupError(slot)
        return self.follow(at)

    def _items(self, slot: int, size: int) -> range:
        if self._place(slot) is None:
            return range(0)
        start = self.child(slot).at + 4
        return range(start, start + size * self._read("<I", start - 4), size)

    def text(self, slot: int) -> str:
        items = self._items(slot, 1)
        return self.data[items.start : items.stop].decode(errors="replace")

    def children(self, slot: int) -> Iterator[Self]:
        return map(self.follow, self._items(slot, 4))


def oddities(message: bytes) -> Oddities:
    """Of the message that starts an Arrow stream. Damage is left for Polars to report."""
    foreign, has_odd_zone = [], False
    try:
        schema = _Node(message, 0).follow(8 if message.startswith(_CONTINUATION) else 4).child(2)
        # In a damaged schema, fields may share their children without end.
        for column, field in islice(_fields(schema), len(message)):
            kind = field.number(2, "B")
            if kind in _FOREIGN or (kind == _DECIMAL and _is_odd_decimal(field.child(3))):
                foreign.append(column.text(0))
            has_odd_zone |= kind == _TIMESTAMP and _is_odd_zone(field.child(3).text(1))
    except (struct.error, LookupError):
        return Oddities()
    return Oddities(tuple(dict.fromkeys(foreign)), has_odd_zone)


def _fields(schema: _Node) -> Iterator[tuple[_Node, _Node]]:
    """At every depth, each after its column."""

    def within(field: _Node, depth: int) -> Iterator[_Node]:
        yield field
        is_flat = field.number(2, "B") <= _TIMESTAMP
        for child in () if is_flat or depth >= MOST_NESTING else field.children(5):
            yield from within(child, depth + 1)

    return ((column, one) for column in schema.children(1) for one in within(column, 0))


def _is_odd_decimal(decimal: _Node) -> bool:
    scale, bits = decimal.number(1, "<i"), decimal.number(2, "<i")
    return scale < 0 or bits > _MOST_DECIMAL_BITS


def _is_odd_zone(zone: str) -> bool:
    try:
        return zone not in ("", "UTC") and not zoneinfo.ZoneInfo(zone)
    except (LookupError, ValueError, OSError):
        return True


@contextmanager
def allowing(found: Oddities) -> Iterator[None]:
    """Only the environment can make Polars take an odd zone, so that is changed, briefly."""
    if not found.has_odd_zone:
        yield
        return
    with _ENVIRONMENT:
        before, os.environ[_ANY_ZONE] = os.environ.get(_ANY_ZONE), "1"
        try:
            yield
        finally:
            del os.environ[_ANY_ZONE]
            if before is not None:
                os.environ[_ANY_ZONE] = before
