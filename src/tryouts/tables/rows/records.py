"""A table's rows in one standard form, with their numbers read.

The columns are `item` and `value`; `cost`, `scenario`, `weight` and `spread` where used; `column`,
the header that a wide table's value stood under; and `@name` for each of the others. With a time or
predictors there are also `row`, a row's place in its table, and `time`, as it was spelt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from tryouts.data.scenarios import gaps_are_results
from tryouts.errors import DataError, listing
from tryouts.messages import Offer, Placeholder, setting
from tryouts.tables.cells.lists import separator_of, split
from tryouts.tables.cells.numbers import (
    SKIP_REMEDY,
    NumberColumn,
    Spelling,
    Where,
    filled_text,
    in_one,
    without_words,
)
from tryouts.tables.cells.typed import TYPED, has_tags
from tryouts.tables.cells.words import only_words, worded
from tryouts.tables.columns.layout import Layout
from tryouts.tables.formats.ledger import Reason, excerpt
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.sections import as_one_table
from tryouts.tables.rows.sifting import Piece, Sieve, empty_label, labels

ATTRIBUTE = "@"
"""Starts the name of each other column, so that none collides with a standard one."""
PREDICTOR = "#"
"""Starts the name of a numeric predictor's floats, which stand beside its text."""
_AS_COST = {
    "is_money": True,
    "remedy": ("delete the row",),
    "word_remedy": ("use ", setting("only_priced", True), " to go on without it"),
}
_AS_RESULT = (*SKIP_REMEDY, ", or give it a number with ", setting("words"))
_PATTERN_REMEDY = (". If the column holds no results, name those that do with ", setting("value"))


@dataclass
class Records:
    table: Table
    layout: Layout
    request: Request
    spellings: dict[str, Spelling] = field(default_factory=dict)
    """What each numeric role has shown so far, and each attribute that holds typed numbers."""

    def __post_init__(self) -> None:
        self.table.check_cells(self.layout.with_roles, self.request.empty_words)
        self.sieve = Sieve(self.table, self.layout, self.request)

    def whole(self) -> pl.DataFrame:
        return self._standard(list(self.sieve.pieces()))

    def in_pieces(self, rows: int) -> Iterator[pl.DataFrame]:
        """About so many observations at a time. A piece keeps the conventions of those before."""
        held: list[Piece] = []
        for piece in self.sieve.pieces():
            held.append(piece)
            if sum(len(one.cells.values) for one in held) >= rows:
                yield self._standard(held)
                held = []
        if held:
            yield self._standard(held)

    def name(self, at: int) -> str:
        return self.table.header[at].strip()

    def place(self, row: int, column: str) -> str:
        return f'{self.sieve.place(row)}, column "{column}"'

    def some_ids(self) -> frozenset[str]:
        if self.request.costs is None or self.layout.owners:
            return frozenset(self.layout.owners)
        return frozenset(self.sieve.ids(self.table.sample).drop_nulls())

    def _standard(self, pieces: list[Piece]) -> pl.DataFrame:
        piece, layout = Piece.stacked(pieces, self.table.parsed_decimal), self.layout
        with as_one_table(self.table, self.request.missing_words):
            numbers = self._numbers(piece)
        per_row = {"item": piece.ids} | {role: numbers.pop(role) for role in layout.amounts}
        if layout.scenario is not None:
            cells = piece.frame[str(layout.scenario)]
            per_row["scenario"] = labels(cells, untidy=self.table.is_untidy())
        if layout.time is not None:
            per_row["time"] = piece.frame[str(layout.time)]
        per_row |= {ATTRIBUTE + self.name(at): piece.frame[str(at)] for at in layout.others}
        rows = pl.DataFrame(per_row)
        if self.request.has_history:
            rows = rows.with_row_index("row", piece.start)
        if piece.cells.rows is not None:
            rows = rows[piece.cells.rows]
        rows = self._with_headers(rows.with_columns(**numbers), piece)
        if layout.lists_hits:
            return _one_hit_each(rows)
        for role, at in (("scenario", layout.scenario), ("spread", layout.spread)):
            if (
                at is not None
                and (bare := rows[role].is_null() & rows["value"].is_not_null()).any()
            ):
                row = piece.cells.position(bare.arg_true()[0])[0]
                raise empty_label(self.sieve.place(piece.start + row, at))
        if layout.owners and self.request.is_priced_elsewhere:
            rows = rows.drop("cost", strict=False)
        return _with_labels(rows, keep_tasks=gaps_are_results(self.request.gaps))

    def _with_headers(self, rows: pl.DataFrame, piece: Piece) -> pl.DataFrame:
        """In a wide table, with what the header above each value says."""
        layout = self.layout
        if layout.owners:
            owners = pl.Series(layout.owners)[piece.cells.places]
            return rows.with_columns(scenario="item", item=owners).drop_nulls("scenario")
        if len(layout.values) < 2:
            return rows
        names = pl.Series([self.name(at) for at in layout.values])[piece.cells.places]
        role = "column"
        if self.request.has_scenarios and layout.scenario is None:
            role = "scenario"
        rows = rows.with_columns(names.alias(role))
        if "cost" in rows and self.request.cost_rule and not self.request.has_history:
            # In an average, a row's cost counts once, however many of its cells are filled.
            is_first = pl.Series(np.diff(piece.cells.owners, prepend=-1) > 0)
            rows = rows.with_columns(pl.when(is_first).then("cost").name.keep())
        is_timed = self.request.time is not None and layout.time is None
        return rows.with_columns(time=role) if is_timed else rows

    def _numbers(self, piece: Piece) -> dict[str, pl.Series]:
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
                if is_worded and (words := only_words(cells[role], missing)):
                    raise self._in_words(words) from None
                faults.append(fault)
        if faults:
            raise in_one(faults, before=f"{self.table.name}, ")
        if self.sieve.fault is not None:
            raise self.sieve.fault
        numbers = self._read(columns)
        for at in layout.others if self.table.parsed_decimal == TYPED else ():
            if (other := piece.frame[str(at)]).dtype.is_numeric() or has_tags(other):
                self.spellings[ATTRIBUTE + self.name(at)] = Spelling(is_typed=True)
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

    def _in_words(self, words: list[str]) -> DataError:
        """Nothing shows which of two words is the better, but most tries succeed."""
        offers = [
            Offer(f'"{good}" counts as 1, and "{bad}" as 0.', setting("words", {good: 1, bad: 0}))
            for good, bad in ([words, words[::-1]] if len(words) == 2 else [])
        ]
        if len(words) == 1 and (self.request.has_scenarios or len(self.layout.values) > 1):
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


def _with_labels(rows: pl.DataFrame, *, keep_tasks: bool) -> pl.DataFrame:
    """Where a gap counts as a result, a task counts even if no candidate stands beside it."""
    if not keep_tasks or "scenario" not in rows:
        return rows.drop_nulls("item")
    return rows.filter(pl.col("item").is_not_null() | pl.col("scenario").is_not_null())


def _one_hit_each(rows: pl.DataFrame) -> pl.DataFrame:
    """A row for each pair of candidate and task that a cell lists, however often it is listed."""
    for role in ("item", "scenario"):
        if separator := separator_of(rows[role].unique()):
            rows = rows.with_columns(split(rows[role], separator)).explode(role, empty_as_null=True)
    is_pair = pl.col("item").is_not_null() & pl.col("scenario").is_not_null()
    is_hit = is_pair & pl.struct("item", "scenario").is_first_distinct()
    return _with_labels(rows.with_columns(value=pl.when(is_hit).then(1.0)), keep_tasks=True)


def _check_not_negative(role: str, amounts: pl.Series, where: Where) -> None:
    if (amounts < 0).any():
        row = (amounts < 0).arg_max() or 0
        problem = f"{where(row)}: a {role} is 0 or more; got {amounts[row]:g}."
        if role == "cost":
            raise DataError(problem, code="bad_cost")
        if role == "weight":
            raise DataError(problem, code="bad_weight")
        raise DataError(problem, code="bad_distribution")


def in_one_spelling(frames: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """Each attribute gets the name that it has in the first frame to hold it."""
    spelt: dict[str, str] = {}
    renamed = []
    for frame in frames:
        own = [name for name in frame.columns if name.startswith(ATTRIBUTE)]
        names = {spelt[folded(name)]: name for name in own if folded(name) in spelt}
        renamed.append(frame.rename({old: new for new, old in names.items() if new not in own}))
        spelt = {folded(name): name for name in own} | spelt
    return renamed


def unused_columns(rows: pl.DataFrame) -> dict[str, str]:
    """The attributes and a wide table's headers, each with the name that a setting would take."""
    names = (name for name in rows.columns if name.startswith(ATTRIBUTE) or name == "column")
    return {name: COLUMNS if name == "column" else name.removeprefix(ATTRIBUTE) for name in names}
