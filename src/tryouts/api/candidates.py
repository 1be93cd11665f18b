"""Candidates as users make them. Every way in passes through one constructor."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from tryouts.api.types import Missing, TableLike
from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet, TableFacts
from tryouts.data.distributions import discretise
from tryouts.data.history import History
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import Scenarios, from_grid
from tryouts.errors import DataError, listing
from tryouts.support.arrays import Array, Floats, Id


@dataclass(frozen=True)
class Results:
    """Observations that are already in the engine's form, with what is known of them."""

    outcomes: Outcomes
    scenarios: Scenarios | None = None
    known: bool = False
    facts: TableFacts = field(default_factory=TableFacts)
    history: History | None = None
    traits: Mapping[str, Array] = field(default_factory=dict)
    is_normal: bool = False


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
        prepared = isinstance(observations, Results)
        results = observations if prepared else Results(validation.check_observations(observations))
        outcomes = results.outcomes
        if not len(outcomes):
            raise DataError("There must be at least one candidate; got none.")
        names = validation.check_ids(ids, len(outcomes))
        self._facts = results.facts
        self._set = CandidateSet(
            ids=names,
            costs=validation.check_costs(costs, names),
            outcomes=outcomes,
            extent=validation.check_values(outcomes, names),
            attributes=validation.check_attributes(attributes, names),
            scenarios=results.scenarios,
            known=results.known,
            is_normal=results.is_normal,
            history=results.history,
            traits=results.traits,
        )
        if not prepared and len(untried := names[outcomes.counts == 0]):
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
        names = validation.check_ids(ids, len(given))
        rows = [discretise(dist, name) for dist, name in zip(given, names, strict=True)]
        outcomes = Outcomes.from_rows([row[0] for row in rows], [row[1] for row in rows] or None)
        return cls(Results(outcomes, known=True), costs, names, attributes=attributes)

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        costs: Any,
        ids: Any = None,
        *,
        weights: Any = None,
        missing: Missing | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> Self:
        """Candidates (rows) compared on the same scenarios (columns), dense or `scipy.sparse`.

        A team is worth the mean over scenarios, by `weights` if given. An entry that a sparse
        matrix does not store is 0. NaN in a dense one is a missing cell, which `missing`
        settles: "mean" (the default: the candidate's own mean), "zero", or "drop" the scenario.

        The scenarios are taken as all there are. If they are a sample of tasks, select with
        `shrinkage="auto"`, which allows for luck and, unless `missing` is given, estimates gaps.
        """
        sparse = hasattr(matrix, "tocsr")
        grid = matrix.tocsr().astype(float) if sparse else validation.as_floats(matrix)
        outcomes, scenarios, notes = from_grid(grid, weights, missing)
        results = Results(outcomes, scenarios, facts=TableFacts(notes))
        return cls(results, costs, ids, attributes=attributes)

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
        return self._facts.notes

    def observations(self, item: Id) -> Floats:
        """One candidate's observations."""
        return self._set.named([item]).outcomes.values

    def __len__(self) -> int:
        return len(self._set)

    def __repr__(self) -> str:
        values, scenarios = self._set.outcomes.values, self._set.scenarios
        shared = f", {len(scenarios):,} scenarios" if scenarios else ""
        return f"<Candidates: {len(self):,} with {len(values):,} values{shared}>"


def wrap(candidates: CandidateSet, facts: TableFacts) -> Candidates:
    """What the reader made, for a user to hold."""
    results = Results(
        candidates.outcomes,
        candidates.scenarios,
        candidates.known,
        facts,
        candidates.history,
        candidates.traits,
        candidates.is_normal,
    )
    ids = validation.DistinctIds(candidates.ids)
    return Candidates(results, candidates.costs, ids, attributes=candidates.attributes)


def unwrap(candidates: object) -> CandidateSet:
    """For the functions that need every candidate in memory, and results for each."""
    return check_tried(with_newcomers(candidates))


def check_tried(candidates: CandidateSet) -> CandidateSet:
    if candidates.traits and len(newcomers := candidates.ids[candidates.outcomes.counts == 0]):
        raise DataError(
            f"This works on results alone, and there are none for {listing(newcomers, 5)}. Only "
            "select, frontier and backtest can judge by predictors. Leave out those with none."
        )
    return candidates


def newcomer_notes(candidates: CandidateSet, done: str) -> list[str]:
    """For a function that works on results alone, on what was `done` to those with none."""
    newcomers = candidates.ids[candidates.outcomes.counts == 0] if candidates.traits else []
    return [f"{done} for having no observations: {listing(newcomers, 5)}."] * bool(len(newcomers))


def with_newcomers(candidates: object) -> CandidateSet:
    """Everyone, in the order of `ids`. With predictors, a record may be empty."""
    return as_candidates(candidates)._set


def as_candidates(given: object) -> Candidates:
    """A path or a frame is read."""
    if isinstance(given, Candidates):
        return given
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "columns"):
        raise DataError(
            f"Expected Candidates in memory, a path or a frame; got {type(given).__name__}. Make "
            "them with tryouts.Candidates(observations, costs) or tryouts.read(table)."
        )
    from tryouts.api.reading import read  # On use: a selection from arrays never needs Polars.

    try:
        return read(given)
    except DataError as error:
        if error.for_command == str(error):
            raise
        raise DataError(
            f"{error.for_command.rstrip('.')}. Such keywords are for tryouts.read."
        ) from error


def dataset_of(candidates: Candidates | DataSet | TableLike) -> DataSet:
    if isinstance(candidates, DataSet):
        return candidates
    whole = as_candidates(candidates)
    return DataSet.in_memory(whole._set, whole._facts)
