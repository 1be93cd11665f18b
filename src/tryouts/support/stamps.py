"""A stamp of all that a kernel's machine code takes in.

Numba freezes the globals that a kernel reads, and builds in the kernels that it calls, but stamps
its cache with the kernel's own file only. A stamp by content also spares a new compilation where
an edit changes nothing that the kernel uses.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def stamp(kernel: Any, argument_types: Any) -> str:
    described = (*_of_value(kernel, (), set()), *_of_types(argument_types))
    return hashlib.sha256(repr(described).encode()).hexdigest()


def _of_value(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[object]:
    """`names` are those in the code that reads it, of which some may be its attributes."""
    if hasattr(value, "py_func"):  # A kernel.
        yield sorted((name, _of_option(one)) for name, one in value.targetoptions.items())
        value = value.py_func
    if isinstance(value, FunctionType) and not _is_of_library(value.__module__):
        yield from _of_function(value, seen)
    elif isinstance(value, ModuleType) and not _is_of_library(value.__name__):
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _of_names(vars(value), names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", len(value))
        for one in value:
            yield from _of_value(one, names, seen)
    elif isinstance(value, type):
        yield value.__qualname__, getattr(value, "_fields", ())
        yield getattr(value, "_field_defaults", ()), list(getattr(value, "__members__", {}).items())
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _of_value(value.co_consts, names, seen)
    else:
        yield getattr(value, "__name__", None) or repr(value)


def _of_function(function: FunctionType, seen: set[Any]) -> Iterator[object]:
    yield function.__qualname__
    if function in seen:
        return
    seen.add(function)
    code, names = function.__code__, tuple(_names_in(function.__code__))
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _of_value((code, function.__defaults__, enclosed), names, seen)
    yield from _of_names(function.__globals__, names, seen)


def _of_names(space: dict[str, Any], names: tuple[str, ...], seen: set[Any]) -> Iterator[object]:
    for name in names:
        if name in space:
            yield name
            yield from _of_value(space[name], names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


def _of_types(types: Any) -> Iterator[object]:
    """Machine code takes a named tuple's fields by position, and Numba's key has no names."""
    for one in types:
        yield getattr(one, "fields", ())
        yield from _of_types(getattr(one, "types", ()))


def _of_option(value: Any) -> Any:
    return sorted(value) if isinstance(value, set) else value


def _is_of_library(module: str) -> bool:
    """Numba has its own code for these, and its version is in its own stamp."""
    return module.partition(".")[0] in ("math", "numba", "numpy")
