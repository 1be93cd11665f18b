"""Candidates as users make them."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Self

from tryouts.api.types import Missing, TableLike
from tryouts.data import validation
from tryouts.data.assembly import assemble, check_tried, from_observations
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet, TableFacts
from tryouts.data.distributions import discretise
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import from_grid
from tryouts.errors import DataError
from tryouts.messages import texts
from tryouts.support.arrays import Array, Floats, Id


class Candidates:
    """Candidates with a cost and past observations each. They cannot be changed once made.

    `observations` is a 2-D array with a row for each candidate, or a list of sequences of any
    lengths. A large float64 array is used in place, so do not alter it afterwards. Ids are
    text or whole numbers, and default to 0, 1, 2, ... `attributes` maps a name, such as
    "position", to each candidate's group, for quotas.
    """

    def __init__(
        self,
        observations: Any,
        costs: Any,
        ids: Any = None,
        *,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        found = from_observations(observations, costs, ids, attributes)
        self._data = DataSet.in_memory(found, TableFacts())

    @classmethod
    def _of(cls, data: DataSet) -> Self:
        made = cls.__new__(cls)
        made._data = data
        return made

    @property
    def _set(self) -> CandidateSet:
        assert self._data.whole is not None
        return self._data.whole

    @classmethod
    def from_distributions(
        cls, dists: Any, costs: Any, ids: Any = None, *, attributes: Mapping[str, Any] | None = None
    ) -> Self:
        """Candidates whose results follow known (frozen `scipy.stats`) distributions."""
        if not isinstance(dists, Iterable):
            raise DataError(
                "Give a list with one distribution for each candidate; got only one.",
                code="bad_shape",
            )
        given = list(dists)
        names = validation.check_ids(ids, len(given))
        rows = [discretise(dist, name) for dist, name in zip(given, names, strict=True)]
        outcomes = Outcomes.from_rows([row[0] for row in rows], [row[1] for row in rows] or None)
        found = replace(assemble(outcomes, costs, names, attributes), known=True)
        return cls._of(DataSet.in_memory(found, TableFacts()))

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        costs: Any,
        ids: Any = None,
        *,
        weights: Any = None,
        missing: Missing | float | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> Self:
        """Candidates (rows) compared on the same scenarios (columns), dense or `scipy.sparse`.

        A team is worth the mean over scenarios, by `weights` if given. An entry that a sparse
        matrix does not store is 0. NaN in a dense one is a missing cell, which `missing`
        settles: "mean" (the default: the candidate's own mean), "zero", a number, or "drop" the
        scenario.

        The scenarios are taken as all there are. If they are a sample of tasks, select with
        `shrinkage="auto"`, which allows for luck and, unless `missing` is given, estimates gaps.
        """
        sparse = hasattr(matrix, "tocsr")
        grid = matrix.tocsr().astype(float) if sparse else validation.as_floats(matrix)
        outcomes, scenarios, notes = from_grid(grid, weights, missing)
        found = replace(assemble(outcomes, costs, ids, attributes), scenarios=scenarios)
        return cls._of(DataSet.in_memory(found, TableFacts(notes)))

    @property
    def ids(self) -> Array:
        """Each candidate's id."""
        return self._set.ids

    @property
    def costs(self) -> Floats:
        """Each candidate's cost."""
        return self._set.costs

    @property
    def attributes(self) -> dict[str, Array]:
        """For each other column, each candidate's cell as text."""
        return dict(self._set.attributes)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was skipped or guessed in reading them."""
        return tuple(texts(self._data.facts.notes))

    def observations(self, item: Id) -> Floats:
        """One candidate's observations."""
        return self._set.named([item]).outcomes.values

    def __len__(self) -> int:
        return len(self._set)

    def __repr__(self) -> str:
        values, scenarios = self._set.outcomes.values, self._set.scenarios
        shared = f", {len(scenarios):,} scenarios" if scenarios else ""
        return f"<Candidates: {len(self):,} with {len(values):,} values{shared}>"


def wrap(data: DataSet) -> Candidates:
    """What the reader made, for a user to hold."""
    return Candidates._of(data)


def unwrap(candidates: object) -> CandidateSet:
    """For the functions that need every candidate in memory, and results for each."""
    return check_tried(as_candidates(candidates)._set)


def as_candidates(given: object) -> Candidates:
    """A path or a frame is read."""
    if isinstance(given, Candidates):
        return given
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "columns"):
        raise DataError(
            f"Expected Candidates in memory, a path or a frame; got {type(given).__name__}. Make "
            "them with tryouts.Candidates(observations, costs) or tryouts.read(table).",
            code="bad_value",
        )
    from tryouts.api.reading import read  # On use: a selection from arrays never needs Polars.

    try:
        return read(given)
    except DataError as error:
        if not error.note.mentioned:
            raise
        remark = " Such keywords are for tryouts.read."
        raise DataError(error.problem, remark, code=error.code, offers=error.offers) from error


def dataset_of(candidates: Candidates | DataSet | TableLike) -> DataSet:
    return candidates if isinstance(candidates, DataSet) else as_candidates(candidates)._data
