"""The columns that a pattern such as `q*` matches, less those that are plainly no results."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

import numpy as np
import polars as pl

from tryouts.errors import DataError, listing
from tryouts.messages import Note, note, setting
from tryouts.support.arrays import Floats
from tryouts.tables.cells import totals
from tryouts.tables.cells.numbers import NumberColumn, are_numbers, only_numbers
from tryouts.tables.cells.texts import filled_text, without_missing
from tryouts.tables.cells.words import plain
from tryouts.tables.columns.header import Header
from tryouts.tables.formats.table import folded
from tryouts.tables.vocabulary import VERDICTS, Role

_FIGURE = r"(?i)^\W*\d[\d.,]*\s*(?:(?:/|of|out of)\s*\d+|[^\d\s]+)?\s*$"
"""A result that is written with more than its number: 7 pts, 7/10 or <1, but no date or phrase."""
_MOST_COLUMNS_ADDED, _MOST_SUMMARIES = 500, 20
"""Reading a column's numbers takes a query, so totals are checked only in narrower tables."""


def take_results(header: Header, wanted: Sequence[str]) -> tuple[list[int], tuple[Note, ...]]:
    """The columns of these names and patterns, and notes on any that a pattern left out."""
    found: list[int] = []
    notes: list[Note] = []
    for name in wanted:
        is_pattern = "*" in name and folded(name) not in header.places
        matched = matching(header, name) if is_pattern else []
        for what, places in _no_results(header, matched):
            if places:
                matched = [at for at in matched if at not in places]
                names = listing((header.names[at] for at in places), 5)
                notes.append(
                    note(
                        f"Not read as results, being {what}: {names}. If that is wrong, name it "
                        "with ",
                        setting("value"),
                        " too.",
                        code="unread_columns",
                    )
                )
        if is_pattern and name == "*" and any(map(header.is_numeric, header.indexes())):
            index = "Not read as results, being an index: the column with no name."
            notes.append(note(index, code="unread_columns"))
        header.used.update(matched)
        found += matched or [header.take(name, setting("value")) or 0]
    return list(dict.fromkeys(found)), tuple(notes)


def matching(header: Header, pattern: str) -> list[int]:
    own = (at for at in header.unused if at not in header.table.added)
    return [at for at in own if fnmatchcase(folded(header.names[at]), folded(pattern))]


def _no_results(header: Header, matched: list[int]) -> Iterator[tuple[str, set[int]]]:
    left = dict.fromkeys(matched)
    for what, find in (
        ("an index", _indexes),
        ("text", _texts),
        ("a price", _prices),
        ("a total or an average", _summaries),
    ):
        found = set(find(header, list(left))) if len(left) > 1 else set()
        if len(found) < len(left):
            yield what, found
            left = {at: None for at in left if at not in found}


def _indexes(header: Header, places: list[int]) -> list[int]:
    def counts_rows(at: int) -> bool:  # R calls its row numbers X when it reads them back.
        cells = filled_text(header.table.sample[str(at)]).to_list()
        return cells == [str(row + 1) for row in range(len(cells))]

    named = [
        at for at in places if Role.ROW.fits(header.names[at]) or header.names[at] in ("#", "...1")
    ]
    return named + [0] * (0 in places and header.names[0] == "X" and counts_rows(0))


def _texts(header: Header, places: list[int]) -> list[int]:
    """Columns with not one figure. A word among figures is a slip, and refused; but a column that
    is named for remarks stays only if most of its cells are figures."""
    sample, cells = header.table.sample.get_columns(), []
    for at in places:
        if sample[at].count() and not sample[at].dtype.is_numeric():
            texts = filled_text(sample[at].drop_nulls()).alias("text")
            cells.append(texts.to_frame().with_columns(at=pl.lit(at, pl.Int64)))
    if not cells:
        return []
    rows = pl.concat(cells, rechunk=True)
    rows = rows.with_columns(without_missing(rows["text"], header.missing)).drop_nulls()
    distinct = rows["text"].unique()
    is_figure = are_numbers(distinct) | distinct.str.contains(_FIGURE)
    is_figure |= plain(distinct).is_in(list(header.words))
    cell = pl.col("text")
    columns = rows.group_by("at").agg(
        figures=cell.is_in(distinct.filter(is_figure).implode()).mean(),
        verdicts=cell.str.strip_chars().str.to_lowercase().is_in(list(VERDICTS)).mean(),
        is_tick=(cell.n_unique() == 1) & header.has_ticks,
    )
    # Beside a column of marks, a column of pass and fail only sums them up.
    has_marks = any(sample[at].dtype.is_numeric() and sample[at].count() for at in places)
    has_marks |= bool(((columns["figures"] > 0) & (columns["verdicts"] == 0)).any())
    shares = columns["figures"] + columns["verdicts"] * (not has_marks)
    return sorted(
        at
        for at, share, is_tick in zip(columns["at"], shares, columns["is_tick"], strict=True)
        if (share <= 0.5 if Role.REMARK.fits(header.names[at]) else not (share or is_tick))
    )


def _prices(header: Header, places: list[int]) -> list[int]:
    return list(filter(header.is_price, places))


def _summaries(header: Header, places: list[int]) -> list[int]:
    """Called Total or the like; or with such a word in the name, and figures that add up."""
    named = [at for at in places if totals.is_summary_word(header.names[at])]
    likely = [at for at in places if at not in named and totals.has_summary_word(header.names[at])]
    rest = [at for at in places if at not in named and at not in likely]
    if not likely or len(rest) < 2 or len(rest) > _MOST_COLUMNS_ADDED:
        return named
    try:
        figures = np.column_stack([_figures(header, at) for at in rest])
        return named + [
            at for at in likely[:_MOST_SUMMARIES] if totals.sums_up(_figures(header, at), figures)
        ]
    except DataError:  # Reading the table will say where.
        return named


def _figures(header: Header, at: int) -> Floats:
    column = NumberColumn(only_numbers(header.table.sample[str(at)]), str, missing=header.missing)
    return column.read(given=None, clue=header.table.parsed_decimal, writes_points=True).to_numpy()
