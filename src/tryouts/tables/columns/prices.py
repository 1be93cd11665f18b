"""A second table, of costs: where it is, and which of its columns hold the ids and the costs."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from tryouts.errors import DataError
from tryouts.messages import setting
from tryouts.tables.cells.accents import composed
from tryouts.tables.columns.header import Header
from tryouts.tables.columns.layout import Layout
from tryouts.tables.columns.roles import take_predictors
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import Request
from tryouts.tables.rows.sifting import labels
from tryouts.tables.sources.listing import listed, open_table

_MOST_COLUMNS_INSPECTED = 50


def open_prices(request: Request) -> Table | None:
    if request.costs is None:
        return None
    (source,) = listed(_as_table(request))
    wanted = [*request.items, "item", "cost", "price", *filter(None, [request.cost])]
    hints = Hints(wanted=list(map(str, wanted)), for_costs=True)
    # The user's separator and encoding are those of the results. Here they only settle a doubt.
    try:
        table = open_table(source, hints)
    except DataError as error:
        if error.code != "unclear_separator" or request.separator is None:
            raise
        hints = replace(hints, separator=request.hints.separator)
        table = open_table(source, hints)
    if table.guessed_encoding and request.encoding:
        return open_table(source, replace(hints, encoding=request.encoding))
    return table


def _as_table(request: Request) -> Any:
    source = request.costs
    if hasattr(source, "to_dict") and getattr(source, "ndim", 2) == 1:
        source = dict(zip(source.index, source.to_numpy(), strict=True))  # A float32 stays one.
    if isinstance(source, list | tuple) and not all(isinstance(one, Mapping) for one in source):
        raise DataError(
            setting("costs"),
            " must be one table, or a dict of id to cost; got a list.",
            code="bad_shape",
        )
    if isinstance(source, Mapping):
        name = request.cost or "cost"
        return [{"item": item, name: cost} for item, cost in source.items()]
    return source


def cost_name(table: Table, request: Request) -> str | None:
    """The name of the column of costs, which is needed before the results are read."""
    header = Header(table, request)
    _named_items(header, request.items)
    cost = _cost(header, request)
    return None if cost is None else header.names[cost]


def price_layout(table: Table, request: Request, item: str, ids: Collection[str]) -> Layout:
    """`item` names the results' column of ids, and `ids` are some of those."""
    header = Header(table, request)
    if any(re.fullmatch(r"\W*\d[\d.,]*\W*", name) for name in header.names[1:]):
        raise DataError(
            f'{table.name} needs a header, such as "item,cost"; got {header.columns()}.',
            code="missing_column",
        )
    items = _named_items(header, request.items or [item]) or _holding(header, ids)
    cost = _cost(header, request)
    if not items and len(header.unused) == 1:
        header.used.update(items := header.unused)
    if not items or cost is None:
        raise DataError(
            f'{table.name} needs the columns "{item}" and "cost"; it has {header.columns()}. Name '
            "the column of costs with ",
            setting("cost"),
            ", or rename them.",
            code="missing_column",
        )
    others = tuple(header.unused)
    take_predictors(header, request, {"ids": items, "costs": [cost]})
    time = None if request.time is None else header.default(folded(str(request.time)))
    return Layout(items=tuple(items), values=(), cost=cost, time=time, others=others)


def _named_items(header: Header, names: Sequence[str]) -> list[int]:
    for tried in (names, ["item"]):
        if tried and all(folded(name) in header.places for name in tried):
            return [header.take(name, setting("item")) or 0 for name in dict.fromkeys(tried)]
    return []


def _holding(header: Header, ids: Collection[str]) -> list[int]:
    """The column that holds the most of these ids, whatever it is called."""
    places = [at for at in (*header.indexes(), *header.unused) if not header.is_price(at)]
    found: dict[int, set[str]] = {at: set() for at in places[:_MOST_COLUMNS_INSPECTED]}
    known = composed(pl.Series(list(ids), dtype=pl.String)).to_list()
    for piece in header.table.pieces(()):
        for at, seen in found.items():
            cells = composed(labels(piece[str(at)], untidy=True))
            seen.update(cells.filter(cells.is_in(known)))
    best = max(found, key=lambda at: len(found[at]), default=None)
    if best is None or not found[best]:
        return []
    header.used.add(best)
    return [best]


def _cost(header: Header, request: Request) -> int | None:
    if request.cost is not None:
        return header.take(request.cost, setting("cost"))
    if (cost := header.default("cost")) is not None:
        return cost
    numeric = header.prices() or [at for at in header.unused if header.is_numeric(at)]
    spoken_for = {folded(str(name)) for name in (*request.predictor_names, request.time)}
    numeric = [at for at in numeric if folded(header.names[at]) not in spoken_for] or numeric
    return header.take(header.names[numeric[0]], setting("costs")) if len(numeric) == 1 else None
