"""One cell as a date, in any of its ordinary spellings."""

import re
from datetime import date

DATE_ORDERS = ("dmy", "mdy", "ymd")
MICROSECONDS_A_DAY = 86_400_000_000
Readings = dict[str, float]
"""Days since 1970, under each order of day, month and year in which a cell is a date."""

_EPOCH = date(1970, 1, 1).toordinal()
_FIRST_SHORT_YEAR = 69
"""As in POSIX, 69 is 1969 and 68 is 2068."""
_LONGEST = 80
"""No date is longer, and the limit keeps the patterns quick on any cell."""
_MONTHS = ["january", "february", "march", "april", "may", "june", "july", "august"]
_MONTHS += ["september", "october", "november", "december"]
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_ZONE = r" ?(?:z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?$"
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_CLOCKS = (
    re.compile(
        rf"(?:t|,? (?:at )?)(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d){_FRACTION})?"
        rf" ?(?P<half>[ap]m)?{_ZONE}"
    ),
    re.compile(rf"(?<=\d)t(?P<h>\d\d)(?P<m>\d\d)(?:(?P<s>\d\d){_FRACTION})?{_ZONE}"),
)
_DAY, _NAME = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<name>[a-z]{3,9})"
_YEAR, _ANY_YEAR, _GAP = r"(?P<y>\d{4})", r"(?P<y>\d{4}|\d\d)", r"[-/., ]+"
_CLEAR = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-/.] ?(?P<m>\d\d?)[-/.] ?{_DAY}\.?",
        rf"{_YEAR}(?P<m>\d\d)(?P<d>\d\d)",
        rf"{_YEAR}[-/](?P<m>\d\d?)",
        rf"(?P<m>\d\d?)[-/]{_YEAR}",
        rf"{_DAY}[-/. ]*(?:of )?{_NAME}[-/., ]*{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        rf"{_NAME}{_GAP}{_YEAR}",
        rf"{_YEAR}[- ]?w(?P<week>\d\d?)(?:-?(?P<d>[1-7]))?",
        rf"{_YEAR}[- ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/ ]{_YEAR}",
    )
]
_UNCLEAR = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")


def readings(cell: str) -> Readings:
    """Empty for a cell that is no date. A time with no zone is taken as UTC."""
    text = _WEEKDAY.sub("", " ".join(cell.casefold().split()))
    if len(text) > _LONGEST or not text.isascii():
        return {}
    since_midnight: int | None = 0
    if clock := _CLOCKS[0].search(text) or _CLOCKS[1].search(text):
        text, since_midnight = text[: clock.start()], _microseconds(clock.groupdict())
    if since_midnight is None:
        return {}
    return {
        order: ((day.toordinal() - _EPOCH) * MICROSECONDS_A_DAY + since_midnight)
        / MICROSECONDS_A_DAY
        for order, day in _days(text).items()
        if day is not None
    }


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _FIRST_SHORT_YEAR else 2000)


def _days(text: str) -> dict[str, date | None]:
    if found := _UNCLEAR.fullmatch(text):
        parts = found.groups()
        return {order: _day(dict(zip(order, parts, strict=True))) for order in DATE_ORDERS}
    for pattern in _CLEAR:
        if found := pattern.fullmatch(text):
            return dict.fromkeys(DATE_ORDERS, _day(found.groupdict()))
    return {}


def _day(parts: dict[str, str]) -> date | None:
    """A month, a quarter or a week stands for its first day."""
    year, day = full_year(parts["y"]), int(parts.get("d") or 1)
    if len(parts["y"]) == 1:
        return None
    try:
        if "week" in parts:
            return date.fromisocalendar(year, int(parts["week"]), day)
        return date(year, _month(parts), day)
    except ValueError:
        return None


def _month(parts: dict[str, str]) -> int:
    if "name" in parts:
        return next((at + 1 for at, m in enumerate(_MONTHS) if m.startswith(parts["name"])), 0)
    return 3 * int(parts["quarter"]) - 2 if "quarter" in parts else int(parts["m"])


def _microseconds(clock: dict[str, str]) -> int | None:
    hour, minute, second = (int(clock[part] or 0) for part in "hms")
    if half := clock.get("half"):
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half == "pm")
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 60:  # 60 is a leap second.
        return None
    ahead = 60 * int(clock["hours"] or 0) + int(clock["minutes"] or 0)
    minutes = 60 * hour + minute - (-ahead if clock["sign"] == "-" else ahead)
    return (60 * minutes + second) * 10**6 + int((clock["fraction"] or "")[:6].ljust(6, "0"))
