"""Account for the lines among the rows of delimited text that are not rows.

Polars pads a short line with empty cells, so a comment or a row in another dialect would pass for
a row with no result. A few quick tests on a parsed block find the lines to look at one by one.
"""

import csv
import re

import numpy as np
import polars as pl

from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.headers import SECOND_TABLE, filled_cells, holds_names, is_number
from tryouts.tables.formats.ledger import Ledger, Reason, excerpt
from tryouts.tables.formats.table import folded
from tryouts.tables.formats.text.blocks import TextBlock
from tryouts.tables.formats.text.dialect import Dialect, cells_of
from tryouts.tables.formats.text.quotes import LineFault
from tryouts.tables.formats.text.separators import SEPARATOR_NAMES, SEPARATORS

_DASHES = r"^[\s:+|]*[-=][-=\s:+|]*$"
_PROSE = re.compile(r"^[(*\[]|: |[:!]$|\S+ \S+ \S+ \S| \S+ \S+\.$")
"""What a footer or a title has, and an id seldom does."""
_PADDING = ' \t"\ufeff'
_MOST_ANCHORS = 2


class OddLines:
    def __init__(self, name: str, dialect: Dialect, hints: Hints) -> None:
        self.name, self.separator, self.named = name, dialect.separator, len(dialect.names)
        self.names = _comparable(dialect.own_names)
        asked = {folded(name) for name in hints.wanted}
        telling = () if hints.has_ticks else self.names
        self.words = {name for name in telling if name and not is_number(name)}
        filled = [at for at, name in enumerate(self.names) if name]
        anchors = [at for at in filled if self.names[at] in asked] + filled
        self.anchors = list(dict.fromkeys(anchors))[:_MOST_ANCHORS]
        """The columns in which a repeated header or a rule is looked for."""
        self.starts_with_ids = folded(dialect.names[0]) in {*asked, ""} if dialect.names else False
        self.others = SEPARATORS.replace(self.separator, "")

    def blanked(self, frame: pl.DataFrame, block: TextBlock, ledger: Ledger) -> pl.DataFrame:
        """With the lines that are no rows made empty, so that the others keep their numbers."""
        if frame.height < block.lines:
            self._check_nothing_swallowed(block)
        suspects = {*self._short(frame, block), *self._marked(frame, block), *self._wide(frame)}
        passed = []
        for row in sorted(suspects):
            if reason := self._reason(block, row):
                text = self.separator.join(cells_of(block.record(row), self.separator))
                ledger.add(reason, text, f"{self.name}, line {block.line(row)}")
                passed.append(row)
        if not passed:
            return frame
        return frame.select(
            pl.all().gather(pl.int_range(frame.height, eager=True).scatter(passed, None))
        )

    def _short(self, frame: pl.DataFrame, block: TextBlock) -> list[int]:
        """Records of one cell, and short ones that hold another separator."""
        last = str(self.named - 1)
        if self.named < 2 or (last in frame and not frame[last].null_count()):
            return []
        is_odd = frame["0"].is_not_null() & (frame["1"].is_null() if "1" in frame else True)
        for cells in _texts(frame, [0, 1]):
            is_odd |= cells.str.contains_any(list(self.others.replace(" ", ""))).fill_null(False)
        if not is_odd.any():
            return []
        return np.flatnonzero(is_odd.to_numpy() & (block.widths < self.named)).tolist()

    def _marked(self, frame: pl.DataFrame, block: TextBlock) -> list[int]:
        """Comments, rules and headers."""
        rows: list[int] = []
        for cells in _texts(frame, [0]) if b"#" in block.text else ():
            rows += cells.str.starts_with("#").arg_true().to_list()
        # A name or a rule would have kept its column from being parsed as numbers.
        typed = [at for at, kind in enumerate(frame.dtypes[: len(self.names)]) if kind.is_numeric()]
        if any(self.names[at] in self.words for at in typed):
            return rows
        for cells in _texts(frame, self.anchors):
            distinct = cells.unique()
            bare = distinct.str.strip_chars(_PADDING).str.to_lowercase()
            odd = distinct.filter(bare.is_in(self.words) | distinct.str.contains(_DASHES))
            if len(odd):
                rows += cells.is_in(odd.to_list()).arg_true().to_list()
        return rows

    def _wide(self, frame: pl.DataFrame) -> list[int]:
        if frame.width <= self.named:
            return []
        is_filled = pl.all().cast(pl.String).str.strip_chars().str.len_bytes() > 0
        surplus = frame[:, self.named :].select(pl.any_horizontal(is_filled))
        return surplus.to_series().arg_true().to_list()

    def _reason(self, block: TextBlock, row: int) -> Reason | None:
        """Why a record is no row; None if it is one."""
        record = block.record(row)
        cells = cells_of(record, self.separator) if self.separator != " " else _spaced(record)
        filled = [cell for cell in cells if cell.strip()]
        if not filled:
            return None
        if all(re.match(_DASHES, cell) for cell in filled) and (
            len(filled) > 1 or len(filled[0]) > 2
        ):
            return Reason.RULE
        if self._is_comment(cells):
            return Reason.COMMENT
        if self._is_header(cells):
            if _comparable(cells) != self.names[: len(_comparable(cells))]:
                raise _second_table(block, row)
            return Reason.REPEATED_HEADER
        if "".join(cells[self.named :]).strip():
            if self._heads_results(block, row, filled):
                raise _second_table(block, row)
            raise block.fault(
                row,
                f"the header has {self.named} columns, and this row has {len(cells)}. Put quotes "
                f"round any cell that holds a {self.separator!r}, or give every column a name.",
                code="bad_row",
            )
        if len(cells) < self.named and (other := self._other_separator(cells)):
            ours = SEPARATOR_NAMES.get(self.separator, repr(self.separator))
            raise block.fault(
                row,
                f"the header's cells are set apart by {ours}, and this row's by "
                f"{SEPARATOR_NAMES[other]}: {excerpt(record)}. Use one separator throughout.",
                code="bad_row",
            )
        is_id = self.starts_with_ids and not _PROSE.search(cells[0].strip())
        return Reason.REMARK if len(cells) == 1 < self.named and not is_id else None

    def _heads_results(self, block: TextBlock, row: int, filled: list[str]) -> bool:
        """Names, over a row with numbers that is also too wide for the header."""
        if row + 1 == len(block.ends) or not holds_names(filled_cells(filled)):
            return False
        below = cells_of(block.record(row + 1), self.separator)
        return len(below) > self.named and any(map(is_number, below))

    def _is_comment(self, cells: list[str]) -> bool:
        """An id may start with #, as in `#7,71`; and `#` may be the name of a column."""
        if not cells[0].startswith("#") or _comparable(cells) == self.names:
            return False
        is_remark = cells[0].startswith(("# ", "##")) or len(cells) == 1
        has_figures = any(map(is_number, cells[1:]))
        return is_remark and not (has_figures and len(cells) == self.named)

    def _is_header(self, cells: list[str]) -> bool:
        """Two of the header's words; or its first, where years or the like head the others."""
        names = _comparable(cells)
        known = self.words.intersection(names)
        if len(self.words) > 1 and len(known) > 1:
            return names == self.names or self._has_years or not any(map(is_number, names))
        first = self.anchors[0] if self.anchors else 0
        return self._has_years and bool(known) and names[first : first + 1] == [self.names[first]]

    @property
    def _has_years(self) -> bool:
        return any(map(is_number, self.names))

    def _other_separator(self, cells: list[str]) -> str | None:
        """One that makes a better row of a short one."""
        text, ours = self.separator.join(cells), sum(map(is_number, cells))
        for other in self.others.replace(" ", ""):
            parts = text.split(other)
            theirs = sum(map(is_number, parts))
            if len(parts) <= len(cells) or not theirs:
                continue
            is_clean = all(self.separator not in part or is_number(part) for part in parts)
            is_full = len(parts) >= self.named
            if (theirs > ours and (is_full or not _PROSE.search(parts[0]))) or (
                is_full and is_clean
            ):
                return other
        figures = [is_number(word) for word in text.split()]
        is_row = figures[-2:] == [True, True] or (len(figures) == self.named and any(figures[1:]))
        is_spaced = " " in self.others and len(cells) == 1 and ": " not in text
        return " " if is_row and is_spaced else None

    def _check_nothing_swallowed(self, block: TextBlock) -> None:
        """Two stray quotes, such as ditto marks, make one cell of the rows between them."""
        spans = np.diff(block.offsets, append=block.lines)
        marks = np.flatnonzero(block.data == block.separator).searchsorted(block.ends)
        hidden = np.diff(marks, prepend=0) + 1 - block.widths
        for row in np.flatnonzero(
            (spans > 1) & (hidden == (spans - 1) * (self.named - 1))
        ).tolist():
            lines = [line.split(self.separator) for line in block.record(row).split("\n")]
            if all(len(cells) == self.named for cells in lines):
                columns = zip(*lines, strict=True)
                if any(all(map(is_number, column)) for column in columns):
                    raise block.fault(
                        row,
                        f"a quote opens here, and makes one cell of {len(lines)} lines that look "
                        "like rows. Close it, or write a quote that is part of the text twice.",
                        code="bad_quotes",
                    )


def _second_table(block: TextBlock, row: int) -> LineFault:
    return block.fault(row, SECOND_TABLE.format(excerpt(block.record(row))), code="second_header")


def _spaced(record: str) -> list[str]:
    """Here each single space ends a cell."""
    return next(csv.reader([record], delimiter=" "), [])


def _texts(frame: pl.DataFrame, places: list[int]) -> list[pl.Series]:
    columns = (frame[str(at)] for at in places if at < frame.width)
    return [column for column in columns if column.dtype == pl.String]


def _comparable(cells: list[str]) -> list[str]:
    names = [cell.strip(_PADDING).lower() for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names
