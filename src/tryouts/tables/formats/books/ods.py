"""OpenDocument spreadsheets. A run of empty cells is stepped over, however long it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

import polars as pl

from tryouts.tables.cells.numbers import as_currency
from tryouts.tables.cells.typed import tagged
from tryouts.tables.formats.books.calamine import Package
from tryouts.tables.formats.books.currencies import shown_currency
from tryouts.tables.formats.books.formulas import FORMULAS, uncalculated
from tryouts.tables.formats.books.grid import (
    Area,
    CellGrid,
    Tab,
    cell_frame,
    check_copies,
    number_text,
)

INDEX = "content.xml"

_MOST_SPACES = 1000
"""A run of spaces is stored as a count, which could ask for any amount of memory."""
_NAMESPACE = re.compile(
    r"urn:(?:oasis:names:tc:opendocument|org:documentfoundation:names:experimental:calc)"
    r":xmlns:(office|table|text|style|drawing|calcext):"
)
Attributes = dict[str, str]


@dataclass
class _Sheet:
    title: str
    is_hidden: bool
    cells: list[tuple[int, int, str]] = field(default_factory=list)
    faults: list[tuple[int, int, str]] = field(default_factory=list)
    unshown: list[tuple[int, int, str, float]] = field(default_factory=list)
    """Formulas with a number but no text. A program that calculates writes both."""
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def grid(self) -> CellGrid:
        cells, formulas = cell_frame(self.cells), pl.DataFrame(self.unshown, FORMULAS, orient="row")
        return CellGrid(
            cells=cells,
            faults=pl.concat([cell_frame(self.faults), uncalculated(formulas, cells)]),
            merged=self.merged,
            hidden_rows=self.hidden_rows,
            hidden_columns=self.hidden_columns,
        )


def tabs(name: str, package: Package) -> Iterator[Tab]:
    for sheet in _Reader(name).read(package.read(INDEX)):
        yield Tab(sheet.title, sheet.is_hidden, not (sheet.cells or sheet.faults), sheet.grid)


class _Reader:
    def __init__(self, name: str) -> None:
        self.name, self.copies = name, 0
        self.sheets: list[_Sheet] = []
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.rows = self.columns = self.described = range(0)
        self.cell: Attributes = {}
        self.words: list[str] = []
        self.paragraphs: list[str] = []
        self.asides = 0
        """How many comments and drawings are open. Their text is not the cell's."""

    def read(self, xml: bytes) -> list[_Sheet]:
        self.prefixes = _odd_prefixes(xml)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.words.append
        if self.prefixes:
            parser.StartElementHandler = lambda tag, attributes: self._start(
                self._usual(tag), {self._usual(key): one for key, one in attributes.items()}
            )
            parser.EndElementHandler = lambda tag: self._end(self._usual(tag))
        parser.Parse(xml, True)
        return self.sheets

    def _usual(self, name: str) -> str:
        prefix, _, rest = name.rpartition(":")
        return f"{self.prefixes.get(prefix, prefix)}:{rest}"

    def _start(self, tag: str, attributes: Attributes) -> None:
        if self.asides or tag.startswith(("office:annotation", "draw:", "table:dde-links")):
            self.asides += 1
        elif tag == "text:p":
            self.words.clear()
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
            self.cell, self.paragraphs = attributes, []
        elif tag == "table:table-row":
            self.rows = _next(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hidden_rows.append(self.rows)
        elif tag == "text:s":
            self.words.append(" " * min(int(attributes.get("text:c", 1)), _MOST_SPACES))
        elif tag in ("text:tab", "text:line-break"):
            self.words.append("\t" if tag == "text:tab" else "\n")
        else:
            self._start_layout(tag, attributes)

    def _start_layout(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table-column":
            self.described = _next(self.described, attributes.get("table:number-columns-repeated"))
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hidden_columns.append(self.described)
        elif tag == "table:table":
            title = attributes.get("table:name", f"Sheet{len(self.sheets) + 1}")
            self.sheets.append(
                _Sheet(title, attributes.get("table:style-name") in self.hidden_styles)
            )
            self.rows = self.described = range(0)
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def _end(self, tag: str) -> None:
        if self.asides:
            self.asides -= 1
        elif tag == "text:p":
            self.paragraphs.append("".join(self.words))
        elif tag == "table:table-cell":
            self._keep_cell()

    def _keep_cell(self) -> None:
        cell, sheet, row, column = self.cell, self.sheets[-1], self.rows.start, self.columns.start
        text, is_fault = _content(cell, self.paragraphs)
        if not text:
            return
        if "table:formula" in cell and cell.get("office:value") and not self.paragraphs:
            formula = _in_excel_form(cell["table:formula"])
            sheet.unshown.append((row, column, formula, float(cell["office:value"])))
        kept = sheet.faults if is_fault else sheet.cells
        if len(self.rows) == len(self.columns) == 1:
            kept.append((row, column, text))
        else:
            self.copies += len(self.rows) * len(self.columns)
            check_copies(self.name, self.copies)
            kept += [(down, across, text) for down in self.rows for across in self.columns]
        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            height = int(cell.get("table:number-rows-spanned", 1))
            width = int(cell.get("table:number-columns-spanned", 1))
            sheet.merged.append(Area(row, column, row + height - 1, column + width - 1))


def _odd_prefixes(xml: bytes) -> dict[str, str]:
    """A file may call its namespaces what it likes. This gives the usual name for each other."""
    odd = {}
    for prefix, address in set(re.findall(rb"""xmlns(?::([\w.-]+))?\s*=\s*["']([^"']*)""", xml)):
        if known := _NAMESPACE.match(address.decode(errors="replace")):
            odd[prefix.decode()] = known[1].replace("drawing", "draw")
    return {prefix: usual for prefix, usual in odd.items() if prefix != usual}


def _next(before: range, repeats: str | None) -> range:
    return range(before.stop, before.stop + (1 if repeats is None else max(int(repeats), 1)))


def _in_excel_form(formula: str) -> str:
    """of:=SUM([.A1:.B1];2) as =SUM(A1:B1,2)."""
    return "=" + re.sub(r"\[\.?|\]|(?<=:)\.", "", formula.partition("=")[2]).replace(";", ",")


def _currency(cell: Attributes, shown: str) -> str:
    if code := cell.get("office:currency"):
        return as_currency(code) or code
    return shown_currency(shown) if shown.strip("0123456789.,-%") else ""


def _content(cell: Attributes, paragraphs: list[str]) -> tuple[str, bool]:
    """A cell's text, and whether that is an error or a formula with no result."""
    formula, shown = cell.get("table:formula"), "\n".join(paragraphs)
    # Only LibreOffice marks an error. Other programs just show it.
    if cell.get("calcext:value-type") == "error" or (
        formula and shown.startswith(("#", "Err:")) and not cell.get("office:string-value")
    ):
        return shown or "#ERROR!", True
    if number := cell.get("office:value"):
        return tagged(number_text(float(number)), _currency(cell, shown)), False
    for kind in ("office:date-value", "office:time-value", "office:string-value"):
        if value := cell.get(kind):
            return value, False
    if truth := cell.get("office:boolean-value"):
        return truth.lower(), False
    if formula and not paragraphs and cell.get("office:value-type") != "string":
        return "=" + formula.partition("=")[2], True
    return shown, False
