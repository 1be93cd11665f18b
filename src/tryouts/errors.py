"""What goes wrong, and how the user hears of it."""

import difflib
import importlib
import numbers
import unicodedata
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any

from tryouts.messages import Note, Offer, Part, Severity

_MOST_OFFERED = 6
_STROKED = str.maketrans(
    {
        "ø": "o",
        "ł": "l",
        "đ": "d",
        "ð": "d",
        "ħ": "h",
        "\u0131": "i",
        "æ": "ae",
        "œ": "oe",
        "þ": "th",
    }
)
"""Letters that Unicode does not take apart."""


class TryoutsError(Exception):
    """Bad input. The message gives the rule, what was received, and the remedy.

    `code` says what kind of error it is, in a word that a program can rely on.
    """

    def __init__(self, *parts: Part, code: str = "error", offers: Sequence[Offer] = ()) -> None:
        self.code, self.offers = code, tuple(offers)
        self.problem = Note(code, Severity.ERROR, parts)
        ways = [
            part
            for one in offers
            for part in (f"\n{one.meaning} For that, use ", one.settings, ".")
        ]
        self.note = Note(code, Severity.ERROR, (*parts, *ways))
        """The problem, and then the offers from the likeliest."""
        super().__init__(self.note.text)


class DataError(TryoutsError, ValueError):
    """The observations, the costs or the file that holds them cannot be used."""


class OptionError(TryoutsError, ValueError):
    """An option has a value that is unknown, or that cannot be honoured."""


class RuleError(TryoutsError, ValueError):
    """No team meets the rules."""


class AuditionError(TryoutsError):
    """The callback of an audition failed. Nothing that was paid for is lost.

    `observations` holds all the sound ones by id, and `rejected` whatever the last call returned.
    """

    def __init__(self, message: str, observations: Any = None, rejected: Any = None) -> None:
        super().__init__(message, code="draw_failed")
        self.observations, self.rejected = observations, rejected


class ClusterError(TryoutsError):
    """The Dask cluster cannot be reached, or cannot do the job."""


class MissingExtraError(TryoutsError, ImportError):
    """An optional package is not installed."""


class TryoutsWarning(UserWarning):
    """A note from a function whose result has no place for one."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional package, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'This needs the extra "{extra}" ({module.split(".")[0]} is missing). '
            f'Install it with: pip install "tryouts[{extra}]"',
            code="missing_extra",
        ) from error


def listing(names: Iterable[object], most: int = 12) -> str:
    """Quote the first few names, and count the rest."""
    quoted = [f'"{name}"' for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name, or nothing if none is near."""
    folded = {str(other).casefold(): other for other in known}
    near = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    if not near:
        return ""
    match = folded[near[0]]
    if str(match) == str(name):
        return (
            f" Did you mean {match!r}? A number is not the same id as text, and tables give text."
        )
    return f' Did you mean "{match}"?'


def near_ids(name: object, known: Iterable[object]) -> list[object]:
    """The ids that hold each word of this one, in any case and without accents; or the nearest."""
    known, words = list(known), plain_letters(name).split()
    holding = [
        other for other in known if words and all(map(plain_letters(other).__contains__, words))
    ]
    if holding:
        return sorted(holding, key=lambda other: (len(str(other)), str(other)))[:_MOST_OFFERED]
    plain = {plain_letters(other): other for other in known}
    return [plain[near] for near in difflib.get_close_matches(plain_letters(name), plain, n=1)]


def id_suggestion(name: object, known: Iterable[object]) -> str:
    near = near_ids(name, known)
    if len(near) == 1 or (near and str(near[0]) == str(name)):
        return suggestion(name, near[:1]) or f' Did you mean "{near[0]}"?'
    return f" Did you mean one of {listing(near)}?" if near else ""


def plain_letters(name: object) -> str:
    """In lower case, and without accents."""
    text = str(name).casefold()
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_STROKED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def check_choice(option: Part, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(
            option,
            f' must be one of {", ".join(choices)}; got "{value}".{suggestion(value, choices)}',
            code="bad_value",
        )


def check_count(option: Part, value: object, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise OptionError(
            option, f" must be a whole number, {least} or more; got {value!r}.", code="bad_value"
        )
    return int(value)


def check_between(option: Part, value: object, low: float, high: float, ends: str = "[]") -> float:
    """Check a number against an interval. `ends` is its brackets, such as "(]"."""
    if isinstance(value, numbers.Real) and not (type(value) is int and abs(value) > 1e308):
        number = float(value)
        above = number >= low if ends[0] == "[" else number > low
        below = number <= high if ends[1] == "]" else number < high
        if above and below:
            return number
    raise OptionError(
        option,
        f" must be a number in {ends[0]}{low:g}, {high:g}{ends[1]}; got {value!r}.",
        code="bad_value",
    )
