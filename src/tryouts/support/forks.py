"""Polars' threads do not survive a fork, and a child that gives them work waits for ever."""

import os
import sys
import time
from concurrent.futures import Future, wait
from functools import cache
from pathlib import Path

from tryouts.errors import TryoutsError
from tryouts.support.background import in_background

_TRIAL_SECONDS = 5.0
"""The trial takes milliseconds if the threads are alive."""
_FORKED_WITHOUT_EXEC = 0x40
"""Linux's flag PF_FORKNOEXEC."""
_IMPORTED_BY = os.getpid()


def check_polars() -> None:
    """Call before using Polars. It cannot say whether its threads are lost, so it is tried."""
    if "polars" not in sys.modules or not _is_forked():
        return
    trial, deadline = _trial(os.getpid())
    if not wait([trial], max(deadline - time.monotonic(), 0)).done:
        raise TryoutsError(
            "Tables are read with Polars, which cannot work in a process that was forked after "
            "its parent had used it, as this one was. Start the workers with spawn, as in "
            'multiprocessing.get_context("spawn").Pool().',
            code="forked_process",
        )


def _is_forked() -> bool:
    if os.getpid() != _IMPORTED_BY:
        return True
    try:  # The fork may have come before this module was imported.
        after_name = Path("/proc/self/stat").read_bytes().rpartition(b")")[2]
        return bool(int(after_name.split()[6]) & _FORKED_WITHOUT_EXEC)
    except (OSError, IndexError, ValueError):
        return False


@cache
def _trial(process: int) -> tuple[Future[object], float]:
    """One for each process, so that only its first call waits."""
    import polars as pl

    def use_threads() -> object:
        return pl.read_csv(b"a\n1\n2\n").group_by("a").len()

    return in_background(use_threads), time.monotonic() + _TRIAL_SECONDS
