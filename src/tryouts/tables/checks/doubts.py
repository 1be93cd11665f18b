"""Ids that are probably not what their owner meant: one spelt two ways, or one for two people."""

import polars as pl

from tryouts.errors import listing
from tryouts.messages import Note, setting, warning
from tryouts.support.arrays import Array
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.request import Request
from tryouts.tables.rows.records import ATTRIBUTE
from tryouts.tables.vocabulary import Role

MOST_IDS = 50_000
"""More ids than this were not typed by hand, so they are not searched for slips."""
_MOST_ROWS, _MOST_COLUMNS = 200_000, 6
_LEAST_STEADY = 0.6
"""A column describes the candidate, and not the row, if it is constant for this share of ids."""


def look_alikes(ids: Array, left_out: list[str]) -> tuple[Note, ...]:
    """Ids are never merged, but those that differ only in case or typography get a note."""
    if len(ids) > MOST_IDS:
        return ()
    texts = pl.Series(ids.tolist() + left_out, dtype=pl.String)
    plain = texts.str.normalize("NFKC").str.to_lowercase().str.replace_all("[\u2018\u2019]", "'")
    alike = texts.filter(plain.is_duplicated()).sort()
    if not len(alike):
        return ()
    found = f"These ids look alike, and count as different: {listing(alike, 6)}."
    return (warning(found, code="similar_ids"),)


def namesakes(rows: pl.DataFrame, request: Request) -> tuple[Note, ...]:
    if request.item_from or request.transpose or not (found := find_namesakes(rows)):
        return ()
    ids, column = found
    if column is None:
        doubt = warning(
            f"There are several rows for {listing(ids, 3)}, which were read as one candidate. If "
            "they are namesakes, give them different names.",
            code="namesakes",
        )
        return (doubt,)
    doubt = warning(
        f'The rows of {listing(ids, 3)} differ in "{column}", and were read as one candidate. If '
        "they are namesakes, use ",
        setting("item", [*(request.items or ["item"]), column]),
        ".",
        code="namesakes",
    )
    return (doubt,)


def find_namesakes(rows: pl.DataFrame) -> tuple[list[str], str | None] | None:
    """Ids whose rows seem to be of two people, and any column that tells them apart."""
    names = {name: name[1:] for name in rows.columns if name.startswith(ATTRIBUTE)}
    lasting = (Role.PERSONAL, Role.GIVEN_NAME, Role.FAMILY_NAME)
    personal = [name for name, own in names.items() if any(role.fits(own) for role in lasting)]
    # A group may change, as when a player is transferred. A club tells more apart than a position.
    groups = [name for name, own in names.items() if Role.GROUP.strength(own)]
    groups.sort(key=lambda name: -Role.GROUP.strength(names[name]))
    rows = rows.head(_MOST_ROWS).drop_nulls("item")
    for name in (*personal, *groups)[:_MOST_COLUMNS]:
        if ids := _split_by(rows, name, may_change=name not in personal):
            return ids, name.removeprefix(ATTRIBUTE)
    return (ids, None) if (ids := _listed_twice(rows)) else None


def _listed_twice(rows: pl.DataFrame) -> list[str]:
    """In a wide table with a row for each candidate, the few who have more."""
    if "column" not in rows.columns or {"time", "scenario"} & set(rows.columns):
        return []
    counts = rows.drop_nulls("value").group_by("item", "column").len()
    twice = counts.filter(pl.col("len") > 1)["item"].unique()
    return sorted(twice) if len(twice) <= (1 - _LEAST_STEADY) * counts["item"].n_unique() else []


def _split_by(rows: pl.DataFrame, name: str, *, may_change: bool) -> list[str]:
    moment = [key for key in ("time", "scenario", "column") if key in rows.columns][:1]
    cells = rows.select("item", *moment, cell=filled_text(rows[name])).drop_nulls("cell")
    cell = pl.col("cell")
    tally = cells.group_by("item").agg(
        kinds=cell.n_unique(), runs=cell.rle_id().max() + 1, rows=pl.len()
    )
    split = tally.filter(pl.col("kinds") > 1)
    if not len(split) or len(split) > (1 - _LEAST_STEADY) * len(tally):
        return []
    if may_change and moment:
        at_once = cells.group_by("item", *moment).agg(cell.n_unique()).filter(cell > 1)
        split = split.join(at_once, on="item", how="semi")
    elif may_change:  # A transfer, even there and back, gives a few long runs of rows.
        kinds = pl.col("kinds")
        split = split.filter((pl.col("rows") == kinds) | (pl.col("runs") > kinds + 1))
    return sorted(split["item"])
