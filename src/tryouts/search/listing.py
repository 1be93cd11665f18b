"""A shortlist as the variables of a search, and the way back from those to candidates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tryouts.constraints.lineup import Variables
from tryouts.data.candidates import CandidateSet
from tryouts.models.base import Formulation
from tryouts.ranking.scored import Scored
from tryouts.search.base import Question, Setup, Solution
from tryouts.search.instance import Instance
from tryouts.support.arrays import Floats, Id, Ints, indices

_SAMPLED_VALUES, _DECIMALS = 10_000, 3


@dataclass(frozen=True)
class Listing:
    """It is formulated once, and serves every question."""

    setup: Setup
    shortlist: Scored
    variables: Variables
    entries: CandidateSet
    """The candidate of each variable, with the weight of its role."""
    formulation: Formulation

    @classmethod
    def of(cls, setup: Setup, shortlist: Scored, columns: int) -> Self:
        entries = shortlist.candidates
        variables = setup.rules.lineup.variables(entries)
        if len(variables.owner) > len(entries):
            entries = entries.take(variables.owner)
        entries = replace(entries, weights=variables.weights)
        return cls(setup, shortlist, variables, entries, setup.model.formulate(entries, columns))

    def instance(self, question: Question) -> Instance:
        model, (worth, relaxation, *_) = self.setup.model, self.formulation
        instance = Instance(
            worth,
            relaxation,
            (question.rules or self.setup.rules).constraints(
                self.shortlist.candidates, question.budget
            ),
            orientation=model.orientation,
            target=question.target,
            bound=model.orientation.limit if len(self.entries) else 0.0,
        )
        if worth.submodular:
            instance.fingerprints = lambda at: model.outcomes(self.entries.take(at)).fingerprints()
        return instance

    def team(self, items: Sequence[Id]) -> Ints:
        """The variables of these candidates, in their best slots."""
        (owner, role, _, _), lineup = self.variables, self.setup.rules.lineup
        members = self.shortlist.candidates.positions(items)
        if len(owner) == len(self.shortlist):
            return members
        if len(members) != lineup.seats():
            return indices()
        role_of = {slot: at for at, one in enumerate(lineup.roles) for slot in one.slots}
        wanted = np.full(len(self.shortlist), len(lineup.roles))
        seats = self.setup.seats(self.shortlist.candidates.take(members))
        wanted[members] = [role_of.get(slot, len(lineup.roles)) for slot in seats.tolist()]
        return np.flatnonzero(role == wanted[owner])

    def items(self, team: Ints) -> list[Id]:
        return self.entries.ids[team].tolist()

    def solution(self, instance: Instance, budget: float, reduced: Floats | None) -> Solution:
        owner = self.variables.owner
        if reduced is not None:
            reduced = self.variables.best_of_each(reduced)
        found = Solution.of(
            self.shortlist, owner[instance.incumbent], setup=self.setup, budget=budget
        )
        return replace(found, magnitude=instance.magnitude, reduced_costs=reduced)

    @cached_property
    def is_coarse(self) -> bool:
        """Results are round numbers, so different teams can well be worth exactly the same."""
        values = self.entries.outcomes.values[:_SAMPLED_VALUES]
        return self.setup.model.posterior is None and bool(
            (values.round(_DECIMALS) == values).all()
        )
