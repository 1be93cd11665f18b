"""A second look at results that nobody named. Their shape may suggest others."""

from dataclasses import replace

from tryouts.errors import listing
from tryouts.messages import Note, note, setting, warning
from tryouts.tables.columns.header import UnclearColumnsError, stem
from tryouts.tables.columns.layout import Layout
from tryouts.tables.formats.table import Table
from tryouts.tables.guess.readings import readings
from tryouts.tables.guess.survey import Survey
from tryouts.tables.request import Request

_CLEARLY_APART = -2
"""The points of a column that is most likely no part of a block."""


def misfits(table: Table, layout: Layout, request: Request) -> tuple[Note, ...]:
    """By the first rows. It raises where a figure that is plainly no result would count as one."""
    if request.values or layout.lists_hits or not _may_mislead(table, layout, request):
        return ()
    survey = Survey([replace(table, pieces=lambda _: iter([table.sample]))], request)
    best = next(iter(readings(survey)), None)
    taken = set(layout.values) - set(layout.cost_columns)
    if best is None or len(best.values) < 2:
        return ()
    if not request.transpose and taken.isdisjoint(one.at for one in best.values):
        return ()
    if not request.transpose and len(taken) == 1:
        marks = [one.name for one in best.values if one.at not in taken]
        unread = f"Not read as results: {listing(marks)}. If that is wrong, name the results with "
        return (note(unread, setting("value"), ".", code="unread_columns"),) if marks[1:] else ()
    odd = [one for one in survey.columns if one.at in taken and one not in best.values]
    odd = [one for one in odd if survey.members.get(one, _CLEARLY_APART) <= _CLEARLY_APART]
    names = [one.name for one in odd if one.is_numeric]
    if best.cost_row and not (layout.cost_row or layout.cost_columns):
        names.append(best.cost_row)
    if not names:
        return ()
    parts = (
        f"{table.name}: the figures of {listing(names, 5)} are on another scale than the other "
        "results, and may be none. To settle which are, name them with ",
        setting("value"),
        ".",
    )
    if all(one.is_binary for one in best.values) or any(one.is_code for one in odd):
        raise UnclearColumnsError(*parts, code="unclear_columns")
    return (warning(*parts, code="unlike_results"),)


def _may_mislead(table: Table, layout: Layout, request: Request) -> bool:
    """As a transposed table may; or V2, V3 beside ids in V1; or a "Value" among other marks."""
    if request.transpose or len(layout.values) > 1:
        first, ids = (stem(table.header[at]) for at in (layout.values[0], layout.items[0]))
        return request.transpose or first == ids is not None
    ids_repeat = table.sample.select(map(str, layout.items)).is_duplicated().any()
    return len(layout.others) > 1 and not ids_repeat
