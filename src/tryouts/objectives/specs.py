"""Objectives by name."""

from collections.abc import Callable
from typing import Any

from tryouts.errors import OptionError, check_between, suggestion
from tryouts.objectives.base import Custom, Objective
from tryouts.objectives.success import Success
from tryouts.objectives.top import Top
from tryouts.objectives.totals import Ces, OfTotal, Smooth, Sum
from tryouts.worth import curves
from tryouts.worth.curves import Curve

ObjectiveLike = str | Objective | Callable[[Any], float]


def _top(spec: str, places: float) -> Objective:
    if not (places >= 1 and places.is_integer()):
        raise OptionError(f'R in top:R must be a whole number, 1 or more; got "{spec}".')
    return Top(spec, int(min(places, 2**53)))


def _ces(spec: str, exponent: float) -> Objective:
    check_between("R in ces:R (for more, use max)", exponent, 1, 1000)
    return Sum(spec) if exponent == 1 else Ces(spec, exponent)


def _power(spec: str, exponent: float) -> Objective:
    check_between("A in power:A", exponent, 0, 1, "(]")
    return Sum(spec) if exponent == 1 else Smooth(spec, Curve(curves.POWER, exponent))


def _saturating(spec: str, half: float) -> Objective:
    check_between("V in saturating:V", half, 1e-100, 1e100)
    return Smooth(spec, Curve(curves.SATURATING, half))


def _capped(spec: str, cap: float) -> Objective:
    check_between("T in capped:T", cap, 0, 1e100, "(]")
    return OfTotal(spec, Curve(curves.CAPPED, cap))


_PLAIN: dict[str, Callable[[], Objective]] = {
    "sum": Sum,
    "max": lambda: Top("max", 1),
    "sqrt": lambda: _power("sqrt", 0.5),
    "log": lambda: Smooth("log", Curve(curves.LOG)),
    "success": Success,
}
_WITH_NUMBER = {
    "top": ("R", _top),
    "ces": ("R", _ces),
    "power": ("A", _power),
    "saturating": ("V", _saturating),
    "capped": ("T", _capped),
}


def resolve(objective: ObjectiveLike) -> Objective:
    if isinstance(objective, Objective):
        return objective
    if callable(objective) and not isinstance(objective, type):
        return Custom(objective)
    name, colon, number = (part.strip() for part in str(objective).lower().partition(":"))
    if name in _PLAIN and not colon:
        return _PLAIN[name]()
    if name in _WITH_NUMBER:
        letter, make = _WITH_NUMBER[name]
        try:
            parameter = float(number)
        except ValueError:
            raise OptionError(
                f'The objective {name}:{letter} needs a number for {letter}; got "{objective}".'
            ) from None
        return make(f"{name}:{repr(parameter).removesuffix('.0')}", parameter)
    known = [*_PLAIN, *(f"{name}:{letter}" for name, (letter, _) in _WITH_NUMBER.items())]
    raise OptionError(
        f'The objective must be one of {", ".join(known)}; got "{objective}".'
        f"{suggestion(name, known)}"
    )
