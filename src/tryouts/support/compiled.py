"""Compile kernels, and run them over blocks of candidates on all cores."""

import functools
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import numba

T = TypeVar("T")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

_thread = threading.local()


def kernel(function: F, vectorise: bool = True, is_inner: bool = False) -> F:
    """Compile a serial loop that releases the GIL.

    Numba's own `parallel=True` can abort when it is entered from several threads, as under
    Dask. Sums may be reordered to vectorise, but NaN and infinity keep their meaning.

    A kernel that Python calls returns only numbers. To hand back an array or a named tuple, Numba
    calls into Python, and it crashes if a Ctrl-C is waiting there.
    """
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz"} if vectorise else False,
        "no_cfunc_wrapper": True,
        "no_cpython_wrapper": is_inner,
    }
    compiled: Any = numba.njit(**options)(function)
    if is_inner:
        return compiled
    with suppress(RuntimeError, OSError):  # With no folder to write in, each process compiles.
        if (cache := _own_cache()) is None or not hasattr(compiled, "_cache"):
            return numba.njit(cache=True, **options)(function)
        compiled._cache = cache(compiled)  # As `cache=True` does, with Numba's class.
    return compiled


@functools.cache
def _own_cache() -> Any:
    try:
        from tryouts.support.kernel_cache import KernelCache
    except ImportError:
        return None
    return KernelCache


def short_kernel(function: F) -> F:
    """For inner loops of a few steps, where preparing to vectorise costs more than it saves."""
    return kernel(function, vectorise=False)


def inner_kernel(function: F) -> F:
    """For a step that only other kernels call. With no way in from Python, it compiles faster."""
    return kernel(function, is_inner=True)


def use_one_thread() -> None:
    """Keep this thread's work serial, because its caller already spreads work over the cores."""
    _thread.serial = True


def cores() -> int:
    return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def in_threads(work: Callable[[T], R], blocks: Sequence[T]) -> list[R]:
    """Apply `work` to each block. Blocks never depend on the thread count, so results repeat."""
    if len(blocks) < 2 or cores() < 2 or getattr(_thread, "serial", False):
        return [work(block) for block in blocks]
    with ThreadPoolExecutor(cores(), initializer=use_one_thread) as pool:
        return list(pool.map(work, blocks))
