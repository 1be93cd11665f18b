"""Which saved results of formulas are placeholders.

A library that calculates nothing, such as XlsxWriter or POI, saves 0 for each formula unless its
caller gives a result. A true 0 looks the same. So plain arithmetic is worked out here, only to tell
the two apart, and any other formula is judged by its neighbours.
"""

import ast
import math
import operator
import re
from collections.abc import Callable
from typing import Any

import polars as pl

from tryouts.tables.cells.typed import without_tags
from tryouts.tables.formats.books.grid import CELLS, column_number

FORMULAS = pl.Schema([*CELLS.items(), ("result", pl.Float64())])
"""`text` is the formula, and `result` is null where empty text was saved."""

_MOST_WORKED_OUT, _MOST_CELLS, _LONGEST = 1000, 200, 400
"""Formulas in a sheet, cells in a range, and letters in a formula. They keep reading quick."""
_ENOUGH_RIGHT = 200
"""So many true zeros, and no false one, speak for the rest of a sheet."""
_NOISE = 1e-9
"""A spreadsheet makes 0 of a difference that is only rounding."""
_ADDRESS = r"([A-Z]{1,3})([0-9]+)"
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: operator.truediv, ast.USub: operator.neg, ast.UAdd: operator.pos,
}  # fmt: skip
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM": sum, "PRODUCT": math.prod, "MIN": min, "MAX": max,
    "AVERAGE": lambda numbers: sum(numbers) / len(numbers),
}  # fmt: skip
_PLACE = ("row", "column")


def uncalculated(formulas: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """Those of these `FORMULAS`, saved by a program that may not calculate, that have no result."""
    is_doubtful = pl.col("result").fill_null(0) == 0
    doubtful = formulas.filter(is_doubtful)
    if doubtful.is_empty():
        return CELLS.to_frame()
    # The first of each column come first, so that every column has some worked out.
    doubtful = doubtful.sort(pl.col("row").rank("ordinal").over("column"), "column")
    sheet = _Sheet(cells, doubtful)
    worked = [sheet.work_out(text) for text in doubtful["text"].head(_MOST_WORKED_OUT)]
    worked += [None] * (len(doubtful) - len(worked))
    doubtful = doubtful.with_columns(worked=pl.Series(worked, dtype=pl.Float64))

    is_wrong = (pl.col("worked").abs() > _NOISE) | (
        pl.col("result").is_null() & pl.col("worked").is_not_null()
    )
    is_sample_right = (pl.col("worked").count() >= _ENOUGH_RIGHT) & ~is_wrong.any()
    calculated = formulas.filter(~is_doubtful)
    shape = pl.concat_str("row", pl.col("text").str.replace_all(_ADDRESS, ""))
    has_calculated_neighbour = (
        pl.col("column").is_in(calculated["column"].implode())
        | shape.is_in(calculated.select(shape).to_series().implode())
        | is_sample_right
    )
    is_suspect = is_wrong.any().over("column") | ~has_calculated_neighbour
    verdict = is_wrong.fill_null(is_suspect & pl.col("result").is_not_null())
    return doubtful.filter(verdict).select(CELLS.names())


class _Sheet:
    def __init__(self, cells: pl.DataFrame, doubtful: pl.DataFrame) -> None:
        cells = cells.sort("row", "column")
        self.keys = (cells["row"] * (1 << 32) + cells["column"]).to_numpy()
        self.texts = without_tags(cells["text"])
        self.doubtful = set(doubtful.select(_PLACE).iter_rows())

    def work_out(self, formula: str) -> float | None:
        """None unless it is plain arithmetic, on numbers that are not in doubt themselves."""
        plain = re.sub(r"(?<=\d):(?=[A-Z])", "_", formula.lstrip("= ").replace("$", "").upper())
        if len(plain) > _LONGEST or not re.fullmatch(r"[\w.,+*/() -]+", plain, re.ASCII):
            return None
        try:
            return self._value(ast.parse(plain, mode="eval").body)
        except (SyntaxError, ValueError, LookupError, ArithmeticError, RecursionError):
            return None

    def _value(self, node: Any) -> float:
        match node:
            case ast.Constant(int(number) | float(number)):
                return float(number)
            case ast.Name(address) if "_" not in address:
                return sum(self._numbers(address))
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](self._value(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._value(left), self._value(right))
            case ast.Call(ast.Name(name), arguments):
                parts = (
                    self._numbers(one.id) if isinstance(one, ast.Name) else [self._value(one)]
                    for one in arguments
                )
                return _FUNCTIONS[name]([number for part in parts for number in part])
        raise ValueError(node)

    def _numbers(self, area: str) -> list[float]:
        """In the filled cells of B2, or of B2_D4, which stands for B2:D4."""
        if not (found := re.fullmatch(f"{_ADDRESS}(?:_{_ADDRESS})?", area)):
            raise ValueError(area)
        rows = range(int(found[2]) - 1, int(found[4] or found[2]))
        columns = range(column_number(found[1]), column_number(found[3] or found[1]) + 1)
        if not 0 < len(rows) * len(columns) <= _MOST_CELLS:
            raise ValueError(area)
        places = [(row, column) for row in rows for column in columns]
        if not self.doubtful.isdisjoint(places):
            raise ValueError(area)
        numbers = []
        for row in rows:
            ends = [(row << 32) + columns.start, (row << 32) + columns.stop]
            numbers += [float(self.texts[at]) for at in range(*self.keys.searchsorted(ends))]
        return numbers
