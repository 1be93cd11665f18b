"""ARFF, the text format of Weka, OpenML and the algorithm selection library."""

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

import polars as pl

from tryouts.errors import DataError
from tryouts.tables.cells.typed import tagging
from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.files.decoding import File, utf8_blocks
from tryouts.tables.formats.ledger import Ledger, Reason, excerpt
from tryouts.tables.formats.table import SAMPLE_ROWS, Table, check_gaps, check_width
from tryouts.tables.formats.text.arff_dates import date_format, in_iso

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s++({_QUOTED}|[^\s{{]++)\s*+(\S.*)", re.IGNORECASE)
_CONTENT = re.compile(rf"""(?:[^'"%]++|{_QUOTED})*+(?=%)""")
"""What stands before a comment."""
_CELL = re.compile(rf"""\s*+({_QUOTED}|[^,'"]*+)\s*+(,|$)""")
_WITHOUT_COMMA = re.compile(rf"""(?:[^'",]++|{_QUOTED})*+""")
_WORD = re.compile(rf"""({_QUOTED}|[^\s,'"]++)(\s++|$)""")
_SPARSE_CELL = re.compile(rf"""\s*+([0-9]{{1,9}})\s++({_QUOTED}|[^,'"]++)\s*+(,|$)""")
_WEIGHT = re.compile(r"[,}\s]\{[\d.eE+\- ]++\}$")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}
_NUMERIC = ("numeric", "real", "integer")
_PIECE_CELLS = 1_000_000
"""A sparse row of a few bytes stands for a cell in every column."""

Row = list[str | None]


class _Attribute(NamedTuple):
    name: str
    zero: str | None
    """What a sparse row means by leaving it out: 0, the first of its listed values, or no text."""
    is_numeric: bool
    date_format: str | None


def open_arff(file: File, hints: Hints) -> Table:
    ledger = Ledger()

    def start() -> tuple[list[_Attribute], Iterator[tuple[int, str]]]:
        lines = _lines(file, hints.encoding or "utf-8")
        return _header(lines, file.name), lines

    def pieces(numeric: Collection[int]) -> Iterator[pl.DataFrame]:
        found = Ledger()  # The pieces may be read more than once.
        yield from _frames(file.name, *start(), found, _PIECE_CELLS)
        ledger.entries = found.entries

    def locate(row: int) -> str:
        numbers = (number for number, line in start()[1] if line[0] != "%")
        return f"line {next(islice(numbers, row, None))}"

    attributes, lines = start()
    check_width(file.name, len(attributes))
    sample_cells = min(SAMPLE_ROWS * len(attributes), _PIECE_CELLS)
    return Table(
        name=file.name,
        header=[attribute.name for attribute in attributes],
        sample=next(_frames(file.name, attributes, lines, Ledger(), sample_cells)),
        pieces=pieces,
        locate=locate,
        ledger=ledger,
    )


def _frames(
    name: str,
    attributes: list[_Attribute],
    lines: Iterator[tuple[int, str]],
    ledger: Ledger,
    most_cells: int,
) -> Iterator[pl.DataFrame]:
    """At least one."""
    rows: list[Row] = []
    cells, stated = 0, 0
    for number, line in lines:
        if line[0] == "%":
            ledger.add(Reason.COMMENT, line, f"{name}, line {number}")
            continue
        if len(rows) * len(attributes) >= most_cells:
            yield _frame(rows, attributes)
            rows = []
        cells, stated = cells + len(attributes), stated + line.count(",") + 1
        check_gaps(name, cells, stated)
        rows.append(_row(_uncommented(line), attributes, f"{name}, line {number}"))
    yield _frame(rows, attributes)


def _frame(rows: list[Row], attributes: list[_Attribute]) -> pl.DataFrame:
    """With the numbers and dates that the header declares."""
    named = {str(at): attribute for at, attribute in enumerate(attributes)}
    frame = pl.DataFrame(rows, schema=dict.fromkeys(named, pl.String), orient="row")
    return frame.with_columns(
        *(tagging(pl.col(at)).alias(at) for at, one in named.items() if one.is_numeric),
        *(in_iso(frame[at], one.date_format) for at, one in named.items() if one.date_format),
    )


def _lines(file: File, encoding: str) -> Iterator[tuple[int, str]]:
    """With their numbers, and without blank ones."""
    blocks = utf8_blocks(file, encoding, file.block_bytes)
    lines = (line.decode().strip() for block in blocks for line in block.splitlines())
    return ((number, line) for number, line in enumerate(lines, 1) if line)


def _uncommented(line: str) -> str:
    content = _CONTENT.match(line) if "%" in line else None
    return content[0].rstrip() if content else line


def _header(lines: Iterator[tuple[int, str]], name: str) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    for number, line in lines:
        if line[0] == "%" or line.split()[0].lower() == "@relation":
            continue
        line, where = _uncommented(line), f"{name}, line {number}"
        if line.lower() == "@data" and attributes:
            return attributes
        if not (match := _ATTRIBUTE.fullmatch(line)) or match[2].lower().startswith("relational"):
            raise DataError(
                f"{where}: an ARFF header has a line @attribute NAME TYPE for each plain column, "
                f"and then @data; got {excerpt(line)}. Correct it.",
                code="bad_header",
            )
        attributes.append(_attribute(_value(match[1]) or "", match[2], where))
    raise DataError(
        f"{name}: an ARFF file needs a line @data; got none. Is it cut short?", code="bad_header"
    )


def _attribute(name: str, kind: str, where: str) -> _Attribute:
    is_numeric = kind.lower().startswith(_NUMERIC)
    zero = "0" if is_numeric else None
    if kind.startswith("{"):
        zero = _value(_cells(kind[1:].rpartition("}")[0], _CELL, where)[0])
    declared = _value(kind[len("date") :].strip()) if kind.lower().startswith("date") else None
    return _Attribute(name, zero, is_numeric, date_format(declared) if declared else None)


def _row(line: str, attributes: list[_Attribute], where: str) -> Row:
    if line.startswith("@") and line.split()[0].lower() in ("@relation", "@attribute", "@data"):
        raise DataError(
            f"{where}: a second header starts here. Save each table in a file of its own, and "
            "name them all.",
            code="second_header",
        )
    if line.endswith("}") and _WEIGHT.search(line):
        raise DataError(
            f"{where}: a row may have no weight, and this one ends with one in braces. Make the "
            "weights an attribute, or delete them.",
            code="bad_row",
        )
    if line.startswith("{"):
        return _sparse_row(line, attributes, where)
    is_spaced = len(attributes) > 1 and _WITHOUT_COMMA.fullmatch(line)
    cells = _cells(line, _WORD if is_spaced else _CELL, where)
    if len(cells) != len(attributes):
        raise DataError(
            f"{where}: a row needs a value for each of the {len(attributes)} attributes; got "
            f"{len(cells)}. Write ? for a missing one.",
            code="bad_row",
        )
    return list(map(_value, cells))


def _sparse_row(line: str, attributes: list[_Attribute], where: str) -> Row:
    row, last = [attribute.zero for attribute in attributes], -1
    body, at = line[1:-1].strip(), 0
    while at < len(body) or not line.endswith("}"):
        match = _SPARSE_CELL.match(body, at)
        if not match or not last < int(match[1]) < len(row):
            raise DataError(
                f"{where}: a sparse row lists, in braces, rising attribute numbers from 0 to "
                f"{len(row) - 1}, each with a value; got {excerpt(line)}. Correct it.",
                code="bad_row",
            )
        last, at = int(match[1]), match.end()
        row[last] = _value(match[2].strip())
    return row


def _cells(line: str, cell: re.Pattern[str], where: str) -> list[str]:
    cells, at = [], 0
    while match := cell.match(line, at):
        cells.append(match[1].strip())
        if not match[2]:
            return cells
        at = match.end()
    raise DataError(
        f"{where}: a quote must enclose a whole value, and one does not. Correct it.",
        code="bad_quotes",
    )


def _value(cell: str) -> str | None:
    if cell[:1] in ("'", '"'):
        return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), cell[1:-1])
    return None if cell in ("?", "") else cell


# Some files open with more comments than the start of a file that is looked at.
FORMAT = Format(
    signature=re.compile(
        rb"(?:\s*+%[^\r\n]*+)*+\s*+@(relation|attribute)\s|(?:\s*+%[^\r\n]*+)++\s*+(@\w*+)?\Z", re.I
    ),
    open=open_arff,
    is_text=True,
)
