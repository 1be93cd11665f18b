"""Cells of any type as plain text or numbers, with those that hold nothing made null."""

import re
from collections.abc import Collection

import polars as pl

from tryouts.tables.cells.kinds import ordinary
from tryouts.tables.cells.typed import without_tags

_INNER_TAG = r"\\u2063\\u2063"
"""As Python prints a tag inside a list."""


def without_missing(cells: pl.Series, words: Collection[str]) -> pl.Series:
    """As whole numbers, floats or text; null for these words, which are in lower case."""
    cells = as_scalars(cells)
    if not words or cells.dtype == pl.Null:
        return cells
    if cells.dtype == pl.String:
        is_missing = without_tags(cells).str.strip_chars().str.to_lowercase().is_in(list(words))
        return cells.set(is_missing.fill_null(False), None) if is_missing.any() else cells
    if "nan" in words and cells.dtype.is_float() and cells.is_nan().any():
        cells = cells.fill_nan(None)
    if codes := [float(word) for word in words if re.fullmatch(r"-?\d+(\.\d+)?", word)]:
        cells = cells.set(cells.cast(pl.Float64).is_in(codes).fill_null(False), None)
    return cells


def without_words(cells: pl.Series) -> pl.Series:
    """As whole numbers, floats or text; null where there is no digit, as in TBC, a dash or NaN."""
    cells = as_scalars(cells)
    if cells.dtype == pl.String:
        return cells.set(~cells.str.contains(r"\d").fill_null(True), None)
    return cells.fill_nan(None) if cells.dtype.is_float() else cells


def as_scalars(cells: pl.Series) -> pl.Series:
    """As whole numbers, floats or text, in which typed numbers keep their tags."""
    cells = ordinary(cells)
    if cells.dtype.is_integer() or cells.dtype in (pl.Boolean, pl.Null):
        return cells.cast(pl.Int64) if cells.dtype == pl.Boolean else cells
    if cells.dtype == pl.Float32 or cells.dtype == pl.Decimal:
        return as_floats(cells)
    return cells if cells.dtype in (pl.Float64, pl.String) else as_text(cells)


def as_floats(cells: pl.Series) -> pl.Series:
    """By way of their digits, since a float32 0.1 means 0.1."""
    return cells.cast(pl.String).cast(pl.Float64)


def as_text(cells: pl.Series) -> pl.Series:
    """Of a column of any type. A typed number loses its tag, so read numbers from the cells."""
    cells = ordinary(cells)
    if cells.dtype == pl.String:
        return without_tags(cells)
    if cells.dtype.is_float():
        return cells.cast(pl.String).str.strip_suffix(".0")
    if cells.dtype.is_nested() or cells.dtype in (pl.Duration, pl.Object):
        texts = [None if cell is None else str(cell) for cell in cells.to_list()]
        return pl.Series(texts, dtype=pl.String).str.replace_all(_INNER_TAG, "")
    return cells.cast(pl.String)


def filled_text(cells: pl.Series) -> pl.Series:
    """As text, null where blank."""
    texts = as_text(cells).alias(cells.name)
    blank = (texts.str.strip_chars() == "").fill_null(False)
    return texts.set(blank, None) if blank.any() else texts
