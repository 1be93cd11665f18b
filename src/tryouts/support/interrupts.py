"""Ctrl-C as a flag, for a loop that has a partial answer to give."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tryouts.support.progress import never


@contextmanager
def deferred() -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether Ctrl-C was pressed. A second press is raised at once.

    A KeyboardInterrupt can strike halfway through a save, and Python drops one that strikes in a
    finaliser or in a callback from C, such as Numba's compiler makes.
    """
    pressed = False

    def hear(*_: object) -> None:
        nonlocal pressed
        if pressed:
            raise KeyboardInterrupt
        pressed = True

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield never
        return
    signal.signal(signal.SIGINT, hear)
    try:
        yield lambda: pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
