"""Slots as users write them, and who fits which."""

import math
import re
from dataclasses import dataclass, replace
from typing import Self

from tryouts.constraints.catalogue import Catalogue, groups_in
from tryouts.constraints.quotas import head_count
from tryouts.data.validation import LARGEST
from tryouts.errors import OptionError, RuleError, listing, suggestion
from tryouts.messages import Note, warning
from tryouts.support.accents import as_stored

ANYONE = "*"
_GRAMMAR = re.compile(
    r"(?P<column>[^:]+):(?P<groups>[^=@]+)(?:=\s*(?P<count>[0-9]{1,30})\s*)?(?:@(?P<weight>[^=@]+))?"
)


@dataclass(frozen=True)
class Slot:
    text: str
    """As it was written."""
    name: str
    """The same, without count or weight."""
    column: str
    groups: tuple[str, ...]
    count: int = 1
    weight: float = 1.0
    notes: tuple[Note, ...] = ()

    @classmethod
    def parse(cls, text: object) -> Self:
        match = _GRAMMAR.fullmatch(text.strip()) if isinstance(text, str) else None
        groups = tuple(group.strip() for group in match["groups"].split("/")) if match else ()
        if not match or not all(groups):
            raise OptionError(
                "A slot is COL:GROUPS[=COUNT][@WEIGHT], such as Position:RB=2, Position:RB/WR or "
                f'Position:*@1.5; got "{text}".',
                code="bad_rule",
            )
        try:
            weight = float(match["weight"] or 1)
        except ValueError:
            weight = math.nan
        if not 0 <= weight <= LARGEST:
            raise OptionError(
                f'A slot\'s weight must be a number, 0 or more; got "{text}".', code="bad_rule"
            )
        return cls(
            text=match[0],
            name=f"{match['column']}:{match['groups'].rstrip()}",
            column=match["column"].strip(),
            groups=groups,
            count=head_count(f'The count of the slot "{text}"', int(match["count"] or 1), least=1),
            weight=weight,
        )

    def __str__(self) -> str:
        return f"slot {self.text}"

    @property
    def title(self) -> str:
        """Such as `RB/WR`, or `any x1.5`."""
        groups = "any" if ANYONE in self.groups else "/".join(self.groups)
        return groups if self.weight == 1 else f"{groups} x{self.weight:g}"

    def located(self, catalogue: Catalogue) -> Self:
        slot = replace(self, column=catalogue.attribute(self.column, self))
        cells = catalogue.cells(slot.column)
        known = set().union(*map(groups_in, cells))
        slot = replace(slot, groups=tuple(as_stored(self.groups, known)))
        absent = [group for group in slot.groups if group != ANYONE and group not in known]
        if not absent:
            return slot
        plain = sorted(group for group in known if len(groups_in(group)) == 1)
        complaint = (
            f'The {self} names {listing(absent)}, but the groups of "{slot.column}" are '
            f"{listing(plain, 30) or 'none'}.{suggestion(absent[0], plain)}"
        )
        if not any(map(slot.takes, cells)):
            raise RuleError(complaint, code="unknown_group")
        return replace(slot, notes=(warning(complaint, code="absent_slot_group"),))

    def takes(self, cell: str) -> bool:
        if ANYONE in self.groups or cell == "/".join(self.groups):
            return True
        return not groups_in(cell).isdisjoint(self.groups)
