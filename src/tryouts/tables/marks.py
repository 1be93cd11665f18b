"""Tell a sheet of marks: a row for each candidate, and several columns on one scale."""

import polars as pl

from tryouts.tables import signs
from tryouts.tables.header import Header
from tryouts.tables.numbers import as_text, filled_text
from tryouts.tables.patterns import results_among

_FEWEST_MARKS = 3
"""Two columns may share a scale by chance."""
_SAME_SCALE = 2
"""The most by which one column's highest figure may exceed another's, as a factor."""
_MOST_COLUMNS_INSPECTED = 50


def marks_with(header: Header, own: int, item: int) -> list[int]:
    """This column and the unused ones on its scale; or none, unless the table is such a sheet."""
    if not filled_text(header.table.sample[str(item)]).drop_nulls().is_unique().all():
        return []
    places = sorted({own, *header.unused[:_MOST_COLUMNS_INSPECTED]} - {item, *header.table.added})
    top = _highest(header, own)
    alike = [
        at
        for at in places
        if not signs.is_no_result(header.names[at])
        and 0 < top / _SAME_SCALE <= _highest(header, at) <= top * _SAME_SCALE
    ]
    marks = results_among(header, alike) if len(alike) >= _FEWEST_MARKS else []
    return marks if len(marks) >= _FEWEST_MARKS else []


def _highest(header: Header, at: int) -> float:
    cells = as_text(header.table.sample[str(at)]).str.strip_chars(" %").str.replace(",", ".")
    highest = cells.cast(pl.Float64, strict=False).max()
    return highest if isinstance(highest, float) else 0.0
