"""All the rules of one question, and their way to a system of constraints."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tryouts.constraints.base import Restriction
from tryouts.constraints.catalogue import Catalogue
from tryouts.constraints.feasibility import any_team
from tryouts.constraints.limits import Limit
from tryouts.constraints.lineup import Lineup, Variables
from tryouts.constraints.rows import Block
from tryouts.constraints.system import Budget, Constraints
from tryouts.data.candidates import CandidateSet
from tryouts.errors import OptionError, RuleError, listing, plural
from tryouts.messages import Note, note, warning
from tryouts.support import money
from tryouts.support.arrays import Id, Ints, Mask

_NOT_AN_ID = re.compile(r"[,;\t]|\.(txt|csv|json)$")
"""Several cells, or the name of a file."""


@dataclass(frozen=True)
class Rules:
    """`include` and `exclude` fix variables at 1 and at 0. Every other rule adds rows."""

    include: tuple[Id, ...] = ()
    exclude: tuple[Id, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    lineup: Lineup = field(default_factory=Lineup)
    current: tuple[Id, ...] | None = None
    """Today's team, with which the answer is compared."""
    notes: tuple[Note, ...] = ()
    """What locating them showed."""

    @property
    def restrict(self) -> bool:
        """Whether there is more to them than leaving candidates out."""
        return bool(self.include or self.restrictions or self.lineup)

    @property
    def items(self) -> list[Id]:
        """The candidates that the rows name."""
        return list(dict.fromkeys(item for rule in self.restrictions for item in rule.items))

    @property
    def columns(self) -> list[str]:
        """The attributes that they read."""
        others = (name for rule in self.restrictions for name in rule.columns)
        return list(dict.fromkeys([*self.lineup.columns, *others]))

    def located(self, catalogue: Catalogue, budget: float) -> "Rules":
        """These rules, once every name in them is found in the data."""
        include, exclude, current = (
            tuple(dict.fromkeys(catalogue.as_stored(items or ())))
            for items in (self.include, self.exclude, self.current)
        )
        spelt = replace(self, include=include, exclude=exclude, current=self.current and current)
        return spelt._located(catalogue, budget)

    def _located(self, catalogue: Catalogue, budget: float) -> "Rules":
        untried = [item for item in self.exclude if item in catalogue.facts.left_out]
        costs = catalogue.costs([*self.include, *(i for i in self.exclude if i not in untried)])
        locked = money.total(np.array([costs[item] for item in self.include], dtype=float))
        if locked > money.exact(budget):
            raise RuleError(
                f"The included candidates ({listing(self.include)}) must fit the budget, but their "
                f"cost of {money.show(locked)} exceeds {money.show(budget)}. Include fewer, or "
                "raise the budget.",
                code="conflicting_rules",
            )
        catalogue = replace(catalogue, excluded=self.exclude)
        rules = replace(
            self,
            restrictions=tuple(rule.located(catalogue) for rule in self.restrictions),
            lineup=self.lineup.located(catalogue),
        )
        notes = []
        if untried:
            idle = f"Excluded, and left out in any case: {listing(untried)}."
            notes.append(note(idle, code="idle_exclusion"))
        notes += [one for rule in rules.restrictions for one in rule.notes]
        notes += [one for slot in rules.lineup.slots for one in slot.notes]
        notes += rules._unseatable(catalogue) + rules._departed(catalogue)
        return replace(rules, notes=tuple(dict.fromkeys(notes)))

    def _unseatable(self, catalogue: Catalogue) -> list[Note]:
        lineup = self.lineup
        if all(lineup.kinds):
            return []
        parts = catalogue.shards.collect(lambda part: int((~lineup.fits(part).any(axis=1)).sum()))
        count = plural(sum(parts), "candidate")
        return [note(f"Left out for fitting no slot: {count}.", code="fits_no_slot")]

    def _departed(self, catalogue: Catalogue) -> list[Note]:
        present = catalogue.found(self.current or ())
        if not (gone := [item for item in self.current or () if item not in present]):
            return []
        if not present and any(map(_NOT_AN_ID.search, map(str, gone))):
            raise OptionError(
                f"The current team must be a list of candidates' ids; got {listing(gone, 3)}. "
                "Give the ids alone: in a file, one on each line.",
                code="bad_id_list",
            )
        for spelt, item in catalogue.spellings(gone).items():
            if spelt not in present:  # Taken as gone, they would use up a change.
                raise OptionError(
                    f"The current team must spell ids as the table does; got {item!r} for "
                    f"{spelt!r}. Correct it, or remove it if that is someone else who has left.",
                    code="unknown_id",
                )
        doubt = warning(
            "In the current team, but no longer among the candidates, and so counted as having "
            f"left: {listing(gone)}. The gain is over the rest.{catalogue.hint(gone[0])}",
            code="members_gone",
        )
        return [doubt]

    def adding(
        self, *rows: Restriction, include: Sequence[Id] = (), exclude: Sequence[Id] = ()
    ) -> "Rules":
        return replace(
            self,
            include=(*self.include, *include),
            exclude=(*self.exclude, *exclude),
            restrictions=self.restrictions + rows,
        )

    def without_cost_limits(self, budget: float) -> tuple["Rules", float]:
        """The other rules, and the most that the budget and those limits let a team cost."""
        on_cost = [r for r in self.restrictions if isinstance(r, Limit) and r.numbers is None]
        others = tuple(rule for rule in self.restrictions if rule not in on_cost)
        return replace(self, restrictions=others), min([budget, *(rule.high for rule in on_cost)])

    def allowed(self, candidates: CandidateSet, budget: float) -> Mask:
        """Who is affordable, not excluded, and fits a slot. No one else becomes a variable."""
        allowed = np.ones(len(candidates), bool)
        if not all(self.lineup.kinds) and not self.lineup.waived:
            allowed &= self.lineup.fits(candidates).any(axis=1)
            allowed[candidates.positions(self.include)] = True  # So that the rows refuse them.
        allowed[candidates.positions(self.exclude)] = False
        return allowed & (candidates.costs <= budget)

    def outline(self, candidates: CandidateSet) -> list[Block]:
        """Rows on the candidates that every allowed team meets, for choosing a shortlist."""
        own = [block for rule in self.restrictions for block in rule.blocks(candidates)]
        return own + self.lineup.outline(candidates)

    def variables(self, candidates: CandidateSet) -> Variables:
        variables = self.lineup.variables(candidates)
        blocks = [block for rule in self.restrictions for block in rule.blocks(candidates)]
        if len(variables.owner) > len(candidates):
            blocks = [block.take(variables.owner) for block in blocks]
        return variables._replace(blocks=(*blocks, *variables.blocks))

    def constraints(self, shortlist: CandidateSet, budget: float | None) -> Constraints:
        """On the shortlist's `variables`. The rows that hold only here come last."""
        owner, _, _, blocks = self.variables(shortlist)
        included = np.isin(np.arange(len(shortlist)), shortlist.positions(self.include))
        has_roles = np.bincount(owner, minlength=len(shortlist)) > 1
        if rows := int(has_roles.sum()):
            own_row = np.where(has_roles, np.cumsum(has_roles) - 1, rows)[owner]
            once = Block.counting(own_row, rows=rows, low=0, high=1)
            blocks += (replace(once, low=included[has_roles].astype(float)),)
        row = (
            Budget.unlimited(len(owner))
            if budget is None
            else Budget.of(shortlist.costs[owner], budget)
        )
        if len(barred := shortlist.positions(self.exclude)):  # As if they were unaffordable.
            row = replace(row, units=np.where(np.isin(owner, barred), row.room + 1, row.units))
        return Constraints(row, np.flatnonzero((included & ~has_roles)[owner]), blocks)

    def witness(self, everyone: CandidateSet, budget: float | None) -> Ints | None:
        """The positions of some allowed team, however poor; None if there is none."""
        allowed = np.flatnonzero(self.allowed(everyone, math.inf if budget is None else budget))
        some = everyone.take(allowed)
        if len(some.positions(self.include)) < len(self.include):
            return None
        team = any_team(self.constraints(some, budget))
        return None if team is None else allowed[self.lineup.variables(some).owner[team]]
