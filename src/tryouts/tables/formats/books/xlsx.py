"""Excel's XML workbooks. The XML says where the cells are, and calamine what they hold."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from xml.etree import ElementTree

import polars as pl

from tryouts.tables.formats.books.calamine import LINE, Package, is_compact, with_typed_numbers
from tryouts.tables.formats.books.currencies import style_currencies
from tryouts.tables.formats.books.formulas import uncalculated
from tryouts.tables.formats.books.grid import (
    CELLS,
    Area,
    CellGrid,
    Tab,
    column_letters,
    column_number,
)

INDEX = "xl/workbook.xml"
_STRINGS, _FREE_STRINGS = "xl/sharedStrings.xml", 1_000_000
_STYLES = "xl/styles.xml"
_START_BYTES = 65_536

_OPEN, _CLOSE = r"<(?:[^\s<>/:]*:)?", r"</(?:[^\s<>/:]*:)?"
"""The start of a tag, with any prefix."""
_ADDRESS = r"([A-Z]{1,3})([1-9][0-9]{0,8})"
_CELL = rf'(?s){_OPEN}c r="{_ADDRESS}"(?:[^>]*/>|(?:[^>]*[^/>])?>.*?{_CLOSE}c\s*>)'
_VALUE = rf"{_OPEN}v(?:\s[^>]*)?>([^<]+)<"
_ANY_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is|f)[\s>]")
_ROW_OR_CELL = re.compile(rf"({_OPEN}(row|c))(\s[^>]*?)??(/?>)")
_PLACE = re.compile(r"""\sr\s*=\s*["']([^"']*)["']""")
_IS_FORMULA = rf"{_OPEN}f[\s/>]"
_NO_NUMBER = r"""^[^>]*\st\s*=\s*["'][^n]"""
_IS_HIDDEN = r"""\shidden\s*=\s*["'](?:1|true)["']"""


@dataclass(frozen=True)
class _Book:
    package: Package
    paths: dict[str, str]
    """Of each sheet, by its title."""
    awaits_calculation: bool
    currencies: dict[int, str]
    """By the number of a style."""


def tabs(package: Package) -> Iterator[Tab]:
    _check_strings(package)
    index = ElementTree.fromstring(package.read(INDEX))
    links = package.links("xl/_rels/workbook.xml.rels")
    sheets = [
        {key.rpartition("}")[2]: value for key, value in sheet.items()}
        for sheet in index.iterfind(".//{*}sheet")
    ]
    book = _Book(
        package,
        paths={sheet["name"]: links.get(sheet["id"], "") for sheet in sheets},
        awaits_calculation=any(
            one.get("fullCalcOnLoad") in ("1", "true") for one in index.iterfind(".//{*}calcPr")
        ),
        currencies=_currencies(package),
    )
    for sheet in sheets:
        title, path = sheet["name"], book.paths[sheet["name"]]
        yield Tab(
            title,
            is_hidden=sheet.get("state", "visible") != "visible",
            is_empty=not path or not _has_values(package, path),
            load=partial(_grid, book, title),
        )


def _currencies(package: Package) -> dict[int, str]:
    xml = package.read(_STYLES) if _STYLES in package else b""
    if b"formatCode" not in xml:
        return {}
    styles = ElementTree.fromstring(xml)
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    return style_currencies(
        {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in formats},
        [int(one.get("numFmtId", 0)) for one in styles.iterfind("{*}cellXfs/{*}xf")],
    )


def _has_values(package: Package, path: str) -> bool:
    """Its start nearly always tells, which saves unpacking a sheet that may never be read."""
    return any(_ANY_VALUE.search(package.read(path, most)) for most in (_START_BYTES, -1))


def _check_strings(package: Package) -> None:
    """Calamine sets memory aside for as many strings as the workbook claims to have."""
    strings = package.read(_STRINGS) if _STRINGS in package else b""
    claim = re.search(rb"uniqueCount\W+([0-9]+)", strings)
    if claim and int(claim[1]) > max(len(strings), _FREE_STRINGS):
        raise ValueError("it has fewer strings than it claims")


def _grid(book: _Book, title: str) -> CellGrid:
    xml = pl.Series([book.package.read(book.paths[title]).decode()])
    cells = _cells(xml)
    if is_rewritten := cells is None:
        xml = pl.Series([_with_addresses(xml.item())])
        cells = _cells(xml)
    if cells is None:
        raise ValueError(f'a cell of the sheet "{title}" is damaged')
    faults = _faults(cells)
    sound = cells.join(faults, on=("row", "column"), how="anti", maintain_order="left")
    span = cells.select((pl.col("row").max() + 1) * (pl.col("column").max() + 1)).item() or 0
    # Calamine gives up on a sheet with an error that it does not know, such as #SPILL!.
    if is_compact(span, len(cells)) and faults.is_empty() and not is_rewritten:
        values = book.package.cells(title)
    else:
        values = book.package.lined_up_cells(
            title,
            path=book.paths[title],
            part=_lined_up(sound["xml"]),
            places=sound,
            sheets=book.paths.values(),
        )
    return CellGrid(
        cells=with_typed_numbers(values, _numbers(sound, book.currencies)),
        faults=pl.concat([faults, _placeholders(sound, values, book.awaits_calculation)]),
        merged=_merged(xml),
        hidden_rows=_hidden(xml, "row", "r", "r"),
        hidden_columns=_hidden(xml, "col", "min", "max"),
    )


def _find(xml: pl.Series, pattern: str) -> pl.Series:
    return xml.str.extract_all(pattern).item()


def _cells(xml: pl.Series) -> pl.DataFrame | None:
    """The row, column and XML of each cell with content; None unless all start with an address."""
    found = _find(xml, _CELL)
    if len(found) != xml.str.count_matches(rf"{_OPEN}c[\s/>]").item():
        return None
    found = found.filter(~found.str.ends_with("/>"))
    address = found.str.splitn('"', 3).struct.field("field_1")
    letters = address.str.strip_chars_end("0123456789")
    numbers = {one: column_number(one) for one in letters.unique()}
    return pl.DataFrame(
        {
            "row": address.str.slice(letters.str.len_bytes()).cast(pl.Int64) - 1,
            "column": letters.replace_strict(numbers, return_dtype=pl.Int64).cast(pl.Int64),
            "xml": found,
        }
    )


def _with_addresses(xml: str) -> str:
    """A row or a cell that does not say where it is follows the one before."""
    row, column = 0, -1

    def addressed(tag: re.Match[str]) -> str:
        nonlocal row, column
        start, kind, attributes, end = tag.groups("")
        stated = _PLACE.search(attributes)
        if kind == "row":
            row, column = int(stated[1]) if stated else row + 1, -1
            place = str(row)
        elif stated and (address := re.fullmatch(_ADDRESS, stated[1].upper())):
            column, place = column_number(address[1]), address[0]
        else:
            column += 1
            place = stated[1] if stated else f"{column_letters(column)}{row}"
        return f'{start} r="{place}"{_PLACE.sub("", attributes)}{end}'

    return _ROW_OR_CELL.sub(addressed, xml)


def _numbers(cells: pl.DataFrame, currencies: dict[int, str]) -> pl.DataFrame:
    """The cells that hold a number, each with its currency."""
    xml, currency = pl.col("xml"), pl.lit("")
    if currencies:
        style = xml.str.extract(r"""^[^>]*\ss\s*=\s*["']([0-9]{1,9})""").cast(pl.Int64)
        currency = style.fill_null(0).replace_strict(currencies, default="")
    return cells.filter(~xml.str.contains(_NO_NUMBER)).select("row", "column", text=currency)


def _placeholders(cells: pl.DataFrame, values: pl.DataFrame, awaits: bool) -> pl.DataFrame:
    """The formulas whose saved 0 is no result. `awaits` is the workbook's own word for that."""
    xml = pl.col("xml")
    # No spreadsheet program writes 0.0, but POI does, whether or not it has calculated.
    if not awaits and not cells["xml"].str.contains(">0.0<", literal=True).any():
        return CELLS.to_frame()
    formulas = cells.filter(xml.str.contains(_IS_FORMULA) & ~xml.str.contains(_NO_NUMBER)).select(
        "row", "column", text=_formula(), saved=xml.str.extract(_VALUE)
    )
    formulas = formulas.with_columns(result=pl.col("saved").cast(pl.Float64, strict=False))
    if not awaits:
        formulas = formulas.filter(pl.col("saved") != "0")
    return _unescaped(uncalculated(formulas, values))


def _formula() -> pl.Expr:
    return "=" + pl.col("xml").str.extract(rf"{_OPEN}f(?:\s[^>]*)?>([^<]*)<").fill_null("...")


def _faults(cells: pl.DataFrame) -> pl.DataFrame:
    """Errors and formulas without a result, both of which calamine takes for empty cells."""
    xml, value = pl.col("xml"), pl.col("value")
    is_error = xml.str.contains(r"""^[^>]*\st\s*=\s*["']e["']""")
    is_formula = xml.str.contains(_IS_FORMULA)
    suspects = cells.filter(is_error | is_formula).with_columns(value=xml.str.extract(_VALUE))
    is_text = xml.str.contains(r"""^[^>]*\st\s*=\s*["'](?:str|inlineStr)["']""")
    has_empty_text = is_text & xml.str.contains(rf"{_OPEN}(?:v|is)[\s/>]")
    lacks_result = is_formula & value.is_null() & ~has_empty_text
    text = pl.when(lacks_result).then(_formula()).when(is_error).then(value)
    return _unescaped(suspects.select("row", "column", text=text).drop_nulls())


def _unescaped(faults: pl.DataFrame) -> pl.DataFrame:
    spelt = {one: html.unescape(one) for one in faults["text"] if "&" in one}
    return faults.with_columns(pl.col("text").replace(spelt)).cast(CELLS)


def _lined_up(cells: pl.Series) -> bytes:
    at, letters = pl.int_range(pl.len()), pl.lit(pl.Series(map(column_letters, range(LINE))))
    address = pl.format('r="{}{}"', letters.gather(at % LINE), at // LINE + 1)
    parts = pl.col("xml").str.splitn('"', 3).struct
    moved = pl.concat_str(parts[0].str.strip_suffix("r="), address, parts[2])
    body = cells.to_frame().select(moved.str.join()).item()
    return f"<worksheet><sheetData><row>{body}</row></sheetData></worksheet>".encode()


def _merged(xml: pl.Series) -> list[Area]:
    tags = _find(xml, rf"{_OPEN}mergeCell\s[^>]*>")
    corners = (re.search(f"{_ADDRESS}:{_ADDRESS}", tag) for tag in tags)
    return [
        Area(int(one[2]) - 1, column_number(one[1]), int(one[4]) - 1, column_number(one[3]))
        for one in corners
        if one
    ]


def _hidden(xml: pl.Series, tag: str, first: str, last: str) -> list[range]:
    """`first` and `last` are the attributes that say which rows or columns a tag is about."""
    if not xml.str.contains(_IS_HIDDEN).item():
        return []
    tags = _find(xml, rf"{_OPEN}{tag}(?:\s[^>]*)?{_IS_HIDDEN}[^>]*>")
    starts, stops = (tags.str.extract(rf"""\s{end}=["']([0-9]{{1,9}})""") for end in (first, last))
    return [range(int(a) - 1, int(b)) for a, b in zip(starts, stops, strict=True) if a and b]
