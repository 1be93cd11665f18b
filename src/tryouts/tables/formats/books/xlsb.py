"""Excel's binary workbooks. Their records say where the cells are, and calamine what they hold.

The records are those of Microsoft's specification, [MS-XLSB].
"""

import struct
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache, partial

from tryouts.tables.formats.books.calamine import LINE, Package, with_typed_numbers
from tryouts.tables.formats.books.currencies import style_currencies
from tryouts.tables.formats.books.grid import ERROR_CODES, Area, CellGrid, Tab, cell_frame

INDEX = "xl/workbook.bin"
_STYLES = "xl/styles.bin"

_ROW, _COLUMNS, _SHEET, _MERGED = 0, 60, 156, 176
_BEGIN_DATA, _END_DATA, _DIMENSIONS = 145, 146, 148
_ERRORS, _VALUES = {3, 11}, {2, 4, 5, 6, 7, 8, 9, 10}
_BLANK, _NUMBERS = 1, {2, 5, 9}
_SHORT = {12 + at: _BLANK + at for at in range(7)}
"""Records that SheetJS writes, each with its usual twin. They lack a column, being in the next."""
_CELLS = {_BLANK, *_ERRORS, *_VALUES}
_FORMAT, _STYLE, _BEGIN_CELL_STYLES = 44, 47, 617
_HIDDEN_ROW, _HIDDEN_COLUMN = 0x1000, 0x1
_MORE = 0x80
"""In a byte of a record's kind or size: another byte follows."""


def tabs(package: Package) -> Iterator[Tab]:
    links = package.links("xl/_rels/workbook.bin.rels")
    sheets = [_sheet(body) for kind, body in _records(package.read(INDEX)) if kind == _SHEET]
    paths = [links.get(link, "") for _, link, _ in sheets]
    currencies = _currencies(package.read(_STYLES) if _STYLES in package else b"")
    for (title, _, is_hidden), path in zip(sheets, paths, strict=True):
        kinds = (
            _SHORT.get(kind, kind) for kind, _ in _records(package.read(path) if path else b"")
        )
        is_empty = (_VALUES | _ERRORS).isdisjoint(kinds)
        yield Tab(
            title, is_hidden, is_empty, partial(_grid, package, title, path, paths, currencies)
        )


def _currencies(part: bytes) -> dict[int, str]:
    formats, styles = {}, []
    for kind, body in _records(part):
        if kind == _FORMAT:
            formats[int.from_bytes(body[:2], "little")] = body[6:].decode("utf-16-le", "replace")
        elif kind == _STYLE:
            styles.append(int.from_bytes(body[2:4], "little"))
        elif kind == _BEGIN_CELL_STYLES:  # Those before are the named styles.
            styles.clear()
    return style_currencies(formats, styles)


def _sheet(body: bytes) -> tuple[str, str, bool]:
    """The title, the id of the link to its part, and whether it is hidden."""
    state, _, letters = struct.unpack_from("<IIi", body)
    end = 12 + 2 * max(letters, 0)
    return body[end + 4 :].decode("utf-16-le"), body[12:end].decode("utf-16-le"), state != 0


def _grid(
    package: Package, title: str, path: str, paths: Collection[str], currencies: dict[int, str]
) -> CellGrid:
    row, column, places, records = 0, -1, [], []
    faults, merged, hidden_rows, hidden_columns = [], [], [], []
    for kind, body in _records(package.read(path)):
        if kind in _SHORT:
            kind, column = _SHORT[kind], column + 1
        elif kind in _CELLS:
            column, body = int.from_bytes(body[:4], "little"), body[4:]
        if kind in _VALUES:
            style = int.from_bytes(body[:3], "little") if currencies else 0
            places.append((row, column, currencies.get(style, "") if kind in _NUMBERS else None))
            records.append((kind, body))
        elif kind == _ROW:
            row, _, _, flags = struct.unpack_from("<IIHH", body)
            column = -1
            if flags & _HIDDEN_ROW:
                hidden_rows.append(range(row, row + 1))
        elif kind in _ERRORS:
            faults.append((row, column, ERROR_CODES.get(body[4], "#ERROR!")))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            merged.append(Area(top, left, bottom, right))
        elif kind == _COLUMNS:
            first, last, _, _, flags = struct.unpack_from("<4IH", body)
            if flags & _HIDDEN_COLUMN:
                hidden_columns.append(range(first, last + 1))

    cells = cell_frame(places)  # For now, the text of a number is its currency.
    values = package.lined_up_cells(
        title, path=path, part=_lined_up(records), places=cells, sheets=paths
    )
    return CellGrid(
        cells=with_typed_numbers(values, cells),
        faults=cell_frame(faults),
        merged=merged,
        hidden_rows=hidden_rows,
        hidden_columns=hidden_columns,
    )


def _lined_up(cells: Sequence[tuple[int, bytes]]) -> bytes:
    """A sheet of these cells, each a record without its column."""
    size = struct.pack("<4I", 0, len(cells) // LINE, 0, LINE - 1)
    records = [_record(_DIMENSIONS, size), _record(_BEGIN_DATA, b"")]
    for at, (kind, rest) in enumerate(cells):
        row, column = divmod(at, LINE)
        if not column:
            records.append(_record(_ROW, struct.pack("<I13x", row)))
        records.append(_record(kind, column.to_bytes(4, "little") + rest))
    return b"".join([*records, _record(_END_DATA, b"")])


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, size = part[at], part[at + 1]
        if kind < _MORE and size < _MORE:  # As for nearly every cell.
            at += 2
        else:
            kind, at = _read_number(part, at)
            size, at = _read_number(part, at)
        if at + size > len(part):
            raise ValueError("a record is cut short")
        yield kind, part[at : at + size]
        at += size


def _read_number(part: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first. Also where the number ends."""
    if part[start] < _MORE:
        return part[start], start + 1
    rest, end = _read_number(part, start + 1)
    return part[start] - _MORE + (rest << 7), end


def _record(kind: int, body: bytes) -> bytes:
    return _head(kind, len(body)) + body


@lru_cache(maxsize=256)
def _head(kind: int, size: int) -> bytes:
    return _number(kind) + _number(size)


def _number(number: int) -> bytes:
    if number < _MORE:
        return number.to_bytes()
    return (number % _MORE + _MORE).to_bytes() + _number(number >> 7)
