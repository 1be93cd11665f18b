"""Typed numbers in a column of text.

A column of a workbook or of JSON may hold the number 1.125 beside the text "1.125", which may mean
1125. So a number that its format declares is tagged: two invisible marks stand before it, with any
currency between them. A whole number with no currency can be read in only one way, and needs none.
`NumberColumn` reads the tags, and `as_text` takes them off.
"""

import polars as pl

TYPED = "typed"
"""In place of "point" or "comma": the format declares its numbers, and so they have no mark."""
MARK = "\u2063"
TAG = f"^{MARK}([^{MARK}]*){MARK}"


def tagged(number: str, currency: str = "") -> str:
    return f"{MARK}{currency}{MARK}{number}" if currency or "." in number else number


def tagging(texts: pl.Expr, currency: pl.Expr | None = None) -> pl.Expr:
    """As `tagged`, for those of these texts that are numbers."""
    currency = pl.lit("") if currency is None else currency
    needs_tag = texts.str.contains(".", literal=True) | (currency != "")
    is_number = texts.cast(pl.Float64, strict=False).is_not_null()
    with_tag = pl.concat_str(pl.lit(MARK), currency, pl.lit(MARK), texts)
    return pl.when(needs_tag & is_number).then(with_tag).otherwise(texts)


def with_tags(numbers: pl.Series) -> pl.Series:
    """Of typed numbers that were made text."""
    return numbers.to_frame().select(tagging(pl.first()).alias(numbers.name)).to_series()


def has_tags(texts: pl.Series) -> bool:
    return texts.dtype == pl.String and texts.str.starts_with(MARK).any()


def without_tags(texts: pl.Series) -> pl.Series:
    return texts.str.replace(TAG, "") if has_tags(texts) else texts


def typed_parts(texts: pl.Series) -> pl.DataFrame:
    """The `text`, the number (`typed`) and the `currency` of those that are tagged."""
    text = pl.col("text")
    fields = text.str.splitn(MARK, 3).struct
    return (
        texts.to_frame("text")
        .filter(text.str.starts_with(MARK))
        .with_columns(
            typed=fields[2].cast(pl.Float64, strict=False), currency=fields[1].replace("", None)
        )
        .drop_nulls("typed")
    )
