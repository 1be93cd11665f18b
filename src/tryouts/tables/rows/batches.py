"""Read runs of small files together, wherever that gives what reading them one by one would.

A file has its own columns, decimal mark and totals. So one in which those may depend on its
neighbours is read by itself, and so is one that is refused, which gives the error its place.
The columns are found in one file of each pattern, so a doubt that only the sizes of another
file's figures would raise gets no note.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import polars as pl

from tryouts.errors import TryoutsError
from tryouts.tables.cells import totals
from tryouts.tables.columns.layout import Layout
from tryouts.tables.columns.roles import lay_out
from tryouts.tables.formats.table import Table, folded
from tryouts.tables.request import Request
from tryouts.tables.rows.records import Records
from tryouts.tables.sources.joining import Member, is_small, joined, members
from tryouts.tables.sources.paths import path_columns

_FEWEST, _MOST = 4, 1000
"""Files in a batch. Fewer gain nothing, and more would take memory."""
_MOST_COLUMNS = 200
"""Each is inspected with a query."""
_PLAIN = r"^-?\d+(\.\d+)?$"
_EITHER_MARK = r"(^|[^\d.,' ]) *[1-9]\d{0,2}[.,]\d{3}($|[^\d.,eE])"
"""Such as 1.200."""
_ONE_MARK = r"\d[.,](\d\d?|\d{4,})($|[^\d.,])|(^|[^\d.,])0[.,]\d"


def in_batches(
    sources: Sequence[Any], request: Request, alone: Callable[[Any], Records]
) -> Iterator[Records]:
    """The first and the last are read alone, since messages about them all name those."""
    if request.transpose or len(sources) < _FEWEST + 2:
        yield from map(alone, sources)
        return
    yield alone(sources[0])
    reader, inner = _Batches(request, alone), sources[1:-1]
    for start in range(0, len(inner), _MOST):
        for are_small, run in groupby(inner[start : start + _MOST], is_small):
            some = list(run)
            yield from reader.of_files(some) if are_small else map(alone, some)
    yield alone(sources[-1])


@dataclass(frozen=True)
class _Batches:
    request: Request
    alone: Callable[[Any], Records]

    def of_files(self, files: list[Any]) -> Iterator[Records]:
        for kind, run in groupby(members(files, self.request.hints), self._kind):
            group = list(run)
            yield from self._each(group) if kind is None else self._read(group)

    def _constants(self, member: Member) -> dict[str, str | None]:
        assert member.table is not None
        return path_columns(member.table, member.file, self.request.item_from)

    def _kind(self, member: Member) -> Hashable:
        table = member.table
        if table is None or table.guessed_encoding or not 0 < len(table.header) <= _MOST_COLUMNS:
            return None
        notes = [[part for part in one.parts if part != table.name] for one in table.notes]
        return str((table.header, table.writes_points, notes, list(self._constants(member))))

    def _each(self, group: Sequence[Member]) -> Iterator[Records]:
        return (self.alone(one.file) for one in group)

    def _read(self, group: list[Member]) -> Iterator[Records]:
        if len(group) < _FEWEST:
            yield from self._each(group)
            return
        try:
            cuts = self._together_or_cuts(group)
        except TryoutsError:
            cuts = [len(group) // 2]
        if isinstance(cuts, Records):
            yield cuts
            return
        for start, stop in pairwise(sorted({0, *cuts, len(group)})):
            yield from self._read(group[start:stop])

    def _together_or_cuts(self, group: list[Member]) -> Records | Sequence[int]:
        """The group's records; or else the places at which it must be cut."""
        halves = [len(group) // 2]
        if not _have_like_types(group):
            return halves
        table = joined(group, list(map(self._constants, group)))
        owners = np.arange(len(group)).repeat([len(one.rows) for one in group])
        layout = self.alone(group[0].file).layout
        if layout.lists_hits:  # Laying it out adds columns.
            table, together = lay_out(table, self.request)
            if together != layout:
                return halves
        if len(odd := np.unique(owners[self._needs_own_file(table, layout, owners)])):
            return [*odd, *(odd + 1)]
        for at in _unlike(table, owners, len(group)):
            if self.alone(group[at].file).layout != layout:
                return halves
        trial = Records(table, layout, self.request)
        trial.whole()
        if len({spelling.decimal for spelling in trial.spellings.values()} - {None}) > 1:
            return halves
        return Records(table, layout, self.request)

    def _needs_own_file(self, table: Table, layout: Layout, owners: np.ndarray) -> np.ndarray:
        """Rows that may be totals, or have a number that only the rest of their file settles."""
        texts = [at for at, kind in enumerate(table.sample.dtypes) if kind == pl.String]
        predictors = set(map(folded, self.request.predictor_names))
        marks = [pl.col("file") < 0]
        for at in set(texts) - set(layout.values):
            cells = pl.col(str(at))
            marks.append(pl.lit(totals.is_suspect(table.sample[str(at)])))
            if folded(table.header[at]) in predictors:
                is_unusual = ~cells.str.contains(_PLAIN) | cells.str.contains(_EITHER_MARK)
                marks.append(cells.str.contains(r"\d") & is_unusual)
        numeric = [str(at) for at in texts if at in (*layout.values, *layout.amounts.values())]
        if numeric and not self.request.decimal:
            marks.append(_is_unsettled(pl.col(numeric), table.writes_points))
        rows = table.sample.with_columns(file=owners)
        return rows.select(pl.any_horizontal(marks).fill_null(False)).to_series().to_numpy()


def _is_unsettled(cells: pl.Expr, writes_points: bool) -> pl.Expr:
    """Whether a row's file has a number such as 1.200, and nothing to show its decimal mark."""

    def in_file(pattern: str) -> pl.Expr:
        return pl.any_horizontal(cells.str.contains(pattern)).any().over("file")

    is_unsettled = in_file(_EITHER_MARK) & ~in_file(_ONE_MARK)
    if not writes_points:
        return is_unsettled
    # Bare digits and points need no proof there, unless 1.200 stands beside 950.
    may_be_grouped = in_file(r"\.\d\d0\s*$") & in_file(r"^[^.]*\d[^.]*$")
    is_dressed = in_file(r"\d.*[^\d.\s]|[^-\d.\s].*\d")
    has_commas = in_file(r"\d,\d|\.\d+\.").any()
    return is_unsettled & (may_be_grouped | is_dressed | has_commas)


def _have_like_types(group: Sequence[Member]) -> bool:
    for kinds in zip(*{tuple(one.rows.dtypes) for one in group}, strict=True):
        found = set(kinds) - {pl.Null()}
        if len(found) > 1 and found != {pl.Int64(), pl.Float64()}:
            return False
    return True


def _unlike(table: Table, owners: np.ndarray, count: int) -> list[int]:
    """The last file, an empty one, and one for each pattern of columns of numbers and words."""
    cells = pl.col(pl.String)
    is_number = cells.str.contains(r"^\W*\d[\d.,]*\W*$")
    kinds = table.sample.group_by(pl.Series("file", owners), maintain_order=True).agg(
        is_number.any().name.suffix(" numbers"), (~is_number).any().name.suffix(" words")
    )
    patterns = kinds.columns[1:]
    found = kinds.unique(patterns, keep="first")["file"].to_list() if patterns else []
    empty = np.setdiff1d(np.arange(count), owners)[:1].tolist()
    return sorted({*found, *empty, count - 1} - {0})
