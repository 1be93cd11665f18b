"""Columns set apart by spaces, where only the place of a cell can show that another is empty."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from tryouts.tables.formats.text.quotes import QUOTED, LineFault, quoted

_RECORD = re.compile(rf'((?:[^"\n]++|{QUOTED})*+)\n')
_WORD = re.compile(rf'{QUOTED}|[^ "\r\n]++')
_PHRASE = re.compile(rf'{QUOTED}|[^ "\r]++(?: [^ "\r]++)*+')
"""Words with single spaces between them."""
_NO_ROW = re.compile(r"# |[-=+| ]+$")
"""A comment or a rule."""

Cells = list[re.Match[str]]


@dataclass(frozen=True)
class Alignment:
    spans: list[tuple[int, int]]
    """Where each name of the header starts and ends."""
    is_aligned: bool
    """Whether the columns are padded, and some full row stands under the names."""

    @classmethod
    def of(cls, header: str, rows: Iterable[str], *, has_index: bool) -> Self:
        spans = [(0, 0)] * has_index + [word.span() for word in _WORD.finditer(header)]
        trial = cls(spans, is_aligned=True)
        full = [row for row in rows if len(_WORD.findall(row)) == len(spans)]
        fitting = [row for row in full if trial._placed(list(_WORD.finditer(row)))]
        return cls(spans, is_aligned=any("  " in (header + row).strip() for row in fitting))

    def single_spaced(self, block: bytes) -> bytes:
        """With one space after each cell, an empty one too. The quotes must be regular."""
        text, records = block.decode(), []
        for record in _RECORD.finditer(text):
            if (cells := self._cells(record[1].rstrip(" \r"))) is None:
                raise LineFault(
                    text.count("\n", 0, record.start()),
                    f"the header has {len(self.spans)} columns; this row has fewer, and its spaces "
                    'do not show which cell is empty. Write "" for it, or save the table as CSV.',
                    code="bad_row",
                )
            records.append(" ".join(cells) + "\n")
        return "".join(records).encode()

    def _cells(self, record: str) -> list[str] | None:
        words = _WORD.findall(record)
        if _NO_ROW.match(record):
            return [quoted(record)]
        if self.is_aligned:
            phrases = list(_PHRASE.finditer(record))
            if len(phrases) == len(words) == len(self.spans):
                return words
            if placed := self._placed(phrases) or self._placed(list(_WORD.finditer(record))):
                return placed
        return words if len(words) >= len(self.spans) or "  " not in f" {record}" else None

    def _placed(self, cells: Cells) -> list[str] | None:
        """Each cell in the column whose name starts or ends where it does, and is alone over it."""
        row, at = [""] * len(self.spans), 0
        for cell in cells:
            while at < len(row) and not _shares_edge(cell.span(), self.spans[at]):
                at += 1
            if at == len(row) or self._reaches_neighbour(cell, at):
                return None
            row[at] = cell[0] if cell[0][0] == '"' or " " not in cell[0] else quoted(cell[0])
            at += 1
        return row if any(row[1:]) else None

    def _reaches_neighbour(self, cell: re.Match[str], at: int) -> bool:
        is_early = at > 0 and cell.start() < self.spans[at - 1][1]
        return is_early or (at + 1 < len(self.spans) and cell.end() > self.spans[at + 1][0])


def _shares_edge(cell: tuple[int, int], name: tuple[int, int]) -> bool:
    return cell[0] == name[0] or cell[1] == name[1]
