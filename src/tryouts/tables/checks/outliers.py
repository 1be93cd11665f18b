"""A result that is probably a slip of the hand, such as 65 among marks out of 10."""

import polars as pl

from tryouts.messages import Note, warning

_FEWEST_RESULTS, _MOST_SLIPS = 20, 3
_TIGHT, _WILD = 3, 4
"""The other results reach at most the first multiple of their median, so that no long tail explains
a slip; and that is over the second multiple of their highest."""


def slips(rows: pl.DataFrame) -> tuple[Note, ...]:
    """They are used as they stand."""
    values = rows["value"].drop_nulls()
    if len(values) < _FEWEST_RESULTS:
        return ()
    highest = values.top_k(_MOST_SLIPS + 1).sort(descending=True)
    gaps = (highest > _WILD * highest.shift(-1)).arg_true()
    if not len(gaps):
        return ()
    usual, median = highest[gaps[0] + 1], values.quantile(0.5) or 0
    if not 0 < usual <= _TIGHT * median:
        return ()
    wild = rows.filter(pl.col("value") > usual).select("item", "value").sort("item", "value")
    found = " and ".join(f'{value:g} for "{item}"' for item, value in wild.rows())
    doubt = f"No result is above {usual:g}, apart from {found}. Check that it is no slip."
    return (warning(doubt, code="outliers"),)
