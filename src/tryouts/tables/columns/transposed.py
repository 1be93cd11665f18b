"""The layout of a table with a column for each candidate and a row for each task."""

from collections.abc import Collection
from dataclasses import replace

import polars as pl

from tryouts.errors import DataError, OptionError, listing
from tryouts.messages import FILE, note, setting
from tryouts.tables.cells import totals
from tryouts.tables.cells.texts import as_text, filled_text
from tryouts.tables.columns.header import Header, UnclearColumnsError, stem
from tryouts.tables.columns.layout import Layout
from tryouts.tables.columns.patterns import matching, take_results
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.vocabulary import VERDICTS, Role

ROW = "row of the table"
_COST_ROWS = ("cost", "costs", "price", "salary")
_MOST_COLUMNS_INSPECTED = 500
"""A table of more candidates was not kept by hand."""


def transposed_layout(table: Table, request: Request) -> tuple[Table, Layout]:
    """The table gains a column that numbers its rows, if none names them."""
    header = Header(table, request)
    task = _task_column(header, request)
    if task is None:
        return transposed_layout(with_row_numbers(table), replace(request, scenario=ROW))
    header.used.add(task)
    weight = header.take(request.weight, setting("weight"))
    time = header.take(request.time, setting("time"))
    priced = _cost_columns(header, request)
    header.used.update(priced)
    values, notes = take_results(header, request.values or ["*"])
    owners = {header.names[at]: at for at in values}
    if len(owners) < len(values):
        twice = [name for name in owners if len(header.places[folded(name)]) > 1]
        raise DataError(
            f"{table.name} has two columns called {listing(twice)}. Rename one.",
            code="repeated_column",
        )
    costs = {at: owner for at in priced if (owner := owner_of(header.names[at], owners))}
    row = None if costs else _cost_row(table, task, request)
    if not (costs or row or request.cost or request.is_priced_elsewhere):
        _check_no_price_row(header, task)
    if request.is_priced_elsewhere:
        costs = {}
    elif not costs and row is None and (request.cost is not None or request.cost_rule):
        raise OptionError(
            f"{table.name} has no costs by that name. With ",
            setting("transpose", True),
            ' they stand in a row called "cost", or in columns such as "ana cost". Name those '
            "with ",
            setting("cost"),
            ", or use ",
            setting("costs", FILE),
            ".",
            code="missing_column",
        )
    if unused := [header.names[at] for at in priced if at not in costs]:
        unread = f"Not read, being prices that are not used: {listing(unused, 5)}."
        notes += (note(unread, code="unread_columns"),)
    if len(set(costs.values())) < len(costs):
        raise DataError(
            f"{table.name} has several columns of costs for one candidate, among "
            f"{listing((header.names[at] for at in costs), 6)}. Choose with a pattern, such as ",
            setting("cost", "*total_cost"),
            ".",
            code="repeated_column",
        )
    return table, Layout(
        items=(task,),
        values=(*values, *costs),
        cost=None,
        weight=weight,
        time=time,
        owners=(*owners, *costs.values()),
        cost_columns=tuple(costs),
        cost_row=row,
        fact_rows=_fact_rows(table, task, row, values),
        notes=notes,
    )


def _check_no_price_row(header: Header, task: int) -> None:
    if (row := header.price_row(task)) is not None:
        raise UnclearColumnsError(
            f'{header.table.name} has no row "cost", but "{row}" looks like a price. Use ',
            setting("unit_cost", True),
            " if it is a task.",
            code="unclear_columns",
        )


def _fact_rows(table: Table, task: int, cost_row: str | None, values: list[int]) -> tuple[str, ...]:
    """Rows of yes and no, such as "Can do weekends", among results that go above 1."""
    kinds = table.sample.dtypes
    if len(values) > _MOST_COLUMNS_INSPECTED or all(kinds[at] != pl.String for at in values):
        return ()
    rows = pl.DataFrame([filled_text(table.sample[str(at)]) for at in values])
    cells = pl.all().str.strip_chars().str.to_lowercase()
    found = rows.select(
        is_fact=pl.all_horizontal(cells.is_in(["yes", "no", *VERDICTS]).fill_null(True))
        & pl.any_horizontal(cells.is_not_null()),
        is_mark=pl.any_horizontal(cells.str.replace(",", ".").cast(pl.Float64, strict=False) > 1),
    )
    names = as_text(table.sample[str(task)]).str.strip_chars()
    is_price = names.eq_missing(cost_row or "") | names.str.to_lowercase().is_in(_COST_ROWS)
    marks = (found["is_mark"] & ~is_price & ~totals.is_suspect(names)).sum()
    facts = names.filter(found["is_fact"] & names.is_unique()).drop_nulls()
    # One row above 1 may be the count of the tasks that were solved.
    return tuple(facts) if marks >= min(len(facts), 2) else ()


def _task_column(header: Header, request: Request) -> int | None:
    if request.scenario not in (None, COLUMNS):
        return header.take(request.scenario, setting("scenario"))
    first = header.names[0]
    names_rows = any(
        role.strength(first) for role in (Role.TASK, Role.TIME, Role.ROW, Role.PERSONAL)
    )
    if not first or not (header.is_numeric(0) or _holds_words(header)):
        return 0
    # Among "Test 1, Test 2", the first is no label.
    if names_rows and (stem(first) is None or stem(first) not in map(stem, header.names[1:])):
        return 0
    return next(iter(header.indexes()), None)


def _holds_words(header: Header) -> bool:
    """Whether the first column holds results in words, or ticks."""
    cells = {label.lower() for label in header.labels(0)} - header.missing
    return cells <= {*header.words, *VERDICTS} or (header.has_ticks and len(cells) == 1)


def with_row_numbers(table: Table) -> Table:
    def numbered(start: int, height: int) -> pl.Series:
        return f"{table.name} " + pl.int_range(start + 1, start + height + 1, eager=True).cast(str)

    return table.with_column(ROW, numbered)


def _cost_columns(header: Header, request: Request) -> list[int]:
    """Every column that is named like a price, or only those that the user's pattern matches."""
    if request.cost is None or request.costs is not None:
        return header.prices()
    return matching(header, request.cost if "*" in request.cost else f"*{request.cost}*")


def owner_of(name: str, candidates: Collection[str]) -> str | None:
    """The candidate whose name starts or ends that of a column: the longest, if several do."""
    found = [one for one in candidates if name.startswith(one) or name.endswith(one)]
    return max(found, key=len, default=None)


def _cost_row(table: Table, task: int, request: Request) -> str | None:
    wanted = _COST_ROWS if request.cost is None else (folded(request.cost),)
    for piece in table.pieces(()):
        names = as_text(piece[str(task)]).str.strip_chars()
        plain = names.str.to_lowercase().str.replace_all(r"\s+", " ").str.replace_all("ß", "ss")
        if len(found := names.filter(plain.is_in(wanted))):
            return str(found[0])
    return None
