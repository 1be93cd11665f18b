"""CSV and its relatives: let Polars parse the blocks below the header."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import islice

import polars as pl

from tryouts.errors import DataError
from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.files.decoding import File, ahead, row_too_long, utf8_blocks
from tryouts.tables.formats.ledger import Ledger
from tryouts.tables.formats.table import (
    MOST_ROW_BYTES,
    PIECE_CELLS,
    SAMPLE_ROWS,
    Table,
    check_gaps,
    check_width,
)
from tryouts.tables.formats.text.blocks import TextBlock
from tryouts.tables.formats.text.dialect import Dialect, find_dialect
from tryouts.tables.formats.text.lines import OddLines
from tryouts.tables.formats.text.quotes import NEVER_CLOSED, LineFault

_PLAIN = r"^-?\d+({mark}\d+)?([eE][-+]?\d+)?$"
_PROVES = r"^-?(\d+{mark}(\d{{1,2}}|\d{{4,}})|0{mark}\d+)$"
_MARKS = {"point": "[.]", "comma": ","}

_START_BYTES = 1 << 18
"""The dialect and the sample come from this much, so that opening a large file costs little."""
_MOST_INSPECTED_COLUMNS = 500
"""Each column whose spelling is inspected takes a query, and a wide table has thousands."""
_NARROW = 16
"""Tables up to this wide are mostly filled, and are spared the count of their empty cells."""

Types = dict[str, type[pl.DataType]]


def open_delimited(file: File, hints: Hints) -> Table:
    assert hints.encoding is not None
    # Two blocks, because a last line with no end comes on its own.
    start = b"".join(islice(utf8_blocks(file, hints.encoding, _START_BYTES), 2)).decode()
    if not start.strip():
        raise DataError(
            f"{file.name} is empty. It needs a header and a row for each observation.",
            code="no_observations",
        )
    dialect = find_dialect(file.name, start, hints.wanted, hints.separator)
    odd_lines = OddLines(file.name, dialect, hints)
    reader = _Reader(file=file, encoding=hints.encoding, dialect=dialect, odd_lines=odd_lines)
    sample = reader.sample()
    if dialect.separator != "," and _proves_decimal_comma(sample):
        reader = replace(reader, decimal="comma")
    ledger = Ledger()

    def pieces(numeric: Collection[int]) -> Iterator[pl.DataFrame]:
        found = Ledger()  # The pieces may be read more than once.
        yield from reader.frames(
            _fast_types(sample, numeric, reader.decimal), file.block_bytes, found
        )
        ledger.entries = (dialect.above + found).entries

    return Table(
        name=file.name,
        header=dialect.names + [""] * (dialect.width - len(dialect.names)),
        sample=sample,
        pieces=pieces,
        locate=reader.locate,
        is_untidy=lambda: bool(reader.marks),
        writes_points=dialect.separator == ",",
        parsed_decimal=reader.decimal,
        ledger=ledger,
    )


def _proves_decimal_comma(sample: pl.DataFrame) -> bool:
    cells = pl.concat([column.rename("") for column in sample[:, :_MOST_INSPECTED_COLUMNS]])
    return cells.str.contains(_PROVES.format(mark=",")).any()


def _fast_types(sample: pl.DataFrame, numeric: Collection[int], decimal: str) -> Types:
    """Columns whose first rows prove plain spelling, which Polars may then parse directly."""
    types: Types = {}
    for name in map(str, numeric if len(numeric) < _MOST_INSPECTED_COLUMNS else ()):
        cells = sample[name].drop_nulls()
        if len(cells) and cells.str.contains(_PLAIN.format(mark=_MARKS[decimal])).all():
            if cells.str.contains(_PROVES.format(mark=_MARKS[decimal])).any():
                types[name] = pl.Float64
            elif not cells.str.contains("[.,eE]").any():
                types[name] = pl.Int64
    return types


@dataclass(frozen=True, kw_only=True)
class _Reader:
    file: File
    encoding: str
    dialect: Dialect
    odd_lines: OddLines
    decimal: str = "point"
    marks: set[int] = field(default_factory=set)
    """Bytes met so far that could pad or escape a cell. Files that programs wrote have none."""

    def sample(self) -> pl.DataFrame:
        frames = self.frames({}, _START_BYTES, Ledger())
        frame = next(frames)
        if len(frame) < SAMPLE_ROWS and self.file.size <= _START_BYTES:
            # A last line with no end comes on its own.
            frame = pl.concat([frame, *islice(frames, 1)], how="vertical_relaxed", rechunk=True)
        frame = frame.head(SAMPLE_ROWS)
        return frame.cast(pl.String) if pl.Null in frame.dtypes else frame

    def frames(self, types: Types, size: int, ledger: Ledger) -> Iterator[pl.DataFrame]:
        """At least one. Each record is a row of a frame, be it empty or passed over."""
        width, cells, filled = self.dialect.width, 0, 0
        is_empty = True
        for whole in ahead(self._blocks(size)):
            if width > _NARROW:
                cells, filled = cells + len(whole.ends) * width, filled + whole.count_filled()
                check_gaps(self.file.name, cells, filled)
            if self.decimal == "comma" and b"." in whole.text:
                types = {}  # Polars would take a point that groups thousands for a decimal mark.
            for block, frame in self._parsed(whole, types):
                if any(frame[name].dtype == pl.String for name in types if name in frame):
                    types = {}
                with self._placing(block.lines_before):
                    frame = self.odd_lines.blanked(frame, block, ledger)
                yield self._padded(frame)
                is_empty = False
        if is_empty:
            yield pl.DataFrame(schema={str(at): pl.String for at in range(width)})

    def _parsed(self, block: TextBlock, types: Types) -> Iterator[tuple[TextBlock, pl.DataFrame]]:
        """A frame is as wide as the table, or else as its own widest record."""
        width = self.dialect.width
        if width <= _NARROW and (frame := self._parse_if_fitting(block, width, types)) is not None:
            yield block, frame
            return
        widest = int(block.widths.max())
        check_width(self.file.name, widest)
        if widest > width:
            check_gaps(self.file.name, len(block.ends) * widest, block.count_filled())
        # Short rows are padded, so a small block may span a vast grid.
        for part in block.in_parts(PIECE_CELLS, widest):
            widest = int(part.widths.max())
            frame = self._parse_if_fitting(part, widest, types)
            yield part, self._parse(part, widest, {}) if frame is None else frame

    def _parse_if_fitting(self, block: TextBlock, width: int, types: Types) -> pl.DataFrame | None:
        """None if some row is wider. A word in a column of numbers makes all the columns text."""
        for trial in [types, {}] if types else [types]:
            with suppress(pl.exceptions.PolarsError):
                return self._parse(block, width, trial)
        return None

    def _parse(self, block: TextBlock, width: int, types: Types) -> pl.DataFrame:
        schema = {str(at): types.get(str(at), pl.String) for at in range(width)}
        header = self.dialect.separator.join(f'"{name}"' for name in schema).encode() + b"\n"
        return pl.read_csv(
            header + block.text,
            separator=self.dialect.separator,
            schema=schema,
            decimal_comma=self.decimal == "comma",
        )

    def _padded(self, frame: pl.DataFrame) -> pl.DataFrame:
        """To the table's width. In a wide table, columns with no cell take no memory."""
        width = self.dialect.width
        if width <= _NARROW and frame.width >= width:
            return frame[:, :width]
        nothing = pl.Series([None]).extend_constant(None, frame.height - 1)
        columns = frame.get_columns()[:width] + [nothing] * (width - frame.width)
        return pl.DataFrame([
            (column if column.null_count() < frame.height else nothing).alias(str(at))
            for at, column in enumerate(columns)
        ])  # fmt: skip

    def _body(self, size: int) -> Iterator[bytes]:
        left, separator = self.dialect.skipped, self.dialect.separator
        for block in utf8_blocks(self.file, self.encoding, size):
            if left:
                parts = block.split(b"\n", left)
                left, block = left - len(parts) + 1, parts[-1]
            if not self.marks:
                self.marks.update(
                    m for m in b" \t'\"\xc2\xe2\xe3" if chr(m) != separator and m in block
                )
                self.marks.update(b" " * (separator == " "))
            yield block

    def _blocks(self, size: int) -> Iterator[TextBlock]:
        dialect, rest, lines = self.dialect, b"", self.dialect.skipped
        for fresh in self._body(size):
            with self._placing(lines):
                text, rest = dialect.quoting.regular(rest + fresh)
                text = dialect.alignment.single_spaced(text) if dialect.alignment else text
            if len(rest) > MOST_ROW_BYTES:
                raise row_too_long(self.file.name)
            if text:
                block = TextBlock(text, lines, dialect.separator)
                lines += block.lines
                yield block
        if rest:
            raise DataError(
                f"{self.file.name}, line {lines + 1}: {NEVER_CLOSED}", code="bad_quotes"
            )

    @contextmanager
    def _placing(self, lines_before: int) -> Iterator[None]:
        try:
            yield
        except LineFault as fault:
            line = lines_before + fault.lines_before + 1
            raise DataError(
                f"{self.file.name}, line {line}: {fault.problem}", code=fault.code
            ) from None

    def locate(self, row: int) -> str:
        for block in self._blocks(self.file.block_bytes):
            if row < len(block.ends):
                return f"line {block.line(row)}"
            row -= len(block.ends)
        return "the last line"


FORMAT = Format(signature=re.compile(b""), open=open_delimited, is_text=True, has_separator=True)
