"""Merged cells: a value that fills its range, and a header of several rows."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.tables.formats.books.grid import Area, check_copies

_AREAS = dict.fromkeys(Area._fields, pl.Int64)


class Heading(NamedTuple):
    rows: range
    names: dict[int, str]
    """By column."""


def heading(name: str, cells: pl.DataFrame, merged: Sequence[Area], rows: range) -> Heading:
    """The header in these rows, with the rows that its merged cells reach.

    A column's name is its lowest cell. Where that leaves two alike, as "1, 2, 1, 2" under the
    merged cells "score" and "minutes", the cells above are put before it.
    """
    if len(rows) > 1:
        row, last = rows[0], rows[-1]
        merged = [*merged, *_implied(cells, rows)]
    else:
        row, last = _header_rows(cells, merged, rows[0])
    groups = [area for area in merged if area.bottom == row - 1 and area.right > area.left]
    first = min([row, *(area.top for area in groups)])
    top = cells.filter(pl.col("row").is_between(first, last))
    near = [area for area in merged if first <= area.top <= last]
    copies = _spread(name, _areas(top, near), top["row"], cells["column"])
    own, above = _stacks(pl.concat([top, copies]), row, last), _stacks(copies, first, row - 1)
    lowest = {column: stack[-1] for column, stack in own.items()}
    if _distinct(lowest) == len(lowest):
        return Heading(range(row, last + 1), lowest)
    joined = {column: " ".join(stack) for column, stack in own.items()}
    above |= _stacks(top.filter(pl.col("column").is_in([g.left for g in groups])), first, row - 1)
    grouped = {column: " ".join([*above.get(column, ()), text]) for column, text in joined.items()}
    if len(groups) > 1 and _distinct(grouped) > _distinct(joined):
        return Heading(range(first, last + 1), grouped)
    return Heading(range(row, last + 1), joined)


def _implied(cells: pl.DataFrame, rows: range) -> list[Area]:
    """A group's name reaches to the next name, whether or not its cell is merged."""
    header = cells.filter(pl.col("row").is_in(rows)).sort("column")
    starts = header.filter(pl.col("row") == rows[0])["column"].to_list()
    lower = set(header.filter(pl.col("row") == rows[-1])["column"])
    spans = pairwise([*starts, header["column"][-1] + 1])
    return [Area(rows[0], left, rows[0], stop - 1) for left, stop in spans if left in lower]


def _header_rows(cells: pl.DataFrame, merged: Sequence[Area], row: int) -> tuple[int, int]:
    """The first and the last. A remark that is merged down beside the data adds none."""
    tall = [area for area in merged if area.top <= row <= area.bottom]
    first = min((area.top for area in tall), default=row)
    last = max((area.bottom for area in tall), default=row)
    if first == last:
        return row, row
    within = cells.filter(pl.col("row").is_between(first, last))
    groups = [area.left for area in merged if first <= area.top <= last and area.right > area.left]
    single = within.filter((pl.col("row") == first) & ~pl.col("column").is_in(groups))["column"]
    has_data = len(within.filter(pl.col("column").is_in(single.implode()))) > len(single)
    return (row, row) if has_data else (first, last)


def _distinct(names: dict[int, str]) -> int:
    return len(set(names.values()))


def _stacks(cells: pl.DataFrame, first: int, last: int) -> dict[int, list[str]]:
    """Each column's different texts in these rows, from the top."""
    within = cells.filter(pl.col("row").is_between(first, last)).sort("row")
    return dict(within.group_by("column").agg(pl.col("text").unique(maintain_order=True)).rows())


def filled(name: str, body: pl.DataFrame, merged: Sequence[Area]) -> pl.DataFrame:
    """With each merged cell's value throughout its range.

    A row or a column with no cell of its own only makes its neighbours larger, and stays empty. A
    label merged from the first column across the table is a heading or a remark, not a result.
    """
    if not merged or body.is_empty():
        return body
    is_label = (pl.col("left") == body["column"].min()) & pl.col("text").str.contains(r"\p{L}")
    areas = _areas(body, merged).with_columns(
        right=pl.when(is_label).then("left").otherwise("right")
    )
    return pl.concat([body, _spread(name, areas, body["row"], body["column"])])


def without_covered(name: str, cells: pl.DataFrame, merged: Sequence[Area]) -> pl.DataFrame:
    """Without the old values that some programs keep, unseen, under a merged cell."""
    if not merged:
        return cells
    covered = _spread(name, _areas(cells, merged), cells["row"], cells["column"])
    return cells.join(covered, on=("row", "column"), how="anti")


def _areas(cells: pl.DataFrame, merged: Sequence[Area]) -> pl.DataFrame:
    """Those that start at one of these cells, with its text."""
    areas = pl.DataFrame(list(merged), schema=_AREAS, orient="row")
    return areas.join(cells, left_on=("top", "left"), right_on=("row", "column"))


def _spread(name: str, areas: pl.DataFrame, rows: pl.Series, columns: pl.Series) -> pl.DataFrame:
    """A cell wherever an area covers one of these rows and columns, apart from its first."""
    down, across = rows.unique().sort().to_numpy(), columns.unique().sort().to_numpy()
    tops, lefts = down.searchsorted(areas["top"]), across.searchsorted(areas["left"])
    heights = (down.searchsorted(areas["bottom"], "right") - tops).clip(0)
    widths = (across.searchsorted(areas["right"], "right") - lefts).clip(0)
    sizes = heights * widths
    check_copies(name, int(sizes.sum()))
    owners = np.arange(len(areas)).repeat(sizes)
    steps = np.arange(len(owners)) - (sizes.cumsum() - sizes)[owners]
    owners, steps = owners[steps > 0], steps[steps > 0]
    return pl.DataFrame(
        {
            "row": down[tops[owners] + steps // widths[owners]],
            "column": across[lefts[owners] + steps % widths[owners]],
            "text": areas["text"].gather(owners),
        }
    )
