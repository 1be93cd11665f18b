"""Who is on offer: ids, costs and past results, validated once."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from tryouts import checks
from tryouts.arrays import Array, Floats, Id, Ints, indices
from tryouts.distributions import discretise
from tryouts.errors import DataError, OptionError, listing, suggestion
from tryouts.outcomes import Outcomes, offsets_of
from tryouts.scenarios import Scenarios, arrange, check_weights


def id_key(name: Id) -> tuple[bool, Id]:
    """The order that breaks every tie: numbers ascending, then text by code point."""
    return isinstance(name, str), name


def id_order(ids: Array) -> Ints:
    if ids.dtype != object:
        return np.argsort(ids)
    keys = [id_key(name) for name in ids.tolist()]
    return indices(sorted(range(len(keys)), key=keys.__getitem__))


class Candidates:
    """Candidates with a cost and past observations each.

    `observations` is a 2-D array with a row for each candidate, or a list of sequences of any
    lengths. A large float64 array is used in place, so do not alter it afterwards. Ids are
    text or whole numbers, and default to 0, 1, 2, ... `attributes` maps a name, such as
    "position", to each candidate's group, for quotas.
    """

    ids: Array
    costs: Floats
    attributes: dict[str, Array]
    outcomes: Outcomes
    extent: tuple[float, float]
    """No value lies outside this range."""
    scenarios: Scenarios | None = None
    notes: tuple[str, ...] = ()
    columns: Mapping[str, Any] | None = None
    """The table's columns that were used, where the candidates came from a table."""
    likely_scenario: tuple[str, float] | None = None
    """An unused column along which results move together, and their correlation."""

    def __init__(
        self,
        observations: Any,
        costs: Any,
        ids: Any = None,
        *,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        self._check(checks.check_observations(observations), costs, ids, attributes)
        untried = self.ids[self.outcomes.counts == 0]
        if len(untried):
            raise DataError(
                f"Every candidate needs an observation; got none for {listing(untried)}. "
                "Add one, or leave the candidate out."
            )

    @classmethod
    def from_distributions(
        cls, dists: Any, costs: Any, ids: Any = None, *, attributes: Mapping[str, Any] | None = None
    ) -> Self:
        """Candidates whose results follow known (frozen `scipy.stats`) distributions."""
        if not isinstance(dists, Iterable):
            raise DataError("Give a list with one distribution for each candidate; got only one.")
        given = list(dists)
        names = checks.check_ids(ids, len(given))
        rows = [discretise(dist, name) for dist, name in zip(given, names, strict=True)]
        outcomes = Outcomes.from_rows([row[0] for row in rows], [row[1] for row in rows] or None)
        return cls.__new__(cls)._check(outcomes, costs, names, attributes)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        costs: Any,
        ids: Any = None,
        *,
        weights: Any = None,
        missing: str | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> Self:
        """Candidates (rows) compared on the same scenarios (columns), dense or `scipy.sparse`.

        A team is worth the mean over scenarios, by `weights` if given. An entry that a sparse
        matrix does not store is 0. NaN in a dense one is a missing cell, which `missing`
        settles: "mean" (the default: the candidate's own mean), "zero", or "drop" the scenario.
        """
        sparse = hasattr(matrix, "tocsr")
        grid: Any = matrix.tocsr().astype(float) if sparse else checks.as_floats(matrix)
        if grid.ndim != 2 or not grid.shape[1]:
            raise DataError(f"The matrix must be candidates by scenarios; got shape {grid.shape}.")
        names = np.arange(grid.shape[1])
        notes: tuple[str, ...] = ()
        scenarios = Scenarios(names, check_weights(weights, names))
        if sparse:
            if missing not in (None, "zero"):
                raise OptionError(
                    f'A sparse matrix has no missing cells, only zeros; got missing="{missing}". '
                    "Pass a dense matrix with NaN in the gaps."
                )
            grid.sum_duplicates()
            outcomes = Outcomes(grid.data, indices(grid.indptr), None, grid.indices.astype("i4"))
        elif missing is None and not np.isnan(grid.min(initial=0)):
            outcomes = Outcomes.from_matrix(grid)
        else:
            seen = ~np.isnan(grid)
            if missing != "zero" and not seen.any(axis=1).all():
                raise DataError(
                    f"Every candidate needs an observation; row {seen.any(axis=1).argmin()} is "
                    'all NaN. Leave it out, or pass missing="zero".'
                )
            places = np.nonzero(seen)[1].astype("i4")
            outcomes = Outcomes(grid[seen], offsets_of(seen.sum(axis=1)), None, places)
            outcomes, scenarios, notes = arrange(outcomes, names, weights, missing)
        candidates = cls.__new__(cls)._check(outcomes, costs, ids, attributes)
        return revised(candidates, scenarios=scenarios, notes=notes)

    def _check(
        self, outcomes: Outcomes, costs: Any, ids: Any, attributes: Mapping[str, Any] | None
    ) -> Self:
        if not len(outcomes):
            raise DataError("There must be at least one candidate; got none.")
        self.ids = checks.check_ids(ids, len(outcomes))
        self.costs = checks.check_costs(costs, self.ids)
        self.outcomes = outcomes
        self.extent = checks.check_values(outcomes, self.ids)
        self.attributes = {
            str(name): np.array(
                [str(group) for group in checks.per_candidate(groups, self.ids, f'a "{name}"')],
                dtype=object,
            )
            for name, groups in (attributes or {}).items()
        }
        return self

    def __len__(self) -> int:
        return len(self.ids)

    def __sizeof__(self) -> int:
        """Dask moves and spills by this."""
        return self.outcomes.values.nbytes + 80 * len(self)

    def __repr__(self) -> str:
        shared = "" if self.scenarios is None else f", {len(self.scenarios):,} scenarios"
        return f"<Candidates: {len(self):,} with {len(self.outcomes.values):,} values{shared}>"

    def observations(self, item: Id) -> Floats:
        """One candidate's observations."""
        return self.outcomes.row(int(rows_of(self, [item])[0]))[0]


def check_candidates(candidates: object) -> Candidates:
    if not isinstance(candidates, Candidates):
        raise DataError(
            f"Expected Candidates in memory; got {type(candidates).__name__}. Make them with "
            "tryouts.Candidates(observations, costs) or tryouts.read(table)."
        )
    return candidates


def assemble(
    outcomes: Outcomes, costs: Floats, ids: Array, attributes: dict[str, Array] | None = None
) -> Candidates:
    """Candidates from arrays whose ids and costs are known to be sound."""
    candidates = Candidates.__new__(Candidates)
    candidates.ids, candidates.costs, candidates.outcomes = ids, costs, outcomes
    candidates.attributes = attributes or {}
    candidates.extent = checks.check_values(outcomes, ids)
    return candidates


def revised(candidates: Any, **fields: Any) -> Any:
    """A shallow copy with some fields replaced."""
    other = copy.copy(candidates)
    vars(other).update(fields)
    return other


def subset(candidates: Candidates, rows: Ints | slice) -> Candidates:
    return revised(
        candidates,
        ids=candidates.ids[rows],
        costs=candidates.costs[rows],
        outcomes=candidates.outcomes.take(rows),
        attributes={name: groups[rows] for name, groups in candidates.attributes.items()},
    )


def union(parts: Sequence[Candidates]) -> Candidates:
    """The parts one after another. They must share their attributes and scenarios."""
    if len(parts) == 1:
        return parts[0]
    return revised(
        parts[0],
        ids=np.concatenate([part.ids for part in parts]),
        costs=np.concatenate([part.costs for part in parts]),
        outcomes=Outcomes.concatenate([part.outcomes for part in parts]),
        extent=(min(part.extent[0] for part in parts), max(part.extent[1] for part in parts)),
        attributes={
            name: np.concatenate([part.attributes[name] for part in parts])
            for name in parts[0].attributes
        },
    )


def by_id(candidates: Candidates) -> Candidates:
    """In the order of ids, so that the first of several equals is the one that ties favour."""
    order = id_order(candidates.ids)
    return candidates if (np.diff(order) > 0).all() else subset(candidates, order)


def members(candidates: Candidates, items: Iterable[Id]) -> Ints:
    """The rows of those items that are among the candidates, ascending."""
    wanted = set(items)
    if not wanted:
        return indices()
    if candidates.ids.dtype != object:
        return np.flatnonzero(np.isin(candidates.ids, [i for i in wanted if type(i) is int]))
    return indices([row for row, name in enumerate(candidates.ids.tolist()) if name in wanted])


def rows_of(candidates: Candidates, items: Iterable[Any]) -> Ints:
    """The rows of these items, in the order of ids. An unknown one is an error."""
    wanted = [checks.check_id(item) for item in items]
    rows = members(candidates, wanted)
    found = set(candidates.ids[rows].tolist())
    for item in wanted:
        if item not in found:
            hint = suggestion(item, candidates.ids.tolist())
            raise OptionError(f'No candidate is called "{item}".{hint}')
    return rows[id_order(candidates.ids[rows])]


def means(candidates: Candidates) -> Floats:
    outcomes = candidates.outcomes
    if candidates.scenarios is None:
        return outcomes.expect(outcomes.values)
    return candidates.scenarios.expect(outcomes, outcomes.values)


def twins(candidates: Candidates, rows: Ints) -> Ints:
    """A label for each of these rows, shared by those with the same cost, record and attributes."""
    some, labels = subset(candidates, rows), dict[Any, int]()
    outcomes = some.outcomes
    cells = [outcomes.values, outcomes.probabilities, outcomes.column_index]
    records = zip(
        *(map(np.ndarray.tobytes, np.split(part, outcomes.offsets[1:-1])) for part in cells),
        strict=True,
    )
    keys = zip(records, some.costs, *some.attributes.values(), strict=False)
    return indices([labels.setdefault(key, len(labels)) for key in keys])
