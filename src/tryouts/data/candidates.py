"""The set of candidates that the engine works on. Its contents were validated on the way in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tryouts.data import validation
from tryouts.data.history import History
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import Scenarios
from tryouts.errors import OptionError, id_suggestion
from tryouts.support.accents import as_stored
from tryouts.support.arrays import Array, Floats, Id, Ints, indices


def id_key(name: Id) -> tuple[bool, Id]:
    """The order that breaks every tie: numbers ascending, then text by code point."""
    return isinstance(name, str), name


def id_order(ids: Array) -> Ints:
    if ids.dtype != object:
        return np.argsort(ids)
    keys = [id_key(name) for name in ids.tolist()]
    return indices(sorted(range(len(keys)), key=keys.__getitem__))


@dataclass(frozen=True, eq=False)
class CandidateSet:
    """Parallel arrays with an entry for each candidate. A team is an array of positions in it."""

    ids: Array
    costs: Floats
    outcomes: Outcomes
    extent: tuple[float, float]
    """No value lies outside this range. A subset keeps that of the whole."""
    attributes: Mapping[str, Array] = field(default_factory=dict)
    """Each candidate's cell in the other columns, as text."""
    scenarios: Scenarios | None = None
    known: bool = False
    """The outcomes are the true distributions, and not a sample from them."""
    is_normal: bool = False
    """They are normal distributions, whose tails may pass any limit on the values."""
    weights: Floats | None = None
    """In a team with weighted slots: what multiplies each member's result."""
    history: History | None = None
    """Where a time or predictors were read, and there are no scenarios."""
    traits: Mapping[str, Array] = field(default_factory=dict)
    """Each candidate's latest value of every predictor: floats with NaN, or text with "".
    Only where there are any may a record be empty."""

    @classmethod
    def concatenate(cls, parts: Sequence["CandidateSet"]) -> "CandidateSet":
        """The parts one after another. They must share their attributes and scenarios."""
        if len(parts) == 1:
            return parts[0]
        histories = [part.history for part in parts if part.history is not None]
        return replace(
            parts[0],
            ids=np.concatenate([part.ids for part in parts]),
            costs=np.concatenate([part.costs for part in parts]),
            outcomes=Outcomes.concatenate([part.outcomes for part in parts]),
            extent=(min(part.extent[0] for part in parts), max(part.extent[1] for part in parts)),
            attributes={
                name: np.concatenate([part.attributes[name] for part in parts])
                for name in parts[0].attributes
            },
            history=History.concatenate(histories) if histories else None,
            traits={n: np.concatenate([part.traits[n] for part in parts]) for n in parts[0].traits},
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __sizeof__(self) -> int:
        """Dask moves and spills by this."""
        return self.outcomes.values.nbytes + 80 * len(self)

    def take(self, positions: Ints | slice) -> "CandidateSet":
        return replace(
            self,
            ids=self.ids[positions],
            costs=self.costs[positions],
            outcomes=self.outcomes.take(positions),
            attributes={name: cells[positions] for name, cells in self.attributes.items()},
            weights=None if self.weights is None else self.weights[positions],
            history=self.history and self.history.take(self.outcomes.cells_of(positions)[0]),
            traits={name: cells[positions] for name, cells in self.traits.items()},
        )

    def with_results(self, cells: Ints) -> "CandidateSet":
        """With only these of the plain observations. Their owners must ascend."""
        owners = self.outcomes.offsets.searchsorted(cells, side="right") - 1
        offsets = offsets_of(np.bincount(owners, minlength=len(self)))
        return replace(
            self,
            outcomes=Outcomes(self.outcomes.values[cells], offsets),
            history=self.history and self.history.take(cells),
        )

    def by_value(self) -> "CandidateSet":
        """With each record ascending, so that the order of a table's rows makes no difference."""
        ties = self.history.predictors.values() if self.history else ()
        return self.with_results(np.lexsort((*ties, self.outcomes.values, self.outcomes.owners)))

    def tried(self) -> "CandidateSet":
        """Without the newcomers, who have predictors and no results."""
        if not self.traits or self.outcomes.counts.all():
            return self
        return self.take(np.flatnonzero(self.outcomes.counts))

    def without_results(self, attributes: Sequence[str]) -> "CandidateSet":
        """Only what rules read, which is small enough to gather from every shard."""
        nothing = Outcomes(np.empty(0), np.zeros(len(self) + 1, np.int64))
        kept = {name: self.attributes[name] for name in attributes}
        return CandidateSet(self.ids, self.costs, nothing, self.extent, kept)

    def in_id_order(self) -> "CandidateSet":
        """Sorted, so that the first of several equals is the one that ties favour."""
        order = id_order(self.ids)
        return self if (np.diff(order) > 0).all() else self.take(order)

    def positions(self, items: Iterable[Id]) -> Ints:
        """Where those of the items stand who are in this set, ascending."""
        wanted = set(items)
        if not wanted:
            return indices()
        if self.ids.dtype != object:
            return np.flatnonzero(np.isin(self.ids, [i for i in wanted if type(i) is int]))
        return indices([at for at, name in enumerate(self.ids.tolist()) if name in wanted])

    def named(self, items: Iterable[Any]) -> "CandidateSet":
        """These candidates, in the order of ids. An unknown one is an error."""
        wanted = as_stored(map(validation.check_id, items), self.ids)
        some = self.take(self.positions(wanted))
        found = set(some.ids.tolist())
        for item in wanted:
            if item not in found:
                hint = id_suggestion(item, self.ids.tolist())
                raise OptionError(f'No candidate is called "{item}".{hint}', code="unknown_id")
        return some.in_id_order()
