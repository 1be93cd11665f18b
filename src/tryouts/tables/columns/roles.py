"""Which column is which. Where the names leave a doubt, the user is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from tryouts.errors import DataError, OptionError, listing
from tryouts.messages import Note, Part, note, setting
from tryouts.tables.cells.lists import separator_of
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.columns.header import Header, UnclearColumnsError
from tryouts.tables.columns.layout import Layout
from tryouts.tables.columns.patterns import take_results
from tryouts.tables.columns.transposed import ROW, transposed_layout, with_row_numbers
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import COLUMNS, Request

# Telling whether a column holds numbers takes a query, so advice looks only at the first columns.
_MOST_RIVALS_INSPECTED = 50
_MOST_RIVALS_LISTED = 10
_MOST_SPARSE_ATTRIBUTES, _SPARSE_SHARE = 1000, 0.05
"""An attribute takes memory for every candidate, so of columns this empty only so many are kept."""

_HIT = "1 for each hit"

Roles = dict[str, Sequence[int | None]]


def lay_out(table: Table, request: Request, past_cost: str | None = None) -> tuple[Table, Layout]:
    """The table gains any column that its rows only imply: their numbers, or a 1 for each hit.

    `past_cost` names the column of past costs, if there is one, beside a file of today's.
    """
    if request.transpose:
        return transposed_layout(table, request)
    if request.hits and request.scenario is None and _lists_candidates(table, request):
        table, request = with_row_numbers(table), replace(request, scenario=ROW)
    has_results = request.values or {"value", "values"} & set(map(folded, table.header))
    if has_results or not request.hits or request.scenario in (None, COLUMNS):
        return table, _find_layout(table, request, past_cost)
    table = table.with_column(_HIT, lambda _, height: pl.repeat(1, height, eager=True))
    return table, replace(
        _find_layout(table, replace(request, value=_HIT), past_cost), lists_hits=True
    )


def _lists_candidates(table: Table, request: Request) -> bool:
    header = Header(table, request)
    places = header.places.get(folded((request.items or ["item"])[0]), [])
    return any(separator_of(filled_text(table.sample[str(at)]).unique()) for at in places)


def _find_layout(table: Table, request: Request, past_cost: str | None) -> Layout:
    header = Header(table, request)
    items = [header.take(name, setting("item")) or 0 for name in dict.fromkeys(request.items)]
    cost = _named_cost(header, request, past_cost)
    time = _unless_columns(header, request.time, setting("time"))
    scenario = _unless_columns(header, request.scenario, setting("scenario"))
    weight = header.take(request.weight, setting("weight"))
    spread = header.take(request.spread, setting("spread"))
    # Named columns come before defaults, and patterns take what is left.
    named = [header.take(name, setting("value")) for name in request.values if "*" not in name]
    items = items or _unnamed_items(header, request)
    priced = request.is_priced_elsewhere
    if cost is None and not priced:
        cost = header.default("cost")
    if not request.values:
        named = [at for name in ("value", "values") for at in header.places.get(name, [])]
    roles: Roles = {"ids": items, "results": named, "costs": [cost]}
    _check_free(header, time, setting("time"), roles)
    _check_free(header, spread, setting("spread"), roles)
    predictors = take_predictors(header, request, roles | {"times": [time]})
    values, notes = take_results(header, request.values)
    if not values:
        values, notes = _unnamed_values(header)
    has_tasks = not request.hits or request.scenario is not None or len(values) > 1
    _check_clear(header, {"ids": bool(items), "results": bool(values), "tasks": has_tasks})
    if cost is None and not priced and (prices := header.prices()):
        raise UnclearColumnsError(
            f'{table.name} has no column "cost", but "{header.names[prices[0]]}" looks like a '
            "price. Use ",
            setting("unit_cost", True),
            " if each candidate is to cost 1.",
            code="unclear_columns",
        )
    _check_width(
        header, request, values, by_columns=scenario is None, timed_by_columns=time is None
    )
    if request.cost_rule and cost is None and request.costs is None:
        raise OptionError(
            setting("cost_rule"),
            " settles costs that vary, and no costs are read. Drop it.",
            code="missing_setting",
        )
    if len(values) > 1:
        _check_unnamed(header, 0 if request.item_from else items[0])
    attributes, omitted = _attributes(header)
    return Layout(
        items=tuple(items),
        values=tuple(values),
        cost=cost,
        scenario=scenario,
        weight=weight,
        spread=spread,
        time=time,
        others=tuple(sorted({*attributes, *predictors, *items * (len(items) > 1)})),
        notes=(*notes, *omitted),
    )


def _check_clear(header: Header, found: dict[str, bool]) -> None:
    if lacking := " and the ".join(role for role, is_found in found.items() if not is_found):
        raise UnclearColumnsError(
            f"{header.table.name}: it is not said which columns hold the {lacking}. Its columns "
            f"are {header.columns()}.",
            code="unclear_columns",
        )


def _named_cost(header: Header, request: Request, past_cost: str | None) -> int | None:
    if past_cost is not None and folded(past_cost) in header.places:
        return header.take(past_cost, setting("cost"))
    if request.costs is None:
        return header.take(request.cost, setting("cost"))
    if request.cost is not None and folded(str(request.cost)) in header.places:
        raise OptionError(
            f"Take the costs from {header.table.name} with ",
            setting("cost"),
            ", or from ",
            setting("costs"),
            "; got both.",
            code="conflicting_settings",
        )
    return None


def _unless_columns(header: Header, name: str | None, option: Part) -> int | None:
    return None if name == COLUMNS and COLUMNS not in header.places else header.take(name, option)


def _unnamed_items(header: Header, request: Request) -> list[int]:
    if request.item_from is not None:
        at = header.places[f"{request.item_from} name"][-1]  # As `with_path_columns` added it.
        header.used.add(at)
        return [at]
    if (item := header.default("item")) is not None:
        return [item]
    # A frame's index, saved without a name.
    return [at for at in header.indexes() if not header.is_numeric(at)][:1]


def _check_width(
    header: Header, request: Request, values: list[int], *, by_columns: bool, timed_by_columns: bool
) -> None:
    """Some options need several columns of results, and one needs a single column."""
    if len(values) > 1:
        if request.spread is not None:
            raise OptionError(
                setting("spread"),
                f" goes with one column of means; got {len(values)}. Name it with ",
                setting("value"),
                ".",
                code="conflicting_settings",
            )
        return
    if by_columns and request.scenario is not None:
        header.take(COLUMNS, setting("scenario"))
    if timed_by_columns and request.time is not None:
        raise OptionError(
            setting("time", "columns"),
            f" is for a table with several columns of results; {header.table.name} has only "
            f'"{header.names[values[0]]}". Name the column of times instead.',
            code="conflicting_settings",
        )


def _attributes(header: Header) -> tuple[list[int], tuple[Note, ...]]:
    unused, sample = header.unused, header.table.sample
    rest = [sample[str(at)] for at in unused[_MOST_SPARSE_ATTRIBUTES:]]
    if sum(cells.count() for cells in rest) >= _SPARSE_SHARE * len(rest) * len(sample):
        return unused, ()
    names = [header.names[at] for at in unused[_MOST_SPARSE_ATTRIBUTES:]]
    omitted = f"Not kept as attributes, being many and mostly empty: {listing(names, 3)}."
    return unused[:_MOST_SPARSE_ATTRIBUTES], (note(omitted, code="sparse_attributes"),)


def _check_free(header: Header, at: int | None, option: Part, roles: Roles) -> None:
    for role, places in roles.items():
        if at is not None and at in places:
            raise OptionError(
                option,
                f' needs a column of its own; "{header.names[at]}" holds the {role} in '
                f"{header.table.name}. Name another, or drop it.",
                code="conflicting_settings",
            )


def take_predictors(header: Header, request: Request, roles: Roles) -> list[int]:
    """Those that are in this table. They are set aside, so that none is taken for a result."""
    here = [name for name in request.predictor_names if folded(name) in header.places]
    places = [header.take(name, setting("predictors")) or 0 for name in here]
    for at in places:
        _check_free(header, at, setting("predictors"), roles)
    return places


def _unnamed_values(header: Header) -> tuple[list[int], tuple[Note, ...]]:
    """The results by default, with a note on any rival; or none, where one might be lost."""
    names = {at: folded(header.names[at]) for at in header.unused}
    plain = [at for at, name in names.items() if name in ("value", "values")]
    if plain and sum(bool(re.fullmatch(r"values?[ _.]?\d*", n)) for n in names.values()) > 1:
        return [], ()
    found = plain or header.series()
    if not found or (not plain and header.doubts(found)):
        return [], ()
    header.used.update(found)
    first = header.unused[:_MOST_RIVALS_INSPECTED]
    unused = header.results() if plain else list(filter(header.is_mostly_numeric, first))
    unused = [at for at in unused if at not in header.table.added]
    rivals = [header.names[at] for at in unused if at not in header.prices()]
    if not rivals:
        return found, ()
    unread = note(
        f"Not read as results: {listing(rivals, _MOST_RIVALS_LISTED)}. If that is wrong, name the "
        "results with ",
        setting("value"),
        ".",
        code="unread_columns",
    )
    return found, (unread,)


def _check_unnamed(header: Header, item: int) -> None:
    """In a wide table, numbers under no name are most likely results that would be lost."""
    for at, name in enumerate(header.names):
        is_suspect = not name and at > item and at not in header.indexes()
        if is_suspect and header.is_filled(at) and header.is_numeric(at):
            raise DataError(
                f"{header.table.name}: column {at + 1} holds numbers and has no name. Name it.",
                code="unnamed_column",
            )
