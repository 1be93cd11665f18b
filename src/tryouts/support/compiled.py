"""Compile kernels, and run them over blocks of candidates on all cores."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

T = TypeVar("T")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

_thread = threading.local()


class _OptionalCache(FunctionCache):
    """A cache only saves time, so a full disk or a damaged file must not stop a run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba's own first imports all of its compiler, which takes a quarter of a short run.
        Machine code needs only the runtime, and a compilation imports the rest itself."""
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._forget()  # The index is written first, and may now name an older kernel's file.

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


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
    if not is_inner:
        with suppress(RuntimeError, OSError):  # With no folder to write in, each process compiles.
            compiled._cache = _OptionalCache(function)  # As `cache=True` does, with Numba's class.
    return compiled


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
