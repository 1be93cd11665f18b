"""Exact budget arithmetic.

An amount is stored as a float and means the shortest decimal that prints it, so 0.1 + 0.2
fits a budget of 0.3. Floats do the bulk of the work; decimals settle whatever is close.
"""

import decimal
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from functools import reduce

import numpy as np

from tryouts.errors import OptionError
from tryouts.support.arrays import Array, Floats, Ints

# Wide enough for the sum of the largest float and the smallest.
_EXACT = decimal.Context(prec=700)
_CLOSE = 1e-9
"""A sum of floats further than this share from the budget is on the side that it seems to be."""
EXACT_IN_A_FLOAT = 1e15
"""Whole numbers below this, and decimals of as many digits, survive being a float."""


def exact(amount: float) -> Decimal:
    return Decimal(repr(float(amount)))


def show(amount: float | Decimal) -> str:
    """An amount with all of its digits and no more."""
    number = amount if isinstance(amount, Decimal) else exact(amount)
    return f"{number.normalize(_EXACT):f}"


def to_float(amount: object, toward: float) -> float:
    """Store an amount. One with more digits than a float holds is rounded `toward` safety."""
    if isinstance(amount, np.floating):
        return float(str(amount))  # A float32 0.1 means 0.1.
    if isinstance(amount, int) and abs(amount) > 1e300:
        return math.inf if amount > 0 else -math.inf
    stored = float(amount)  # type: ignore[arg-type]
    if isinstance(amount, numbers.Integral | Decimal) and math.isfinite(stored):
        given = amount if isinstance(amount, Decimal) else Decimal(int(amount))
        if exact(stored) != given and (exact(stored) < given) == (toward > stored):
            return math.nextafter(stored, toward)
    return stored


def check_budget(budget: object) -> float:
    if isinstance(budget, numbers.Real | Decimal) and not isinstance(budget, bool):
        amount = to_float(budget, -math.inf)
        if 0 <= amount < math.inf:
            return amount + 0.0
    raise OptionError(
        f"The budget must be a finite number, 0 or more; got {budget!r}.", code="bad_amount"
    )


def total(costs: Floats) -> Decimal:
    return reduce(_EXACT.add, map(Decimal, map(repr, costs.tolist())), Decimal(0))


def left(room: Decimal, costs: Floats) -> Decimal:
    return _EXACT.subtract(room, total(costs))


def dearest_within(room: Decimal) -> float:
    """The largest cost that fits."""
    return to_float(room, -math.inf)


def least_budget(amount: Decimal) -> float:
    """The smallest budget that this amount fits."""
    return to_float(amount, math.inf)


def just_below(amount: Decimal) -> float:
    """The largest budget that this amount does not fit."""
    budget = dearest_within(amount)
    return budget if exact(budget) < amount else math.nextafter(budget, -math.inf)


def fitting_prefix(costs: Floats, room: Decimal) -> int:
    """How many of these costs fit, taken in order."""
    running = np.cumsum(costs)
    count = int(running.searchsorted(float(room) * (1 - _CLOSE), side="right"))
    doubtful = int(running.searchsorted(float(room) * (1 + _CLOSE), side="right"))
    if doubtful > count:
        room = left(room, costs[:count])
        while count < doubtful and (room := left(room, costs[count : count + 1])) >= 0:
            count += 1
    return count


def replicas(costs: Floats, budget: float) -> Floats:
    """How many copies of each candidate the budget buys (k_i); infinite for a free one."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = budget / costs
        close = np.abs(ratio - np.rint(ratio)) < ratio * 1e-14
    copies = np.floor(ratio)
    copies[costs == 0] = np.inf
    if close.any():
        doubtful = np.unique(costs[close])
        settled = [float(_EXACT.divide_int(exact(budget), exact(cost))) for cost in doubtful]
        copies[close] = np.array(settled)[doubtful.searchsorted(costs[close])]
    return copies


def whole_units(costs: Floats, budget: float) -> tuple[Ints, int]:
    """Costs and the budget as integers of one unit, for searches that add and compare a lot.

    The unit is exact down to 18 digits of the budget; finer costs are rounded up. A cost above
    the budget becomes the budget plus one.
    """
    affordable = costs <= budget
    payable = np.where(affordable, costs, 0.0)
    for digits in (0, 2, 6):
        scaled = np.rint(payable * 10**digits)
        if budget * 10**digits < EXACT_IN_A_FLOAT and np.array_equal(scaled / 10**digits, payable):
            units = scaled.astype(np.int64)
            break
    else:
        digits = 17 - exact(budget).adjusted()
        scale = _EXACT.scaleb
        units = np.array([math.ceil(scale(exact(c), digits)) for c in payable.tolist()], np.int64)
    # A remainder that no set of costs can use would only loosen the bounds.
    common = max(int(np.gcd.reduce(units)), 1)
    room = int(_EXACT.scaleb(exact(budget), digits)) // common
    return np.where(affordable, units // common, room + 1), room


def whole_numbers(amounts: Floats) -> tuple[Array, int]:
    """The amounts times a power of ten that makes them all whole, exactly; and that power."""
    largest = float(np.abs(amounts).max(initial=0))
    for scale in (1, 10**2, 10**6):
        whole = np.rint(amounts * scale)
        if largest * scale < EXACT_IN_A_FLOAT and np.array_equal(whole / scale, amounts):
            return whole.astype(np.int64), scale
    decimals = list(map(exact, amounts.tolist()))
    digits = max(0, *(-int(one.as_tuple().exponent) for one in decimals))
    return np.array([int(_EXACT.scaleb(one, digits)) for one in decimals], object), 10**digits


def scaled(limit: float, scale: Fraction, reach: int, *, upward: bool) -> int:
    """`limit * scale`, rounded up or down to a whole number and held within `reach` of 0."""
    if math.isinf(limit):
        return reach if limit > 0 else -reach
    product = Fraction(exact(limit)) * scale
    return max(min(math.ceil(product) if upward else math.floor(product), reach), -reach)
