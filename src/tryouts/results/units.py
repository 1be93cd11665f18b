"""Figures in the user's units, rounded to what matters."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any, Self

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import TableFacts
from tryouts.objectives.base import Valuation
from tryouts.settings.situations import worth_in_words
from tryouts.support import money

_DIGITS = 3
"""Significant ones. Few expectations are known to better than one part in a thousand."""
_MOST_DECIMALS, _MOST_WRITTEN_OUT = 12, 1e15
"""Beyond these, a figure gets an exponent."""
_NOISE = 1e-8
"""Figures that differ by a smaller share are not told apart."""
_CENTS = 2
_MORE_FOR_A_CHANGE = 3
_KEEP_THE_UNIT = ("sum", "max", "min", "top", "capped", "ces")
_SHARES = ("success", "saturating")


@dataclass(frozen=True)
class Notation:
    """How one kind of figure is written."""

    currency: str | None = None
    is_percent: bool = False

    def __call__(self, value: float) -> str:
        return self.column([value])[0]

    def column(self, values: Iterable[float | None], *, signed: bool = False) -> list[str]:
        """All with the same decimals, so that they line up. Changes are `signed`."""
        shown = [None if one is None else one * (100 if self.is_percent else 1) for one in values]
        finite = [one for one in shown if one and math.isfinite(one)]
        decimals = self._decimals(finite)
        if signed:  # A small loss that read as 0 would look like a swap for nothing.
            lost = [_decimals_of(abs(one), 1) for one in finite if not round(one, decimals)]
            decimals = max(
                (n for n in lost if n <= decimals + _MORE_FOR_A_CHANGE), default=decimals
            )
        return ["" if one is None else self.written(one, decimals, signed=signed) for one in shown]

    def beside(self, value: float, other: float) -> str:
        """With as many decimals as it takes to tell it from the other."""
        return self.column([value, other])[0]

    def exact(self, value: float | Decimal) -> str:
        """A figure that the user gave, with all its digits."""
        number = value if isinstance(value, Decimal) else money.exact(value)
        number *= 100 if self.is_percent else 1
        return self.written(number, self._with_cents(_exact_decimals(number)))

    def _decimals(self, values: list[float]) -> int:
        largest = max(map(abs, values), default=0.0)
        span = max(values, default=0.0) - min(values, default=0.0)
        decimals = _decimals_of(largest, _DIGITS)
        if self.is_percent and largest <= 100:  # Nearly always must not look like always.
            lack = min((100 - one for one in values if one < 100), default=100)
            decimals = max(_decimals_of(largest, 2), min(_decimals_of(lack, 1), _DIGITS), 1)
        if span > _NOISE * largest:
            decimals = max(decimals, _decimals_of(span, 1))
        return self._with_cents(_needed(values, decimals))

    def _with_cents(self, decimals: int) -> int:
        return _CENTS if self.currency and decimals == 1 else decimals

    def written(self, number: float | Decimal, decimals: int, *, signed: bool = False) -> str:
        size: Any = abs(number)
        if math.isinf(size):
            return "-infinite" if number < 0 else "infinite"
        is_plain = decimals <= _MOST_DECIMALS and size < _MOST_WRITTEN_OUT
        digits = f"{size:,.{decimals}f}" if is_plain else f"{float(size):.{_DIGITS}g}"
        if self.is_percent and size < 100 * (1 - _NOISE) and digits.partition(".")[0] == "100":
            digits = f">{100 - 10**-decimals:.{decimals}f}"
        sign = "" if not digits.strip("0.") else "-" if number < 0 else "+" * signed
        currency = self.currency or ""
        return f"{sign}{currency}{' ' * currency.isalpha()}{digits}{'%' * self.is_percent}"


@dataclass(frozen=True)
class Money(Notation):
    """Prices are shown to the cent. Only those with more digits, such as means, are rounded."""

    def _decimals(self, values: list[float]) -> int:
        sizes = list(map(abs, values)) or [0.0]
        usual = max(_CENTS, _decimals_of(max(sizes), _DIGITS))
        for_smallest = min(_decimals_of(min(sizes), 2), usual + 2)
        return self._with_cents(_needed(values, max(usual, for_smallest)))

    def at_most(self, amount: float) -> str:
        """Rounded down, for a limit that must still hold as it is written."""
        step = Decimal(1).scaleb(-self._decimals([amount]))
        return self.exact(money.exact(amount).quantize(step, ROUND_FLOOR, Context(prec=700)))


def _decimals_of(size: float, digits: int) -> int:
    """Those that show so many significant digits of this size."""
    return max(digits - 1 - math.floor(math.log10(size)), 0) if 0 < size < math.inf else 0


def _needed(values: list[float], most: int) -> int:
    """The decimals that show all of these in full, if that is fewer than the `most`."""
    needed = 0
    for one in set(values):
        if (needed := max(needed, _exact_decimals(Decimal(f"{one:.13g}")))) >= most:
            return most
    return needed


def _exact_decimals(number: Decimal) -> int:
    return max(-int(number.normalize().as_tuple().exponent), 0)


@dataclass(frozen=True)
class Units:
    cost: Money = Money()
    result: Notation = Notation()
    """Of one candidate."""
    worth: Notation = Notation()
    """Of a team."""
    result_name: str = "result"
    worth_name: str = "worth"
    """Such as "total points"."""
    counts_heads: bool = False
    """The table has no costs, so a budget is a number of places."""
    counts_any_success: bool = False
    """A shared task is solved or not, and one member's success is enough."""

    @property
    def cost_name(self) -> str:
        return "size" if self.counts_heads else "cost"

    @classmethod
    def without_table(cls, objective: Valuation) -> Self:
        return cls(worth_name=worth_in_words(str(objective), "result"))

    @classmethod
    def of(cls, facts: TableFacts, objective: Valuation, sample: CandidateSet) -> Self:
        column = (facts.columns or {}).get("value")
        name = column if isinstance(column, str) and column not in ("value", "values") else "result"
        kind, is_yes_or_no = str(objective).partition(":")[0], _is_yes_or_no(sample)
        result = Notation(facts.result_currency, facts.in_percent or is_yes_or_no)
        worth, worth_name = (
            Notation(),
            worth_in_words(str(objective), name, objective.lower_is_better),
        )
        if is_yes_or_no and kind in ("max", "success"):
            verb = name if name.endswith("ed") else "covered"
            worth = result
            worth_name = f"share of tasks {verb}" if sample.scenarios else "chance of a success"
        elif gives_shares(objective):
            worth = Notation(is_percent=True)
        elif kind in _KEEP_THE_UNIT and (not is_yes_or_no or kind == "min"):
            worth = result
        if objective.lower_is_better and kind != "min":
            worth_name += " (lower is better)"
        name = "rate of success" if is_yes_or_no else name
        counts_heads = facts.columns is not None and facts.columns["cost"] is None
        is_any = is_yes_or_no and kind == "max" and sample.scenarios is not None
        is_any &= not objective.lower_is_better
        return cls(Money(facts.currency), result, worth, name, worth_name, counts_heads, is_any)


def gives_shares(objective: Valuation) -> bool:
    return str(objective).partition(":")[0] in _SHARES


def _is_yes_or_no(sample: CandidateSet) -> bool:
    if tuple(sample.extent) != (0, 1):
        return False
    outcomes = sample.outcomes
    seen = outcomes.values if outcomes.filled is None else outcomes.values[outcomes.observed]
    return bool(((seen == 0) | (seen == 1)).all())
