"""Sources to standard records: open each, and find what its columns are for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from tryouts.errors import DataError, listing
from tryouts.messages import Mention, setting
from tryouts.tables.cells.numbers import as_text
from tryouts.tables.columns.prices import open_prices, price_layout
from tryouts.tables.columns.roles import find_layout
from tryouts.tables.columns.transposed import transposed_layout
from tryouts.tables.formats.table import Table
from tryouts.tables.guess.suggestions import UnclearColumnsError
from tryouts.tables.request import Request
from tryouts.tables.rows.batches import in_batches
from tryouts.tables.rows.grouping import per_item
from tryouts.tables.rows.origin import Origin, Prices
from tryouts.tables.rows.records import ATTRIBUTE, Records, in_one_spelling
from tryouts.tables.rows.sections import as_one_table
from tryouts.tables.sources.listing import open_table
from tryouts.tables.sources.paths import likely_item_from, with_path_columns


def open_records(source: Any, request: Request, past_cost: str | None = None) -> Records:
    return records_of(open_table(source, request.hints), source, request, past_cost)


def records_of(
    table: Table, source: Any, request: Request, past_cost: str | None = None
) -> Records:
    if not table.header:
        raise no_rows(table.name)
    table = with_path_columns(table, source, request.item_from)
    with as_one_table(table, request.missing_words):
        if request.transpose:
            return Records(*transposed_layout(table, request), request)
        return Records(table, find_layout(table, request, past_cost), request)


def open_each(
    sources: Sequence[Any], request: Request, past_cost: str | None = None
) -> Iterator[Records]:
    """In their order. Several small files may come as one."""

    def alone(source: Any) -> Records:
        try:
            return open_records(source, request, past_cost)
        except UnclearColumnsError as error:
            raise _for_logs(error, source, request, likely_item_from(sources)) from None

    return in_batches(sources, request, alone)


def _for_logs(
    error: UnclearColumnsError, source: Any, request: Request, item_from: str | None
) -> DataError:
    """Where one of several files has tasks and no candidate, the paths name the candidates."""
    if item_from is None or not error.may_be_a_log:
        return error
    offered = {"item_from": item_from}
    try:
        open_records(source, replace(request, item_from=item_from))
    except UnclearColumnsError as further:
        assert further.offer is not None
        offered.update(further.offer.values)
    except DataError:
        return error
    remark = f" Each {item_from} seems to hold one candidate's results."
    return UnclearColumnsError.offering(*error.problem, remark, offer=Mention(offered))


def price_records(table: Table, request: Request, results: Origin) -> Records:
    layout = price_layout(table, request, results.columns["item"], results.some_ids)
    return Records(table, layout, request)


def read_prices(request: Request, results: Origin) -> Prices | None:
    if (table := open_prices(request)) is None:
        return None
    records = price_records(table, request, results)
    return Prices(per_item(records.whole(), request.cost_rule), Origin.of(records))


def stack(frames: list[pl.DataFrame]) -> pl.DataFrame:
    """Records of several tables, whose other columns may differ in presence, case and type."""
    if len(frames) == 1:
        return frames[0]
    aligned = [
        frame.with_columns(
            as_text(cells).alias(cells.name) for cells in frame if cells.name.startswith(ATTRIBUTE)
        )
        for frame in in_one_spelling(frames)
    ]
    return pl.concat(aligned, how="diagonal", rechunk=False)


def no_rows(name: str, unpriced: Sequence[str] = ()) -> DataError:
    if unpriced:
        return DataError(
            f"No candidate in {name} has both a result and a cost; {listing(sorted(unpriced))} "
            "have no cost. Check that ",
            setting("cost"),
            " names the column of prices, and that any file of costs spells the ids alike.",
            code="missing_cost",
        )
    return DataError(
        f"{name} holds no observations. It needs a header, and rows with values.",
        code="no_observations",
    )
