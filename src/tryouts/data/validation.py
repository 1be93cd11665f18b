"""Turn what a caller passes for ids, costs and observations into arrays, or say why not."""

import math
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.errors import DataError, listing
from tryouts.support import money
from tryouts.support.arrays import Array, Floats, Id
from tryouts.support.compiled import in_threads

LARGEST = 1e100
"""Larger values, and costs that many times below the budget, would overflow the sums."""
_COPIED_UP_TO = 1 << 20


def check_id(name: object) -> Id:
    if isinstance(name, str):
        return str(name)
    if isinstance(name, numbers.Integral) and not isinstance(name, bool):
        return int(name)
    raise DataError(
        f"An id must be text or a whole number; got {name!r}. Convert it with str().", code="bad_id"
    )


def check_ids(ids: Any, size: int) -> Array:
    if ids is None:
        return np.arange(size)
    if isinstance(ids, np.ndarray) and ids.dtype.kind == "i" and ids.ndim == 1:
        names: Array = ids.astype(np.int64)
        distinct = bool((np.diff(np.sort(names)) > 0).all())
    else:
        if isinstance(ids, str) or not hasattr(ids, "__iter__"):
            raise DataError(
                f"ids must be a list with one id for each candidate; got {ids!r}.", code="bad_shape"
            )
        listed = [name if type(name) is str else check_id(name) for name in ids]
        names, distinct = np.array(listed, dtype=object), len(set(listed)) == len(listed)
    if len(names) != size:
        raise DataError(
            f"Give one id for each of the {size:,} candidates; got {len(names):,}.",
            code="bad_shape",
        )
    if not distinct:
        twice = [name for name, count in Counter(names.tolist()).items() if count > 1]
        raise DataError(
            f"Ids must be distinct; got {listing(twice)} more than once. "
            "Join each candidate's observations into one row.",
            code="repeated_id",
        )
    return names


def check_items(items: Any) -> tuple[Id, ...]:
    """Distinct ids, from one id or several."""
    if hasattr(items, "columns"):
        kind = type(items).__name__
        raise DataError(
            f"Give a list of ids, such as team.items or one column; got a {kind}.", code="bad_shape"
        )
    return tuple(dict.fromkeys(map(check_id, one_or_several(items))))


def one_or_several(given: Any) -> list[Any]:
    """An option's values as a list, where a lone value may stand for a list of one."""
    if given is None:
        return []
    given = given.tolist() if isinstance(given, np.ndarray) else given
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def per_candidate(given: Any, ids: Array, what: str) -> Any:
    """A sequence in the candidates' order, from such a sequence or a mapping by id."""
    if isinstance(given, Mapping):
        absent = [name for name in ids.tolist() if name not in given]
        if absent:
            raise DataError(
                f"Every candidate needs {what}; none is given for {listing(absent)}.",
                code="bad_shape",
            )
        return [given[name] for name in ids.tolist()]
    listed = isinstance(given, Sized) and not isinstance(given, str)
    if not listed or getattr(given, "ndim", 1) != 1 or len(given) != len(ids):
        got = f"shape {np.shape(np.asarray(given, object))}" if listed else repr(given)
        raise DataError(
            f"Give {what} for each of the {len(ids):,} candidates; got {got}.", code="bad_shape"
        )
    return given


def check_costs(costs: Any, ids: Array) -> Floats:
    given = np.asarray(per_candidate(costs, ids, "a cost"))
    try:
        if given.ndim != 1:
            raise TypeError("got a sequence in place of one")
        if given.dtype == np.float64 or (
            given.dtype.kind in "iub" and given.max(initial=0) < money.EXACT_IN_A_FLOAT
        ):
            amounts = given.astype(float)
        else:
            amounts = np.array([money.to_float(cost, math.inf) for cost in given], dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"Each cost must be a number: {error}.", code="bad_cost") from error
    bad = np.flatnonzero(~((amounts >= 0) & (amounts <= LARGEST)))
    if len(bad):
        raise DataError(
            f'A cost must be a finite number from 0 to {LARGEST:g}; "{ids[bad[0]]}" costs '
            f"{amounts[bad[0]]:g}. Correct it, or leave the candidate out.",
            code="bad_cost",
        )
    return amounts + 0.0  # A negative zero would buy minus infinity copies.


def check_attributes(attributes: Mapping[str, Any] | None, ids: Array) -> dict[str, Array]:
    return {
        str(name): np.array(
            list(map(_cell, per_candidate(cells, ids, f'a "{name}"'))), dtype=object
        )
        for name, cells in (attributes or {}).items()
    }


def _cell(cell: object) -> str:
    """A list of groups is written as a table would have it."""
    return "/".join(map(str, cell)) if isinstance(cell, list) else str(cell)


def as_floats(given: Any) -> Floats:
    """Small arrays are copied, so that later edits cannot undo the checks; large ones are not."""
    if np.ma.isMaskedArray(given):
        given = np.ma.filled(given.astype(float), np.nan)
    try:
        array = np.asarray(given)
        if array.dtype.kind in "cmM":
            raise TypeError(f"got {array.dtype}")
        return array.astype(np.float64, order="C", copy=array.size <= _COPIED_UP_TO)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(
            f"Observations must be real numbers: {error}.", code="bad_result"
        ) from error


def check_observations(observations: Any) -> Outcomes:
    shapes = "Observations must be a 2-D array with a row for each candidate, or a list of lists"
    if isinstance(observations, Mapping | str) or not hasattr(observations, "__iter__"):
        raise DataError(
            f"{shapes}; got {type(observations).__name__}. For a dict or a file, use tryouts.read.",
            code="bad_shape",
        )
    if hasattr(observations, "tocsr"):
        raise DataError(
            f"{shapes}; got a sparse matrix. Use Candidates.from_matrix.", code="bad_shape"
        )
    if len(getattr(observations, "shape", ())) == 2:
        return Outcomes.from_matrix(as_floats(observations))
    rows = [as_floats(row) for row in observations]
    for index, row in enumerate(rows):
        if row.ndim != 1:
            raise DataError(f"{shapes}; row {index} has {row.ndim} dimensions.", code="bad_shape")
    return Outcomes.from_rows(rows)


def check_values(outcomes: Outcomes, ids: Array) -> tuple[float, float]:
    """The lowest value, or 0 if that is lower, and the highest, from the pass that checks them."""

    def ends(rows: slice) -> tuple[float, float]:
        values = outcomes.values[outcomes.offsets[rows.start] : outcomes.offsets[rows.stop]]
        # As unsigned integers, negative values and NaN exceed every sound one: one pass is enough.
        highest = values.view(np.uint64).max(initial=0).view(np.float64)
        if not np.signbit(highest):
            return 0.0, highest
        return values.min(), values.max()

    lows, highs = np.array(in_threads(ends, outcomes.blocks())).T
    lowest, highest = float(lows.min()), float(highs.max())
    if not (lowest >= -LARGEST and highest <= LARGEST):
        position = int(np.argmax(~(np.abs(outcomes.values) <= LARGEST)))
        raise DataError(
            f"An observation must be a finite number, at most {LARGEST:g} in size; "
            f'"{owner(outcomes, ids, position)}" has {outcomes.values[position]:g}. '
            "Correct it, or leave it out: rows may differ in length.",
            code="bad_result",
        )
    return lowest, highest


def owner(outcomes: Outcomes, ids: Array, position: int) -> Id:
    """Whose value stands at this position of the flat array."""
    return ids[outcomes.offsets.searchsorted(position, side="right") - 1]
