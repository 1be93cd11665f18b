"""The table in a sheet, and an account of whatever else the sheet holds."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.errors import DataError, plural
from tryouts.messages import Note, note
from tryouts.tables.cells.typed import without_tags
from tryouts.tables.formats.books.grid import CellGrid, column_letters
from tryouts.tables.formats.books.merging import filled, heading, without_covered
from tryouts.tables.formats.headers import HEADER_WITHIN, header_row, header_rows, search_depth
from tryouts.tables.formats.ledger import Ledger, Reason
from tryouts.tables.formats.sparse import SparseColumn, sparse_table
from tryouts.tables.formats.table import Table, check_width

_NOT_AVAILABLE = "#n/a"
"""The error by which a spreadsheet says that a value is missing."""


class SheetTable(NamedTuple):
    table: Table
    span: int
    """The cells from A1 to the farthest row and column."""
    filled: int


def sheet_table(name: str, grid: CellGrid, wanted: Collection[str]) -> SheetTable | None:
    """None if the sheet has nothing but blanks."""
    cells = grid.cells
    if len(grid.faults):
        cells = cells.join(grid.faults, on=("row", "column"), how="anti")
    cells = pl.concat([cells, grid.faults]).filter(pl.col("text").str.strip_chars() != "")
    cells = without_covered(name, cells, grid.merged)
    if cells.is_empty():
        return None
    check_width(name, cells["column"].n_unique())
    texts = cells.with_columns(without_tags(cells["text"]))
    header = heading(name, texts, grid.merged, _header_at(texts, wanted))
    above = texts.filter(pl.col("row") < header.rows.start)
    below = cells.filter(pl.col("row") >= header.rows.stop)
    body, strays = _without_strays(below, max(header.names))
    body = filled(name, body, grid.merged)
    # A name that is only merged over an empty column is not a second column of that name.
    own = cells.filter(pl.col("row").is_in(header.rows))["column"]
    columns = pl.concat([own, body["column"]]).unique().sort().to_list()
    names = {column: header.names.get(column, "") for column in columns}
    rows = body["row"].unique().sort().to_numpy()
    faults = _Faults(name, names, grid.faults.join(body, on=("row", "column", "text"), how="semi"))
    notes = (
        *_hidden(name, grid, rows, body["column"].unique().sort().to_numpy()),
        *faults.notes(),
    )
    ledger = _ledger(name, {Reason.ABOVE_HEADER: above, Reason.STRAY: strays})
    table = sparse_table(name, _columns(body, names, rows), len(rows), lambda at: _row(rows, at))
    span = cells.select((pl.col("row", "column").max() + 1).cast(pl.Float64)).row(0)
    return SheetTable(
        replace(
            table, is_untidy=lambda: True, ledger=ledger, notes=notes, check_cells=faults.check
        ),
        span=int(span[0] * span[1]),
        filled=len(cells),
    )


def _row(rows: np.ndarray, at: int) -> str:
    return f"row {rows[at] + 1}"


def _header_at(cells: pl.DataFrame, wanted: Collection[str]) -> range:
    first = cells["row"].unique().sort().head(HEADER_WITHIN)
    top = cells.filter(pl.col("row") <= first[-1]).sort("row", "column")
    lines = top.group_by("row", maintain_order=True).agg(pl.col("text").str.join("\t"))["text"]
    top = top.filter(pl.col("row") <= first[: search_depth(lines.to_list(), wanted, "\t")][-1])
    rows = [dict(row.select("column", "text").rows()) for row in top.partition_by("row")]
    span = header_rows(rows, header_row(rows, wanted).at)
    return range(first[span[0]], first[span[-1]] + 1)


def _without_strays(cells: pl.DataFrame, last_named: int) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that have a cell under the header or to its left, and those that have none."""
    if not (cells["column"] > last_named).any():
        return cells, cells.clear()
    is_stray = pl.col("column").min().over("row") > last_named
    return cells.filter(~is_stray), cells.filter(is_stray)


def _columns(body: pl.DataFrame, names: dict[int, str], rows: np.ndarray) -> list[SparseColumn]:
    cells = body.sort("column", "row").unique(("column", "row"), maintain_order=True)
    places, texts = rows.searchsorted(cells["row"]), cells["text"]
    starts = cells["column"].to_numpy().searchsorted(list(names)).tolist()
    return [
        SparseColumn(name, places[start:stop], texts[start:stop])
        for name, start, stop in zip(names.values(), starts, [*starts[1:], len(cells)], strict=True)
    ]


def _address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def _ledger(name: str, passed_over: dict[Reason, pl.DataFrame]) -> Ledger:
    ledger = Ledger()
    for reason, cells in passed_over.items():
        if len(cells):
            first = cells.sort("row", "column").head(1)
            row, column, text = first.with_columns(without_tags(first["text"])).row(0)
            place = f"{name}, cell {_address(row, column)}"
            ledger.add(reason, text, place, cells["row"].n_unique())
    return ledger


def _hidden(name: str, grid: CellGrid, rows: np.ndarray, columns: np.ndarray) -> Iterator[Note]:
    for noun, hidden, spell in (
        ("row", _within(rows, grid.hidden_rows), lambda row: str(row + 1)),
        ("column", _within(columns, grid.hidden_columns), column_letters),
    ):
        if len(hidden):
            yield note(
                name,
                f": read {plural(len(hidden), f'hidden {noun}')} like any other, starting at "
                f"{noun} {spell(int(hidden[0]))}. To leave a {noun} out, delete it.",
                code="hidden_cells",
            )


def _within(places: np.ndarray, runs: Sequence[range]) -> np.ndarray:
    starts, stops = np.sort([run.start for run in runs]), np.sort([run.stop for run in runs])
    return places[starts.searchsorted(places, "right") > stops.searchsorted(places, "right")]


@dataclass(frozen=True)
class _Faults:
    """Errors, and formulas with no result. They matter only in a column that is used."""

    name: str
    names: dict[int, str]
    cells: pl.DataFrame

    def _without(self, missing: Collection[str]) -> pl.DataFrame:
        is_missing = pl.col("text").str.to_lowercase().is_in([_NOT_AVAILABLE, *missing])
        return self.cells.filter(~is_missing).sort("row", "column")

    def check(self, used: Collection[int], missing: Collection[str]) -> None:
        columns = [column for at, column in enumerate(self.names) if at in used]
        if (found := self._without(missing).filter(pl.col("column").is_in(columns))).is_empty():
            return
        row, column, text = found.row(0)
        problem = (
            "is a formula with no saved result. Open the workbook in a spreadsheet program and "
            "save it, so that it is calculated."
            if text.startswith("=")
            else "is the error of a formula. Correct it, or empty the cell."
        )
        raise DataError(
            f'{self.name}, row {row + 1}, column "{self.names[column]}": "{text[:60]}" in cell '
            f"{_address(row, column)} {problem}",
            code="formula_error",
        )

    def notes(self) -> Iterator[Note]:
        if len(found := self._without(())):
            row, column, text = found.row(0)
            yield note(
                self.name,
                f": found {plural(len(found), 'cell')} with an error or an uncalculated "
                f'formula, starting at {_address(row, column)} ("{text[:40]}"). None is a result.',
                code="unused_formula_errors",
            )
