"""Candidates compared on the same tasks: weights, and the rule for a missing cell."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.validation import LARGEST, check_values
from tryouts.errors import DataError, OptionError, listing, suggestion
from tryouts.messages import Note, Part, note, setting
from tryouts.settings.kinds import GAP_RULES
from tryouts.support.arrays import Array, Floats, Ints, indices

if TYPE_CHECKING:
    from tryouts.data.candidates import CandidateSet

_MOST_FILLED_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`weights` sum to 1. `repeated` says that some cell holds several observations."""

    names: Array
    weights: Floats
    repeated: bool = False
    is_sample: bool = False
    """They are a sample of similar tasks. Otherwise they are all that matter."""
    times: Floats | None = None
    """The latest time of each, where a time was read."""
    missing: str | float | None = None
    """The rule that the user gave for a cell with no result. A sparse matrix implies "zero"."""

    def __len__(self) -> int:
        return len(self.weights)

    def expect(self, outcomes: Outcomes, per_value: Floats) -> Floats:
        """Each candidate's mean of a figure: within each cell, then over the scenarios."""
        if self.repeated:
            cells = split_cells(outcomes)
            per_value = per_value / cells.spread(cells.counts)
        return outcomes.dot(per_value, self.weights)


def gap_rule(missing: Any) -> str | float | None:
    """The user's `missing` in one spelling: None, one of `GAP_RULES`, or a number other than 0."""
    if missing is None:
        return None
    if isinstance(missing, str) and missing.lower() in GAP_RULES:
        return missing.lower()
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(missing, bool) and abs(number := float(missing)) <= LARGEST:
            return number or "zero"
    raise OptionError(
        setting("missing"),
        f" must be {', '.join(GAP_RULES)} or a number such as 48 or 0.5; got {missing!r}."
        f"{suggestion(missing, GAP_RULES)}",
        code="bad_value",
    )


def gaps_are_results(rule: str | float | None) -> bool:
    """Then a candidate or a scenario with nothing but gaps still counts."""
    return rule == "zero" or isinstance(rule, float)


def split_cells(outcomes: Outcomes) -> Outcomes:
    """The same values with a row for each stored cell."""
    columns = outcomes.column_index
    starts = np.ones(len(columns) + 1, bool)
    starts[1:-1] = columns[1:] != columns[:-1]
    starts[outcomes.offsets] = True
    return Outcomes(outcomes.values, np.flatnonzero(starts))


def seen(outcomes: Outcomes) -> Outcomes:
    """Only the results that were really observed, with their `columns`."""
    return outcomes.where(outcomes.observed)


def among(candidates: "CandidateSet", columns: Ints) -> "CandidateSet":
    """As if only these scenarios had been read: gaps are settled afresh, from them alone.

    The scenarios keep their order. Whoever has no result on any of them is left out, unless a
    missing cell counts as a result.
    """
    whole = candidates.scenarios
    assert whole is not None
    kept = np.zeros(len(whole), bool)
    kept[columns] = True
    outcomes = candidates.outcomes
    outcomes = outcomes.where(outcomes.observed & kept[outcomes.column_index])
    renumbered = (np.cumsum(kept) - 1).astype(np.int32)[outcomes.column_index]
    some = replace(candidates, outcomes=replace(outcomes, columns=renumbered))
    if not gaps_are_results(whole.missing):
        some = some.take(np.flatnonzero(outcomes.counts))
    outcomes, part, _ = arrange(
        some.outcomes, whole.names[kept], whole.weights[kept], whole.missing
    )
    times = None if whole.times is None else whole.times[kept]
    return replace(
        some,
        outcomes=outcomes,
        extent=check_values(outcomes, some.ids),
        scenarios=replace(
            whole, names=part.names, weights=part.weights, repeated=part.repeated, times=times
        ),
    )


def check_weights(weights: Any, names: Array) -> Floats:
    if weights is None:
        return np.full(len(names), 1 / len(names))
    if isinstance(weights, Mapping):
        absent = [name for name in names.tolist() if name not in weights]
        if absent:
            raise OptionError(
                f"Every scenario needs a weight; none is given for {listing(absent)}.",
                code="bad_weight",
            )
        weights = [weights[name] for name in names.tolist()]
    try:
        shares = np.asarray(weights, dtype=float)
    except (TypeError, ValueError) as error:
        raise OptionError(
            f"Scenario weights must be numbers: {error}.", code="bad_weight"
        ) from error
    if shares.shape != names.shape:
        raise OptionError(
            f"Give one weight for each of the {len(names):,} scenarios; got shape {shares.shape}.",
            code="bad_weight",
        )
    if not (np.isfinite(shares).all() and shares.min() >= 0 and shares.max() > 0):
        raise OptionError(
            "Scenario weights must be finite, 0 or more, and not all 0; they run from "
            f"{shares.min():g} to {shares.max():g}.",
            code="bad_weight",
        )
    return shares / shares.sum()


def from_grid(
    grid: Any, weights: Any, missing: Any
) -> tuple[Outcomes, Scenarios, tuple[Note, ...]]:
    """As `arrange`, from a CSR matrix or a dense one in which NaN is a missing cell."""
    if grid.ndim != 2 or not grid.shape[1]:
        raise DataError(
            f"The matrix must be candidates by scenarios; got shape {grid.shape}.", code="bad_shape"
        )
    names, missing = np.arange(grid.shape[1]), gap_rule(missing)
    scenarios = Scenarios(names, check_weights(weights, names))
    if not isinstance(grid, np.ndarray):
        if missing not in (None, "zero"):
            raise OptionError(
                "A sparse matrix has no missing cells, only zeros; got ",
                setting("missing", missing),
                ". Pass a dense matrix with NaN in the gaps.",
                code="unsupported",
            )
        grid.sum_duplicates()
        columns = grid.indices.astype(np.int32)
        outcomes = Outcomes(grid.data, indices(grid.indptr), columns=columns)
        return outcomes, replace(scenarios, missing="zero"), ()
    if missing is None and not np.isnan(grid.min(initial=0)):
        return Outcomes.from_matrix(grid), scenarios, ()
    tried = ~np.isnan(grid)
    if not gaps_are_results(missing) and not tried.any(axis=1).all():
        raise DataError(
            f"Every candidate needs an observation; row {tried.any(axis=1).argmin()} is all NaN. "
            "Leave it out, or use ",
            setting("missing", "zero"),
            ".",
            code="no_observations",
        )
    columns = np.nonzero(tried)[1].astype(np.int32)
    outcomes = Outcomes(grid[tried], offsets_of(tried.sum(axis=1)), columns=columns)
    return arrange(outcomes, names, weights, missing)


def arrange(
    outcomes: Outcomes, names: Array, weights: Any, missing: str | float | None
) -> tuple[Outcomes, Scenarios, tuple[Note, ...]]:
    """Sort observations by their `columns`, and settle the cells that have none."""
    rule = "mean" if missing is None else missing
    shares = check_weights(weights, names)
    size, width = len(outcomes), len(names)
    values = outcomes.values
    cells = outcomes.owners * width + outcomes.column_index
    stored = np.unique(cells)
    repeated, gaps = len(stored) < len(cells), size * width - len(stored)
    done: tuple[Part, ...] = ("each counts as 0",)
    if gaps and rule == "mean":
        remedy = ("Use ", setting("missing", "zero"), ", which keeps it sparse.")
        added = _empty_cells(stored, size * width, *remedy)
        values = np.concatenate([values, outcomes.expect(values)[added // width]])
        cells = np.concatenate([cells, added])
        filling = "each counts as that candidate's own mean"
        if missing is None:
            filling = (
                "with shrinkage, each is estimated from the other results on that scenario; "
                f"without, {filling}"
            )
        done = (f"{filling} (", setting("missing"), " changes this)")
    elif gaps and isinstance(rule, float):
        added = _empty_cells(stored, size * width, "Use fewer candidates or scenarios.")
        values, cells = np.append(values, np.full(len(added), rule)), np.append(cells, added)
        done = (f"each counts as {rule:g}",)
    elif gaps and rule == "drop":
        whole = np.bincount(stored % width, minlength=width) == size
        if not shares[whole].any():
            raise DataError(
                setting("missing", "drop"),
                " keeps the scenarios that every candidate was tried on, and there is none. Use ",
                setting("missing", "mean"),
                " or ",
                setting("missing", "zero"),
                ".",
                code="no_common_scenario",
            )
        keep = whole[cells % width]
        names, shares = names[whole], shares[whole] / shares[whole].sum()
        cells = cells // width * len(names) + (np.cumsum(whole) - 1)[cells % width]
        values, cells = values[keep], cells[keep]
        done = (f"only the {len(names):,} of {width:,} scenarios without a gap are used",)
    lacking = f"{gaps:,} of {size * width:,} pairs of candidate and task have no result: "
    notes = (note(lacking, *done, ".", code="scenario_gaps"),) if gaps else ()
    arranged = _sorted_cells(values, cells, size, len(names), repeated, real=len(outcomes.values))
    return arranged, Scenarios(names, shares, repeated, missing=missing), notes


def with_zeros(outcomes: Outcomes, scenarios: Scenarios) -> Outcomes:
    """With every cell stored, for an objective to which 0 is not the same as nobody."""
    if outcomes.columns is None:
        return outcomes
    size, width = len(outcomes), len(scenarios)
    cells = outcomes.owners * width + outcomes.column_index
    remedy = "Where lower is better, a 0 is a result. Use fewer candidates or scenarios."
    added = _empty_cells(np.unique(cells), size * width, remedy)
    values = np.concatenate([outcomes.values, np.zeros(len(added))])
    if not len(added):
        return outcomes if scenarios.repeated else replace(outcomes, columns=None)
    cells = np.concatenate([cells, added])
    return _sorted_cells(values, cells, size, width, scenarios.repeated, real=len(outcomes.values))


def _empty_cells(stored: Ints, cells: int, *remedy: Part) -> Ints:
    if cells - len(stored) > _MOST_FILLED_CELLS:
        raise DataError(
            f"At most {_MOST_FILLED_CELLS:,} missing cells can be filled; got "
            f"{cells - len(stored):,}. ",
            *remedy,
            code="too_large",
        )
    empty = np.ones(cells, bool)
    empty[stored] = False
    return np.flatnonzero(empty)


def _sorted_cells(
    values: Floats, cells: Ints, size: int, width: int, repeated: bool, *, real: int
) -> Outcomes:
    """The first `real` values were observed, and any others fill gaps."""
    order = np.argsort(cells, kind="stable")
    offsets = offsets_of(np.bincount(cells // width, minlength=size))
    full = not repeated and len(cells) == size * width
    columns = None if full else (cells[order] % width).astype(np.int32)
    filled = order >= real if real < len(values) else None
    return Outcomes(values[order], offsets, columns=columns, filled=filled)
