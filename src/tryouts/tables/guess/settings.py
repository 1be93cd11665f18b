"""A reading as settings: those that neither the user nor the default names have given."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tryouts.errors import TryoutsError
from tryouts.tables.columns.header import stem
from tryouts.tables.columns.roles import lay_out
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.guess.readings import Reading
from tryouts.tables.guess.shape import Column
from tryouts.tables.guess.survey import Survey
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.vocabulary import PLACEHOLDERS, Role

_FEWEST_TASKS = 8
"""Fewer columns of marks are seldom a set of tasks."""


def settings_for(reading: Reading, survey: Survey, table: Table) -> dict[str, Any]:
    item, values, cost, request = reading.item, reading.values, reading.cost, survey.request
    prices = [one for one in survey.free if Role.PRICE.fits(one.name) and one is not item]
    price = reading.cost_row or (cost and cost.name)
    varies = cost.steadiness(item) < 1 if item and cost else False
    varies |= item is None and any(len(one.labels) > 1 for one in prices)
    time = _time(reading, survey) if varies and not request.cost_rule else None
    lists_hits = all(one.is_binary and one.figures[0] == 1 for one in values)
    scenario = _scenario(reading, survey, time, is_needed=lists_hits or bool(reading.weight))
    has_ids = item and item is not survey.path and folded(item.name) not in ("item", "")
    found: dict[str, Any] = {
        "transpose": item is None,
        "item": item and has_ids and _one_or_list(item.names),
        "value": None,
        "cost": price and folded(price) != "cost" and price,
        "unit_cost": bool(item and prices and survey.cost and not price),
        "scenario": not (request.predictors or request.spread) and scenario,
        "weight": reading.weight and reading.weight.name,
        "hits": lists_hits and bool(scenario or not values or not item) and not request.gaps,
        "time": time and time.name,
        "cost_rule": varies and not (time or request.time) and "mean",
        "words": dict(zip(reading.words, (1, 0), strict=False)),
    }
    is_plain = item and not (scenario or request.needs_memory)
    if is_plain and len(values) > 1:  # On a shared task, a dash may as well mean a failure.
        columns = (table.sample[str(one.at)].drop_nulls() for one in values)
        cells = {str(cell).strip() for column in columns for cell in column}
        found["empty"] = _one_or_list(sorted(one for one in cells if one.lower() in PLACEHOLDERS))
    elif is_plain and values and item and not item.repeats:
        spreads = [one for one in survey.free if Role.SPREAD.fits(one.name) and one not in values]
        is_full = spreads and len(spreads[0].figures) >= values[0].filled
        found["spread"] = is_full and spreads[0].name
    chosen = {name: one for name, one in found.items() if one and not getattr(request, name)}
    if values and not request.values:
        chosen["value"] = _briefly(values, survey, table, request, chosen)
    return {name: chosen[name] for name in found if chosen.get(name)}


def _is_time(column: Column) -> bool:
    return column.is_date or Role.TIME.strength(column.name) > Role.TASK.strength(column.name)


def _is_counter(task: Column) -> bool:
    """It may number rounds, or only each candidate's own tries."""
    return task.is_whole and not Role.TASK.strength(task.name)


def _time(reading: Reading, survey: Survey) -> Column | None:
    """That along which a cost changes now and then. One that changes with every run has none."""
    item, cost, task = reading.item, reading.cost, reading.task
    if not item or not cost or (task and not _is_time(task) and cost.steadiness(item) < 0.3):
        return None
    times = [one for one in survey.free if _is_time(one) or (one is task and _is_counter(one))]
    times = [one for one in times if one not in (item, cost, *reading.values)]
    return next((one for one in times if one.steadiness(item) < 1 and not one.holds_names), None)


def _scenario(
    reading: Reading, survey: Survey, time: Column | None, *, is_needed: bool
) -> str | None:
    item, task, values = reading.item, reading.task, reading.values
    if item is None:  # A first column of text names the tasks unasked.
        return task.name if task and (task.at or task.is_numeric) else None
    if task and task is not survey.path and (len(values) < 2 or reading.weight):
        is_shared = task.fill(item) >= (0.8 if _is_counter(task) else 0.25)
        is_shared &= task is not time and not _is_time(task)
        return task.name if is_shared or is_needed else None
    is_each = all(one.is_binary or Role.TASK.fits(one.name) for one in values)
    are_tasks = len(values) > 1 and (is_each or len(values) >= _FEWEST_TASKS)
    return COLUMNS if are_tasks and not _is_time(values[0]) else None


def _briefly(
    values: Sequence[Column], survey: Survey, table: Table, request: Request, chosen: dict[str, Any]
) -> str | list[str] | None:
    """Nothing or a pattern, if that gives these columns; or else their names."""
    places = {one.at for one in values}
    start, series = re.split(r"\d", values[0].name)[0], stem(values[0].name)
    # A column that was not looked at, or is blank, goes with those around it or with its series.
    unseen = set(range(len(table.header))) - {one.at for one in survey.columns} - set(table.added)
    middle = {
        at
        for at in (at for at in unseen if table.header[at].strip() and len(values) > 1)
        if min(places) < at < max(places) or stem(table.header[at]) == series is not None
    }
    for value in (None, "*", f"{start}*") if len(values) > 1 else (None,):
        with suppress(TryoutsError):
            layout = lay_out(table, replace(request, **chosen, value=value))[1]
            taken = set(layout.values) - set(layout.cost_columns)
            if taken - survey.skipped == (places | middle) - survey.skipped:
                return value
    return _one_or_list([table.header[at] for at in sorted(places | middle)])


def _one_or_list(names: Sequence[str]) -> str | list[str]:
    typed = [" ".join(name.split()) for name in names]
    return typed[0] if len(typed) == 1 else typed
