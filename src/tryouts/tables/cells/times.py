"""Columns of times: numbers, dates, or a word with a number. All the files are read as one."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.data.validation import LARGEST
from tryouts.errors import DataError
from tryouts.messages import Note, note, setting
from tryouts.tables.cells import periods
from tryouts.tables.cells.dates import DATE_ORDERS, MICROSECONDS_A_DAY, Readings, readings
from tryouts.tables.cells.numbers import NumberColumn, Where, are_numbers
from tryouts.tables.cells.texts import filled_text

_LABEL = re.compile(r"([^\W\d_]+(?:[ _][^\W\d_]+){0,2})[ _#.:-]*([0-9]{1,15})")
_COMPACT = r"^[12][0-9]{3}[01][0-9][0-3][0-9]$"
_ISO = r"^[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}:[0-5][0-9](\.[0-9]{1,6})?"
_ISO += r"(Z|[-+][01][0-9]:[0-5][0-9])?$"
_ORDER_WORDS = {"dmy": "the day first", "mdy": "the month first", "ymd": "the year first"}
_DATE, _NUMBER = "a date", "a number"
_EXAMPLES = "Write a number, a date such as 2024-03-05, or a round such as GW12 or 2024_12."


class Times(NamedTuple):
    times: pl.Series
    """Floats, null where empty."""
    holds_dates: bool


class AmbiguousDateError(DataError):
    """Dates such as 05/03/2024, with nothing to tell the day from the month."""

    likelier = "dmy"
    """The order in which they span less time. It is good enough for advice, and no more."""


Complaint = Callable[[str, str], str]
"""From a cell's text and what is wrong with it to a sentence that says where it stands."""


def read_times(
    cells: pl.Series, where: Where, *, order: str | None = None, decimal: str | None = None
) -> Times:
    """Dates become days since 1970. `order` and `decimal` are the user's conventions."""
    if cells.dtype in (pl.Date, pl.Datetime):
        return Times(_as_days(cells.cast(pl.Datetime("us")).dt.epoch("us")), holds_dates=True)
    texts = filled_text(cells).str.strip_chars()
    distinct = texts.drop_nulls().unique(maintain_order=True)

    def complaint(text: str, fault: str) -> str:
        return f'{where((texts == text).arg_max() or 0)}: "{text[:60]}" {fault}'

    is_compact = distinct.str.contains(_COMPACT).all() and all(map(readings, distinct))
    # The first cell spares a long column of dates the search for numbers.
    are_plain = are_numbers(distinct.head(1)).all() and are_numbers(distinct).all()
    if not len(distinct) or (are_plain and not is_compact):
        return Times(_numbers(cells, where, decimal), holds_dates=False)
    known = _iso_dates(distinct)
    is_read = len(known) == len(distinct)
    rest = [] if is_read else distinct.filter(~distinct.is_in(known["text"].implode())).to_list()
    dates = {text: readings(text) for text in rest}
    kinds = dict.fromkeys(known["text"].head(len(rest) + 1), _DATE) | _kinds(dates)
    is_mixed = None in kinds.values() or len(set(kinds.values())) > 1
    if is_mixed and (whole := _periods(distinct.to_list())):
        return whole._replace(times=texts.replace_strict(distinct, whole.times, default=None))
    holds_dates = _one_kind(kinds, complaint) == _DATE
    if holds_dates:
        settled = _order(dates, order, complaint)
        found = [dates[text][settled] for text in rest]
    else:
        found = [float(re.findall("[0-9]+", text)[-1]) for text in rest]
    known = pl.concat([known, pl.DataFrame({"text": rest, "time": found}, known.schema)])
    times = texts.replace_strict(known["text"], known["time"], default=None)
    return Times(times.cast(pl.Float64), holds_dates)


def _periods(texts: list[str]) -> Times | None:
    """For a column in which not every cell is a time by itself."""
    if days := periods.months(texts):
        return Times(pl.Series(days), holds_dates=True)
    counts = periods.counted(texts)
    return Times(pl.Series(counts), holds_dates=False) if counts else None


def _as_days(microseconds: pl.Series) -> pl.Series:
    # Polars multiplies by the reciprocal, and midnight would then not be a whole number.
    days = microseconds.cast(pl.Float64).to_numpy() / MICROSECONDS_A_DAY
    return pl.Series(days, nan_to_null=True)


def _numbers(cells: pl.Series, where: Where, decimal: str | None) -> pl.Series:
    column = NumberColumn(cells, where, remedy=("delete the row",))
    times = column.read(given=decimal, clue=None, writes_points=True)
    if (huge := times.abs() > LARGEST).any():
        at = huge.arg_max() or 0
        raise DataError(
            f"{where(at)}: a time is at most {LARGEST:g} in size; got {times[at]:g}. Correct it.",
            code="bad_time",
        )
    return times


def _iso_dates(distinct: pl.Series) -> pl.DataFrame:
    """A log has a different stamp in every row, which is too many to read one by one."""
    texts = distinct.filter(distinct.str.contains(_ISO))
    zoned = texts.str.replace(" ", "T").str.replace("Z$", "") + "+00:00"
    zoned = zoned.str.replace(r"([-+]\d\d:\d\d)\+00:00$", "$1")
    stamps = zoned.str.to_datetime("%Y-%m-%dT%H:%M:%S%.f%:z", time_unit="us", strict=False)
    return pl.DataFrame({"text": texts, "time": _as_days(stamps.dt.epoch("us"))}).drop_nulls()


def _kinds(dates: dict[str, Readings]) -> dict[str, str | None]:
    """What each cell is, in words; None if it is no time."""
    numeric = are_numbers(pl.Series(list(dates), dtype=pl.String))

    def kind(text: str, is_number: bool) -> str | None:
        if dates[text]:
            return _DATE
        if label := _LABEL.fullmatch(text):
            return f'"{label[1].casefold()}" with a number'
        return _NUMBER if is_number else None

    return dict(zip(dates, map(kind, dates, numeric), strict=True))


def _one_kind(kinds: dict[str, str | None], complaint: Complaint) -> str | None:
    for text, kind in kinds.items():
        if kind is None:
            raise DataError(complaint(text, f"is not a time. {_EXAMPLES}"), code="bad_time")
    usual = Counter(kinds.values()).most_common(1)[0][0]
    example = next(text for text, kind in kinds.items() if kind == usual)
    for text, kind in kinds.items():
        if kind != usual:
            fault = f'is {kind}, but "{example}" is {usual}. Write every time in the same way.'
            raise DataError(complaint(text, fault), code="bad_time")
    return usual


def _order(dates: dict[str, Readings], given: str | None, complaint: Complaint) -> str:
    """The order of day, month and year in which every cell is a date, if only one is."""
    misfits = {o: [text for text, read in dates.items() if o not in read] for o in DATE_ORDERS}
    if given is not None and misfits[given]:
        fault = complaint(misfits[given][0], f"is not a date with {_ORDER_WORDS[given]}.")
        raise DataError(f"{fault} Check ", setting("date_order"), ".", code="bad_time")
    if given is not None or not dates:
        return given or DATE_ORDERS[0]
    days = {o: [read[o] for read in dates.values()] for o in DATE_ORDERS if not misfits[o]}
    if not days:
        nearest = min(DATE_ORDERS, key=lambda order: len(misfits[order]))
        text = misfits[nearest][0]
        other = misfits[next(iter(dates[text]))][0]
        fault = f'and "{other}" have the day and the month in different orders. Use one throughout.'
        raise DataError(complaint(text, fault), code="bad_time")
    likelier = min(days, key=lambda order: np.ptp(days[order]))
    # Most dates with a short year could start with it, and few do. So that is asked about only
    # where it brings them closer together.
    orders = [order for order in days if order != "ymd" or order == likelier]
    for text, read in dates.items():
        if len({read[order] for order in orders}) > 1:
            fault = complaint(text, "is ambiguous, and no other cell tells which part is the day.")
            ways = [(" or ", setting("date_order", o), f" for {_ORDER_WORDS[o]}") for o in orders]
            remedy = [part for way in ways for part in way][1:]
            error = AmbiguousDateError(f"{fault} Use ", *remedy, ".", code="ambiguous_date")
            error.likelier = likelier
            raise error
    return orders[0]


def times_of_headers(
    headers: Sequence[str], where: Where, order: str | None
) -> tuple[Times, tuple[Note, ...]]:
    """What a wide table's headers say; or else their places, with a note."""
    try:
        return read_times(pl.Series(headers), where, order=order), ()
    except DataError:
        if all(map(readings, headers)):  # They are dates, and the user can settle their order.
            raise
    spaced = note(
        f'The columns were taken as evenly spaced in time, with "{headers[0]}" the earliest and '
        f'"{headers[-1]}" the latest.',
        code="columns_as_times",
    )
    return Times(pl.Series(np.arange(1.0, len(headers) + 1)), holds_dates=False), (spaced,)
