"""Work for the page, one job at a time. A newer job stops those before it."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Lock
from typing import Any, TypeVar

from tryouts.support.background import in_background
from tryouts.support.progress import Stopped, sent_to

T = TypeVar("T")


class Job:
    def __init__(self) -> None:
        self.was_replaced = False
        self.progress: dict[str, Any] = {}

    def is_stale(self) -> bool:
        return self.was_replaced

    def check(self) -> None:
        if self.was_replaced:
            raise Stopped

    def begin(self, step: str) -> None:
        self.check()
        self.hear(step, None, None)

    def hear(self, message: str, done: int | None, total: int | None) -> None:
        self.progress = {"message": message, "done": done, "total": total}


class Queue:
    def __init__(self) -> None:
        self.latest, self._turn = Job(), Lock()

    def start(self, work: Callable[[Job], T]) -> Future[T]:
        """The future raises `Stopped` if a newer job came."""
        self.stop()
        job = self.latest = Job()

        def run() -> T:
            with self._turn, sent_to(job.hear):
                try:
                    job.check()
                    return work(job)
                finally:
                    job.check()  # Whatever a stopped search found or lacked means nothing.

        return in_background(run)

    def stop(self) -> None:
        self.latest.was_replaced = True
