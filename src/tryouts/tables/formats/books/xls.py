"""Excel's older workbooks, by way of xlrd, which also knows of errors and of what is hidden."""

import io
import re
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl
import xlrd
from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

from tryouts.tables.cells.typed import tagged
from tryouts.tables.formats.books.currencies import style_currencies
from tryouts.tables.formats.books.formulas import FORMULAS, uncalculated
from tryouts.tables.formats.books.grid import (
    ERROR_CODES,
    Area,
    CellGrid,
    Tab,
    cell_frame,
    number_text,
)

_EMPTY = {xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK}
_FORMULA, _END = 0x06, 0x0A
_CALCULATE_ON_LOAD = 0x2
_EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"
_MAY_LACK_RESULT = re.compile(rb"\x06\0.{8}(\0{8}[\x02\x03\x0a\x0b]|%b)" % _EMPTY_TEXT, re.S)
"""The record of a formula with 0 and `_CALCULATE_ON_LOAD`, from POI, or with no text, from xlwt."""
_LIBREOFFICE = "Calc"
"""It sets `_CALCULATE_ON_LOAD` on every formula, though it has calculated them."""
_XLWT, _START_BYTES = b"\x5c\0\x70\0None ", 256
"""The record of the author, as xlwt writes it. It saves empty text for every formula."""


def tabs(data: bytes) -> Iterator[Tab]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,  # So that it keeps the records.
    )
    formats = {one.format_key: one.format_str for one in book.format_list}
    currencies = style_currencies(formats, [style.format_key for style in book.xf_list])
    for sheet in book.sheets():
        is_empty = all(_EMPTY.issuperset(sheet.row_types(row)) for row in range(sheet.nrows))
        yield Tab(sheet.name, bool(sheet.visibility), is_empty, partial(_grid, sheet, currencies))


def _grid(sheet: Any, currencies: dict[int, str]) -> CellGrid:
    cells, faults = [], []
    for row in range(sheet.nrows):
        pairs = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(pairs):
            if kind == xlrd.XL_CELL_ERROR:
                faults.append((row, column, ERROR_CODES.get(value, "#ERROR!")))
            elif kind == xlrd.XL_CELL_NUMBER:
                currency = (
                    currencies.get(sheet.cell_xf_index(row, column), "") if currencies else ""
                )
                cells.append((row, column, tagged(number_text(float(value)), currency)))
            elif kind not in _EMPTY:
                cells.append((row, column, _text(kind, value, sheet.book.datemode)))
    values = cell_frame(cells)
    formulas = pl.DataFrame(list(_formulas(sheet)), FORMULAS, orient="row")
    book, lacking = sheet.book, uncalculated(formulas, values)
    if _XLWT in book.mem[book.base : book.base + _START_BYTES]:
        lacking = formulas.filter(pl.col("result").is_null()).drop("result")
    return CellGrid(
        cells=values,
        faults=pl.concat([cell_frame(faults), lacking]),
        merged=[
            Area(top, left, low - 1, right - 1) for top, low, left, right in sheet.merged_cells
        ],
        hidden_rows=[range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden],
        hidden_columns=[range(at, at + 1) for at, one in sheet.colinfo_map.items() if one.hidden],
    )


def _formulas(sheet: Any) -> Iterator[tuple[int, int, str, float | None]]:
    """As `FORMULAS`, if some may lack a result. xlrd does not say which cells have a formula."""
    book = sheet.book
    if book.biff_version < 50 or book.user_name.strip() == _LIBREOFFICE:
        return
    at, kind = book._sh_abs_posn[sheet.number], None
    if not _MAY_LACK_RESULT.search(book.mem, at):
        return
    while kind != _END:
        kind, size = struct.unpack_from("<HH", book.mem, at)
        if kind == _FORMULA:
            row, column, saved, flags = struct.unpack_from("<HH2x8sH", book.mem, at + 4)
            number = None if saved.endswith(b"\xff\xff") else struct.unpack("<d", saved)[0]
            if saved == _EMPTY_TEXT or number or (number == 0 and flags & _CALCULATE_ON_LOAD):
                tokens = book.mem[at + 24 : at + 4 + size]
                yield row, column, _formula_text(book, tokens, row, column), number
        at += 4 + size


def _formula_text(book: Any, tokens: bytes, row: int, column: int) -> str:
    size = int.from_bytes(tokens[:2], "little")
    try:
        text = decompile_formula(book, tokens[2:], size, FMLA_TYPE_CELL, row, column)
    except Exception:  # xlrd knows only some formulas, and fails on the others in many ways.
        text = None
    return f"={text or '...'}"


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
