"""Wait for a call that may never return, and stay free to give up."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

R = TypeVar("R")


def in_background(work: Callable[[], R]) -> Future[R]:
    """Start `work` in a daemon thread. An executor would wait for it when the program ends."""
    outcome = Future[R]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="tryouts-background", daemon=True).start()
    return outcome
