"""Notice a table that lists only successes, and was read without its tasks."""

import polars as pl

from tryouts.messages import Note, setting, warning
from tryouts.tables.request import Request
from tryouts.tables.rows.records import unused_columns


def only_hits(rows: pl.DataFrame, request: Request) -> tuple[Note, ...]:
    """Every result is the same, though some candidates have more of them."""
    values = rows["value"]
    if request.has_scenarios or not unused_columns(rows) or values.min() != values.max():
        return ()
    if rows.drop_nulls("value")["item"].value_counts()["count"].n_unique() < 2:
        return ()
    doubt = warning(
        "Every recorded result is the same, so all candidates look alike, however many results "
        "they have. If only successes are listed, use ",
        setting("hits", True),
        ".",
        code="only_hits",
    )
    return (doubt,)
