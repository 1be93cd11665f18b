"""Candidates from tables: into memory, or onto a disk or a cluster."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

from tryouts.api.candidates import Candidates, wrap
from tryouts.api.types import Combine, CostRule, DateOrder, DecimalMark, ItemFrom, Missing
from tryouts.data.dataset import DataSet
from tryouts.settings.decision import Decision, check_names
from tryouts.study import sources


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
    missing: Missing | float | None = None,
    hits: bool = False,
    words: Mapping[str, float] | None = None,
    time: str | None = None,
    date_order: DateOrder | None = None,
    predictors: str | Sequence[str] | None = None,
    combine: Combine | None = None,
    spread: str | None = None,
    transpose: bool = False,
    empty: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: DecimalMark | None = None,
) -> Candidates:
    """Read candidates from a file, a folder, several of those, a frame, or a dict of id to results.

    `item`, `value`, `cost`, `scenario` and `weight` name columns; those called item, value and
    cost are found unasked. Several `value` columns, or a pattern such as "week*", make a wide
    table. `costs` is a second table or a dict of id to cost. `cost_rule` (mean, median, last or
    max) settles a cost that varies between rows, `missing` (mean, zero, drop or a number) a
    scenario in which a candidate has no result, and `decimal` (point or comma) a number such as
    1,200.

    With `hits`, the table lists only successes, and every other pair of candidate and task is 0.
    `words` gives the numbers for results that are written as words, as {"Approved": 1}.

    `time` is the column of numbers or dates that orders the results, or "columns" in a wide table.
    Costs and attributes are then the latest. `date_order` (dmy, mdy or ymd) settles a date such as
    05/03/2024. `predictors` are columns of either table that may say something of future results.
    With them, a candidate with a cost and no result yet is kept.

    Several `item` columns make one id, such as "Sam Lee / AAA". With `item_from` (file or folder),
    each file holds one candidate's results and is named after it. With `transpose`, each column is
    a candidate and each row a shared task. `combine` (sum, mean or max) makes one result of a
    candidate's rows in one scenario or at one time. `spread` is a column of standard deviations,
    and makes each row a normal distribution. `empty` adds to the spellings of a missing value, such
    as NA. `only_priced` leaves out whoever has no cost, or a word such as TBC for one. `separator`,
    such as ";" or "tab", settles what stands between the cells of a text file.

    The result's `notes` say what was skipped or guessed.
    """
    keywords = dict(locals())
    keywords["files"] = keywords.pop("source")
    return wrap(sources.in_memory(Decision.of("select", keywords)).data)


class ReadOptions(TypedDict, total=False):
    """Those of `read`, which `scan` passes on."""

    item: str | Sequence[str] | None
    item_from: ItemFrom | None
    value: str | Sequence[str] | None
    cost: str | None
    costs: Any
    unit_cost: bool
    only_priced: bool
    cost_rule: CostRule | None
    scenario: str | None
    weight: str | None
    missing: Missing | float | None
    hits: bool
    words: Mapping[str, float] | None
    time: str | None
    date_order: DateOrder | None
    predictors: str | Sequence[str] | None
    combine: Combine | None
    spread: str | None
    transpose: bool
    empty: str | Sequence[str] | None
    sheet: str | int | None
    encoding: str | None
    separator: str | None
    decimal: DecimalMark | None


def scan(source: Any, *, client: Any = None, **options: Unpack[ReadOptions]) -> DataSet:
    """Like `read`, with its options, for files larger than memory. Pass the result to `select`
    or `frontier`.

    The candidates are kept in a temporary folder or, given a Dask `client`, on its workers, who
    read the files themselves. The cluster stays yours: it is neither started nor closed.
    """
    check_names("scan", options, ReadOptions.__annotations__)
    return sources.scan(Decision.of("select", {"files": source, **options}), client).data
