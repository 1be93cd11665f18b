"""All the candidates of one run, wherever they are held."""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dependence import LikelyScenario
from tryouts.data.shards import InMemory, Shards
from tryouts.messages import Note
from tryouts.support.arrays import Array, Floats, largest
from tryouts.support.trail import Trail

# A fair sample has about this many values, within these limits on its candidates. That fits a
# prior about as well as everyone would, in a tenth of a second.
_SAMPLE_VALUES = 60_000
_FEWEST_SAMPLED, _MOST_SAMPLED = 300, 10_000
_FIBONACCI_HASH = np.uint64(0x9E3779B97F4A7C15)


class TimeColumn(NamedTuple):
    name: str
    holds_dates: bool
    """Times are then days since 1970, and otherwise the column's own numbers."""


class Timeline(Protocol):
    """A table with a time, as it stood at any moment."""

    def times(self) -> Floats:
        """The distinct times of the results, ascending."""

    def until(self, time: float) -> "DataSet":
        """What reading only the rows up to and at this time would have given."""

    def between(self, start: float, stop: float) -> CandidateSet:
        """The results after `start` and up to `stop`, and nothing else. No gap is filled."""

    def hindsight(self, attributes: Collection[str]) -> list[Note]:
        """Notes on the costs, predictors and these attributes, where the past is not known."""


class Tally(NamedTuple):
    candidates: int
    results: int
    tasks: int | None

    @classmethod
    def of(cls, part: CandidateSet) -> "Tally":
        outcomes, tasks = part.outcomes, len(part.scenarios) if part.scenarios else None
        gaps = 0 if outcomes.filled is None else int(outcomes.filled.sum())
        return cls(len(part), len(part) if part.known else len(outcomes.values) - gaps, tasks)


@dataclass(frozen=True, kw_only=True)
class Account:
    """How a table was read, to be said back with every answer."""

    tally: Tally
    columns: Mapping[str, Any]
    weight: str | None
    cost_rule: str | None
    is_transposed: bool
    lists_hits: bool


@dataclass(frozen=True)
class TableFacts:
    """What reading the candidates showed, apart from their figures."""

    notes: tuple[Note, ...] = ()
    columns: Mapping[str, Any] | None = None
    """The table's columns that were used, where the candidates came from a table."""
    account: Account | None = None
    likely_scenario: LikelyScenario | None = None
    left_out: frozenset[str] = frozenset()
    """Ids that stand in a table and lack a result or a cost, and so are not candidates."""
    unpriced: frozenset[str] = frozenset()
    """Those of them who lack a cost."""
    decimal: str | None = None
    """The table's decimal mark, where it was given or shown."""
    typed: frozenset[str] = frozenset()
    """The roles, and the attributes (as `@name`), whose numbers are typed, as in a workbook."""
    currency: str | None = None
    """That of the costs."""
    result_currency: str | None = None
    in_percent: bool = False
    """The results were written as percentages."""
    time: TimeColumn | None = None
    timeline: Timeline | None = field(default=None, repr=False, compare=False)
    """Set whenever `time` is, except on a data set that a timeline itself returned."""


@dataclass(frozen=True)
class DataSet:
    shards: Shards[CandidateSet]
    facts: TableFacts
    whole: CandidateSet | None = None
    """The candidates themselves, where they are in memory."""
    trail: Trail = field(default_factory=Trail)

    @classmethod
    def in_memory(cls, whole: CandidateSet, facts: TableFacts) -> "DataSet":
        return cls(InMemory([whole]), facts, whole)


def fair_sample(shards: Shards[CandidateSet]) -> CandidateSet:
    """Those whose ids hash highest: the same ones, however the candidates are ordered or split."""

    def highest_hashes(part: CandidateSet) -> CandidateSet:
        if len(part) <= _FEWEST_SAMPLED:
            return part
        keys = _hashes(part.ids)
        kept = largest(keys, _MOST_SAMPLED)
        kept = kept[np.argsort(-keys[kept])]
        enough = np.cumsum(part.outcomes.counts[kept]).searchsorted(_SAMPLE_VALUES)
        return part.take(np.sort(kept[: max(enough, _FEWEST_SAMPLED)]))

    return highest_hashes(CandidateSet.concatenate(shards.collect(highest_hashes))).in_id_order()


def _hashes(ids: Array) -> Floats:
    if ids.dtype == object:
        ids = np.array(
            [i % 2**63 if type(i) is int else zlib.crc32(ascii(i).encode()) for i in ids.tolist()]
        )
    return (ids.astype(np.uint64) * _FIBONACCI_HASH).astype(float)
