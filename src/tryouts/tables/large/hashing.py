"""Which part an id belongs to, alike on every machine. Polars' hash makes no such promise."""

import numpy as np
import polars as pl

from tryouts.support.arrays import Array
from tryouts.support.compiled import short_kernel

_FNV_START, _FNV_PRIME = np.uint64(0xCBF29CE484222325), np.uint64(0x100000001B3)
_HALF = np.uint64(32)


def part_of(ids: pl.Series, parts: int) -> pl.Series:
    """The 64-bit FNV-1a hash of each id's UTF-8, with its halves folded, modulo `parts`."""
    texts = ids.cast(pl.String).fill_null("")
    joined = np.frombuffer(texts.str.join("").cast(pl.Binary).item(), np.uint8)
    found = np.empty(len(texts), np.uint32)
    _hash(joined, texts.str.len_bytes().to_numpy(writable=True), found)
    return pl.Series(found) % parts


@short_kernel
def _hash(joined: Array, lengths: Array, found: Array) -> None:
    at = 0
    for row, length in enumerate(lengths):
        state = _FNV_START
        for _ in range(length):
            state = (state ^ np.uint64(joined[at])) * _FNV_PRIME
            at += 1
        found[row] = state ^ (state >> _HALF)  # Alone, the low bits are poorly mixed.
