"""A table's rows in one standard form, with their numbers read.

The columns are `item` and `value`; `cost`, `scenario` and `weight` where used; `column`, the
header that a wide table's value stood under; and `@name` for each of the others. With a time or
predictors there are also `row`, a row's place in its table, and `time`, as it was spelt.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.tables.escapes import unescape
from tryouts.tables.formats.table import Table
from tryouts.tables.layout import Layout
from tryouts.tables.numbers import Column, Spelling, Where, as_text, spelt_out
from tryouts.tables.request import COLUMNS, Request

ATTRIBUTE = "@"
"""Starts the name of each other column, so that none collides with a standard one."""
PREDICTOR = "#"
"""Starts the name of a numeric predictor's floats, which stand beside its text."""


@dataclass
class Records:
    table: Table
    layout: Layout
    request: Request
    spellings: dict[str, Spelling] = field(default_factory=dict)
    """What each numeric role has shown so far."""

    def whole(self) -> pl.DataFrame:
        return self._standard(self._stack(list(self.table.pieces(self._numeric()))), 0)

    def in_pieces(self, rows: int) -> Iterator[pl.DataFrame]:
        """About so many observations at a time. A piece keeps the conventions of those before."""
        held: list[pl.DataFrame] = []
        start = 0
        for piece in self.table.pieces(self._numeric()):
            held.append(piece)
            if sum(map(len, held)) * len(self.layout.values) >= rows:
                yield self._standard(self._stack(held), start)
                start, held = start + sum(map(len, held)), []
        if held:
            yield self._standard(self._stack(held), start)

    def name(self, at: int) -> str:
        return self.table.header[at].strip()

    def place(self, row: int, column: str) -> str:
        return f'{self.table.name}, {self.table.locate(row)}, column "{column}"'

    def _numeric(self) -> list[int]:
        layout = self.layout
        # A stated convention is checked against every cell, so then all stay text.
        used = () if self.request.decimal else (*layout.values, layout.cost, layout.weight)
        return [at for at in used if at is not None and at not in (layout.item, layout.scenario)]

    def _standard(self, frame: pl.DataFrame, start: int) -> pl.DataFrame:
        layout, mark = self.layout, self.table.parsed_decimal
        frame = self._without_repeated_headers(frame)

        def place(row: int, column: int) -> str:
            return self.place(start + row, self.name(column))

        cells, owners = self._value_cells(frame)

        def value_place(at: int) -> str:
            row = at if owners is None else int(owners[at])
            return place(row, layout.values[at % len(layout.values)])

        columns = {"value": Column(cells, value_place, mark)}
        for role, at in (("cost", layout.cost), ("weight", layout.weight)):
            if at is not None:
                columns[role] = Column(frame[str(at)], partial(place, column=at), mark)
        numbers = self._read(columns)
        values = numbers.pop("value")
        for role, amounts in numbers.items():
            _check_not_negative(role, amounts, columns[role].where)
        texts = {"item": layout.item, "scenario": layout.scenario}
        named = {
            role: labels(frame[str(at)], untidy=self.table.is_untidy())
            for role, at in texts.items()
            if at is not None
        }
        others = {ATTRIBUTE + self.name(at): frame[str(at)] for at in layout.others}
        rows = pl.DataFrame(named | numbers | others)
        if self.request.has_history:
            rows = rows.with_row_index("row", start)
        if layout.time is not None:
            rows = rows.with_columns(time=frame[str(layout.time)])
        if owners is not None:
            rows = rows[owners]
        if layout.values:
            rows = rows.with_columns(value=values)
        if len(layout.values) > 1:
            names = pl.Series([self.name(at) for at in layout.values])
            role = (
                "scenario"
                if self.request.scenario == COLUMNS and "scenario" not in named
                else "column"
            )
            rows = rows.with_columns(names[np.arange(len(rows)) % len(names)].alias(role))
            if self.request.time is not None and layout.time is None:
                rows = rows.with_columns(time=role)
        for role in named:
            used = rows["value" if layout.values else "cost"].is_not_null()
            if rows[role].null_count() and (orphans := rows[role].is_null() & used).any():
                row = orphans.arg_max() or 0
                raise DataError(
                    f"{place(row if owners is None else int(owners[row]), texts[role] or 0)}: this "
                    f"cell is empty, and its row has a result. Fill it in, or delete the row."
                )
        return rows.drop_nulls("item")

    def _without_repeated_headers(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Blank the headers that joining files leaves, so that rows keep their numbers."""
        marks = [self.layout.item, *self.layout.values[:1]]
        if len(marks) < 2 or any(frame[str(at)].dtype != pl.String for at in marks):
            return frame
        cells = [pl.col(str(at)).str.strip_chars(" \ufeff") for at in marks]
        repeats = pl.all_horizontal(c == self.name(at) for c, at in zip(cells, marks, strict=True))
        repeats |= pl.all_horizontal(cell.str.contains("^:?---+:?$") for cell in cells)
        if not frame.select(repeats.any()).item():
            return frame
        return frame.select(pl.when(~repeats.fill_null(False)).then(pl.all()).name.keep())

    def _value_cells(self, frame: pl.DataFrame) -> tuple[pl.Series, np.ndarray | None]:
        """All the values in one column, row by row, and the row of each unless that is plain."""
        columns = [frame[str(at)] for at in self.layout.values]
        if not columns:
            return pl.Series(dtype=pl.Float64), None
        if len(columns) > 1:
            stacked = self._stack([column.to_frame("cell") for column in columns])["cell"]
            order = np.arange(len(stacked)).reshape(len(columns), -1).T.ravel()
            return stacked[order], np.arange(frame.height).repeat(len(columns))
        if columns[0].dtype in (pl.List, pl.Array):
            lists = columns[0].arr.to_list() if columns[0].dtype == pl.Array else columns[0]
            lengths = lists.list.len().fill_null(0).to_numpy()
            padded = lists.zip_with(pl.Series(lengths > 0), pl.Series([[None]], dtype=lists.dtype))
            return padded.explode(), np.arange(frame.height).repeat(np.maximum(lengths, 1))
        return columns[0], None

    def _read(self, columns: dict[str, Column]) -> dict[str, pl.Series]:
        shown = {column.shown.decimal for column in columns.values()} - {None}
        numbers = {}
        for role, column in columns.items():
            before, now = self.spellings.get(role, Spelling()), column.shown
            if before.currency and now.currency and before.currency != now.currency:
                raise two_currencies(self.table.name, before.currency, now.currency)
            clue = before.decimal or (next(iter(shown)) if len(shown) == 1 else None)
            numbers[role] = column.read(
                given=self.request.decimal, clue=clue, writes_points=self.table.writes_points
            )
            self.spellings[role] = Spelling(now.decimal or clue, now.currency or before.currency)
        return numbers

    def _stack(self, frames: list[pl.DataFrame]) -> pl.DataFrame:
        """Pieces one under another. A column that only some hold as numbers becomes text."""
        for name in frames[0].columns if len(frames) > 1 else ():
            kinds = {frame[name].dtype for frame in frames} - {pl.Null()}
            if len(kinds) > 1 and not all(kind.is_numeric() for kind in kinds):
                mark = self.table.parsed_decimal
                frames = [frame.with_columns(spelt_out(frame[name], mark)) for frame in frames]
        return pl.concat(frames, how="vertical_relaxed", rechunk=False)


def _check_not_negative(role: str, amounts: pl.Series, where: Where) -> None:
    if (amounts < 0).any():
        row = (amounts < 0).arg_max() or 0
        raise DataError(f"{where(row)}: a {role} is 0 or more; got {amounts[row]:g}.")


def labels(cells: pl.Series, *, untidy: bool) -> pl.Series:
    """As text, null where empty."""
    texts = as_text(cells)
    if not untidy:
        return texts.replace("", None) if (texts == "").any() else texts
    padded = pl.first().str.contains(r"^[\s']|\s$|^$").any()
    if not texts.to_frame().lazy().select(padded).collect(engine="streaming").item():
        return texts
    texts = texts.str.strip_chars().replace("", None)
    marked = texts.filter(texts.str.starts_with("'")).unique().to_list()
    return texts.replace(marked, list(map(unescape, marked))) if marked else texts


def two_currencies(name: str, first: str, second: str) -> DataError:
    return DataError(
        f"{name}: a column must be in one currency; got {first} and {second}. Convert it to one."
    )
