"""All the candidates of one run, wherever they are held."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tryouts.candidates import Candidates, check_candidates
from tryouts.objectives.base import Objective
from tryouts.search.shards import InMemory, Shards


@dataclass(frozen=True)
class Pool:
    shards: Shards[Candidates]
    notes: tuple[str, ...] = ()
    columns: Mapping[str, Any] | None = None
    likely_scenario: tuple[str, float] | None = None
    whole: Candidates | None = None
    """The candidates themselves, where they are in memory."""

    @classmethod
    def of(cls, candidates: object) -> "Pool":
        if isinstance(candidates, Pool):
            return candidates
        whole = check_candidates(candidates)
        return cls(InMemory([whole]), whole.notes, whole.columns, whole.likely_scenario, whole)

    def notes_for(self, objective: Objective) -> list[str]:
        if self.likely_scenario is None or not objective.curvature:  # A sum ignores dependence.
            return list(self.notes)
        column, correlation = self.likely_scenario
        return [
            *self.notes,
            f'Results move together along "{column}" (correlation {correlation:.2f}), but '
            "candidates are taken as independent, which overstates a team's worth. If it "
            f"names shared tasks, select with --scenario {column}.",
        ]
