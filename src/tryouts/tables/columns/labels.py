"""Rows of labels below the header, as a survey tool writes for each question's wording."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import polars as pl

from tryouts.errors import plural
from tryouts.messages import note
from tryouts.tables.cells.numbers import are_numbers
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.formats.headers import is_number
from tryouts.tables.formats.table import Table
from tryouts.tables.request import Request
from tryouts.tables.vocabulary import PLACEHOLDERS, VERDICTS

_MOST_LABEL_ROWS, _ROWS_BELOW, _MOST_COLUMNS = 3, 50, 100


def without_label_rows(table: Table, request: Request) -> Table:
    """They are made empty, so that the other rows keep their places."""
    if not (count := _label_rows(table, request)):
        return table

    def blanked(frame: pl.DataFrame) -> pl.DataFrame:
        return frame.select(pl.when(pl.int_range(pl.len()) >= count).then(pl.all()).name.keep())

    def pieces(numeric: Collection[int]) -> Iterator[pl.DataFrame]:
        for at, piece in enumerate(table.pieces(numeric)):
            yield piece if at else blanked(piece)

    passed = note(
        table.name,
        f": passed over {plural(count, 'row')} of labels below the header, from {table.locate(0)}.",
        code="label_rows",
    )
    return replace(table, sample=blanked(table.sample), pieces=pieces).noting(passed)


def _label_rows(table: Table, request: Request) -> int:
    """Each has words of its own above every one of two or more columns of numbers or of ticks."""
    top = table.sample[: _MOST_LABEL_ROWS + _ROWS_BELOW, :_MOST_COLUMNS]
    if len(top) < 2 or any(kind != pl.String for kind in top.dtypes):
        return 0
    if any(cell is not None and is_number(cell) for cell in top.row(0)):
        return 0
    results = {*request.missing_words, *request.words, *PLACEHOLDERS, *VERDICTS}
    columns = [filled_text(cells).str.to_lowercase() for cells in top]
    found = 0
    for count in range(1, min(_MOST_LABEL_ROWS, len(top) - 1) + 1):
        figures = [cells for cells in columns if _holds_figures(cells[count:])]
        rows = [[cells[row] for cells in figures] for row in range(count)]
        labels = pl.Series([cell for row in rows for cell in row], dtype=pl.String)
        are_own = len(figures) > 1 and all(len(set(row)) == len(row) for row in rows)
        is_result = labels.is_null() | labels.is_in(results) | are_numbers(labels, is_money=True)
        if are_own and not is_result.any() and not labels.str.contains(r"^\W*\d").any():
            found = count
    return found


def _holds_figures(cells: pl.Series) -> bool:
    distinct = cells.drop_nulls().unique()
    is_ticks = len(distinct) == 1 and cells.has_nulls()
    return is_ticks or (len(distinct) > 0 and are_numbers(distinct).all())
