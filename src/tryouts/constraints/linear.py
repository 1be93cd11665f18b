"""Rules that name candidates: any linear one, pairs, and changes to a current team."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

import numpy as np

from tryouts.constraints.base import Restriction
from tryouts.constraints.catalogue import Catalogue
from tryouts.constraints.rows import Block
from tryouts.data.candidates import CandidateSet
from tryouts.data.validation import LARGEST, check_id, one_or_several
from tryouts.errors import OptionError, RuleError, listing
from tryouts.messages import setting
from tryouts.support import money
from tryouts.support.arrays import Id


@dataclass(frozen=True)
class Rule:
    """Any linear rule on who is picked: `low <= the sum of the members' coefficients <= high`.

    `coefficients` is a dict of id to number, and anyone else counts 0. Either end may be left
    out. Sums are exact: a number means the decimal that it prints as. `name` stands for the rule
    in errors. For example, `Rule({"a": 1, "b": -1}, low=0, name="b needs a")`.
    """

    coefficients: Mapping[Any, float]
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        _linear(self)


@dataclass(frozen=True)
class Linear(Restriction):
    label: str
    coefficients: Mapping[Id, float]
    low: float = -math.inf
    high: float = math.inf
    others: float = 0
    """The coefficient of anyone who is not named."""
    words: str = ""

    def __str__(self) -> str:
        return self.label

    @property
    def in_words(self) -> str:
        return self.words or self.label

    @property
    def items(self) -> tuple[Id, ...]:
        return tuple(self.coefficients)

    @property
    def is_floor(self) -> bool:
        return self.low > 0 or self.high < 0

    def located(self, catalogue: Catalogue) -> Self:
        items = catalogue.as_stored(self.coefficients)
        if not self.others:
            catalogue.costs(items)
        return replace(self, coefficients=dict(zip(items, self.coefficients.values(), strict=True)))

    def blocks(self, candidates: CandidateSet) -> list[Block]:
        terms = np.full(len(candidates), float(self.others))
        named = candidates.positions(self.coefficients)
        terms[named] = [self.coefficients[item] for item in candidates.ids[named].tolist()]
        return [Block.single(terms, low=self.low, high=self.high)]


def newcomers(label: str, team: Iterable[Id], *, low: int = 0, high: float = math.inf) -> Linear:
    """From `low` to `high` members are not in this team, which may name those who are gone."""
    return Linear(label, dict.fromkeys(team, 0), low, high, others=1)


def parse_rules(rules: Any) -> list[Linear]:
    given: list[Any] = [rules] if isinstance(rules, Mapping) else one_or_several(rules)
    if strays := [one for one in given if not isinstance(one, Rule)]:
        raise OptionError(
            f"rules takes a list of tryouts.Rule; got {strays[0]!r}.", code="bad_rule"
        )
    return list(map(_linear, given))


def parse_together(pairs: Any) -> list[Linear]:
    """`x_a - x_b = 0`."""
    return [
        Linear(
            f'together "{a}" and "{b}"',
            {a: 1, b: -1},
            low=0,
            high=0,
            words=f"both or neither of {a} and {b}",
        )
        for a, b in _pairs("together", pairs)
    ]


def parse_apart(pairs: Any) -> list[Linear]:
    """`x_a + x_b <= 1`."""
    return [
        Linear(f'apart "{a}" and "{b}"', {a: 1, b: 1}, high=1, words=f"not both {a} and {b}")
        for a, b in _pairs("apart", pairs)
    ]


def _pairs(option: str, given: Any) -> list[tuple[Id, Id]]:
    pairs = []
    for pair in one_or_several(given):
        items = [check_id(item) for item in one_or_several(pair)]
        if len(items) != 2 or items[0] == items[1]:
            raise OptionError(
                setting(option),
                f' takes pairs of different ids, such as [("a", "b")]; got {pair!r}.',
                code="bad_rule",
            )
        pairs.append((items[0], items[1]))
    return pairs


def _linear(rule: Rule) -> Linear:
    if not hasattr(rule.coefficients, "items") or not len(rule.coefficients):
        raise OptionError(
            f"A Rule needs a dict of id to number; got {rule.coefficients!r}.", code="bad_rule"
        )
    # Thirds have no decimal, so a rule with fractions is multiplied through.
    given = [*dict(rule.coefficients).values(), rule.low, rule.high]
    common = math.lcm(*(one.denominator for one in given if isinstance(one, Fraction)))

    def number(what: str, one: Any) -> float:
        checked = _number(what, one)
        return float(common * (one if isinstance(one, Fraction) else money.exact(checked)))

    terms = {
        check_id(item): number(f'The coefficient of "{item}"', coefficient)
        for item, coefficient in rule.coefficients.items()
    }
    label = f"rule on {listing(terms, 4)}" if rule.name is None else f'rule "{rule.name}"'
    if rule.low is None and rule.high is None:
        raise OptionError(
            f"A Rule needs low, high or both; the {label} has neither.", code="bad_rule"
        )
    low = -math.inf if rule.low in (None, -math.inf) else number("A Rule's low", rule.low)
    high = math.inf if rule.high in (None, math.inf) else number("A Rule's high", rule.high)
    if low > high:
        raise RuleError(
            f"A Rule's low cannot exceed its high; the {label} has {rule.low}, {rule.high}.",
            code="bad_rule",
        )
    return Linear(label, terms, low, high)


def _number(what: str, given: Any) -> float:
    if isinstance(given, numbers.Real | Decimal | np.bool_):
        number = money.to_float(given, math.inf)
        if abs(number) <= LARGEST:
            return number
    raise OptionError(f"{what} must be a finite number; got {given!r}.", code="bad_rule")
