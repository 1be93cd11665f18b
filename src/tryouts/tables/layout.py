"""Which column is which. Where the names leave a doubt, the user is asked."""

import re
import shlex
from dataclasses import dataclass

from tryouts.errors import DataError, OptionError, listing
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.header import Header
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.suggestions import cannot_tell

# Telling whether a column holds numbers takes a query, so advice looks only at the first columns.
_MOST_RIVALS_INSPECTED = 50


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Positions of columns. With several `values`, the table is wide."""

    item: int
    values: tuple[int, ...]
    cost: int | None
    scenario: int | None = None
    weight: int | None = None
    time: int | None = None
    """None also where the headers of the values are the times."""
    others: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def find_layout(table: Table, request: Request, past_cost: str | None = None) -> Layout:
    """`past_cost` names the column of past costs, if there is one, beside a file of today's."""
    header = Header(table)
    has_past = past_cost is not None and folded(past_cost) in header.places
    if request.costs is not None and not has_past and folded(request.cost or "\0") in header.places:
        raise OptionError(
            f"Take the costs from {table.name} with --cost, or from --costs; got both."
        )
    item = header.take(request.item, "--item")
    cost = header.take(request.cost, "--cost") if request.costs is None else None
    cost = header.take(past_cost, "--cost") if has_past else cost
    timed_by_columns = request.time == COLUMNS and COLUMNS not in header.places
    time = None if timed_by_columns else header.take(request.time, "--time")
    by_columns = request.scenario == COLUMNS and COLUMNS not in header.places
    scenario = None if by_columns else header.take(request.scenario, "--scenario")
    weight = header.take(request.weight, "--weight")
    plain = [name for name in request.values if "*" not in name]
    # Named columns come before defaults, and patterns take what is left.
    named = [header.take(name, "--value") for name in plain]
    if item is None and (item := header.default("item")) is None and header.names[:1] == [""]:
        item = None if header.is_numeric(0) else 0  # A frame's index, saved without a name.
    priced = request.costs is not None or request.unit_cost
    if cost is None and not priced:
        cost = header.default("cost")
    if not request.values:
        named = [at for name in ("value", "values") for at in header.places.get(name, [])]
    roles = {"ids": [item], "results": named, "costs": [cost]}
    _check_free(header, time, "--time", roles)
    predictors = _predictors(header, request, roles | {"times": [time]})
    values = list(dict.fromkeys(at for name in request.values for at in header.take_values(name)))
    notes: tuple[str, ...] = ()
    if not values:
        values, notes = _unnamed_values(header)
    if item is None or not values:
        raise cannot_tell(
            header, request, item=item, values=values, priced=cost is not None or priced
        )
    if by_columns and len(values) == 1:
        header.take(COLUMNS, "--scenario")
    if timed_by_columns and len(values) == 1:
        raise OptionError(
            f"--time columns is for a table with several columns of results; {table.name} has "
            f'only "{header.names[values[0]]}". Name the column of times instead.'
        )
    if cost is None and not priced and (prices := header.prices()):
        name = header.names[prices[0]]
        raise DataError(
            f'{table.name} has no column "cost", but "{name}" looks like a price. Pass --cost '
            f"{shlex.quote(name)} to use it, or --unit-cost to let each candidate cost 1."
        )
    if request.cost_rule and cost is None and request.costs is None:
        raise OptionError("--cost-rule settles costs that vary, and no costs are read. Drop it.")
    if len(values) > 1:
        _check_unnamed(header, item)
    return Layout(
        item=item,
        values=tuple(values),
        cost=cost,
        scenario=scenario,
        weight=weight,
        time=time,
        others=tuple(sorted({*header.unused, *predictors})),
        notes=notes,
    )


Roles = dict[str, list[int | None]]


def _check_free(header: Header, at: int | None, option: str, roles: Roles) -> None:
    for role, places in roles.items():
        if at is not None and at in places:
            raise OptionError(
                f'{option} needs a column of its own; "{header.names[at]}" holds the {role} in '
                f"{header.table.name}. Name another, or drop it."
            )


def _predictors(header: Header, request: Request, roles: Roles) -> list[int]:
    """Those that are in this table. They are set aside, so that none is taken for a result."""
    here = [name for name in request.predictor_names if folded(name) in header.places]
    places = [header.take(name, "--predictor") or 0 for name in here]
    for at in places:
        _check_free(header, at, "--predictor", roles)
    return places


def _unnamed_values(header: Header) -> tuple[list[int], tuple[str, ...]]:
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
    unused = header.results() if plain else [at for at in first if header.is_numeric(at)]
    rivals = [header.names[at] for at in unused if at not in header.prices()]
    note = f"Not read as results: {listing(rivals, 5)}. If that is wrong, pass --value."
    return found, (note,) * bool(rivals)


def _check_unnamed(header: Header, item: int) -> None:
    """In a wide table, numbers under no name are most likely results that would be lost."""
    for at, name in enumerate(header.names):
        filled = not name and at > item and header.table.sample[str(at)].replace("", None).count()
        if filled and header.is_numeric(at):
            raise DataError(
                f"{header.table.name}: column {at + 1} holds numbers and has no name. Name it."
            )


def find_price_layout(table: Table, item_name: str, request: Request) -> Layout:
    """For a table of costs alone, whose two columns can mostly be told by their contents."""
    header, cost_name = Header(table), request.cost
    item = header.default(folded(item_name))
    item = header.default("item") if item is None else item
    if any(re.fullmatch(r"\W*\d[\d.,]*\W*", name) for name in header.names[1:]):
        raise DataError(
            f'{table.name} needs a header, such as "item,cost"; got {header.columns()}.'
        )
    cost = header.default("cost") if cost_name is None else header.take(cost_name, "--cost")
    if cost is None:
        numeric = header.prices() or [at for at in header.unused if header.is_numeric(at)]
        spoken_for = {folded(str(name)) for name in (*request.predictor_names, request.time)}
        numeric = [at for at in numeric if folded(header.names[at]) not in spoken_for] or numeric
        cost = header.take(header.names[numeric[0]], "--costs") if len(numeric) == 1 else None
    if item is None and len(header.unused) == 1:
        item = header.take(header.names[header.unused[0]], "--costs")
    if item is None or cost is None:
        raise DataError(
            f'{table.name} needs the columns "{item_name}" and "cost"; it has {header.columns()}. '
            "Name the column of costs with --cost, or rename them."
        )
    others = tuple(header.unused)
    _predictors(header, request, {"ids": [item], "costs": [cost]})
    time = None if request.time is None else header.default(folded(str(request.time)))
    return Layout(item=item, values=(), cost=cost, time=time, others=others)
