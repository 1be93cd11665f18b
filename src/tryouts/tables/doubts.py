"""Rows that are probably not what their owner meant: a total, or one name spelt two ways."""

import math
from typing import Any

import polars as pl

from tryouts.errors import listing

SUMMARY = r"(?i)^((grand )?totals?|sum|average|mean):?$"
_SUMMARY_TOLERANCE = 1e-3
"""A total or an average is often saved as it was shown, rounded."""
_MOST_IDS = 50_000
"""More ids than this were not typed by hand, so they are not searched for slips."""


def without_summary(items: pl.DataFrame) -> tuple[pl.DataFrame, tuple[str, ...]]:
    """Drop the last candidates if their names and figures both say that they sum up the rest."""
    suspects = items["item"].str.contains(SUMMARY).arg_true().to_list()
    last = [at for place, at in enumerate(suspects) if at + len(suspects) - place == len(items)]
    rest = items["value"][: len(items) - len(last)].explode() if last else None
    sure = [
        at for at in last if rest is not None and len(rest) and _sums_up(items["value"][at], rest)
    ]
    notes = [f'The row "{items["item"][at]}" sums up the others, and was left out.' for at in sure]
    if unsure := [items["item"][at] for at in suspects if at not in sure]:
        notes.append(
            f"Counted as a candidate: {listing(unsure)}. Delete any row that is a summary."
        )
    return items.filter(~pl.int_range(pl.len()).is_in(sure)) if sure else items, tuple(notes)


def _sums_up(own: Any, rest: Any) -> bool:
    pairs = ((own.sum(), rest.sum()), (own.mean(), rest.mean()))
    return any(
        math.isclose(ours or 0, theirs or 0, rel_tol=_SUMMARY_TOLERANCE) for ours, theirs in pairs
    )


def look_alikes(ids: pl.Series) -> tuple[str, ...]:
    """Ids are never merged, but those that differ only in case or typography get a note."""
    if len(ids) > _MOST_IDS:
        return ()
    plain = ids.str.normalize("NFKC").str.to_lowercase().str.replace_all("[\u2018\u2019]", "'")
    alike = ids.filter(plain.is_duplicated())
    return (
        (f"These ids look alike, and count as different: {listing(alike, 6)}.",)
        if len(alike)
        else ()
    )
