"""Times and predictors, whose kind and spelling only all the tables together can settle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import polars as pl

from tryouts.data.dataset import TimeColumn
from tryouts.errors import DataError, listing, plural, suggestion
from tryouts.messages import Note, note, setting
from tryouts.tables.cells.numbers import NumberColumn, Where, are_numbers, spelt_out
from tryouts.tables.cells.texts import filled_text, without_missing
from tryouts.tables.cells.times import read_times, times_of_headers
from tryouts.tables.formats.table import folded
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.records import ATTRIBUTE, PREDICTOR, Records, in_one_spelling
from tryouts.tables.rows.sifting import empty_label

_MOSTLY = 0.5
"""Where more than this share of a predictor's cells are numbers, any word among them is a slip."""


@dataclass(frozen=True)
class TableRows:
    """One table's standard rows, which can still say where a cell stood."""

    records: Records
    rows: pl.DataFrame

    def where(self, column: str) -> Where:
        return lambda at: self.records.place(self.rows["row"][at], column)

    def with_column(self, name: str, cells: pl.Series) -> Self:
        return replace(self, rows=self.rows.with_columns(cells.alias(name)))

    @property
    def time_name(self) -> str:
        at = self.records.layout.time
        return COLUMNS if at is None else self.records.name(at)

    @property
    def attributes(self) -> list[str]:
        return [name[1:] for name in self.rows.columns if name.startswith(ATTRIBUTE)]

    def spelling_of(self, name: str) -> str | None:
        """This table's name for one of its other columns, if it has it."""
        alike = [own for own in self.attributes if folded(own) == folded(name)]
        return name if name in alike else next(iter(alike), None)


class Timed(NamedTuple):
    files: list[TableRows]
    column: TimeColumn
    notes: tuple[Note, ...]


def with_times(files: Sequence[TableRows], request: Request) -> Timed:
    """With each `time` as a number."""
    parts = [file.rows["time"] for file in files]
    if len({part.dtype for part in parts}) > 1:
        parts = [spelt_out(part, request.decimal or "point") for part in parts]
    cells = pl.concat(parts)

    def where(at: int) -> str:
        for file in files:
            if at < len(file.rows):
                break
            at -= len(file.rows)
        return file.where(file.time_name)(at)

    notes: tuple[Note, ...] = ()
    if files[0].records.layout.time is None and len(cells):
        headers = _headers(files)
        place = f"{files[0].records.table.name}, header"
        (known, holds_dates), notes = times_of_headers(headers, lambda _: place, request.date_order)
        times = cells.replace_strict(headers, known)
    else:
        times, holds_dates = read_times(
            cells, where, order=request.date_order, decimal=request.decimal
        )
    timed, start = [], 0
    for file in files:
        timed.append(file.with_column("time", times.slice(start, len(file.rows))))
        _check_dated(timed[-1])
        start += len(file.rows)
    if undated := sum(one.rows.filter(pl.col("time").is_null())["row"].n_unique() for one in timed):
        found = note(
            f"Found {plural(undated, 'row')} with neither a time nor a result. Such a row counts "
            "only for what the candidate's other rows leave empty.",
            code="undated_rows",
        )
        notes += (found,)
    return Timed(timed, TimeColumn(files[0].time_name, holds_dates), notes)


def _headers(files: Sequence[TableRows]) -> list[str]:
    names = (s.records.name(at) for s in files for at in sorted(s.records.layout.values))
    return list(dict.fromkeys(names))


def _check_dated(file: TableRows) -> None:
    rows = file.rows
    if (
        "value" in rows.columns
        and (bare := rows["time"].is_null() & rows["value"].is_not_null()).any()
    ):
        raise empty_label(file.where(file.time_name)(bare.arg_max() or 0))


def with_one_spelling(files: Sequence[TableRows]) -> list[TableRows]:
    frames = in_one_spelling([file.rows for file in files])
    return [replace(file, rows=rows) for file, rows in zip(files, frames, strict=True)]


def predictor_names(files: Sequence[TableRows], request: Request) -> list[str]:
    """As the tables spell them."""
    names = []
    for wanted in request.predictor_names:
        if not (found := [name for file in files if (name := file.spelling_of(wanted))]):
            known = list(dict.fromkeys(name for file in files for name in file.attributes))
            tables = " or ".join(dict.fromkeys(s.records.table.name for s in (files[0], files[-1])))
            raise DataError(
                f'There is no column "{wanted}" for ',
                setting("predictors"),
                f" in {tables}. The columns not otherwise used are: "
                f"{listing(known, 40) or 'none'}.{suggestion(wanted, known)}",
                code="unknown_column",
            )
        names.append(found[0])
    return list(dict.fromkeys(names))


def with_predictor(files: Sequence[TableRows], name: str, request: Request) -> list[TableRows]:
    """With a column of floats beside the predictor's text, if it holds numbers."""
    column = ATTRIBUTE + name
    texts = pl.concat([filled_text(s.rows[column]) for s in files if column in s.rows.columns])
    texts = without_missing(texts, request.missing_words)
    counted = texts.drop_nulls().alias("text").value_counts()
    if counted.is_empty():
        raise DataError(
            f'The predictor "{name}" is empty in every row. Fill it in, or drop it.',
            code="empty_cell",
        )
    in_figures = are_numbers(counted["text"]) & counted["text"].str.contains("[0-9]")
    is_mostly = counted["count"].filter(in_figures).sum() > _MOSTLY * float(counted["count"].sum())
    is_numeric = is_mostly or are_numbers(counted["text"]).all()

    def read(file: TableRows) -> TableRows:
        cells, records = file.rows[column], file.records
        if is_numeric:
            shown = {spelling.decimal for spelling in records.spellings.values()} - {None}
            numbers = NumberColumn(cells, file.where(name), missing=request.missing_words).read(
                given=request.decimal,
                clue=shown.pop() if len(shown) == 1 else None,
                writes_points=records.table.writes_points,
            )
            file = file.with_column(PREDICTOR + name, numbers)
        return file.with_column(column, filled_text(cells))

    return [read(file) if column in file.rows.columns else file for file in files]
