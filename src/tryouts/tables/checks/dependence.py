"""Notice an unused column, such as a task, along which candidates' results move together."""

import polars as pl

from tryouts.data.dependence import Crossing, LikelyScenario
from tryouts.tables.rows.records import unused_columns
from tryouts.tables.vocabulary import Role

_MOST_ROWS, _MOST_COLUMNS = 100_000, 30
"""This is only advice, so it must cost little beside reading the table."""
_MOST_KEPT_ROWS = 3_000_000
_LEAST_CORRELATION = 0.1
"""A weaker one changes a team's worth too little to deserve a note."""
_LEAST_Z = 5
"""Standard deviations above independence. Many columns are tried, and a false alarm misleads."""
_FEWEST_LEVELS = 3
"""A column of two levels, such as home and away, is no list of tasks."""
_LEAST_UNREPEATED, _LEAST_FILLED = 0.5, 0.4
"""A scenario is met by many candidates, each about once; minutes played are not. These are the
pairs of candidate and level, as a share of the rows and of all possible pairs."""


def likely_scenario(records: pl.DataFrame, *, is_whole: bool = True) -> LikelyScenario | None:
    """The column with the highest correlation between two candidates at one level of it.

    `is_whole` says that these are all the table's rows.
    """
    unused = unused_columns(records)
    names = sorted(unused, key=lambda name: not _is_named(name))[:_MOST_COLUMNS]
    if not names:
        return None
    value = pl.col("value")
    standard = ((value - value.mean()) / value.std()).over("item")
    rows = records.head(_MOST_ROWS).with_columns(standard).filter(value.is_finite())
    found = [(_correlation(rows, name), name) for name in names if len(rows)]
    correlation, name = max(found, default=(0.0, ""))
    if correlation < _LEAST_CORRELATION:
        return None
    is_kept = is_whole and len(records) <= _MOST_KEPT_ROWS
    return LikelyScenario(unused[name], correlation, _crossing(records, name) if is_kept else None)


def _is_named(name: str) -> bool:
    return bool(Role.TASK.strength(name) or Role.TIME.strength(name))


def _crossing(records: pl.DataFrame, name: str) -> Crossing:
    rows = records.select("item", "value", level=name).drop_nulls()
    codes = rows.select(pl.col("item", "level").rank("dense") - 1)
    ids = rows["item"].unique().sort()
    return Crossing(*(c.to_numpy() for c in (ids, codes["item"], codes["level"], rows["value"])))


def _correlation(rows: pl.DataFrame, name: str) -> float:
    """The intraclass correlation of standardised results z within the levels of a column.

    It is the mean of z_i z_j over pairs of candidates at one level, divided by the mean of z^2.
    A level's products sum to (sum z)^2 - sum z^2. It is 0 where chance could explain it.
    """
    if rows[name].dtype.is_nested() or rows[name].dtype == pl.Object:
        return 0.0
    cells = rows.drop_nulls(name).group_by("item", name).agg(pl.col("value").mean())
    levels, items = cells[name].n_unique(), cells["item"].n_unique()
    crossed = len(cells) >= max(_LEAST_UNREPEATED * len(rows), _LEAST_FILLED * levels * items)
    plausible = crossed or _is_named(name)
    if levels < _FEWEST_LEVELS or len(cells) < 2 * items or not plausible:
        return 0.0
    value = pl.col("value")
    sums = cells.group_by(name).agg(
        together=value.sum() ** 2 - (value**2).sum(), pairs=pl.len().cast(float) * (pl.len() - 1)
    )
    together, pairs = float(sums["together"].sum()), float(sums["pairs"].sum())
    spread = float((cells["value"] ** 2).sum()) / len(cells)
    # Under independence, `together` has about this standard deviation.
    noise = spread * (2 * pairs) ** 0.5
    return min(together / (pairs * spread), 1.0) if together > _LEAST_Z * noise > 0 else 0.0
