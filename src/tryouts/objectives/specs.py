"""From whatever a user gives as an objective to the engine's `Valuation`."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tryouts.data.validation import LARGEST
from tryouts.errors import OptionError, check_between, suggestion
from tryouts.messages import setting
from tryouts.objectives.base import BlackBox, Valuation, on_arrays
from tryouts.objectives.public import Custom, Objective, Success, Total
from tryouts.objectives.success import AnySuccess
from tryouts.objectives.top import Top
from tryouts.objectives.totals import Ces, OfTotal, OwnTotal, Smooth, Sum
from tryouts.worth import curves
from tryouts.worth.curves import Curve

ObjectiveLike = str | Objective | Callable[[Any], float] | Valuation

_MOST_PLACES = 2**53  # More than any team has members, and still exact as a float.
_MOST_CES_EXPONENT = 1000  # The nodes of `worth.laplace` grow in proportion to it.


def _top(spec: str, places: float) -> Valuation:
    if not (places >= 1 and places.is_integer()):
        raise OptionError(
            f'R in top:R must be a whole number, 1 or more; got "{spec}".', code="bad_value"
        )
    return Top(spec, int(min(places, _MOST_PLACES)))


def _ces(spec: str, exponent: float) -> Valuation:
    check_between("R in ces:R (for more, use max)", exponent, 1, _MOST_CES_EXPONENT)
    return Sum(spec) if exponent == 1 else Ces(spec, exponent)


def _power(spec: str, exponent: float) -> Valuation:
    check_between("A in power:A", exponent, 0, 1, "(]")
    return Sum(spec) if exponent == 1 else Smooth(spec, Curve(curves.POWER, exponent))


def _saturating(spec: str, half: float) -> Valuation:
    check_between("V in saturating:V", half, 1 / LARGEST, LARGEST)
    return Smooth(spec, Curve(curves.SATURATING, half))


def _capped(spec: str, cap: float) -> Valuation:
    check_between("T in capped:T", cap, 0, LARGEST, "(]")
    return OfTotal(spec, Curve(curves.CAPPED, cap))


_PLAIN: dict[str, Callable[[], Valuation]] = {
    "sum": Sum,
    "max": lambda: Top("max", 1),
    "min": lambda: _turned_round(Top("min", 1)),
    "sqrt": lambda: _power("sqrt", 0.5),
    "log": lambda: Smooth("log", Curve(curves.LOG)),
    "success": lambda: AnySuccess("success"),
}
_WITH_NUMBER = {
    "top": ("R", _top),
    "ces": ("R", _ces),
    "power": ("A", _power),
    "saturating": ("V", _saturating),
    "capped": ("T", _capped),
}


def resolve(objective: ObjectiveLike) -> Valuation:
    """For the paper's own procedures, which rest on its theorems."""
    valuation = resolve_either(objective)
    if valuation.lower_is_better:
        raise OptionError(
            f"This rests on the paper's theorems, which need higher to be better; got {valuation}. "
            "Only select, frontier, backtest, evaluate and scores take it.",
            code="unsupported",
        )
    return valuation


def resolve_either(objective: ObjectiveLike, lower_is_better: bool = False) -> Valuation:
    """For what also works where lower is better."""
    if not isinstance(lower_is_better, bool | np.bool_):
        raise OptionError(
            setting("lower_is_better"),
            f" must be True or False; got {lower_is_better!r}.",
            code="bad_value",
        )
    valuation = _from_any(objective)
    return _turned_round(valuation) if lower_is_better else valuation


def _turned_round(valuation: Valuation) -> Valuation:
    if valuation.places is None and not valuation.is_additive:
        raise OptionError(
            f"Lower can be better only for max, top:R and sum; got {valuation}. Use one of those.",
            code="unsupported",
        )
    turned = copy.copy(valuation)
    turned.lower_is_better, turned.negatives = True, "counts"
    turned.spec = "min" if valuation.spec == "max" else valuation.spec
    return turned


def _from_any(objective: ObjectiveLike) -> Valuation:
    if isinstance(objective, Valuation):
        return objective
    if isinstance(objective, Objective):
        return _from_object(objective)
    if callable(objective) and not isinstance(objective, type):
        return _from_object(Custom(objective))
    return _from_text(str(objective))


def _from_object(objective: Objective) -> Valuation:
    valuation: Valuation
    if isinstance(objective, Total):
        valuation = OwnTotal(str(objective), Curve.of(partial(on_arrays, objective.g)))
    elif isinstance(objective, Success):
        valuation = AnySuccess(str(objective), objective.p)
    else:
        valuation = BlackBox(str(objective), objective)
    valuation.diminishing_returns = objective.diminishing_returns
    valuation.curvature = objective.curvature
    valuation.source = objective.function if isinstance(objective, Custom) else objective
    return valuation


def _from_text(objective: str) -> Valuation:
    name, colon, number = (part.strip() for part in objective.lower().partition(":"))
    if name in _PLAIN and not colon:
        return _PLAIN[name]()
    if name in _WITH_NUMBER:
        letter, make = _WITH_NUMBER[name]
        try:
            parameter = float(number)
        except ValueError:
            raise OptionError(
                f'The objective {name}:{letter} needs a number for {letter}; got "{objective}".',
                code="bad_value",
            ) from None
        return make(f"{name}:{repr(parameter).removesuffix('.0')}", parameter)
    known = [*_PLAIN, *(f"{name}:{letter}" for name, (letter, _) in _WITH_NUMBER.items())]
    raise OptionError(
        f'The objective must be one of {", ".join(known)}; got "{objective}".'
        f"{suggestion(name, known)}",
        code="bad_value",
    )
