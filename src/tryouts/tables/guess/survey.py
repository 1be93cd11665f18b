"""A table's measured columns, and the roles that the user has already settled."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tryouts.tables.formats.table import Table, folded, wanted_among
from tryouts.tables.guess import blocks
from tryouts.tables.guess.shape import Column, measure
from tryouts.tables.request import Request

MOST_OPTIONS, IMPLAUSIBLE = 5, -5
"""A role is tried on so many columns, and on none with so few points."""
_FIRST_COLUMNS, _LAST_COLUMNS = 60, 10
"""The middle of a wider table is taken to be like its ends."""


class Survey:
    def __init__(self, tables: Sequence[Table], request: Request, part: str | None = None) -> None:
        """`part` says that the tables' last column is the name of their "file" or "folder"."""
        header, self.request = tables[0].header, request
        named = set(map(folded, [*request.hints.wanted, str(request.weight)]))
        middle = range(_FIRST_COLUMNS, len(header) - _LAST_COLUMNS)
        self.skipped = {at for at in middle if folded(header[at]) not in named}
        columns = measure(tables, sorted(set(range(len(header))) - self.skipped), request)
        self.odd_rows = blocks.odd_rows(columns)
        self.columns = [_without(one, self.odd_rows) for one in columns]
        self.path = replace(self.columns.pop(), names=(part,)) if part and columns else None
        self.has_price_sheet = tables[0].has_price_sheet
        self.cost = None if request.is_priced_elsewhere else request.cost or "cost"
        roles = (request.scenario, request.weight, self.cost, request.time, request.spread)
        taken = self.named(*roles, *request.items, *request.predictor_names)
        self.free = [one for one in self.columns if one not in taken]
        self.members = blocks.memberships(self.free, taken)
        self.blocks = blocks.blocks(self.members)
        if request.values:
            matched = [one for one in self.free if wanted_among([one.name], request.values)]
            self.blocks = {tuple(matched) or next(iter(self.blocks), ()): 0.0}

    def named(self, *names: object) -> list[Column]:
        wanted = [folded(str(name)) for name in names if name is not None]
        return [one for name in wanted for one in self.columns if folded(one.name) == name]

    def options(self, given: object, found: Mapping[Column, float]) -> dict[Column | None, float]:
        """For a role: the column that was given; or else none, and the likeliest of the others."""
        if own := self.named(given):
            return {own[0]: 0.0}
        likely = sorted(found, key=lambda one: -found[one])[:MOST_OPTIONS]
        return {None: 0.0} | {one: found[one] for one in likely if found[one] > IMPLAUSIBLE}


def _without(column: Column, rows: list[int]) -> Column:
    numbers = column.numbers.copy()
    numbers[rows] = np.nan
    rest = replace(column, numbers=numbers) if rows else column
    return rest if rest.is_numeric else column
