"""Bring the quotes of delimited text into the one form that Polars reads, or refuse them.

Line ends are never added or removed, so every line keeps its number.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

QUOTE, NEWLINE = ord('"'), ord("\n")
QUOTED = r'"[^"]*+(?:""[^"]*+)*+"'
"""A cell in regular quotes, within which a quote is written twice."""
_INCHES = re.compile(r'(^|[\s(x\'-])\d+([.,/]\d+)?"$')

NEVER_CLOSED = (
    "a quote opens here and is never closed. Close it, or write a quote that is part of the text "
    "twice."
)
_NEVER_OPENED = (
    "a quote closes here and was never opened. Put quotes round the whole cell, and write a quote "
    "that is part of the text twice."
)


class LineFault(Exception):
    """What is wrong with a line of a block. The reader, who knows the file, makes it an error."""

    def __init__(self, lines_before: int, problem: str, *, code: str) -> None:
        self.lines_before, self.problem, self.code = lines_before, problem, code


class Whole(NamedTuple):
    records: bytes
    rest: bytes
    """The start of a record whose quote is still open."""


class _Record(NamedTuple):
    text: str
    end: int
    """In the text that it was rewritten from."""


def quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def record_ends(block: bytes) -> np.ndarray:
    """Where the line ends outside regular quotes are."""
    return outside_quotes(block, NEWLINE)


def outside_quotes(block: bytes, byte: int) -> np.ndarray:
    data = np.frombuffer(block, np.uint8)
    places = np.flatnonzero(data == byte)
    if QUOTE not in block:
        return places
    return places[np.flatnonzero(data == QUOTE).searchsorted(places) % 2 == 0]


@dataclass(frozen=True, kw_only=True)
class Quoting:
    separator: str
    width: int
    """Cells in the header."""
    quotes_all_text: bool = False
    """The header is quoted, so the file's writer would not leave a quote bare."""

    def regular(self, block: bytes) -> Whole:
        """`block` starts a record, and ends a line."""
        has_escapes = b"\\" in block and (b'\\"' in block or self._escaped.encode() in block)
        if not has_escapes:
            if QUOTE not in block:
                return Whole(block, b"")
            if (end := self._end_if_regular(block)) is not None:
                return Whole(block[:end], block[end:])
        return self._rewritten(block.decode())

    def _end_if_regular(self, block: bytes) -> int | None:
        data = np.frombuffer(block, np.uint8)
        quotes = np.flatnonzero(data == QUOTE)
        edges = np.frombuffer(f'{self.separator}\r\n"'.encode(), np.uint8)
        if not (
            np.isin(data[quotes[::2] - 1], edges).all()
            and np.isin(data[quotes[1::2] + 1], edges).all()
        ):
            return None
        return len(block) if len(quotes) % 2 == 0 else int(record_ends(block).max(initial=-1)) + 1

    def _rewritten(self, text: str) -> Whole:
        parts, at = [], 0
        while at < len(text):
            if plain := self._patterns.plain_records.match(text, at):
                record: _Record | None = _Record(plain[0], plain.end())
            else:
                record = self._without_escapes(text, at) or self._record(text, at)
            if record is None:
                break
            parts.append(record.text)
            at = record.end
        return Whole("".join(parts).encode(), text[at:].encode())

    def _without_escapes(self, text: str, start: int) -> _Record | None:
        r"""A line such as `"Ana \"Ace\" Li",1`, unless it reads well with backslashes as text."""
        end, patterns = text.index("\n", start), self._patterns
        line = text[start:end].removesuffix("\r")
        if not patterns.escape.search(line) or not patterns.escaped_line.fullmatch(line):
            return None
        if patterns.regular_line.fullmatch(line):
            width = re.sub(QUOTED, "", line).count(self.separator) + 1
            if width <= self.width or self.separator == " ":
                return None
        cells = map(self._unescaped, patterns.escaped_cell.findall(line + self.separator))
        return _Record(self.separator.join(cells) + "\n", end + 1)

    def _unescaped(self, cell: str) -> str:
        cell = cell.strip(" ") if cell.lstrip(" ").startswith('"') else cell
        if not self._patterns.escape.search(cell):
            return cell
        inner = cell[1:-1] if cell.startswith('"') else cell
        return quoted(re.sub(rf'\\([\\"{re.escape(self.separator)}])', r"\1", inner))

    def _record(self, text: str, start: int) -> _Record | None:
        """A stray quote is text, as in a spreadsheet. None if the record ends in a later block."""
        cells, at, hides_cells = [], start, False

        def fault(problem: str) -> LineFault:
            return LineFault(text.count("\n", 0, at), problem, code="bad_quotes")

        while match := self._patterns.cell.match(text, at):
            enclosed, after = match["enclosed"], match["after"].removesuffix("\r")
            if enclosed is None:
                if self._lacks_opening(after) and not text.startswith("#", start):
                    raise fault(_NEVER_OPENED)
                cells.append(quoted(after.lstrip(" ")) if '"' in after else after)
            elif not after.strip():
                cells.append(enclosed)
            elif "\n" in enclosed or after.count('"') % 2:
                raise fault(NEVER_CLOSED)
            else:
                hides_cells |= self.separator in enclosed
                cells.append(quoted(_text_of(enclosed, after)))
            if match["end"] == "\n":
                if hides_cells and len(cells) < self.width:
                    raise fault(NEVER_CLOSED)
                return _Record(self.separator.join(cells) + "\n", match.end())
            at = match.end()
        return None

    def _lacks_opening(self, cell: str) -> bool:
        if not cell.endswith('"') or cell.count('"') % 2 == 0:
            return False
        return self.quotes_all_text or not _INCHES.search(cell)

    @property
    def _escaped(self) -> str:
        return "\\" + self.separator

    @cached_property
    def _patterns(self) -> "_Patterns":
        return _Patterns(self.separator)


def _text_of(enclosed: str, after: str) -> str:
    """Of `"Ace" Li`, and of `"Ana "Ace" Li"`, whose writer did not double the inner quotes."""
    if after.endswith('"'):
        return (enclosed + after)[1:-1]
    return enclosed[1:-1].replace('""', '"') + after


class _Patterns:
    def __init__(self, separator: str) -> None:
        mark = re.escape(separator)
        padding = "" if separator == " " else " *+"
        regular = rf'(?:{QUOTED}|[^"\n{mark}]*+)'
        plain = rf'(?:"[^"\\]*+(?:""[^"\\]*+)*+"|[^"\\\n{mark}]*+)'
        escaped = rf'(?:{padding}"(?:[^"\\]|\\.)*+"{padding}|(?:[^"\\{mark}]|\\.)*+)'
        self.plain_records = re.compile(rf"(?:{plain}(?:{mark}{plain})*+\r?\n){{1,1000}}")
        self.regular_line = re.compile(rf"{regular}(?:{mark}{regular})*+")
        self.escape = re.compile(rf'\\["{mark}]')
        self.escaped_line = re.compile(rf"{escaped}(?:{mark}{escaped})*+")
        self.escaped_cell = re.compile(rf"({escaped}){mark}")
        self.cell = re.compile(
            rf'(?:{padding}(?P<enclosed>{QUOTED})|(?!{padding}"))'
            rf"(?P<after>[^\n{mark}]*+)(?P<end>[\n{mark}])"
        )
