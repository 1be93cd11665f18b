"""Results that are written as words: the user's own, pass and fail, and ticks."""

from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from tryouts.support.arrays import Ints
from tryouts.tables.cells.numbers import are_numbers, as_text, filled_text, without_missing
from tryouts.tables.vocabulary import VERDICTS


def plain(cells: pl.Series) -> pl.Series:
    return as_text(cells).str.strip_chars().str.to_lowercase()


def worded(
    cells: pl.Series, words: Mapping[str, float], missing: Collection[str], ticked: Ints | None
) -> pl.Series | None:
    """The number for each cell that is such a word, and null for the others; None if none is.

    `words` are in lower case. Pass and fail count only where all the numbers are 0 or 1, since a
    pass among marks is no 1. Where words may be ticks, `ticked` gives each cell's column, and the
    one word of a column is a tick.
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
    is_tick = pl.col("word").is_not_null() & (pl.col("word").drop_nulls().n_unique() == 1).over(
        "column"
    )
    return found.fill_null(frame.select(pl.when(is_tick).then(1.0)).to_series())


def only_words(cells: pl.Series, missing: Collection[str]) -> list[str]:
    """From the commonest, if the cells hold words and not one number."""
    texts = filled_text(without_missing(cells, missing)).drop_nulls().str.strip_chars()
    counts = texts.alias("word").value_counts().sort(["count", "word"], descending=[True, False])
    return [] if texts.str.contains(r"\d").any() else counts["word"].to_list()
