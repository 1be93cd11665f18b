"""The one place where a table's rows are used or passed over, and the ledger is kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Self

import numpy as np
import polars as pl

from tryouts.errors import DataError
from tryouts.tables.cells import totals
from tryouts.tables.cells.escapes import unescape
from tryouts.tables.cells.numbers import NumberColumn, Where, only_numbers
from tryouts.tables.cells.texts import as_text, filled_text, without_missing
from tryouts.tables.columns.layout import Layout
from tryouts.tables.formats.ledger import Ledger, Reason, excerpt
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import Request
from tryouts.tables.rows.results import Cells, concatenate
from tryouts.tables.vocabulary import SUMS

ID_JOINT = " / "
"""Stands between the parts of an id that several columns make."""
_MOST_LABEL_COLUMNS = 10
"""A word such as Total stands in one of the first columns of text."""
_END_ROWS = 5000


@dataclass(frozen=True)
class Piece:
    """Some of a table's rows. One that was passed over is empty, so that all keep their places."""

    start: int
    ids: pl.Series
    frame: pl.DataFrame
    """The columns that are used, other than the results."""
    cells: Cells
    """The results, or in a table of costs alone, the costs."""

    @classmethod
    def stacked(cls, parts: Sequence[Self], decimal: str) -> Self:
        if len(parts) == 1:
            return parts[0]
        names = parts[0].frame.columns
        frame = pl.DataFrame([concatenate([p.frame[n] for p in parts], decimal) for n in names])
        ids = pl.concat([part.ids for part in parts], rechunk=False)
        return cls(parts[0].start, ids, frame, Cells.stacked([p.cells for p in parts], decimal))


@dataclass
class Sieve:
    table: Table
    layout: Layout
    request: Request
    is_thorough: bool = True
    """Otherwise totals are sought only at the ends of a long piece; the caller checks the ids."""
    ledger: Ledger = field(default_factory=Ledger)
    has_unsought_rows: bool = False
    fault: DataError | None = None
    """What stopped the search for totals. It waits for `Records`, which may have more to list."""
    _summaries: totals.Summaries | None = None

    def pieces(self) -> Iterator[Piece]:
        for start, frame in self._frames():
            frame = self._without(frame, start, Reason.REPEATED_HEADER, self._headers(frame, start))
            frame = self._without(frame, start, Reason.FACT, self._facts(frame))
            frame = self._without_summaries(frame, start)
            kept = frame.select(map(str, self.layout.beside))
            piece = Piece(start, self.ids(frame), kept, self._cells(frame))
            if piece.ids.null_count():
                self._account_for_nameless(piece, frame)
            self._count_gaps(piece, frame)
            yield piece

    def place(self, row: int, at: int | None = None) -> str:
        return self.table.placed(self.spot(row, at))

    def spot(self, row: int, at: int | None = None) -> str:
        """A place without the table's name, which a list of faults gives only once."""
        column = "" if at is None else f', column "{" ".join(self.table.header[at].split())}"'
        return f"{self.table.locate(row)}{column}"

    def cell_spot(self, cells: Cells, start: int, at: int) -> str:
        row, column = cells.position(at)
        return self.spot(start + row, self.layout.figures[column])

    def in_table(self, spot: Where) -> Where:
        return lambda at: self.table.placed(spot(at))

    def _frames(self) -> Iterator[tuple[int, pl.DataFrame]]:
        layout, start = self.layout, 0
        # A stated convention is checked against every cell, so then all stay text.
        used = () if self.request.decimal else (*layout.values, *layout.amounts.values())
        texts = {*layout.items, layout.scenario}
        for frame in self.table.pieces([at for at in used if at not in texts]):
            yield start, frame
            start += len(frame)

    def ids(self, frame: pl.DataFrame) -> pl.Series:
        first, *rest = (
            labels(frame[str(at)], untidy=self.table.is_untidy()) for at in self.layout.items
        )
        for part in rest:
            first = first + (ID_JOINT + part).fill_null("")
        return first

    def _cells(self, frame: pl.DataFrame) -> Cells:
        columns = frame.get_columns()
        return Cells.of(
            [columns[at] for at in self.layout.figures],
            self.table.parsed_decimal,
            keep_empty=self.request.has_history,  # An empty cell still dates its row's cost.
        )

    def _without(
        self, frame: pl.DataFrame, start: int, reason: Reason, marked: pl.Series
    ) -> pl.DataFrame:
        self.ledger.mark(reason, marked, lambda row: self._quoted(frame, start, row))
        return _blanked(frame, marked)

    def _quoted(self, frame: pl.DataFrame, start: int, row: int) -> str:
        texts = ((as_text(cells[row : row + 1]).item() or "").strip() for cells in frame)
        return f"{excerpt(next(filter(None, texts), ''))}, at {self.place(start + row)}"

    def _headers(self, frame: pl.DataFrame, start: int) -> pl.Series:
        """The rows that joining files left, which must name the columns in the same order."""
        # A ticked box may hold its own heading.
        marks = [self.layout.items[0], *(() if self.request.hits else self.layout.figures[:1])]
        marks = [at for at in marks if at not in self.table.added]
        if not marks or any(frame[str(at)].dtype != pl.String for at in marks):
            return pl.Series([False])

        def cell(at: int) -> pl.Expr:
            return pl.col(str(at)).str.strip_chars(" \ufeff")

        repeats = pl.all_horizontal(cell(at) == self.table.header[at].strip() for at in marks)
        rules = pl.all_horizontal(cell(at).str.contains("^:?---+:?$") for at in marks)
        found = frame.select(repeats=repeats, either=(repeats | rules).fill_null(False))
        names = list(map(folded, self.table.header))
        for row in found["repeats"].arg_true():
            texts = (as_text(cells[row : row + 1]).item() or "" for cells in frame)
            for at, text in enumerate(map(folded, texts)):
                if text != names[at] and at not in self.table.added:
                    raise DataError(
                        f'{self.place(start + row, at)}: a second header has "{text}" here, so '
                        "the rows below it have other columns. Give the tables as separate files.",
                        code="second_header",
                    )
        return found["either"]

    def _facts(self, frame: pl.DataFrame) -> pl.Series:
        if not self.layout.fact_rows:
            return pl.Series([False])
        return self.ids(frame).is_in(self.layout.fact_rows).fill_null(False)

    def _without_summaries(self, frame: pl.DataFrame, start: int) -> pl.DataFrame:
        if self.fault is not None:
            return frame
        if self._summaries is None:
            sought = frame
            if not self.is_thorough and len(frame) > 2 * _END_ROWS:
                sought = pl.concat([frame.head(_END_ROWS), frame.tail(_END_ROWS)])
                self.has_unsought_rows = True
            if not totals.is_suspect(self._labels(sought)).any():
                return frame
            try:
                self._summaries = totals.find_summaries(self._figures(), len(self.layout.figures))
            except DataError as fault:
                self.fault = fault
                return frame
        rows = np.arange(start, start + len(frame))
        sure, doubtful = (pl.Series(np.isin(rows, found)) for found in self._summaries)
        doubtful &= totals.is_suspect(self.ids(frame))
        self.ledger.mark(Reason.DOUBTFUL, doubtful, lambda row: self._quoted(frame, start, row))
        return self._without(frame, start, Reason.SUMMARY, sure)

    def _labels(self, frame: pl.DataFrame) -> pl.Series:
        """Each row's id, or in its place a word such as Total from another column."""
        found = as_text(frame[str(self.layout.items[0])])
        is_nameless = found.is_null()
        for at, has_totals in self._label_columns.items():
            if has_totals or is_nameless.any():
                cells = as_text(frame[str(at)])
                is_total = cells.str.contains(f"(?i){SUMS}") & has_totals
                found = cells.zip_with(totals.is_suspect(cells) & (is_nameless | is_total), found)
        return found

    @cached_property
    def _label_columns(self) -> dict[int, bool]:
        """The other columns of text, and whether the first rows show a total in each."""
        sample, taken = self.table.sample, {self.layout.items[0], *self.layout.values}
        texts = [at for at, kind in enumerate(sample.dtypes) if kind == pl.String]
        texts = [at for at in texts if at not in taken][:_MOST_LABEL_COLUMNS]
        return {at: bool(totals.is_suspect(sample[str(at)]).any()) for at in texts}

    def _figures(self) -> Iterator[totals.Figures]:
        """A pass of its own, since a total may sum up rows that are yet to come."""
        for start, frame in self._frames():
            frame = _blanked(frame, self._headers(frame, start) | self._facts(frame))
            cells = self._cells(frame)
            is_money = not self.layout.values or self.request.transpose
            numbers = NumberColumn(
                only_numbers(cells.values, is_money),  # `Records` refuses the others.
                self.in_table(partial(self.cell_spot, cells, start)),
                missing=self.request.missing_words,
                is_money=is_money,
            ).read(given=self.request.decimal, clue=self.table.parsed_decimal, writes_points=True)
            is_cost = self.ids(frame).eq_missing(self.layout.cost_row or "")
            kept = (numbers.is_not_null() & ~cells.spread(is_cost)).to_numpy()
            figures = numbers.to_numpy()[kept], cells.owners[kept], cells.places[kept]
            yield totals.Figures(self._labels(frame), *figures)

    def _account_for_nameless(self, piece: Piece, frame: pl.DataFrame) -> None:
        """A row with no id is refused if it has a result, and counted if it has anything else."""
        is_nameless = piece.ids.is_null()
        values = without_missing(piece.cells.values, self.request.missing_words)
        has_result = piece.cells.any_in_row(filled_text(values).is_not_null())
        if self.layout.lists_hits:  # A task that nobody hit is still a task.
            is_nameless &= filled_text(frame[str(self.layout.scenario)]).is_null()
        elif (orphans := is_nameless & has_result).any():
            raise empty_label(self.place(piece.start + orphans.arg_true()[0], self.layout.items[0]))
        rows = is_nameless.arg_true()
        own = frame[rows].drop(map(str, self.table.added))
        is_filled = pl.Series(np.zeros(len(rows), bool))
        for cells in own:
            if cells.null_count() < len(cells):
                is_filled |= filled_text(cells).is_not_null()
        self.ledger.mark(
            Reason.NO_ID, is_filled, lambda at: self._quoted(frame, piece.start, rows[at])
        )

    def _count_gaps(self, piece: Piece, frame: pl.DataFrame) -> None:
        """The cells of results that hold nothing at all. `Records` counts those with a word."""
        cells, places = piece.cells, self.layout.values
        named = len(frame) - piece.ids.null_count()
        if not places or (
            cells.values.null_count() == 0 and len(cells.values) >= named * len(places)
        ):
            return
        is_named = piece.ids.is_not_null()
        is_stored = cells.spread(is_named)
        empty = int((cells.values.is_null() & is_stored).sum())
        if cells.columns is not None:
            empty += named * len(places) - int(is_stored.sum())

        def first() -> str:
            if cells.columns is None:
                row = cells.position((cells.values.is_null() & is_stored).arg_true()[0])[0]
                return f"at {self.place(piece.start + row, places[0])}"
            filled = np.bincount(cells.owners, cells.values.is_not_null().to_numpy())
            row = (is_named & pl.Series(filled < len(places))).arg_true()[0]
            column = next(at for at in places if frame[row, at] is None)
            return f"at {self.place(piece.start + row, column)}"

        self.ledger.count(Reason.EMPTY, empty, first)


def _blanked(frame: pl.DataFrame, marked: pl.Series) -> pl.DataFrame:
    return frame.select(pl.when(~marked).then(pl.all()).name.keep()) if marked.any() else frame


def empty_label(place: str) -> DataError:
    return DataError(
        f"{place}: this cell is empty, and its row has a result. Fill it in, or delete the row.",
        code="empty_cell",
    )


def labels(cells: pl.Series, *, untidy: bool) -> pl.Series:
    """As text, null where empty."""
    texts = as_text(cells)
    if not untidy:
        return texts.replace("", None) if (texts == "").any() else texts
    padded = pl.first().str.contains(r"^[\s']|\s$|^$").any()
    if not texts.to_frame().lazy().select(padded).collect(engine="streaming").item():
        return texts
    texts = texts.str.strip_chars().replace("", None)
    marked = texts.filter(texts.str.starts_with("'")).unique().to_list()
    return texts.replace(marked, list(map(unescape, marked))) if marked else texts
