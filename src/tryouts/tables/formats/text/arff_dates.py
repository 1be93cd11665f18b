"""The dates of an ARFF file, whose header gives their format as Java's SimpleDateFormat does."""

import re
from datetime import datetime

import polars as pl

_TOKEN = re.compile(r"'((?:[^']|'')+)'|''|([A-Za-z])\2*|.")
_FIELDS = {
    "yy": "%y", "y": "%Y", "M": "%m", "MM": "%m", "MMM": "%b", "MMMM": "%B", "d": "%d", "D": "%j",
    "EEEE": "%A", "E": "%a", "H": "%H", "h": "%I", "a": "%p", "m": "%M", "s": "%S", "SSS": "%f",
    "Z": "%z", "X": "%z", "z": "%Z",
}  # fmt: skip
_ISO = re.compile(r"%Y-%m-%d([T ]%H:%M(:%S(\.%f)?)?(%z)?)?")


def date_format(declared: str) -> str | None:
    """For `strptime`. None if the cells are best left: in ISO's form, with no year, or unknown."""
    parts = []
    for token in _TOKEN.finditer(declared):
        if not token[2]:
            parts.append((token[1] or token[0]).replace("''", "'").replace("%", "%%"))
        elif field := _FIELDS.get(token[0], _FIELDS.get(token[2])):
            parts.append(field)
        else:
            return None
    form = "".join(parts)
    return form if {"%y", "%Y"} & set(parts) and not _ISO.fullmatch(form) else None


def in_iso(cells: pl.Series, form: str) -> pl.Series:
    """A cell that does not fit the format stays as it is, since its column may not be used."""

    def spelt(cell: str) -> str:
        try:
            return str(datetime.strptime(cell, form)).removesuffix(" 00:00:00")
        except (ValueError, re.error):
            return cell

    return cells.replace({cell: spelt(cell) for cell in cells.drop_nulls().unique()})
