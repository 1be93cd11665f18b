"""A column of any of Polars' types, as one that Polars can print and Python can hold."""

import json
import re
import zoneinfo
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

_USUAL = {pl.String, pl.Float64, pl.Int64}
"""Told at once, since a table may have thousands of columns."""
_EPOCH = date(1970, 1, 1)
_FIRST_DAY, _LAST_DAY = (date.min - _EPOCH).days, (date.max - _EPOCH).days
_TICKS_A_DAY = {"ms": 86_400_000, "us": 86_400_000_000, "ns": 86_400_000_000_000}
_PERIOD_UNITS: dict[str, Any] = {
    "Y": "Y",
    "A": "Y",
    "M": "M",
    "D": "D",
    "h": "m",
    "min": "m",
    "s": "s",
}
"""From pandas' names to NumPy's. Both count from 1970."""


def ordinary(cells: pl.Series) -> pl.Series:
    """Bytes, periods, and dates beyond the calendar become text, also inside lists and structs."""
    kind = cells.dtype
    if type(kind) in _USUAL:
        return cells
    if isinstance(kind, pl.BaseExtension):
        stored = ordinary(cells.ext.storage())
        is_period = kind.ext_name() == "pandas.period" and stored.dtype.is_integer()
        return _periods(stored, kind.ext_metadata()) if is_period else stored
    if kind == pl.Binary:
        return _decoded(cells)
    if kind == pl.Float16:  # Polars would print its 0.1 as 0.099975586.
        return _spelt(cells.cast(pl.Float64), lambda one: str(np.float16(one))).cast(pl.Float64)
    if kind in (pl.Date, pl.Datetime, pl.Duration):
        return _within_calendar(_in_known_zone(cells))
    if not kind.is_nested() or _is_simple(kind):
        return cells
    if isinstance(kind, pl.Struct):
        fields = pl.DataFrame([ordinary(field) for field in cells.struct.unnest()])
        return fields.to_struct(cells.name).set(cells.is_null(), None)
    if isinstance(kind, pl.Array):
        return _lists(cells.arr.to_list())
    return _lists(cells) if isinstance(kind, pl.List) else ordinary(cells.to_physical())


def bytes_text(cell: bytes) -> str:
    """As UTF-8, or else in hexadecimal, which keeps ids such as hashes apart."""
    try:
        return cell.decode()
    except UnicodeDecodeError:
        return cell.hex()


def _is_simple(kind: Any) -> bool:
    if isinstance(kind, pl.List | pl.Array):
        return _is_simple(kind.inner)
    if isinstance(kind, pl.Struct):
        return all(_is_simple(field.dtype) for field in kind.fields)
    return (kind.is_numeric() and kind != pl.Float16) or kind in (pl.String, pl.Boolean, pl.Null)


def _lists(cells: pl.Series) -> pl.Series:
    lengths = cells.list.len().fill_null(0).cast(pl.Int64)
    inner = ordinary(cells.filter(lengths > 0).explode())
    owners = pl.Series("row", np.arange(len(cells)).repeat(lengths.to_numpy()))
    lists = inner.to_frame("cell").group_by(owners).agg("cell")
    rows = pl.int_range(len(cells), eager=True).to_frame("row")
    return rows.join(lists, on="row", how="left", maintain_order="left")["cell"].alias(cells.name)


def _spelt(cells: pl.Series, spell: Callable[[Any], str]) -> pl.Series:
    distinct = cells.drop_nulls().unique()
    texts = pl.Series(list(map(spell, distinct)), dtype=pl.String)
    return cells.replace_strict(distinct, texts, default=None, return_dtype=pl.String).cast(str)


def _decoded(cells: pl.Series) -> pl.Series:
    try:
        return cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        texts = [None if cell is None else bytes_text(cell) for cell in cells]
        return pl.Series(cells.name, texts, pl.String)


def _periods(counts: pl.Series, metadata: str | None) -> pl.Series:
    """Any other kind of period stays a count, which is in the order of time."""
    try:
        (unit,) = re.findall(r"^\d*([A-Za-z]+)", json.loads(metadata or "")["freq"])
    except (ValueError, LookupError, TypeError):
        return counts
    if unit == "Q":
        return _spelt(counts, lambda count: f"{_EPOCH.year + count // 4}Q{count % 4 + 1}")
    if unit not in _PERIOD_UNITS:
        return counts
    counts = counts * 60 if unit == "h" else counts
    return _spelt(counts, lambda count: str(np.datetime64(count, _PERIOD_UNITS[unit])))


def _in_known_zone(cells: pl.Series) -> pl.Series:
    """Polars knows no zone such as +05:30. The same moments are then given in UTC."""
    kind = cells.dtype
    if not isinstance(kind, pl.Datetime) or kind.time_zone in (None, "UTC"):
        return cells
    try:
        zoneinfo.ZoneInfo(str(kind.time_zone))
    except (LookupError, ValueError, OSError):
        return cells.to_physical().cast(pl.Datetime(kind.time_unit, "UTC"))
    return cells


def _within_calendar(cells: pl.Series) -> pl.Series:
    """Databases store "infinity" as the largest count of days, on which Polars panics."""
    first, last = _FIRST_DAY, _LAST_DAY
    if cells.dtype == pl.Duration:
        first, last = timedelta.min.days, timedelta.max.days
    elif getattr(cells.dtype, "time_zone", None):
        first, last = first + 1, last - 1
    ticks, counts = _TICKS_A_DAY.get(getattr(cells.dtype, "time_unit", ""), 1), cells.to_physical()
    low, high = counts.to_frame().select(low=pl.first().min(), high=pl.first().max()).row(0)
    if low is None or first <= low // ticks <= high // ticks <= last:
        return cells
    is_beyond = ~(counts // ticks).is_between(first, last).fill_null(True)
    sound = cells.set(is_beyond, None)
    texts = _spelt(sound, str) if cells.dtype == pl.Duration else sound.cast(pl.String)
    texts = texts.set(is_beyond, "infinity")
    return texts.set(is_beyond & (counts < 0), "-infinity")
