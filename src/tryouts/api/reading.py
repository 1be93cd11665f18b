"""Candidates from tables: into memory, or onto a disk or a cluster."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, Unpack

from tryouts.api.candidates import Candidates, wrap
from tryouts.api.types import (
    Combine,
    CostRule,
    DateOrder,
    DecimalMark,
    ItemFrom,
    Missing,
    ReadOptions,
)
from tryouts.data.dataset import DataSet
from tryouts.errors import OptionError, listing
from tryouts.tables.large.scanning import shuffle
from tryouts.tables.reading import load
from tryouts.tables.request import Request


def read(
    source: Any,
    *,
    item: str | Sequence[str] | None = None,
    item_from: ItemFrom | None = None,
    value: str | Sequence[str] | None = None,
    cost: str | None = None,
    costs: Any = None,
    unit_cost: bool = False,
    only_priced: bool = False,
    cost_rule: CostRule | None = None,
    scenario: str | None = None,
    weight: str | None = None,
    missing: Missing | None = None,
    time: str | None = None,
    date_order: DateOrder | None = None,
    predictors: str | Sequence[str] | None = None,
    combine: Combine | None = None,
    spread: str | None = None,
    transpose: bool = False,
    empty: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
) -> Candidates:
    """Read candidates from a file, a folder, several of those, a frame, or a dict of id to results.

    `item`, `value`, `cost`, `scenario` and `weight` name columns; those called item, value and
    cost are found unasked. Several `value` columns, or a pattern such as "week*", make a wide
    table. `costs` is a second table or a dict of id to cost. `cost_rule` (mean, median, last or
    max) settles a cost that varies between rows, `missing` (mean, zero or drop) a scenario in
    which a candidate has no result, and `decimal` (point or comma) a number such as 1,200.

    `time` is the column of numbers or dates that orders the results, or "columns" in a wide table.
    Costs and attributes are then the latest. `date_order` (dmy, mdy or ymd) settles a date such as
    05/03/2024. `predictors` are columns of either table that may say something of future results.
    With them, a candidate with a cost and no result yet is kept.

    Several `item` columns make one id, such as "Sam Lee / AAA". With `item_from` (file or folder),
    each file holds one candidate's results and is named after it. With `transpose`, each column is
    a candidate and each row a shared task. `combine` (sum, mean or max) makes one result of a
    candidate's rows in one scenario or at one time. `spread` is a column of standard deviations,
    and makes each row a normal distribution. `empty` adds to the spellings of a missing value, such
    as NA. `only_priced` leaves out whoever has no cost, or a word such as TBC for one.

    The result's `notes` say what was skipped or guessed.
    """
    request = Request(
        item=item,
        item_from=item_from,
        value=value,
        cost=cost,
        costs=costs,
        unit_cost=unit_cost,
        only_priced=only_priced,
        cost_rule=cost_rule,
        scenario=scenario,
        weight=weight,
        missing=missing,
        time=time,
        date_order=date_order,
        predictors=predictors,
        combine=combine,
        spread=spread,
        transpose=transpose,
        empty=empty,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    data = load(source, request)[0]
    assert data.whole is not None
    return wrap(data.whole, data.facts)


def scan(source: Any, *, client: Any = None, **options: Unpack[ReadOptions]) -> DataSet:
    """Like `read`, with its options, for files larger than memory. Pass the result to `select`
    or `frontier`.

    The candidates are kept in a temporary folder or, given a Dask `client`, on its workers, who
    read the files themselves. The cluster stays yours: it is neither started nor closed.
    """
    if unknown := set(options) - {field.name for field in fields(Request)}:
        raise OptionError(f"scan takes the options of read; got {listing(unknown)}.")
    return shuffle(source, Request(**options), client)[0]
