"""A cache of machine code that is never stale and never stops a run.

It rests on names that are private to Numba. Importing it fails if one of them is gone.
"""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from tryouts.support.stamps import stamp

for _owner, _name in (
    (FunctionCache, "_index_key"),
    (FunctionCache, "_load_overload"),
    (FunctionCache, "load_overload"),
    (FunctionCache, "save_overload"),
    (FunctionCache, "flush"),
    (rtsys, "initialize"),
):
    if not hasattr(_owner, _name):
        raise ImportError(f"Numba no longer has {_name}.")


class KernelCache(FunctionCache):
    """A cache only saves time, so a full disk or a damaged file must not stop a run."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._kernel = kernel

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), stamp(self._kernel, sig))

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
