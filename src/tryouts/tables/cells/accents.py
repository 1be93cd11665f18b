"""Unicode can store é as one character or as two. A name is the same in both forms.

A name keeps the form that its table gives it, so that an answer can be matched with that table.
"""

import polars as pl


def composed(texts: pl.Series) -> pl.Series:
    """In the usual form, NFC."""
    is_accented = texts.str.len_bytes() != texts.str.len_chars()
    if not is_accented.any():
        return texts
    distinct = texts.filter(is_accented).unique()
    forms = distinct.str.normalize("NFC")
    differs = forms != distinct
    return (
        texts.replace(distinct.filter(differs), forms.filter(differs)) if differs.any() else texts
    )


def has_two_forms(distinct: pl.Series) -> bool:
    forms = composed(distinct)
    return forms is not distinct and forms.n_unique() < len(distinct)


def in_one_form(texts: pl.Series) -> pl.Series:
    """With the usual form for each name that stands in several."""
    if (forms := composed(texts)) is texts:
        return texts
    pairs = pl.DataFrame({"text": texts, "form": forms}).unique()
    twins = pairs.filter(pl.col("form").is_duplicated())
    return texts.replace(twins["text"], twins["form"])


def in_forms_of(texts: pl.Series, known: pl.Series) -> pl.Series:
    """With each name as `known` has it, if it does. No name stands there twice."""
    ours, theirs = composed(texts), composed(known)
    if ours is texts and theirs is known:
        return texts
    return ours.replace_strict(theirs, known, default=texts)
