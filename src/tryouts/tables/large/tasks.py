"""Send tasks to a Dask cluster and wait for them, but not for a cluster that is gone."""

import logging
import math
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import polars as pl

from tryouts.errors import ClusterError, TryoutsError, import_extra, listing
from tryouts.support import progress
from tryouts.support.background import in_background
from tryouts.support.compiled import use_one_thread
from tryouts.version import __version__

R = TypeVar("R")
_POLL_SECONDS = 0.25
_QUIET_SECONDS = 2.0
"""A busy scheduler may take so long to answer."""
_PATIENCE_SECONDS = 30.0
"""Enough for a lost worker to be started again, on a busy machine."""


def submit(client: Any, step: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    # Dask learns from a key's first word how long such tasks take, and which are worth moving.
    key = f"{getattr(step, '__name__', type(step).__name__)}-{uuid.uuid4().hex}"
    with explained(client):
        return client.submit(_task, _versions(), step, *arguments, key=key, **options)


def _versions() -> str:
    return listing([f"tryouts {__version__}", f"polars {pl.__version__}"])


def _task(versions: str, step: Callable[..., R], *arguments: Any, **options: Any) -> R:
    if versions != _versions():  # A worker may have joined since all were checked.
        raise ClusterError(
            f"Workers need {versions}; one has {_versions()}. Install the same.",
            code="cluster_mismatch",
        )
    use_one_thread()  # A worker has as many threads as it has cores to use.
    return step(*arguments, **options)


def gather(client: Any, futures: list[Any], doing: str) -> list[Any]:
    """Dask itself waits for ever for a worker to come, so another thread does the waiting."""
    with explained(client):
        results, watch = in_background(lambda: client.gather(futures)), _Watch(client)
        progress.report(doing, 0, len(futures))
        while not wait([results], _POLL_SECONDS).done:
            if watch.has_workers():
                progress.report(doing, sum(future.done() for future in futures), len(futures))
            elif watch.is_hopeless():
                in_background(lambda: client.cancel(futures))  # This frees the waiting thread.
                raise watch.error()
        return results.result()


class _Watch:
    """Keeps asking the scheduler for its workers, without waiting long for the answer."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.question: Any = None
        self.lack = "worker"
        self.since, self.has_warned = math.inf, False

    def has_workers(self) -> bool:
        if self.client.status != "running":
            raise _lost_scheduler()
        self.question = self.question or in_background(self.client.nthreads)
        if not wait([self.question], _POLL_SECONDS).done:
            self.lack = "scheduler"
            return False
        workers, self.question, self.lack = self.question.result(), None, "worker"
        if workers:
            self.since, self.has_warned = math.inf, False
        return bool(workers)

    def is_hopeless(self) -> bool:
        """Until it is, say what is being waited for."""
        self.since = min(self.since, time.monotonic())
        waited = time.monotonic() - self.since
        if waited >= _QUIET_SECONDS:
            message = f"The cluster has no {self.lack}: waiting up to {_PATIENCE_SECONDS:g} seconds"
            if not self.has_warned:
                progress.LOGGER.warning("%s", message)
                self.has_warned = True
            progress.report(message)
        return waited > _PATIENCE_SECONDS

    def error(self) -> ClusterError:
        if self.lack == "scheduler":
            return _lost_scheduler()
        return ClusterError(
            f"The cluster lost every worker, and none came in {_PATIENCE_SECONDS:g} seconds. "
            "Check the workers' logs, start one with `dask worker ADDRESS`, and run this again.",
            code="no_cluster",
        )


@contextmanager
def explained(client: Any) -> Iterator[None]:
    """Turn Dask's failures into a `ClusterError`."""
    distributed = import_extra("distributed", "cluster")
    try:
        yield
    except TryoutsError:
        raise
    except Exception as error:
        # Without its scheduler, a client raises errors of many kinds, down to a bare Exception.
        is_cut_off = isinstance(error, distributed.comm.CommClosedError)
        if is_cut_off or getattr(client, "status", "running") != "running":
            raise _lost_scheduler() from error
        if isinstance(error, distributed.KilledWorker | CancelledError | OSError | ImportError):
            raise ClusterError(
                f"The cluster could not finish ({error}). Check the scheduler's log, that every "
                "worker has tryouts, and that each file fits in a worker's memory.",
                code="cluster_failed",
            ) from error
        raise


@contextmanager
def quiet_dask() -> Iterator[None]:
    """For a client of our own. Dask logs with tracebacks what a `ClusterError` says in a line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _lost_scheduler() -> ClusterError:
    return ClusterError(
        "The connection to the Dask scheduler was lost or closed. Check that the scheduler is "
        "running, and run this again.",
        code="no_cluster",
    )
