"""What the page shows of a table before there is a team, and how its controls start."""

import re
import shlex
from typing import Any

import numpy as np

from tryouts.support.text import visible
from tryouts.tables.formats.table import Table
from tryouts.tables.numbers import as_text
from tryouts.tables.reading import Loaded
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


def first_rows(table: Table) -> dict[str, Any]:
    head = table.sample.head(_ROWS)
    columns = [cells.to_list() if cells.dtype.is_nested() else as_text(cells) for cells in head]
    rows = [
        ["" if cell is None else _MIDNIGHT.sub("", visible(cell))[:_LONGEST_CELL] for cell in row]
        for row in zip(*columns, strict=True)
    ]
    return {"header": [name.strip() for name in table.header], "rows": rows}


def suggested(flags: str) -> Settings:
    """From the reader's suggestion, as it would be typed.

    Costs that are unreadable, or that vary for no plain reason, are left for the person to settle.
    """
    words, found = shlex.split(flags), Settings()
    while words:
        name = words.pop(0).removeprefix("--")
        value = words.pop(0) if words and not words[0].startswith("--") else "on"
        found[name] = (*found.get(name, ()), value)
    found.pop("unit-cost", None)
    if not found.keys() & {"scenario", "transpose"}:
        found.pop("cost-rule", None)
    return found


def with_columns_named(flags: Settings, loaded: Loaded, header: list[str]) -> Settings:
    """Also the columns that the reader took unasked or by a pattern, for the controls to show."""
    found = {}
    for role in ("item", "value", "cost"):
        used = loaded.origin.columns[role]
        names = tuple(used) if isinstance(used, list) else (used,)
        is_open = role not in flags or (flags[role] == ("*",) and len(names) <= _MOST_TICKED)
        if is_open and all(name and header.count(name) == 1 for name in names):
            found[role] = names
    return flags | found


def about(loaded: Loaded) -> dict[str, Any]:
    whole = loaded.data.whole
    assert whole is not None
    groups = {name: sorted(set(cells) - {""}) for name, cells in whole.attributes.items()}
    total, typical = float(whole.costs.sum()), float(np.median(whole.costs))
    first = float(f"{min(_FIRST_TEAM * typical, total):.1g}") or 1.0
    most = max(min(total, 3 * first), first)
    return {
        "candidates": len(whole),
        "results": int(whole.outcomes.observed.sum()),
        "columns": loaded.origin.columns,
        "ids": whole.ids[:_MOST_OFFERED].tolist(),
        "groups": {name: own for name, own in groups.items() if 0 < len(own) <= _MOST_OFFERED},
        "budget": first,
        "most": most,
        "step": 1 if (whole.costs == 1).all() else round_step(most / _SLIDER_STEPS),
    }
