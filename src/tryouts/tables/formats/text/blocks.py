"""A block of whole records of delimited text with regular quotes, and where each record is."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from tryouts.tables.formats.text.quotes import NEWLINE, LineFault, outside_quotes, record_ends


class TextBlock:
    def __init__(self, text: bytes, lines_before: int, separator: str) -> None:
        self.text, self.lines_before, self.separator = text, lines_before, ord(separator)
        self.data = np.frombuffer(text, np.uint8)
        self.lines = int(np.count_nonzero(self.data == NEWLINE))

    @cached_property
    def ends(self) -> np.ndarray:
        return record_ends(self.text)

    @cached_property
    def starts(self) -> np.ndarray:
        return np.concatenate([[0], self.ends + 1])[:-1]

    @cached_property
    def offsets(self) -> np.ndarray:
        """How many of the block's lines stand before each record."""
        return np.flatnonzero(self.data == NEWLINE).searchsorted(self.starts)

    @cached_property
    def widths(self) -> np.ndarray:
        """The number of cells in each record."""
        before_end = outside_quotes(self.text, self.separator).searchsorted(self.ends)
        return np.diff(before_end, prepend=0) + 1

    def count_filled(self) -> int:
        """At least as many as the cells that are not empty."""
        is_end = (self.data == self.separator) | (self.data == NEWLINE) | (self.data == ord("\r"))
        return int(np.count_nonzero(is_end[1:] > is_end[:-1]))

    def in_parts(self, most_cells: int, width: int) -> Iterator["TextBlock"]:
        """Cut so that no part spans more cells, if every record is padded to `width`."""
        step = max(most_cells // width, 1)
        if self.lines <= step:
            yield self
            return
        for first in range(0, len(self.ends), step):
            last = min(first + step, len(self.ends)) - 1
            text = self.text[self.starts[first] : self.ends[last] + 1]
            yield TextBlock(text, self.line(first) - 1, chr(self.separator))

    def record(self, row: int) -> str:
        return self.text[self.starts[row] : self.ends[row]].decode().removesuffix("\r")

    def line(self, row: int) -> int:
        return self.lines_before + int(self.offsets[row]) + 1

    def fault(self, row: int, problem: str, *, code: str) -> LineFault:
        return LineFault(int(self.offsets[row]), problem, code=code)
