"""Temporary folders that go when they are dropped, at exit, and on SIGTERM or SIGHUP."""

import os
import shutil
import signal
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tryouts.errors import DataError

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_folders: set[Path] = set()
"""Those that this process made and has yet to remove."""


def _root() -> str:
    """Left to itself, `tempfile` passes over a TMPDIR that it cannot use, and fills another."""
    return os.path.abspath(os.environ.get("TMPDIR") or tempfile.gettempdir())


def no_space(reason: object) -> DataError:
    place = os.environ.get("TMPDIR") or tempfile.tempdir or "a temporary folder"
    return DataError(
        f"A table larger than memory needs scratch space in {place}: {reason}. Set TMPDIR to a "
        "folder that can be written, with room for the table.",
        code="no_scratch_space",
    )


@contextmanager
def space() -> Iterator[None]:
    """Turn a failure in a temporary folder into advice about TMPDIR."""
    try:
        yield
    except OSError as error:
        raise no_space(error.strerror) from error


def check_space() -> None:
    with space():
        tempfile.TemporaryFile(dir=_root()).close()


def folder_for(owner: object) -> Path:
    """A private folder, which lasts as long as `owner`."""
    _replace_handlers(signal.SIG_DFL, _remove_all_and_end)
    with space():
        folder = Path(tempfile.mkdtemp(prefix="tryouts-", dir=_root()))
    _folders.add(folder)
    weakref.finalize(owner, _remove, folder)
    return folder


def _remove(folder: Path) -> None:
    if folder in _folders:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.discard(folder)
    if not _folders:
        _replace_handlers(_remove_all_and_end, signal.SIG_DFL)


def _remove_all_and_end(number: int, _: object) -> None:
    for folder in list(_folders):
        shutil.rmtree(folder, ignore_errors=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # A container's first process outlives a signal that it does not handle.


def _replace_handlers(old: Callable[..., Any] | int, new: Callable[..., Any] | int) -> None:
    """A program's own handler stays, and so does a signal that is ignored, as under nohup."""
    if threading.current_thread() is threading.main_thread():
        for number in _ENDINGS:
            if signal.getsignal(number) == old:
                signal.signal(number, new)


def _disown() -> None:
    """A forked child must leave its parent's folders alone."""
    _folders.clear()
    _replace_handlers(_remove_all_and_end, signal.SIG_DFL)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
