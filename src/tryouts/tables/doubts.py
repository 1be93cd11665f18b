"""Rows that are probably not what their owner meant: a total, or one name spelt two ways."""

import math
import re

import polars as pl

from tryouts.errors import listing

_SUMMARY = re.compile(r"(grand )?totals?:?|sum|average|mean", re.IGNORECASE)
_MOST_IDS = 50_000


def without_summary(items: pl.DataFrame) -> tuple[pl.DataFrame, tuple[str, ...]]:
    """Drop a last candidate whose name and figures both say that it sums up the others."""
    if len(items) < 2 or not _SUMMARY.fullmatch(name := items["item"][-1]):
        return items, ()
    own, rest = items["value"][-1], items["value"][:-1].explode()
    for figure in (pl.Series.sum, pl.Series.mean):
        if math.isclose(float(figure(own) or 0), float(figure(rest) or 0), rel_tol=1e-3):  # type: ignore[arg-type]
            return items[:-1], (f'The last row, "{name}", sums up the others and was left out.',)
    return items, (f'"{name}" counts as a candidate. If it is a summary, delete its row.',)


def look_alikes(ids: pl.Series) -> tuple[str, ...]:
    """Ids are never merged, but those that differ only in case or typography get a note."""
    if len(ids) > _MOST_IDS:  # So many were not typed by hand.
        return ()
    plain = ids.str.normalize("NFKC").str.to_lowercase().str.replace_all("[\u2018\u2019]", "'")
    alike = ids.filter(plain.is_duplicated())
    return (
        (f"These ids look alike, and count as different: {listing(alike, 6)}.",)
        if len(alike)
        else ()
    )
