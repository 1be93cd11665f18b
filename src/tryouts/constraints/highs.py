"""Running HiGHS so that a stop or Ctrl-C is heard, and a failure is not taken for an answer."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from tryouts.errors import TryoutsError
from tryouts.support.progress import Stop, Stopped

_POLL_SECONDS, _REPORT_SECONDS = 0.05, 0.5
_GRACE_SECONDS = 0.4
"""HiGHS looks up only now and then. After so long it is left to end by itself."""
_ENDINGS = {
    "kOptimal", "kInfeasible", "kUnboundedOrInfeasible", "kModelEmpty",
    "kTimeLimit", "kIterationLimit", "kSolutionLimit", "kInterrupt",
}  # fmt: skip
_THREAD = "tryouts-highs"


class SolverError(TryoutsError):
    """HiGHS failed, which says nothing of whether a team exists."""


def checked(status: Any, doing: str) -> None:
    if status.name == "kError":
        raise SolverError(
            f"The solver HiGHS failed in {doing}. Figures that differ by very many orders of "
            "magnitude can cause this; round or rescale them.",
            code="solver_failed",
        )


def is_running() -> bool:
    """Whether a run that was given up on has yet to end."""
    return any(thread.name == _THREAD for thread in threading.enumerate())


def run(
    highs: Any, stop: Stop, *, is_long: bool, watch: Callable[[float], None] | None = None
) -> str:
    """Return the name of the model's status. `watch` is told the bound twice a second.

    It raises `Stopped` or `KeyboardInterrupt` if the run was given up on, and the model is spent.
    """
    # This ends a run that is given up on. For some, it counts the model's earlier runs too.
    seconds = max(min(stop.seconds_left, 1e9), 0.0) + highs.getRunTime()
    checked(highs.setOptionValue("time_limit", seconds), "setting a limit")
    checked(_in_a_thread(highs, stop, watch) if is_long else _solve(highs), "a solve")
    if (status := highs.getModelStatus().name) not in _ENDINGS:
        raise SolverError(
            f"The solver HiGHS ended a solve with the status {status}.", code="solver_failed"
        )
    return status


def _solve(highs: Any) -> Any:
    try:
        return highs.run()
    finally:
        if threading.current_thread() is not threading.main_thread():
            _end_helpers()  # On Windows, a thread that ends with helpers alive can deadlock.


def _end_helpers() -> None:
    """End the threads that HiGHS keeps for the calling thread. Its next run starts new ones."""
    if highspy := sys.modules.get("highspy"):
        highspy.Highs.resetGlobalScheduler(True)


# A child inherits no threads, and would wait for the helpers for ever. To end them here, and not
# after each run, also covers a program's own use of HiGHS.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_end_helpers)


def _in_a_thread(highs: Any, stop: Stop, watch: Callable[[float], None] | None) -> Any:
    """Python hears Ctrl-C only between its own steps."""
    quitting, done = threading.Event(), threading.Event()
    bound, outcome = math.inf, []

    def poll(event: Any) -> None:
        nonlocal bound
        bound = event.data_out.mip_dual_bound
        event.data_in.user_interrupt = quitting.is_set()

    def work() -> None:
        highs.cbMipInterrupt.subscribe(poll)
        try:
            outcome.append(_solve(highs))
        finally:
            highs.cbMipInterrupt.unsubscribe(poll)
            done.set()

    try:
        threading.Thread(target=work, name=_THREAD, daemon=True).start()
        report_at = time.monotonic() + _REPORT_SECONDS
        while not done.wait(_POLL_SECONDS) and not stop.is_due:
            if watch is not None and time.monotonic() > report_at:
                watch(bound)
                report_at += _REPORT_SECONDS
    finally:
        quitting.set()
        done.wait(_GRACE_SECONDS)
    if done.is_set() and not outcome:
        raise SolverError("The solver HiGHS failed in the middle of a solve.", code="solver_failed")
    if not outcome:
        raise Stopped("HiGHS")
    return outcome[0]
