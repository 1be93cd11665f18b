"""The one vocabulary of headings. A table's shape says what its columns can be, and these words
only settle what the shape leaves open. A misread table needs a better rule, and no new word."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

SUMS = r"(?:sub[ -]?)?totals?|sum|summe|gesamt|zwischensumme|totale|totaal|suma|somme|итого|合計"
MEANS = r"average|avg\.?|mean|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|среднее|平均"
SURE, WEAK = 2, 1
_LOW = r"par_\d+ runtime seconds latency duration loss error distance"
VERDICTS = {"pass": 1, "passed": 1, "correct": 1, "fail": 0, "failed": 0, "incorrect": 0}
PLACEHOLDERS = {"-", "\u2013", "\u2014", "?", "none", "tbc", "tbd", "pending", "absent", "no show"}
"""What people type for a mark that was not given."""


class Role(Enum):
    """Each has its sure words and its weak ones. A word may have an s, and _ stands for a space."""

    CANDIDATE = (
        "candidate player model solver algorithm worker freelancer applicant agent product "
        "designer employee vendor supplier contractor system method user person athlete ^name$",
        "name nickname item provider",
    )
    TASK = (
        "task instance scenario question problem prompt query benchmark dataset respondent",
        "test sample case doc seed fold judge reviewer interviewer assessor rater customer key",
    )
    TIME = (
        "date datum fecha datetime timestamp matchday gameweek gw wk round period ^week ^day$",
        "time day week month quarter year season match game when kickoff",
    )
    RESULT = (
        "solved correct resolved passed success point fppg pts fpts projection score rating "
        "result quality",
        "accuracy reward profit revenue sale mark grade up ratio value screen interview test trial "
        + _LOW,
    )
    PRICE = (
        "cost price salary salaries wage fee pay(?!s) usd eur gbp preis prix precio kosten pricing "
        "^rates?$ ^rate_card (hourly|daily|day|weekly|monthly)_?rate",
        "rate quote ^value$",
    )
    WEIGHT = ("demand population wgt", "weight chance probability")
    SPREAD = ("std_?dev stdev std sd sigma standard_deviation", "")
    ROW = (r"^(unnamed_\d+|index|level_\d|index_level_\d|n[or]|row|id|rank)$", "")
    PERSONAL = (
        r"e_?mail born birth\w* dob id (tele)?phone(_(no|number|\d+))?$ zip post_?code",
        "no ref number",
    )
    FACT = ("age years hours experience notice available per_(h|hr|hour|day|week)", "")
    GROUP = (
        "team club country nationality school department city brand company version",
        "pos position role category type",
    )
    REMARK = ("note comment remark feedback", "")
    GIVEN_NAME = ("^((first|given|fore|vor)_?name|first|prénom)$", "")
    FAMILY_NAME = ("^((last|family|second|sur|nach)_?name|last|nom)$", "")

    @lru_cache(maxsize=1 << 16)
    def strength(self, heading: str) -> int:
        """How much the heading sounds like this role: `SURE`, `WEAK` or 0."""
        sure, weak = (_pattern(tier).search(_words(heading)) for tier in self.value)
        has_sign = self is Role.PRICE and "Sc" in map(unicodedata.category, heading)
        return SURE if sure or has_sign else WEAK if weak else 0

    def points(self, heading: str, rivals: Iterable["Role"] | None = None) -> int:
        """For sounding like this role; or against, for sounding more like another."""
        others = (one.strength(heading) for one in rivals or Role if one is not self)
        own, other = self.strength(heading), max(others)
        return 2 * own - (own == other > 0) if own >= other else 2 * (own - other)

    def fits(self, heading: str) -> bool:
        return self.strength(heading) == SURE


def is_better_low(heading: str) -> bool:
    return bool(_pattern(_LOW).search(_words(heading)))


@lru_cache
def _pattern(tier: str) -> re.Pattern[str]:
    return re.compile(rf"\b({tier.replace(' ', '|').replace('_', ' ') or '(?!)'})s?\b")


def _words(heading: str) -> str:
    """`AvgPoints_2/hr` as `avg points 2 per hr`."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", heading)
    return re.sub(r"[\W_]+", " ", parted.replace("/", " per ").casefold()).strip()
