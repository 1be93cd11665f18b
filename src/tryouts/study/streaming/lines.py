"""One line of a stream: a candidate as JSON."""

import json
import re
from typing import Any, NamedTuple

from tryouts.errors import DataError, listing
from tryouts.tables.cells.numbers import MISSING

_EXAMPLE = '{"item": "a", "cost": 3, "values": [1, 2]}'
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
"""No other spelling is taken: to settle one such as 1,200 needs the whole column."""


class Arrival(NamedTuple):
    item: Any
    cost: float
    values: list[float]
    gaps: int
    """How many values were empty."""


def parse(line: bytes) -> Arrival:
    try:
        record = json.loads(line.decode("utf-8").removeprefix("\ufeff"))
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise DataError(
            f"A line must be JSON like {_EXAMPLE}, in UTF-8 or UTF-16. For a table, use tryouts "
            "select.",
            code="bad_line",
        )
    if absent := [key for key in ("item", "cost", "values") if key not in record]:
        raise DataError(
            f"A line must be like {_EXAMPLE}; this one has no {listing(absent)}.", code="bad_line"
        )
    cost, given = _from_text(record["cost"]), record["values"]
    if type(cost) not in (int, float):
        raise _not_numbers("The cost must be a number", record["cost"])
    if not isinstance(given, list):
        raise _not_numbers("The values must be a list of numbers", given)
    values = given
    if not set(map(type, given)) <= {int, float}:
        values = [value for value in map(_from_text, given) if value is not None]
        if others := [value for value in values if type(value) not in (int, float, bool)]:
            raise _not_numbers("Each of the values must be a number", others[0])
    return Arrival(record["item"], cost, values, len(given) - len(values))


def _from_text(value: Any) -> Any:
    """The number that a text spells, or None for a missing value. All else stays as it is."""
    if not isinstance(value, str):
        return value
    if _NUMBER.fullmatch(text := value.strip()):
        return float(text)
    return None if not text or text.lower() in MISSING else value


def _not_numbers(rule: str, got: Any) -> DataError:
    shown = json.dumps(got, ensure_ascii=False)[:80]
    return DataError(
        f'{rule}; got {shown}. Write a number as 1200.5 or "1200.5", with no unit or separator.',
        code="bad_line",
    )
