"""Excel and OpenDocument workbooks."""

from collections.abc import Sequence
from dataclasses import replace

from tryouts.errors import DataError
from tryouts.tables.formats.base import Hints, refusing_damage
from tryouts.tables.formats.books import ods, xlsb, xlsx
from tryouts.tables.formats.books.calamine import Package
from tryouts.tables.formats.books.choice import has_price_sheet, likeliest, named_tab, unread_note
from tryouts.tables.formats.books.grid import Tab
from tryouts.tables.formats.books.sheet import SheetTable, sheet_table
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table, check_expansion, check_gaps

_REMEDY = "Fetch or save it again; if it has a password, save it without."


def open_workbook(file: File, hints: Hints) -> Table:
    name, data = file.name, b"".join(file.blocks())
    with refusing_damage(name, "a workbook", _REMEDY):
        tabs = _tabs(name, data)
        if len({tab.title for tab in tabs}) < len(tabs):
            raise ValueError("two of its sheets have one name")
        sheets = _rivals(name, tabs, hints)
    title = likeliest(name, {title: sheet.table for title, sheet in sheets.items()}, hints)
    table, span, filled = sheets[title]
    check_gaps(table.name, span, filled)
    chosen = next(tab for tab in tabs if tab.title == title)
    table = replace(table, has_price_sheet=has_price_sheet(chosen, tabs))
    return table.noting(*unread_note(name, chosen, tabs, hints))


def _tabs(name: str, data: bytes) -> list[Tab]:
    if not data.startswith(b"PK"):
        from tryouts.tables.formats.books import xls  # Only these files need xlrd to be loaded.

        return list(xls.tabs(data))
    package = Package(data)
    check_expansion(name, len(data), sum(part.file_size for part in package.archive.infolist()))
    if xlsx.INDEX in package:
        return list(xlsx.tabs(package))
    if xlsb.INDEX in package:
        return list(xlsb.tabs(package))
    if ods.INDEX in package:
        return list(ods.tabs(name, package))
    raise ValueError("it is an archive of other files")


def _rivals(name: str, tabs: Sequence[Tab], hints: Hints) -> dict[str, SheetTable]:
    """The sheet that was asked for; or those that show; or, if these are empty, the hidden."""
    if hints.sheet is not None:
        asked = named_tab(name, tabs, hints.sheet)
        if not (sheets := _tables(name, [asked], hints)):
            raise DataError(
                f'{name}: the sheet "{asked.title}" is empty. Choose another.',
                code="no_observations",
            )
        return sheets
    for is_hidden in (False, True):
        if sheets := _tables(name, [tab for tab in tabs if tab.is_hidden == is_hidden], hints):
            return sheets
    raise DataError(
        f"{name}: every sheet is empty. It needs a header, and rows with values.",
        code="no_observations",
    )


def _tables(name: str, tabs: Sequence[Tab], hints: Hints) -> dict[str, SheetTable]:
    tables = {
        tab.title: sheet_table(f'{name}, sheet "{tab.title}"', tab.load(), hints.wanted)
        for tab in tabs
        if not tab.is_empty
    }
    return {title: table for title, table in tables.items() if table is not None}
