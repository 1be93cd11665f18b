"""Results that are written as words: the user's own, pass and fail, and ticks."""

from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from tryouts.support.arrays import Ints
from tryouts.tables.cells.numbers import are_numbers
from tryouts.tables.cells.texts import as_text, filled_text, without_missing
from tryouts.tables.vocabulary import VERDICTS


def plain(cells: pl.Series) -> pl.Series:
    return as_text(cells).str.strip_chars().str.to_lowercase()


def worded(
    cells: pl.Series, words: Mapping[str, float], missing: Collection[str], ticked: Ints | None
) -> pl.Series | None:
    """The number for each cell that is such a word, and null for the others; None if none is.

    `words` are in lower case. Pass and fail count only where all the numbers are 0 or 1, since a
    pass among marks is no 1. Where words may be ticks, `ticked` gives each cell's column, and the
    one word of a column is a tick, provided that the columns share it or have one each.
    """
    if not words and cells.dtype != pl.String:
        return None
    distinct = as_text(cells).drop_nulls().unique()
    texts = plain(distinct)
    numbers = texts.replace_strict(dict(words), default=None, return_dtype=pl.Float64)
    is_open = numbers.is_null() & ~texts.is_in(["", *missing])
    if texts.filter(is_open).str.contains(r"^(\D*|[01]([.,]0*)?)$").all():
        numbers = numbers.fill_null(texts.replace_strict(VERDICTS, default=None))
    if ticked is None and not numbers.count():
        return None
    found = as_text(cells).replace_strict(distinct, numbers, default=None, return_dtype=pl.Float64)
    if ticked is None:
        return found
    others = distinct.filter(is_open & numbers.is_null() & ~are_numbers(distinct))
    word = pl.when(as_text(cells).is_in(others.implode())).then(plain(cells))
    frame = pl.DataFrame({"column": np.asarray(ticked)}).with_columns(word=word)
    by_column = frame.drop_nulls().unique()
    ticks = by_column.filter(pl.col("column").is_unique())
    if 1 < ticks["word"].n_unique() < len(ticks):
        return found
    is_tick = pl.col("word").is_not_null() & pl.col("column").is_in(ticks["column"].implode())
    return found.fill_null(frame.select(pl.when(is_tick).then(1.0)).to_series())


def only_words(cells: pl.Series, missing: Collection[str]) -> tuple[str, ...]:
    """The words, if the cells hold some and not one number."""
    texts = filled_text(without_missing(cells, missing)).drop_nulls().str.strip_chars()
    return () if texts.str.contains(r"\d").any() else success_first(texts)


def success_first(cells: pl.Series, *, is_rare: bool = False) -> tuple[str, ...]:
    """By how common they are. But a word that holds another, as "unsolved" does, is its denial."""
    counts = cells.drop_nulls().alias("word").value_counts()
    words = counts.sort(["count", "word"], descending=[not is_rare, False])["word"].to_list()
    return tuple(words[::-1] if len(words) == 2 and words[1].lower() in words[0].lower() else words)
