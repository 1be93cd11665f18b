"""Cells that list several labels, such as "Pear, Fig"."""

import polars as pl

_BRACKETS = " []{}"
_SEPARATORS = (";", "|", "\n", ",", " ")


def separator_of(distinct: pl.Series) -> str | None:
    """What parts the labels in these cells, if they are lists.

    "Ng, Al" is one name: lists differ in length, or else hold one label in several places. Words
    are parted by spaces too, so a space parts only labels that each have a digit.
    """
    texts = distinct.drop_nulls().str.strip_chars(_BRACKETS)
    for separator in _SEPARATORS:
        if not texts.str.contains(separator, literal=True).any():
            continue
        lists = split(texts, separator).to_frame("label")
        parts = lists.with_columns(place=pl.int_ranges(pl.col("label").list.len()))
        parts = parts.explode("label", "place").drop_nulls()
        if separator == " " and not parts["label"].str.contains(r"\d").all():
            return None
        moves = parts["label"].n_unique() < parts.n_unique()
        differ = lists["label"].list.len().n_unique() > 1
        recurs = parts["label"].n_unique() < len(parts)
        return separator if moves or (differ and (recurs or separator != " ")) else None
    return None


def split(cells: pl.Series, separator: str) -> pl.Series:
    label = pl.element().str.strip_chars(" \r'\"")
    lists = cells.str.strip_chars(_BRACKETS).str.split(separator)
    return lists.list.eval(label.filter(label != ""))
