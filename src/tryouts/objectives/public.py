"""The objectives that users make. `specs.resolve` turns each into the engine's `Valuation`.

Nothing of the engine is stored on them, so a subclass may use any name that is not here.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from tryouts.errors import OptionError, check_between
from tryouts.objectives.base import on_arrays
from tryouts.objectives.success import AnySuccess
from tryouts.support.arrays import Floats

# Where a user's curve is checked: 0, and ten totals to each power of ten.
_CHECKED_TOTALS = np.append(0, np.geomspace(1e-6, 1e9, 151))
# A sound curve may seem to dip or bulge by this much, through its own rounding.
_RELATIVE_SLACK, _ABSOLUTE_SLACK = 1e-9, 1e-14


class Objective(ABC):
    """A function of a group's values (the paper's f). Subclass it and define `__call__`.

    Set `diminishing_returns = True` to declare the paper's conditions: the function is 0 for
    nobody, ignores order, and is continuous, monotone and submodular, with extended diminishing
    returns. Only then does a team carry a guarantee. `curvature` (alpha) tightens it if known.
    """

    diminishing_returns: bool = False
    curvature: float = 1.0

    @abstractmethod
    def __call__(self, values: Floats) -> float:
        """The worth of one outing, from one value for each member."""

    def __str__(self) -> str:
        return type(self).__name__


class Custom(Objective):
    """Your own `function` from an array of the members' values to their worth.

    Expectations are exact where there are few outcomes, and otherwise simulated with the seed.
    See `Objective` for what `diminishing_returns` and `curvature` declare.
    """

    def __init__(
        self,
        function: Callable[[Floats], float],
        *,
        diminishing_returns: bool = False,
        curvature: float = 1.0,
    ) -> None:
        self.function = _check_callable("function", function)
        self.diminishing_returns = diminishing_returns
        self.curvature = check_between("curvature", curvature, 0, 1)
        if curvature < 1 and not diminishing_returns:
            raise OptionError(
                "A curvature counts only together with diminishing_returns=True.",
                code="missing_setting",
            )

    def __call__(self, values: Floats) -> float:
        return self.function(values)

    def __str__(self) -> str:
        return getattr(self.function, "__name__", "custom")


class Total(Objective):
    """Total production with your own `g`, which must be rising and concave, with g(0) = 0.

    That is checked at a range of totals, not proved. `curvature` (alpha) tightens the guarantee.
    """

    diminishing_returns = True

    def __init__(self, g: Callable[[Any], Any], *, curvature: float = 1.0) -> None:
        self.g = _check_callable("g", g)
        self.curvature = check_between("curvature", curvature, 0, 1)
        _check_curve(g)

    def __call__(self, values: Floats) -> float:
        return float(on_arrays(self.g, np.array([values], dtype=float).sum(axis=1))[0])

    def __str__(self) -> str:
        return f"total:{getattr(self.g, '__name__', 'g')}"


class Success(Objective):
    """The chance that someone succeeds, where a value `x` succeeds with chance `p(x)`.

    `p` must rise from p(0) = 0 and stay within 0 and 1. Without it, each value is its chance.
    """

    diminishing_returns = True

    def __init__(self, p: Callable[[Any], Any] | None = None) -> None:
        self.p = None if p is None else _check_callable("p", p)
        if (at_zero := AnySuccess("success", p).convert(np.zeros(1))[0]) != 0:
            raise OptionError(
                f"p(0) must be 0, as for an empty seat; got {at_zero:g}.", code="bad_objective"
            )

    def __call__(self, values: Floats) -> float:
        valuation = AnySuccess("success", self.p)
        return float(valuation.outings(valuation.convert(np.array([values], dtype=float)))[0])

    def __str__(self) -> str:
        return "success" if self.p is None else f"success:{getattr(self.p, '__name__', 'p')}"


def _check_callable(name: str, function: Any) -> Any:
    if not callable(function):
        raise OptionError(f"{name} must be a function; got {function!r}.", code="bad_objective")
    return function


def _check_curve(g: Callable[[Any], Any]) -> None:
    """Each height must be at least the one before it, and on or above its neighbours' chord."""
    totals = _CHECKED_TOTALS
    with np.errstate(all="ignore"):
        heights = on_arrays(g, totals)
        along = np.diff(totals)[:-1] / (totals[2:] - totals[:-2])
        chords = heights[:-2] + (heights[2:] - heights[:-2]) * along
        slack = _RELATIVE_SLACK * np.abs(heights[1:]) + _ABSOLUTE_SLACK
        rising = np.diff(heights) >= -slack
        concave = np.append(heights[1:-1] + slack[:-1] >= chords, True)
    if heights[0] != 0:
        raise OptionError(
            f"g(0) must be 0; got {heights[0]:g}. Subtract that from g.", code="bad_objective"
        )
    if not (sound := rising & concave).all():
        raise OptionError(
            f"g must be rising and concave, and near {totals[1 + sound.argmin()]:.3g} it is "
            "not. For any other function, use tryouts.objectives.Custom.",
            code="bad_objective",
        )
