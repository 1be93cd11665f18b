"""Notice an unused column, such as a task, along which candidates' results move together."""

import re

import polars as pl

from tryouts.tables.request import COLUMNS

_ROWS, _COLUMNS = 100_000, 30
_NAMES = re.compile(
    r"task|instance|scenario|question|problem|round|week|match|game|case|date|day|seed|fold|prompt"
    r"|query|trial|dataset|benchmark|customer"
)


def likely_scenario(records: pl.DataFrame) -> tuple[str, float] | None:
    """The column with the highest correlation between two candidates at one level of it."""
    names = [name for name in records.columns if name.startswith("@") or name == "column"]
    names = sorted(names, key=lambda name: not _NAMES.search(name.casefold()))[:_COLUMNS]
    if not names:
        return None
    value = pl.col("value")
    standard = ((value - value.mean()) / value.std()).over("item")
    rows = records.head(_ROWS).with_columns(standard).filter(value.is_finite())
    found = [(_correlation(rows, name), name) for name in names if len(rows)]
    correlation, name = max(found, default=(0.0, ""))
    return (COLUMNS if name == "column" else name[1:], correlation) if correlation >= 0.1 else None


def _correlation(rows: pl.DataFrame, name: str) -> float:
    if rows[name].dtype.is_nested() or rows[name].dtype == pl.Object:
        return 0.0
    cells = rows.drop_nulls(name).group_by("item", name).agg(pl.col("value").mean())
    levels, items = cells[name].n_unique(), cells["item"].n_unique()
    # A scenario is met by many candidates, each of them about once; minutes played are not.
    crossed = len(cells) >= max(0.5 * len(rows), 0.4 * levels * items)
    if levels < 3 or len(cells) < 2 * items or not (crossed or _NAMES.search(name.casefold())):
        return 0.0
    value = pl.col("value")
    sums = cells.group_by(name).agg(
        together=value.sum() ** 2 - (value**2).sum(), pairs=pl.len().cast(float) * (pl.len() - 1)
    )
    together, pairs = float(sums["together"].sum()), float(sums["pairs"].sum())
    spread = float((cells["value"] ** 2).sum()) / len(cells)
    # Under independence, `together` has about this standard deviation.
    noise = spread * (2 * pairs) ** 0.5
    return min(together / (pairs * spread), 1.0) if together > 5 * noise > 0 else 0.0
