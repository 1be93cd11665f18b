"""Excel's binary workbooks. Their records say where the cells are, and calamine what they hold.

The records are those of Microsoft's specification, [MS-XLSB].
"""

import struct
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from tryouts.tables.formats.books.calamine import LINE, Package
from tryouts.tables.formats.books.grid import ERROR_CODES, Area, CellGrid, Tab, cell_frame

INDEX = "xl/workbook.bin"

_ROW, _COLUMNS, _SHEET, _MERGED = 0, 60, 156, 176
_BEGIN_DATA, _END_DATA, _DIMENSIONS = 145, 146, 148
_ERRORS, _VALUES = {3, 11}, {2, 4, 5, 6, 7, 8, 9, 10}
_HIDDEN_ROW, _HIDDEN_COLUMN = 0x1000, 0x1
_MORE = 0x80
"""In a byte of a record's kind or size: another byte follows."""


def tabs(package: Package) -> Iterator[Tab]:
    links = package.links("xl/_rels/workbook.bin.rels")
    sheets = [_sheet(body) for kind, body in _records(package.read(INDEX)) if kind == _SHEET]
    paths = [links.get(link, "") for _, link, _ in sheets]
    for (title, _, is_hidden), path in zip(sheets, paths, strict=True):
        kinds = (kind for kind, _ in _records(package.read(path) if path else b""))
        is_empty = (_VALUES | _ERRORS).isdisjoint(kinds)
        yield Tab(title, is_hidden, is_empty, partial(_grid, package, title, path, paths))


def _sheet(body: bytes) -> tuple[str, str, bool]:
    """The title, the id of the link to its part, and whether it is hidden."""
    state, _, letters = struct.unpack_from("<IIi", body)
    end = 12 + 2 * max(letters, 0)
    return body[end + 4 :].decode("utf-16-le"), body[12:end].decode("utf-16-le"), state != 0


def _grid(package: Package, title: str, path: str, paths: Collection[str]) -> CellGrid:
    row, places, records = 0, [], []
    faults, merged, hidden_rows, hidden_columns = [], [], [], []
    for kind, body in _records(package.read(path)):
        if kind in _VALUES:
            places.append((row, int.from_bytes(body[:4], "little"), ""))
            records.append((kind, body[4:]))
        elif kind == _ROW:
            row, _, _, flags = struct.unpack_from("<IIHH", body)
            if flags & _HIDDEN_ROW:
                hidden_rows.append(range(row, row + 1))
        elif kind in _ERRORS:
            column, _, code = struct.unpack_from("<IIB", body)
            faults.append((row, column, ERROR_CODES.get(code, "#ERROR!")))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            merged.append(Area(top, left, bottom, right))
        elif kind == _COLUMNS:
            first, last, _, _, flags = struct.unpack_from("<4IH", body)
            if flags & _HIDDEN_COLUMN:
                hidden_columns.append(range(first, last + 1))

    return CellGrid(
        cells=package.lined_up_cells(
            title, path=path, part=_lined_up(records), places=cell_frame(places), sheets=paths
        ),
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
    return _number(kind) + _number(len(body)) + body


def _number(number: int) -> bytes:
    if number < _MORE:
        return number.to_bytes()
    return (number % _MORE + _MORE).to_bytes() + _number(number >> 7)
