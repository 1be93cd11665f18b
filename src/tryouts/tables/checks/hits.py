"""Notice a table that lists only successes and was not read so, or the other way round."""

import polars as pl

from tryouts.errors import listing
from tryouts.messages import Note, setting, warning
from tryouts.tables.request import Request
from tryouts.tables.rows.records import unused_columns


def only_hits(rows: pl.DataFrame, request: Request) -> tuple[Note, ...]:
    """Every result is the same, though some candidates have more of them."""
    values = rows["value"]
    if request.hits:
        return _lists_failures(rows)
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


def _lists_failures(rows: pl.DataFrame) -> tuple[Note, ...]:
    """Every pair has a row, or a column has two states that depend on the pair."""
    pairs = rows.drop_nulls("value")
    if not pairs.height or pairs["value"].min() != pairs["value"].max():
        return ()

    def depends_on_pair(name: str) -> bool:
        roles = ("item", "scenario")
        varies = all(pairs.select(role, name).n_unique() > pairs[role].n_unique() for role in roles)
        return varies and pairs[name].n_unique() == 2

    states = [name for key, name in unused_columns(rows).items() if depends_on_pair(key)]
    is_full = len(pairs) == rows["item"].n_unique() * rows["scenario"].n_unique() > 1
    if not (states or is_full):
        return ()
    sign = f"{listing(states)} may say which succeeded" if states else "every pair has one"
    doubt = warning(
        f"Each row was taken for a success, but {sign}. If failures are listed too, name the "
        "results with ",
        setting("value"),
        ".",
        code="lists_failures",
    )
    return (doubt,)
