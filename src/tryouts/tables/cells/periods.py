"""Times that only a whole column reveals: seasons, rounds within periods, and months as Jan-24."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from tryouts.tables.cells.dates import full_year, readings

_SEASON = re.compile(r"(\D*)((?:19|20)?\d\d) ?[-/_\u2013] ?((?:19|20)?\d\d)(?!\d)")
_TWO_NUMBERS = re.compile(r"(\D*)(\d{1,4})(\D+)(\d{1,4})")
_YEAR = re.compile(r"(19|20)\d\d")
_SHORT_YEAR = re.compile(r"([a-z]{2,9}|q[1-4])\.?[-/ ]?['\u2019]?(\d\d)")
_LONGEST = 40
_MOST_YEARS = 25
"""The days of a month, taken for years, would span more."""


def months(texts: Sequence[str]) -> list[float] | None:
    """Days since 1970, for cells such as Jan-24 or Q1 24, unless Jan 24 may be a day."""
    days = []
    for text in texts:
        found = _SHORT_YEAR.fullmatch(text.casefold())
        if not found or not (read := readings(f"{found[1]} {full_year(found[2])}")):
            return None
        days.append(read["ymd"])
    years = [(later - earlier) / 365 for earlier, later in pairwise(sorted(set(days)))]
    are_close = not years or (median(years) < 1 and sum(years) < _MOST_YEARS)
    return days if are_close or texts[0][0] in "qQ" else None


def counted(texts: Sequence[str]) -> list[float] | None:
    """A season is its first year. Rounds are counted on from one period to the next."""
    if any(len(text) > _LONGEST for text in texts):
        return None
    starts = [_from_season(text.casefold()) for text in texts]
    if all(starts):
        texts = starts
        alone = [re.fullmatch(r"(\D*)(\d{4})", text) for text in texts]
        if all(alone) and len({found[1] for found in alone if found}) == 1:
            return [float(text[-4:]) for text in texts]
    pairs = _periods_and_rounds(texts)
    if pairs is None or _has_slip(texts, pairs):
        return None
    last = dict(sorted(pairs))
    before, total, first = {}, 0, min(turn for _, turn in pairs)
    for period, turn in last.items():
        before[period], total = total, total + turn + (first == 0)
    return [float(before[period] + turn) for period, turn in pairs]


def _has_slip(texts: Sequence[str], pairs: list[tuple[int, int]]) -> bool:
    """A lone 2024-31 among months is no round, unless there is one just before it."""
    others = [pair for text, pair in zip(texts, pairs, strict=True) if not readings(text)]
    if len(others) != 1 or len(pairs) == 1:
        return False
    period, turn = others[0]
    return (period, turn - 1) not in pairs


def _from_season(text: str) -> str:
    """`2023-24 GW5` as `2023 GW5`. Empty if it starts with no season."""
    found = _SEASON.match(text)
    if not found or (int(found[3]) - int(found[2])) % 100 != 1:
        return ""
    return f"{found[1]}{full_year(found[2])}{text[found.end() :]}"


def _periods_and_rounds(texts: Sequence[str]) -> list[tuple[int, int]] | None:
    """As in 2031_01, R3 2024 or S2E5, but not 5/3 or 10:30, which have no year and no words."""
    found = [match for text in texts if (match := _TWO_NUMBERS.fullmatch(text.casefold()))]
    if len(found) < len(texts) or len({one.group(1, 3) for one in found}) > 1:
        return None
    pairs = [(int(one[2]), int(one[4])) for one in found]
    if all(_YEAR.fullmatch(one[4]) and len(one[2]) < 4 for one in found):
        return [(year, turn) for turn, year in pairs]
    has_words = all(re.search(r"[^\W\d_]", words) for words in found[0].group(1, 3))
    is_clear = has_words or found[0][3] == "_" or all(_YEAR.fullmatch(one[2]) for one in found)
    return pairs if is_clear else None
