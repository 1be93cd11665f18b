"""The numbers in a piece of a table, by role: its results, costs, weights and spreads."""

from functools import partial
from typing import Any

import numpy as np
import polars as pl

from tryouts.errors import DataError, listing
from tryouts.messages import Offer, Placeholder, setting
from tryouts.tables.cells.numbers import SKIP_REMEDY, NumberColumn, Spelling, Where, in_one
from tryouts.tables.cells.texts import filled_text, without_words
from tryouts.tables.cells.typed import TYPED
from tryouts.tables.cells.words import only_words, worded
from tryouts.tables.formats.ledger import Reason, excerpt
from tryouts.tables.rows.sifting import Piece, Sieve

_AS_COST = {
    "is_money": True,
    "remedy": ("delete the row",),
    "word_remedy": ("use ", setting("only_priced", True), " to go on without it"),
}
_AS_RESULT = (*SKIP_REMEDY, ", or give it a number with ", setting("words"))
_PATTERN_REMEDY = (". If the column holds no results, name those that do with ", setting("value"))


class NumberReader:
    def __init__(self, sieve: Sieve, spellings: dict[str, Spelling]) -> None:
        """`spellings` holds what each role has shown in earlier pieces, and is added to."""
        self.table, self.layout, self.request = sieve.table, sieve.layout, sieve.request
        self.sieve, self.spellings = sieve, spellings

    def of(self, piece: Piece) -> dict[str, pl.Series]:
        """By role: for each cell of results, or for each row if the role has a column."""
        layout, missing = self.layout, self.request.missing_words
        cells: dict[str, pl.Series] = {}
        spots: dict[str, Where] = {}
        if layout.values:
            cells = self._results_and_costs(piece)
            spots = dict.fromkeys(cells, partial(self.sieve.cell_spot, piece.cells, piece.start))
        for role, at in layout.amounts.items():
            cells[role], spots[role] = piece.frame[str(at)], partial(self._in_column, piece, at)
        places = {role: self.sieve.in_table(spot) for role, spot in spots.items()}
        if self.request.only_priced and "cost" in cells:
            cells["cost"] = self._without_words(cells["cost"], places["cost"])
        from_words = None
        if layout.values:
            ticked = piece.cells.places if self.request.hits else None
            from_words = worded(cells["value"], self.request.words, missing, ticked)
        if from_words is not None:
            cells["value"] = cells["value"].set(from_words.is_not_null(), None)
        make = partial(NumberColumn, parsed_decimal=self.table.parsed_decimal)
        own: dict[str, dict[str, Any]] = {"cost": _AS_COST}
        has_pattern = any("*" in name for name in self.request.values)
        own["value"] = {"remedy": (*_AS_RESULT, *(_PATTERN_REMEDY if has_pattern else ()))}
        columns, faults = {}, []
        for role in cells:
            try:
                columns[role] = make(cells[role], spots[role], missing=missing, **own.get(role, {}))
                columns[role].where = places[role]  # A later fault stands alone.
            except DataError as fault:
                is_worded = role == "value" and from_words is None
                words = only_words(cells[role], missing) if is_worded else ()
                if len(words) > 1 or (words and self._may_hold_ticks):
                    raise self._in_words(words) from None
                faults.append(fault)
        if faults:
            raise in_one(faults, before=f"{self.table.name}, ")
        if self.sieve.fault is not None:
            raise self.sieve.fault
        numbers = self._read(columns)
        for role in [role for role in cells if role != "value"]:
            _check_not_negative(role, numbers[role], places[role])
        if layout.values:
            self._count_missing(piece, cells["value"], numbers["value"], places["value"])
            if from_words is not None:
                numbers["value"] = numbers["value"].fill_null(from_words)
            for role in layout.amounts:
                if numbers[role].null_count() > cells[role].null_count():
                    # A word such as NA is let pass only beside a result that is missing too.
                    is_idle = ~piece.cells.any_in_row(numbers["value"].is_not_null())
                    needed = cells[role].set(is_idle | numbers[role].is_not_null(), None)
                    strict = {"missing": self.request.empty_words, **own.get(role, {})}
                    self._read({role: make(needed, places[role], **strict)})
        return numbers

    @property
    def _may_hold_ticks(self) -> bool:
        return self.request.has_scenarios or len(self.layout.values) > 1

    def _in_words(self, words: tuple[str, ...]) -> DataError:
        offers = [
            Offer(f'"{good}" counts as 1, and "{bad}" as 0.', setting("words", {good: 1, bad: 0}))
            for good, bad in ([words, words[::-1]] if len(words) == 2 else [])
        ]
        if len(words) == 1:
            offers = [Offer(f'"{words[0]}" is a tick, and a gap is 0.', setting("hits", True))]
        return DataError(
            f"{self.table.name}: results must be numbers; got only the words {listing(words, 6)}. "
            "Give each a number with ",
            setting("words", Placeholder("WORD=N")),
            ", or name other results with ",
            setting("value"),
            ".",
            code="not_a_number",
            offers=offers,
        )

    def _without_words(self, costs: pl.Series, where: Where) -> pl.Series:
        """A cost with digits, such as "500-600", stays to be refused, since it may be a slip."""
        amounts = without_words(costs)
        is_word = amounts.is_null() & filled_text(costs).is_not_null()
        self.sieve.ledger.mark(
            Reason.NO_AMOUNT, is_word, lambda at: f"{excerpt(str(costs[at]))}, at {where(at)}"
        )
        return amounts

    def _in_column(self, piece: Piece, at: int, row: int) -> str:
        return self.sieve.spot(piece.start + row, at)

    def _results_and_costs(self, piece: Piece) -> dict[str, pl.Series]:
        """A transposed table holds its costs among the results: in a row, or in some columns."""
        layout, values = self.layout, piece.cells.values
        if not layout.cost_columns and layout.cost_row is None:
            return {"value": values}
        places = np.flatnonzero(np.isin(layout.values, layout.cost_columns))
        is_cost = pl.Series(np.isin(piece.cells.places, places))
        is_cost |= piece.cells.spread(piece.ids.eq_missing(layout.cost_row or ""))
        return {"value": values.set(is_cost, None), "cost": values.set(~is_cost, None)}

    def _count_missing(
        self, piece: Piece, cells: pl.Series, numbers: pl.Series, where: Where
    ) -> None:
        if numbers.null_count() == cells.null_count():
            return
        is_lost = numbers.is_null() & cells.is_not_null()
        is_lost &= piece.cells.spread(piece.ids.is_not_null())
        is_word = is_lost & filled_text(cells).is_not_null()
        ledger = self.sieve.ledger
        ledger.mark(Reason.MISSING, is_word, lambda at: f'"{cells[at]}", at {where(at)}')
        ledger.mark(Reason.EMPTY, is_lost & ~is_word, lambda at: f"at {where(at)}")

    def _read(self, columns: dict[str, NumberColumn]) -> dict[str, pl.Series]:
        shown = {column.shown.decimal for column in columns.values()} - {None}
        numbers = {}
        for role, column in columns.items():
            before, now = self.spellings.get(role, Spelling()), column.shown
            before.check_same_measure(now, self.table.name)
            clue = before.decimal or (next(iter(shown)) if len(shown) == 1 else None)
            numbers[role] = column.read(
                given=self.request.decimal, clue=clue, writes_points=self.table.writes_points
            )
            is_typed = self.table.parsed_decimal == TYPED
            self.spellings[role] = now | Spelling(clue, is_typed=is_typed) | before
        return numbers


def _check_not_negative(role: str, amounts: pl.Series, where: Where) -> None:
    if (amounts < 0).any():
        row = (amounts < 0).arg_max() or 0
        problem = f"{where(row)}: a {role} is 0 or more; got {amounts[row]:g}."
        if role == "cost":
            raise DataError(problem, code="bad_cost")
        if role == "weight":
            raise DataError(problem, code="bad_weight")
        raise DataError(problem, code="bad_distribution")
