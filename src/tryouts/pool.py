"""All the candidates of one run, wherever they are held."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tryouts.candidates import Candidates, check_candidates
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
