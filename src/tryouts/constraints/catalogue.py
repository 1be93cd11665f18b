"""What a rule may look up in all the candidates, wherever they are held."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import TableFacts
from tryouts.data.shards import Shards
from tryouts.errors import (
    OptionError,
    RuleError,
    id_suggestion,
    listing,
    near_ids,
    plain_letters,
    suggestion,
)
from tryouts.messages import Part, setting
from tryouts.support.accents import as_stored, is_accented
from tryouts.support.arrays import Id

_SEPARATOR = re.compile(r"[/,;|]")


def groups_in(cell: str) -> set[str]:
    """`PG/SG` lists two. The whole cell counts too, since a name may hold a comma."""
    return {cell, *(part.strip() for part in _SEPARATOR.split(cell))} - {""}


class NumberReader(Protocol):
    """Reads numbers as the table spells them."""

    def column(self, cells: Sequence[str], where: Callable[[int], str], name: str) -> list[float]:
        """`where` gives the words that place a cell, for an error. `name` is the column's."""

    def amount(self, text: str, what: Part) -> float:
        """One that the user typed."""


@dataclass(frozen=True)
class Catalogue:
    shards: Shards[CandidateSet]
    facts: TableFacts
    numbers: NumberReader
    excluded: tuple[Id, ...] = ()
    _cells: dict[str, set[str]] = field(default_factory=dict)
    """A lookup is a pass over the shards, so each is kept."""

    def attribute(self, name: str, rule: object) -> str:
        """The attribute of this name, in any case."""
        known = self.shards.collect(lambda part: list(part.attributes))[0]
        (name,) = as_stored([name], known)
        if name in known:
            return name
        if spelt := {one.casefold(): one for one in known}.get(name.casefold()):
            return spelt
        hint: tuple[Part, ...] = (suggestion(name, known),)
        if self.is_cost(name):
            example = setting("limits", ["cost=9..10"])
            hint = (" To bound the total cost, use a limit, as in ", example, ".")
        elif name.casefold() == str((self.facts.columns or {}).get("value")).casefold():
            hint = (f' "{name}" holds the results, which no rule can name.',)
        raise RuleError(
            f"The {rule} needs an attribute of the candidates, and theirs are: "
            f"{listing(known) or 'none'}.",
            *hint,
            code="unknown_attribute",
        )

    def is_cost(self, name: str) -> bool:
        own = (self.facts.columns or {}).get("cost") or "cost"
        return name.casefold() in ("cost", own.casefold())

    def cells(self, attribute: str) -> set[str]:
        """An attribute's distinct values."""
        if attribute not in self._cells:
            parts = self.shards.collect(lambda part: set(part.attributes[attribute]))
            self._cells[attribute] = set().union(*parts)
        return self._cells[attribute]

    def owners(self, attribute: str) -> dict[str, Id]:
        """The distinct values of those who are not excluded, each with someone who has it."""
        excluded = set(self.excluded)

        def of_part(part: CandidateSet) -> dict[str, Id]:
            pairs = zip(part.attributes[attribute], part.ids.tolist(), strict=True)
            return {cell: item for cell, item in pairs if item not in excluded}

        return {cell: item for part in self.shards.collect(of_part) for cell, item in part.items()}

    def as_stored(self, items: Collection[Id]) -> tuple[Id, ...]:
        """These ids, with their accents in the Unicode form that the data has."""
        if not any(map(is_accented, items)):
            return tuple(items)

        def of_part(part: CandidateSet) -> list[Id]:
            ids = part.ids.tolist()
            return list(set(as_stored(items, ids)).intersection(ids))

        known = [one for part in self.shards.collect(of_part) for one in part]
        return tuple(as_stored(items, [*known, *self.facts.left_out]))

    def found(self, items: Collection[Id]) -> dict[Id, float]:
        """The costs of those of the items who are candidates."""

        def priced(part: CandidateSet) -> list[tuple[Id, float]]:
            at = part.positions(items)
            return list(zip(part.ids[at].tolist(), part.costs[at].tolist(), strict=True))

        parts = self.shards.collect(priced) if items else []
        return {item: cost for part in parts for item, cost in part}

    def costs(self, items: Collection[Id]) -> dict[Id, float]:
        """These candidates' costs. An unknown id is an error that suggests the nearest."""
        costs = self.found(items)
        unknown = [item for item in items if item not in costs]
        if untried := [item for item in unknown if item in self.facts.left_out]:
            lack = "cost" if untried[0] in self.facts.unpriced else "result"
            raise OptionError(
                f"A candidate needs a result and a cost; {listing(untried[:1])} has no {lack}, and "
                "was left out. Add one to the table, or name someone else.",
                code="left_out_id",
            )
        if unknown:
            raise OptionError(
                f"No candidate is called {listing(unknown)}.{self.hint(unknown[0])}",
                code="unknown_id",
            )
        return costs

    def spellings(self, items: Sequence[Id]) -> dict[Id, Id]:
        """Each candidate whose id is one of these but for case and accents, with that one."""
        typed = {plain_letters(item): item for item in items}

        def of_part(part: CandidateSet) -> dict[Id, Id]:
            pairs = ((one, plain_letters(one)) for one in part.ids.tolist())
            return {one: typed[letters] for one, letters in pairs if letters in typed}

        return {one: item for part in self.shards.collect(of_part) for one, item in part.items()}

    def hint(self, item: Id) -> str:
        """A sentence that offers the nearest id, or nothing."""
        parts = self.shards.collect(lambda part: near_ids(item, part.ids.tolist()))
        return id_suggestion(item, [near for part in parts for near in part])
