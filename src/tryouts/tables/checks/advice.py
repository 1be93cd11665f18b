"""Advice on options that the table seems to need. Without a time, it rests on the first rows, so
that it costs little, and is the same in memory, on disk and on a cluster. Only the results
along a likely scenario need the whole table, and are kept where that is at hand."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import polars as pl

from tryouts.data.dependence import LikelyScenario
from tryouts.errors import plural
from tryouts.messages import Note, note, setting
from tryouts.tables.checks.dependence import likely_scenario
from tryouts.tables.checks.doubts import namesakes
from tryouts.tables.checks.drift import time_notes
from tryouts.tables.checks.hits import only_hits
from tryouts.tables.checks.outliers import slips
from tryouts.tables.request import Request
from tryouts.tables.rows.opening import open_each, stack

_FIRST_ROWS = 200_000


class Advice(NamedTuple):
    scenario: LikelyScenario | None
    notes: tuple[Note, ...]


def advise(rows: pl.DataFrame, request: Request, *, is_whole: bool = True) -> Advice:
    """For standard rows that were read without a time."""
    is_open = not request.has_scenarios and not request.predictors and request.spread is None
    hint = likely_scenario(rows, is_whole=is_whole) if is_open else None
    rows = rows.head(_FIRST_ROWS)
    doubts = (*only_hits(rows, request), *namesakes(rows, request), *slips(rows))
    return Advice(hint, (*doubts, *time_notes(rows, request)))


def doubled_times(rows: pl.DataFrame) -> list[Note]:
    """As in a week with two matches. Where most times have several results, that is no news."""
    if "column" in rows.columns or "scenario" in rows.columns:
        return []
    is_doubled = rows.drop_nulls("value").group_by("item", "time").len()["len"] > 1
    if not 0 < 2 * is_doubled.sum() < len(is_doubled):
        return []
    doubled = note(
        f"In {plural(int(is_doubled.sum()), 'case')}, a candidate has several results at one "
        "time, and each counts by itself. To add them up, use ",
        setting("combine", "sum"),
        ".",
        code="repeated_times",
    )
    return [doubled]


def advise_on_files(sources: Sequence[Any], request: Request) -> Advice:
    frames = []
    for records in open_each(sources, request):
        for rows in records.in_pieces(_FIRST_ROWS):
            frames.append(rows)
            if sum(map(len, frames)) >= _FIRST_ROWS:
                return advise(stack(frames), request, is_whole=False)
    return advise(stack(frames), request)
