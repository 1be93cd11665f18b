"""Notice an unused column of times along which the past is a poor guide."""

import math
import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.messages import Note, setting, warning
from tryouts.support.arrays import Floats, Ints
from tryouts.tables.cells.dates import readings
from tryouts.tables.cells.texts import as_text
from tryouts.tables.cells.times import AmbiguousDateError, read_times
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.records import unused_columns
from tryouts.tables.vocabulary import Role

_MOST_ROWS, _FIRST_CELLS = 20_000, 20
_MOST_INSPECTED, _MOST_READ = 100, 3
"""Limits on rows, and on columns. This is only advice, so it must cost little beside reading."""
_FEWEST_RESULTS = 4
"""A shorter record cannot show a trend."""
_LEAST_SHARE = 0.01
"""Trends that explain less of the records' variance change a promise too little for a note."""
_LEAST_Z, _SHUFFLES = 4, 40
"""Standard deviations above what shuffled times give, since a false alarm misleads."""
_DURATION = re.compile(r"time(?!stamp)")
_FEWEST_SHARING, _LEAST_UNREPEATED = 3, 0.9
"""A column of numbers called "time" may say how long a run took. These tell it from a calendar."""


def time_notes(rows: pl.DataFrame, request: Request) -> tuple[Note, ...]:
    """For rows that were read without a time."""
    names = [
        name for name, shown in unused_columns(rows).items() if shown not in request.predictor_names
    ]
    likely = [name for name in names[:_MOST_INSPECTED] if _looks_like_time(rows[name])]
    if not likely:
        return ()
    for name, timed in _timed(rows, likely[:_MOST_READ]):
        along = "the columns" if name == COLUMNS else f'"{name}"'
        notes = []
        if request.cost_rule == "last" and name != COLUMNS and (item := _with_stale_cost(timed)):
            notes.append(
                warning(
                    setting("cost_rule", "last"),
                    " takes the cost in a candidate's last row, but the rows are not in the order "
                    f'of {along}: that of "{item}" is not the latest. Use ',
                    setting("time", name),
                    " to take the latest costs.",
                    code="stale_costs",
                )
            )
        if _drifts(timed.drop_nulls("value")):
            notes.append(
                warning(
                    f"Candidates' results change along {along}, so old ones are a poor guide to "
                    "the next, yet all count alike. If that is a time, use ",
                    setting("time", name),
                    ".",
                    code="results_drift",
                )
            )
        if notes:
            return tuple(notes)
    return ()


def _looks_like_time(cells: pl.Series) -> bool:
    first = as_text(cells.head(_FIRST_CELLS)).drop_nulls()
    name = first[0] if cells.name == "column" and len(first) else cells.name
    if Role.TIME.strength(name):
        return True
    return len(first) > 0 and all(map(readings, first))


def _timed(rows: pl.DataFrame, names: list[str]) -> Iterator[tuple[str, pl.DataFrame]]:
    """Some candidates' rows, with each of these columns that can be read as their `time`."""
    rows = rows.select(*(name for name in ("item", "value", "cost") if name in rows), *names)
    if len(rows) > _MOST_ROWS:
        some = rows.filter(pl.col("item").hash() % math.ceil(len(rows) / _MOST_ROWS) == 0)
        rows = (some if len(some) else rows).head(2 * _MOST_ROWS)
    for name in names:
        try:
            try:
                times, are_dates = read_times(rows[name], str)
            except AmbiguousDateError as error:
                times, are_dates = read_times(rows[name], str, order=error.likelier)
        except DataError:
            continue
        shown = unused_columns(rows)[name]
        timed = rows.with_columns(time=times).drop_nulls("time")
        if are_dates or not _DURATION.search(name.casefold()) or _is_calendar(timed):
            yield shown, timed


def _is_calendar(rows: pl.DataFrame) -> bool:
    """Whether candidates share the times and each meets one about once, unlike running times."""
    is_shared = rows["time"].n_unique() * _FEWEST_SHARING <= len(rows)
    return is_shared and rows.n_unique(["item", "time"]) >= _LEAST_UNREPEATED * len(rows)


def _with_stale_cost(rows: pl.DataFrame) -> str | None:
    """Someone whose last row has a cost that none of their latest rows has."""
    if "cost" not in rows.columns:
        return None
    cost, time = pl.col("cost"), pl.col("time")
    is_latest = ((cost == cost.last()) & (time == time.max())).any()
    stale = rows.drop_nulls("cost").group_by("item").agg(is_latest).filter(~cost)["item"]
    return stale.sort()[0] if len(stale) else None


def _drifts(rows: pl.DataFrame) -> bool:
    """Whether records rise or fall with time by more than chance allows.

    Chance is measured by shuffling whole times, and not single results, so that a good or bad
    day for everyone is not taken for a trend.
    """
    value = pl.col("value")
    rows = rows.filter(((pl.len() >= _FEWEST_RESULTS) & (value.max() > value.min())).over("item"))
    standard = ((value - value.mean()) / value.std(ddof=0)).over("item")
    rows = rows.select(standard, pl.col("item", "time").rank("dense") - 1)
    if rows.is_empty() or not rows["value"].is_finite().all():
        return False
    values = rows["value"].to_numpy()
    owners, places = (rows[name].to_numpy().astype(np.int64) for name in ("item", "time"))
    found = _share_of_trends(values, owners, places.astype(float))
    if found - (owners.max() + 1) / len(values) < _LEAST_SHARE:  # Chance gives about 1/n each.
        return False
    rng, levels = np.random.default_rng(0), int(places.max()) + 1
    shuffled = (rng.permutation(levels).astype(float)[places] for _ in range(_SHUFFLES))
    chance = [_share_of_trends(values, owners, times) for times in shuffled]
    return bool(found > np.mean(chance) + max(_LEAST_Z * float(np.std(chance)), _LEAST_SHARE))


def _share_of_trends(values: Floats, owners: Ints, times: Floats) -> float:
    """The R squared of a straight line through each standardised record."""
    centred = times - (np.bincount(owners, times) / np.bincount(owners))[owners]
    spread, slope = np.bincount(owners, centred**2), np.bincount(owners, centred * values)
    return float((slope[spread > 0] ** 2 / spread[spread > 0]).sum()) / len(values)
