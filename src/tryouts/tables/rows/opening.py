"""Sources to standard records: open each, and find what its columns are for."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from tryouts.errors import DataError, listing
from tryouts.messages import setting
from tryouts.tables.cells.texts import as_text
from tryouts.tables.columns.header import UnclearColumnsError
from tryouts.tables.columns.labels import without_label_rows
from tryouts.tables.columns.prices import open_prices, price_layout
from tryouts.tables.columns.roles import lay_out
from tryouts.tables.formats.table import Table
from tryouts.tables.guess.misfits import misfits
from tryouts.tables.guess.offers import propose
from tryouts.tables.request import Request
from tryouts.tables.rows.batches import in_batches
from tryouts.tables.rows.grouping import per_item
from tryouts.tables.rows.origin import Origin, Prices
from tryouts.tables.rows.records import ATTRIBUTE, Records, in_one_spelling
from tryouts.tables.rows.sections import as_one_table
from tryouts.tables.sources.listing import open_table
from tryouts.tables.sources.paths import with_path_columns


def open_records(source: Any, request: Request, past_cost: str | None = None) -> Records:
    return records_of(open_table(source, request.hints), source, request, past_cost)


def records_of(
    table: Table, source: Any, request: Request, past_cost: str | None = None
) -> Records:
    if not table.header:
        raise no_rows(table.name)
    table = with_path_columns(table, source, request.item_from)
    table = without_label_rows(table, request)
    with as_one_table(table, request.missing_words):
        return Records(*lay_out(table, request, past_cost), request)


def open_each(
    sources: Sequence[Any], request: Request, past_cost: str | None = None
) -> Iterator[Records]:
    """In their order. Several small files may come as one."""

    def alone(source: Any) -> Records:
        try:
            return open_records(source, request, past_cost)
        except UnclearColumnsError as error:
            others = [one for one in sources if one is not source]
            raise _with_offers(error, [source, *others], request) from None

    for at, records in enumerate(in_batches(sources, request, alone)):
        try:
            doubts = () if at else misfits(records.table, records.layout, request)
        except UnclearColumnsError as error:
            raise _with_offers(error, sources, request) from None
        records.table = records.table.noting(*doubts)
        yield records


def _with_offers(error: DataError, sources: Sequence[Any], request: Request) -> DataError:
    if offers := propose(sources, request):
        return DataError(error.problem, code=error.code, offers=offers)
    lack = " It needs a column that names the candidates, and one of results that are numbers."
    return DataError(error.problem, lack, code="missing_column")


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
