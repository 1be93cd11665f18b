"""Names for the array types, and the rounding that makes ties repeatable."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = NDArray[Any]
Id = int | str


def indices(rows: Any = ()) -> Ints:
    return np.asarray(rows, dtype=np.int64)


def settled(numbers: ArrayLike) -> Floats:
    """Round to 12 digits, so that the order of a floating-point sum cannot break a tie."""
    bits = np.ascontiguousarray(numbers, dtype=np.float64).view(np.int64)
    return ((bits + (1 << 11)) & ~np.int64((1 << 12) - 1)).view(np.float64)


def largest(keys: Floats, count: int) -> Ints:
    """The positions of the `count` largest keys, ascending. Earlier positions win ties."""
    if count >= len(keys):
        return np.arange(len(keys))
    bar = np.partition(keys, -count)[-count]
    keep = keys > bar
    keep[np.flatnonzero(keys == bar)[: count - np.count_nonzero(keep)]] = True
    return np.flatnonzero(keep)
