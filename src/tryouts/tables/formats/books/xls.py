"""Excel's older workbooks, by way of xlrd, which also knows of errors and of what is hidden."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from tryouts.tables.formats.books.grid import (
    ERROR_CODES,
    Area,
    CellGrid,
    Tab,
    cell_frame,
    number_text,
)

_EMPTY = {xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK}


def tabs(data: bytes) -> Iterator[Tab]:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    for sheet in book.sheets():
        is_empty = all(_EMPTY.issuperset(sheet.row_types(row)) for row in range(sheet.nrows))
        yield Tab(sheet.name, bool(sheet.visibility), is_empty, partial(_grid, sheet))


def _grid(sheet: Any) -> CellGrid:
    cells, faults = [], []
    for row in range(sheet.nrows):
        pairs = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(pairs):
            if kind == xlrd.XL_CELL_ERROR:
                faults.append((row, column, ERROR_CODES.get(value, "#ERROR!")))
            elif kind not in _EMPTY:
                cells.append((row, column, _text(kind, value, sheet.book.datemode)))
    return CellGrid(
        cells=cell_frame(cells),
        faults=cell_frame(faults),
        merged=[
            Area(top, left, low - 1, right - 1) for top, low, left, right in sheet.merged_cells
        ],
        hidden_rows=[range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden],
        hidden_columns=[range(at, at + 1) for at, one in sheet.colinfo_map.items() if one.hidden],
    )


def _text(kind: int, value: Any, date_mode: int) -> str:
    if kind == xlrd.XL_CELL_TEXT:
        return value
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "true" if value else "false"
    if kind == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(value, date_mode))
        except OverflowError:
            pass  # A number that is formatted as a date, and is too large for one.
    return number_text(float(value))
