"""What the page shows of the table itself, and how its controls start."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tryouts.data.dataset import DataSet
from tryouts.errors import TryoutsError
from tryouts.messages import Mention
from tryouts.settings.spelling import as_texts, flag_of
from tryouts.support.text import visible
from tryouts.tables.cells.texts import as_text
from tryouts.tables.columns.header import Header
from tryouts.tables.columns.prices import open_prices
from tryouts.tables.formats.table import Table
from tryouts.tables.request import Request
from tryouts.tables.rows.opening import records_of
from tryouts.tables.rows.origin import Origin
from tryouts.tables.sources.listing import open_table
from tryouts.tables.vocabulary import Role, is_better_low
from tryouts.views import tables
from tryouts.views.plotting import round_step

_ROWS, _LONGEST_CELL = 5, 60
_MIDNIGHT = re.compile(r"(?<=^\d{4}-\d\d-\d\d) 00:00:00(\.0+)?$")
"""A workbook's dates come with a time of day, which the sheet does not show."""
_MOST_OFFERED = 2000
"""Of ids or groups, in a list to choose from. Any other can still be typed."""
_MOST_TICKED = 20
"""More columns of results stay a pattern, which keeps the command short."""
_FIRST_TEAM, _SLIDER_STEPS = 4, 300
"""The first budget buys about so many at the median cost."""

Settings = dict[str, tuple[str, ...]]


@dataclass
class Glance:
    """As much as can be told of a table, even if its cells are refused."""

    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    prices: list[str] = field(default_factory=list)
    """What may hold the costs: its columns, its rows if transposed, or those of a file of costs."""
    columns: dict[str, Any] = field(default_factory=dict)
    """Those that are used, by role."""
    has_price_sheet: bool = False

    @classmethod
    def at(cls, file: Any, request: Request, data: DataSet | None) -> Self:
        seen = cls(columns={} if data is None else dict(data.facts.columns or {}))
        with suppress(TryoutsError):  # Reading the table has said what is wrong.
            table = open_table(file, request.hints)
            header = Header(table)
            seen.header, seen.rows = header.names, _first_rows(table)
            seen.has_price_sheet, seen.prices = table.has_price_sheet, seen.header
            with suppress(TryoutsError):
                seen.columns = seen.columns or Origin.of(records_of(table, file, request)).columns
            if (priced := open_prices(request)) is not None:
                seen.prices = Header(priced).names
            elif request.transpose and seen.header:
                seen.prices = header.labels(0)
        return seen


def _first_rows(table: Table) -> list[list[str]]:
    head = table.sample.head(_ROWS)
    columns = [cells.to_list() if cells.dtype.is_nested() else as_text(cells) for cells in head]
    return [
        ["" if cell is None else _MIDNIGHT.sub("", visible(cell))[:_LONGEST_CELL] for cell in row]
        for row in zip(*columns, strict=True)
    ]


def suggested(offer: Mention) -> Settings:
    """The reader's offer, as the controls would hold it.

    Costs that are unreadable, or that vary for no plain reason, are left for the person to settle.
    """
    left = {"unit_cost"}
    if not offer.values.keys() & {"scenario", "transpose"}:
        left.add("cost_rule")
    return {
        flag_of(name): ("on",) if one is True else tuple(as_texts(one))
        for name, one in offer.values.items()
        if name not in left
    }


def with_columns_named(flags: Settings, seen: Glance, *, has_costs_file: bool) -> Settings:
    """Also the columns that the reader took unasked or by a pattern, for the controls to show."""
    prices = [name for name in seen.prices if not (has_costs_file and name in seen.header)]
    found: Settings = {}
    flags = {"value": ("*",)} | flags if "transpose" in flags else flags
    for role, offered in (("item", seen.header), ("value", seen.header), ("cost", prices)):
        used = seen.columns.get(role)
        names = tuple(used) if isinstance(used, list) else (used,)
        # A control holds a heading as the table spells it, and an offer as it can be typed.
        is_pattern = any("*" in name for name in flags.get(role, ()))
        is_open = not is_pattern or (flags[role] == ("*",) and len(names) <= _MOST_TICKED)
        if is_open and all(name and offered.count(name) == 1 for name in names):
            found[role] = names
    return flags | found


def with_remarks(data: DataSet, table: tables.TextTable) -> tables.TextTable:
    """A column such as Notes may say "withdrew". It may also be private, so no report has it."""
    whole = data.whole
    assert whole is not None
    place = {whole.ids[at]: at for at in whole.positions(table.items)}
    shown = {column.title for column in table.columns}
    found = [
        tables.text(name, (cells[place[item]][:_LONGEST_CELL] for item in table.items))
        for name, cells in whole.attributes.items()
        if Role.REMARK.fits(name) or name.lower() == "status"
    ]
    found = [column for column in found if any(column.cells) and column.title not in shown]
    return replace(table, columns=[*table.columns, *found])


def _direction(data: DataSet) -> str:
    results = (data.facts.columns or {})["value"]
    name = str(results[0] if isinstance(results, list) else results)
    hint = f"\u201c{visible(name)}\u201d sounds as if it should be low. If so, tick this box."
    return hint if is_better_low(name) else ""


def about(data: DataSet) -> dict[str, Any]:
    whole = data.whole
    assert whole is not None
    groups = {name: sorted(set(cells) - {""}) for name, cells in whole.attributes.items()}
    groups = dict(sorted(groups.items(), key=lambda pair: (len(pair[1]) < 2, len(pair[1]))))
    total, typical = float(whole.costs.sum()), float(np.median(whole.costs))
    first = float(f"{min(_FIRST_TEAM * typical, total):.1g}") or 1.0
    most = max(min(total, 3 * first), first)
    return {
        "candidates": len(whole),
        "results": int(whole.outcomes.observed.sum()),
        "direction": _direction(data),
        "ids": whole.ids[:_MOST_OFFERED].tolist(),
        "groups": {name: own for name, own in groups.items() if 0 < len(own) <= _MOST_OFFERED},
        "budget": first,
        "most": most,
        "step": 1 if (whole.costs == 1).all() else round_step(most / _SLIDER_STEPS),
    }
