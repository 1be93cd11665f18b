"""Tell a sheet of marks: a row for each candidate, and several columns on one scale."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence

import polars as pl

from tryouts.tables.cells.numbers import as_text, filled_text
from tryouts.tables.columns.header import Header
from tryouts.tables.columns.patterns import results_among
from tryouts.tables.guess import signs

_FEWEST_MARKS = 3
"""Two columns may share a scale by chance."""
_SAME_SCALE = 2
"""The most by which one column's highest figure may exceed another's, as a factor."""
_MOST_COLUMNS_INSPECTED = 50


def find_marks(header: Header, items: Sequence[int], taken: Sequence[int] = ()) -> list[int]:
    """The most columns on one scale, of the unused and the `taken`; or none, if they are few."""
    ids = pl.DataFrame({str(at): filled_text(header.table.sample[str(at)]) for at in items})
    if not ids.drop_nulls().is_unique().all():
        return []
    places = sorted({*taken, *header.unused} - {*items, *header.table.added})
    tops = {at: _highest(header, at) for at in places[:_MOST_COLUMNS_INSPECTED]}
    places = [at for at in tops if tops[at] > 0 and not signs.is_no_result(header.names[at])]
    places = [at for at in places if not signs.is_rate(header.names[at])]
    if len(places) < _FEWEST_MARKS:
        return []
    places = side_by_side(header, results_among(header, places))
    scales = (
        [at for at in places if tops[own] <= tops[at] <= tops[own] * _SAME_SCALE] for own in places
    )
    marks = max(scales, key=len)
    return marks if len(marks) >= _FEWEST_MARKS else []


def side_by_side(header: Header, places: list[int]) -> list[int]:
    """Less those that a price parts from a run of marks, unless their names say otherwise.

    A sheet mostly describes a person first, then gives the price, and then the marks.
    """
    prices = [at for at in range(len(header.names)) if header.is_price(at)]
    sides = Counter(bisect(prices, at) for at in places)
    if max(sides.values(), default=0) < _FEWEST_MARKS:
        return places
    side = max(sides, key=lambda one: (sides[one], one))
    return [at for at in places if bisect(prices, at) == side or signs.is_mark(header.names[at])]


def _highest(header: Header, at: int) -> float:
    cells = as_text(header.table.sample[str(at)]).str.strip_chars(" %").str.replace(",", ".")
    highest = cells.cast(pl.Float64, strict=False).max()
    return highest if isinstance(highest, float) else 0.0
