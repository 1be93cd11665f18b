"""Small workbooks of each kind, written from one description."""

import io
import struct
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter

ERRORS = {"#DIV/0!": 0x07, "#REF!": 0x17, "#N/A": 0x2A}


class Money(NamedTuple):
    number: float
    sign: str


class Formula(NamedTuple):
    """The product of the two cells to its right, as a library saves it, with the given result."""

    result: float = 0


SIGNS = {"£": "GBP", "€": "EUR", "$": "USD"}
"""In the binary workbooks, each has the style of its place here, counted from 1."""


def _format(sign):
    return f"[${sign}-409]#,##0.00"


def _style(cell):
    return list(SIGNS).index(cell.sign) + 1


def _product(row, column):
    return [f"{chr(ord('A') + column + step)}{row + 1}" for step in (1, 2)]


class Sheet(NamedTuple):
    """Text that starts with # is an error, and with = a formula that has no result."""

    title: str
    rows: list | dict
    """A list of lists, or a dict of (row, column) to cell."""
    merged: tuple = ()
    """Of (top, left, bottom, right)."""
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()

    @property
    def lines(self):
        cells = self.rows
        if isinstance(cells, list):
            cells = {(r, c): cell for r, row in enumerate(cells) for c, cell in enumerate(row)}
        lines = {}
        for (row, column), cell in sorted(cells.items()):
            if cell is not None:
                lines.setdefault(row, {})[column] = cell
        return lines


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(*sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for sheet in sheets:
            tab = book.add_worksheet(sheet.title)
            tab.hide() if sheet.hidden else tab.activate()
            for area in sheet.merged:
                tab.merge_range(*area, "")
            for row in sheet.hidden_rows:
                tab.set_row(row, options={"hidden": True})
            for column in sheet.hidden_columns:
                tab.set_column(column, column, options={"hidden": True})
            for row, line in sheet.lines.items():
                for column, cell in line.items():
                    if cell in ERRORS:
                        tab.write_formula(row, column, "=A1", None, cell)
                    elif isinstance(cell, Money):
                        style = book.add_format({"num_format": _format(cell.sign)})
                        tab.write(row, column, cell.number, style)
                    elif isinstance(cell, Formula):
                        tab.write_formula(row, column, "*".join(_product(row, column)), None, *cell)
                    else:
                        tab.write(row, column, cell)
    parts = unzipped(out.getvalue())
    del parts["docProps/core.xml"]  # It holds the time of day.
    return zipped(parts)


def _ods_cell(cell, area, place):
    spans = ""
    if area:
        spans = f' table:number-rows-spanned="{area[2] - area[0] + 1}"'
        spans += f' table:number-columns-spanned="{area[3] - area[1] + 1}"'
    if isinstance(cell, Money):
        kind = f'office:value-type="currency" office:currency="{SIGNS[cell.sign]}"'
        return f'<table:table-cell {kind} office:value="{cell.number}"/>'
    if isinstance(cell, Formula):
        formula = "of:=[.{}]*[.{}]".format(*_product(*place))
        return f'<table:table-cell table:formula="{formula}" office:value="{cell.result}"/>'
    if not isinstance(cell, str):
        return f'<table:table-cell office:value-type="float" office:value="{cell}"{spans}/>'
    if cell.startswith("="):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    error = ' table:formula="of:=A1" calcext:value-type="error"' * (cell in ERRORS)
    text = f"<text:p>{escape(cell)}</text:p>"
    return f'<table:table-cell office:value-type="string"{error}{spans}>{text}</table:table-cell>'


def _ods_table(sheet):
    hide, areas = ' table:visibility="collapse"', {area[:2]: area for area in sheet.merged}
    xml = [f'<table:table table:name="{sheet.title}" table:style-name="s{sheet.hidden:d}">']
    xml += [f"<table:table-column{hide * (at in sheet.hidden_columns)}/>" for at in range(9)]
    next_row = 0
    for row, line in sheet.lines.items():
        if gap := row - next_row:
            xml.append(f'<table:table-row table:number-rows-repeated="{gap}"/>')
        xml.append(f"<table:table-row{hide * (row in sheet.hidden_rows)}>")
        next_row, next_column = row + 1, 0
        for column, cell in line.items():
            if gap := column - next_column:
                xml.append(f'<table:table-cell table:number-columns-repeated="{gap}"/>')
            xml.append(_ods_cell(cell, areas.get((row, column)), (row, column)))
            next_column = column + 1
        xml.append("</table:table-row>")
    return "".join([*xml, "</table:table>"])


def ods(*sheets):
    style = '<style:style style:name="s1"><style:table-properties table:display="false"/>'
    tables = "".join(map(_ods_table, sheets))
    content = f"<office:document-content>{style}</style:style>{tables}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content})


def _biff(kind, form, *fields, tail=b""):
    body = struct.pack(f"<{form}", *fields) + tail
    return struct.pack("<HH", kind, len(body)) + body


def _biff_sheet(sheet):
    records = [_biff(0x809, "HH12x", 0x600, 0x10)]
    records += [_biff(0x7D, "6H", at, at, 9, 0, 1, 0) for at in sheet.hidden_columns]
    records += [_biff(0x208, "6HI", at, 0, 0, 255, 0, 0, 0x20) for at in sheet.hidden_rows]
    for row, line in sheet.lines.items():
        for column, cell in line.items():
            if cell in ERRORS:
                records.append(_biff(0x205, "3H2B", row, column, 0, ERRORS[cell], 1))
            elif isinstance(cell, Money):
                records.append(_biff(0x203, "3Hd", row, column, _style(cell), cell.number))
            elif isinstance(cell, Formula):
                cells = (struct.pack("<B2H", 0x44, row, 0xC000 + column + step) for step in (1, 2))
                tokens = b"".join(cells) + b"\x05"
                records.append(_biff(6, "3HdH4xH", row, column, 0, *cell, 2, 11, tail=tokens))
            elif isinstance(cell, str):
                text = cell.encode("utf-16-le")
                records.append(_biff(0x204, "4HB", row, column, 0, len(cell), 1, tail=text))
            else:
                records.append(_biff(0x203, "3Hd", row, column, 0, cell))
    records += [_biff(0xE5, "5H", 1, a[0], a[2], a[1], a[3]) for a in sheet.merged]
    return b"".join([*records, _biff(0x0A, "")])


def xls(*sheets):
    def start(offsets):
        titles = (
            _biff(0x85, "I4B", at, one.hidden, 0, len(one.title), 0, tail=one.title.encode())
            for one, at in zip(sheets, offsets, strict=True)
        )
        codes = dict(enumerate(map(_format, SIGNS), 164))
        styles = b"".join(
            _biff(0x41E, "2HB", key, len(code), 1, tail=code.encode("utf-16-le"))
            for key, code in codes.items()
        )
        styles += b"".join(_biff(0xE0, "3H14x", 0, key, 0) for key in (0, *codes))
        return b"".join([_biff(0x809, "HH12x", 0x600, 5), styles, *titles, _biff(0x0A, "")])

    bodies = list(map(_biff_sheet, sheets))
    first = len(start([0] * len(sheets)))
    offsets = [first + sum(map(len, bodies[:at])) for at in range(len(sheets))]
    return _compound_file(b"".join([start(offsets), *bodies]))


def _compound_file(stream):
    """The header, a sector for the table of sectors, one for the directory, and the stream."""
    sectors = max(len(stream) // 512 + 1, 8)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9i", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)

    def entry(name, kind, child, start, size):
        title = name.encode("utf-16-le")
        return struct.pack(
            "<64sH2B3i36xiI4x", title, len(title) + 2, kind, 1, -1, -1, child, start, size
        )

    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, sectors * 512)
    parts = header.ljust(512, b"\xff"), chain.ljust(512, b"\xff"), directory.ljust(512, b"\0")
    return b"".join(parts) + stream.ljust(sectors * 512, b"\0")


def _brt(kind, form="", *fields, texts=()):
    body = struct.pack(f"<{form}", *fields)
    body += b"".join(struct.pack("<I", len(text)) + text.encode("utf-16-le") for text in texts)
    return (
        bytes([kind] if kind < 128 else [kind % 128 + 128, kind >> 7]) + bytes([len(body)]) + body
    )


def _brt_sheet(sheet, strings):
    records = [_brt(129), _brt(148, "4I", 0, 0, 0, 0)]
    records += [_brt(60, "4IH", at, at, 9, 0, 1) for at in sheet.hidden_columns]
    records.append(_brt(145))
    for row, line in sheet.lines.items():
        records.append(_brt(0, "IIHH5x", row, 0, 300, 0x1000 * (row in sheet.hidden_rows)))
        for column, cell in line.items():
            if cell in ERRORS:
                records.append(_brt(3, "IIB", column, 0, ERRORS[cell]))
            elif isinstance(cell, Money):
                records.append(_brt(5, "IId", column, _style(cell), cell.number))
            elif isinstance(cell, str):
                records.append(_brt(7, "III", column, 0, strings.setdefault(cell, len(strings))))
            else:
                records.append(_brt(5, "IId", column, 0, cell))
    merged = [_brt(176, "4I", a[0], a[2], a[1], a[3]) for a in sheet.merged]
    return b"".join([*records, _brt(146), *merged, _brt(130)])


def _brt_styles():
    codes = dict(enumerate(map(_format, SIGNS), 164))
    formats = [_brt(44, "H", key, texts=[code]) for key, code in codes.items()]
    styles = [_brt(47, "2H12x", 0, key) for key in (0, *codes)]
    named = [_brt(626, "I", 1), styles[0], _brt(627)]
    counts = _brt(615, "I", len(formats)), _brt(617, "I", len(styles))
    return b"".join([counts[0], *formats, _brt(616), *named, counts[1], *styles, _brt(618)])


def xlsb(*sheets):
    titles = [
        _brt(156, "II", sheet.hidden, at, texts=[f"rId{at}", sheet.title])
        for at, sheet in enumerate(sheets)
    ]
    links = "".join(
        f'<Relationship Id="rId{at}" Target="worksheets/sheet{at}.bin"/>'
        for at in range(len(sheets))
    )
    strings = {}
    parts = {
        f"xl/worksheets/sheet{at}.bin": _brt_sheet(one, strings) for at, one in enumerate(sheets)
    }
    shared = [_brt(19, "B", 0, texts=[text]) for text in strings]
    count = _brt(159, "II", len(shared), len(shared))
    return zipped(
        {
            "xl/sharedStrings.bin": b"".join([count, *shared, _brt(160)]),
            "xl/styles.bin": _brt_styles(),
            "_rels/.rels": f"<Relationships>{_MAIN_LINK}</Relationships>",
            "xl/workbook.bin": b"".join([_brt(131), _brt(143), *titles, _brt(144), _brt(132)]),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        }
        | parts
    )


_MAIN_LINK = (
    '<Relationship Id="rId1" Target="xl/workbook.bin" Type="http://schemas.openxmlformats.org/'
    'officeDocument/2006/relationships/officeDocument"/>'
)
KINDS = {"xlsx": xlsx, "xls": xls, "ods": ods, "xlsb": xlsb}
