"""Parts on a Dask cluster. Dask schedules, moves and retries; a task may run twice."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import metadata
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from tryouts.data.shards import Shards
from tryouts.errors import ClusterError, OptionError, import_extra, listing
from tryouts.tables.checks.advice import Advice, advise_on_files
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.registry import estimate_rows
from tryouts.tables.large.parts import Grouper, Splitter
from tryouts.tables.large.tasks import explained, gather, quiet_dask, submit
from tryouts.tables.request import Request
from tryouts.tables.rows.grouping import Grouped
from tryouts.tables.rows.opening import open_records
from tryouts.tables.rows.origin import Origin
from tryouts.tables.sources.listing import check_distinct

T = TypeVar("T")
R = TypeVar("R")
_SCHEDULER_SECONDS = 5
"""A running scheduler answers at once, so a longer wait would only hide a wrong address."""
_WORKER_SECONDS = 10
"""Workers that were started a moment ago need time for their imports."""


@contextmanager
def connect(address: str) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=_SCHEDULER_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and pass the address that it prints.",
            code="no_cluster",
        ) from error
    with quiet_dask(), client:
        yield client


class OnCluster(Shards[T]):
    def __init__(self, client: Any, futures: list[Any]) -> None:
        self.client, self.futures = client, futures

    def map(self, step: Callable[[T], R]) -> "OnCluster[R]":
        futures = [submit(self.client, step, part) for part in self.futures]
        return OnCluster(self.client, futures)

    def collect(self, summary: Callable[[T], R]) -> list[R]:
        return gather(self.client, self.map(summary).futures, "Scoring and ranking")


class _SplitFile(NamedTuple):
    """A tuple, because Dask sizes one by its contents, and so knows not to move it."""

    origin: Origin
    pieces: list[list[bytes]]
    """By piece, and then by part."""


def _split(file: File, request: Request, *, parts: int, part_rows: int) -> _SplitFile:
    splitter = Splitter(open_records(file, request))
    pieces = list(splitter.pieces(parts=parts, part_rows=part_rows))
    return _SplitFile(splitter.origin(), pieces)


def _share(split: _SplitFile, part: int) -> list[bytes]:
    return [piece[part] for piece in split.pieces]


def _group(group: Grouper, prices: bytes | None, *shares: list[bytes]) -> Grouped:
    return group([piece for share in shares for piece in share], prices)


def _files(paths: Sequence[Any]) -> list[File]:
    """Only the workers need to see them, so nothing is looked up here."""
    if not all(isinstance(path, str | os.PathLike) and path != "-" for path in paths):
        raise OptionError(
            "Workers read the files, so a cluster takes paths, not frames or -.", code="unsupported"
        )
    files = [
        File(os.fspath(path), Path(os.path.abspath(Path(os.path.expanduser(path)))))
        for path in paths
    ]
    check_distinct(files)
    return files


class ClusterShuffle:
    def __init__(self, client: Any, paths: Sequence[Any], request: Request, part_rows: int) -> None:
        self.client, files = client, _files(paths)
        with explained(client):
            threads = _check_workers(client, [str(file.content) for file in files])
        sizes = [submit(client, estimate_rows, file) for file in files]
        rows = sum(gather(client, sizes, "Sizing files"))
        # A multiple of the threads, so that none is idle in the last round.
        self.parts = math.ceil(max(rows, 1) / (part_rows * threads)) * threads
        self.files = files
        advice = submit(client, advise_on_files, files, request)
        self.advice: Advice = gather(client, [advice], "Reading the first rows")[0]
        self.shares: list[list[Any]] = []
        """Futures, by file and then by part."""
        origins = []
        for file in files:
            split = submit(client, _split, file, request, parts=self.parts, part_rows=part_rows)
            origins.append(submit(client, attrgetter("origin"), split))
            self.shares.append([submit(client, _share, split, part) for part in range(self.parts)])
        self.origins: list[Origin] = gather(client, origins, "Reading files")

    def grouped(self, group: Grouper, prices: Sequence[bytes | None]) -> Shards[Grouped]:
        futures = [
            submit(self.client, _group, group, own, *shares)
            for own, *shares in zip(prices, *self.shares, strict=True)
        ]
        self.shares = []  # Dask frees them once their part is grouped.
        return OnCluster(self.client, futures)


def _check_workers(client: Any, paths: list[str]) -> int:
    """Return how many threads the workers have, once each is known to be fit for the job."""

    def inspect(paths: list[str]) -> tuple[list[str], list[str]]:  # Nested, to travel by value.
        installed = {found.name.lower(): found.version for found in metadata.distributions()}
        versions = [f"{name} {installed.get(name, 'missing')}" for name in ("tryouts", "polars")]
        return versions, [path for path in paths if not os.path.isfile(path)]

    if not hasattr(client, "wait_for_workers"):
        raise OptionError(
            f"client must be a dask.distributed.Client; got {client!r}.", code="bad_value"
        )
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError as error:
        raise ClusterError(
            "The scheduler has no workers. Start one with `dask worker ADDRESS`.", code="no_cluster"
        ) from error
    ours = inspect([])[0]
    for worker, (versions, unseen) in client.run(inspect, paths, on_error="ignore").items():
        if versions != ours:  # Another Polars might read a cell otherwise.
            raise ClusterError(
                f"Workers need {listing(ours)}; {worker} has {listing(versions)}.",
                code="cluster_mismatch",
            )
        if unseen:
            raise ClusterError(
                f"Every worker must see the files at the same paths, and {worker} cannot see "
                f"{listing(unseen, 3)}. Put them on a shared disk.",
                code="cluster_mismatch",
            )
    return max(sum(client.nthreads().values()), 1)
