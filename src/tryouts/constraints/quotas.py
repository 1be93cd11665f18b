"""Rules that count heads: in the whole team, or in the groups of an attribute."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tryouts.constraints.base import Restriction, span_in_words
from tryouts.constraints.catalogue import Catalogue, groups_in
from tryouts.constraints.rows import Block
from tryouts.data.candidates import CandidateSet
from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError, RuleError, check_count, listing, plural, suggestion
from tryouts.messages import Note, Part, joined, note, setting, warning
from tryouts.support.accents import as_stored
from tryouts.support.arrays import indices

_BEYOND_ANY_TEAM = 10**12
_NUMBER = re.compile(r"\W{0,3}\d[\d.,' ]*([eE][-+]?\d+)?\W{0,3}")
_RANGE = re.compile(r"(\d{1,4000})|(\d{0,4000})\s*\.\.\s*(\d{0,4000})")
"""`int` refuses much longer numbers."""


def head_count(option: Part, count: Any, least: int = 0) -> int:
    """Checked, and small enough for a float to hold."""
    return min(check_count(option, count, least), _BEYOND_ANY_TEAM)


@dataclass(frozen=True)
class Size(Restriction):
    """One end of the range of the team's size."""

    label: str
    low: int = 0
    high: float = math.inf
    is_implied: bool = False
    """By the objective, and so it goes without saying."""

    def __str__(self) -> str:
        return self.label

    @property
    def in_words(self) -> str:
        if self.is_implied:
            return ""
        if self.low:
            return f"at least {plural(self.low, 'member')}"
        return f"at most {plural(int(self.high), 'member')}" if self.high < math.inf else "any size"

    @property
    def is_floor(self) -> bool:
        return self.low > 0

    def blocks(self, candidates: CandidateSet) -> list[Block]:
        everyone = np.zeros(len(candidates), np.int64)
        return [Block.counting(everyone, rows=1, low=self.low, high=self.high)]


@dataclass(frozen=True)
class Quota(Restriction):
    """From `low` to `high` members of one group of an attribute, or of each if `group` is None."""

    attribute: str
    group: str | None
    low: int
    high: float
    groups: tuple[str, ...] = ()
    """Those in the data that it applies to, once it is located."""

    def __post_init__(self) -> None:
        if self.low > self.high:
            raise RuleError(
                f"A quota's low end cannot exceed its high end; got {self}.", code="bad_rule"
            )

    def __str__(self) -> str:
        span = f"{self.low or ''}..{'' if math.isinf(self.high) else self.high}"
        name = self.attribute if self.group is None else f"{self.attribute}:{self.group}"
        return f"quota {name}={self.low if self.low == self.high else span}"

    @property
    def in_words(self) -> str:
        span = span_in_words(str(self.low or ""), "" if math.isinf(self.high) else str(self.high))
        return (
            f"{span} from each {self.attribute}" if self.group is None else f"{span} {self.group}"
        )

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.attribute,)

    @property
    def is_floor(self) -> bool:
        return self.low > 0

    def located(self, catalogue: Catalogue) -> Self:
        quota = replace(self, attribute=catalogue.attribute(self.attribute, self))
        groups = sorted(catalogue.cells(quota.attribute) - {""})
        notes = quota._doubts(groups)
        if self.group is None:
            return replace(quota, groups=tuple(groups), notes=notes)
        (group,) = as_stored([self.group], groups)
        if group not in groups:
            absent = (
                f'The {quota} names no group of "{quota.attribute}", whose groups are '
                f"{listing(groups, 30) or 'none'}.{suggestion(self.group, groups)}"
            )
            if self.high:
                raise RuleError(*joined(" ", [absent, *notes]), code="unknown_group")
            notes += (note(f"{absent} It leaves no one out.", code="idle_quota"),)
        return replace(quota, group=group, groups=(group,), notes=notes)

    def _doubts(self, cells: list[str]) -> tuple[Note, ...]:
        """Where the cells suggest that the rule does not count what was meant."""
        if cells and all(map(_NUMBER.fullmatch, cells)):
            doubt = warning(
                f'"{self.attribute}" holds numbers, and the {self} counts the members who share '
                "one. To bound their total, use a limit, as in ",
                setting("limits", [f"{self.attribute}=..HIGH"]),
                ".",
                code="quota_on_numbers",
            )
            return (doubt,)
        spellings = Counter(map(str.casefold, cells))
        own = spellings if self.group is None else {self.group.casefold()}
        if alike := [c for c in cells if c.casefold() in own and spellings[c.casefold()] > 1]:
            doubt = warning(
                f'"{self.attribute}" has {listing(alike, 6)}, which count as different groups. If '
                "they are one, spell them alike.",
                code="similar_groups",
            )
            return (doubt,)
        # "N/A" lists no groups, so a part must also stand in another cell.
        seen = Counter(group for cell in cells for group in groups_in(cell))
        for cell in cells:
            if shared := sorted(group for group in groups_in(cell) - {cell} if seen[group] > 1):
                doubt = warning(
                    f'Cells of "{self.attribute}" list several groups, and a quota takes "{cell}" '
                    "for a group of its own. To let such a candidate fill either, use slots, as "
                    "in ",
                    setting("slots", [f"{self.attribute}:{shared[0]}"]),
                    ".",
                    code="quota_on_lists",
                )
                return (doubt,)
        return ()

    def blocks(self, candidates: CandidateSet) -> list[Block]:
        known = {group: row for row, group in enumerate(self.groups)}
        row = indices([known.get(g, len(known)) for g in candidates.attributes[self.attribute]])
        return [Block.counting(row, rows=len(known), low=self.low, high=self.high)]


def parse_quotas(quotas: Any) -> list[Quota]:
    """From a list such as ["position:GK=2"], or a dict such as {"position": {"GK": 2}}."""
    if not isinstance(quotas, Mapping):
        return [_from_text(str(text)) for text in one_or_several(quotas)]
    parsed = []
    for attribute, rule in quotas.items():
        for group, span in rule.items() if isinstance(rule, Mapping) else [(None, rule)]:
            is_pair = isinstance(span, tuple | list) and len(span) == 2
            low, high = span if is_pair else (span, span)
            parsed.append(_quota(str(attribute), None if group is None else str(group), low, high))
    return parsed


def _from_text(text: str) -> Quota:
    name, _, span = text.rpartition("=")
    match = _RANGE.fullmatch(span.strip())
    if not name or not match or not any(match.groups()):
        raise OptionError(
            "A quota is COL:GROUP=N, COL:GROUP=LOW..HIGH, or COL=..HIGH for every group; "
            f'got "{text}". It counts members; for the total of a column, use a limit.',
            code="bad_rule",
        )
    attribute, colon, group = name.partition(":")
    low, high = (int(end) if end else None for end in (match[1] or match[2], match[1] or match[3]))
    return _quota(attribute.strip(), group.strip() if colon else None, low, high)


def _quota(attribute: str, group: str | None, low: Any, high: Any) -> Quota:
    option = f'A quota on "{attribute}"'
    return Quota(
        attribute,
        group,
        low=0 if low is None else head_count(option, low),
        high=math.inf if high is None else head_count(option, high),
    )
