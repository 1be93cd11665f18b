"""Parts in a private temporary folder, one of them in memory at a time."""

import math
import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from tryouts.data.shards import Shards
from tryouts.support import progress, scratch
from tryouts.tables.formats.registry import estimate_rows
from tryouts.tables.large.parts import Grouper, Splitter
from tryouts.tables.request import Request
from tryouts.tables.rows.grouping import Grouped
from tryouts.tables.rows.opening import open_each
from tryouts.tables.rows.origin import Origin

T = TypeVar("T")
R = TypeVar("R")


class _Folder:
    """Deleted once nothing refers to it, or at exit."""

    def __init__(self) -> None:
        self.path = scratch.folder_for(self)

    def append(self, part: int, content: Any) -> None:
        with scratch.space(), (self.path / str(part)).open("ab") as file:
            pickle.dump(content, file, protocol=5)

    def contents(self, part: int) -> Iterator[Any]:
        with scratch.space(), (self.path / str(part)).open("rb") as file:
            while file.peek(1):
                yield pickle.load(file)


class OnDisk(Shards[T]):
    def __init__(self, parts: Iterable[T]) -> None:
        self.folder, self.count = _Folder(), 0
        for part in parts:
            self.folder.append(self.count, part)
            self.count += 1

    def _each(self, work: Callable[[T], R]) -> Iterator[R]:
        for part in range(self.count):
            progress.report("Scoring and ranking", part, self.count)
            yield work(next(self.folder.contents(part)))

    def map(self, step: Callable[[T], R]) -> Shards[R]:
        return OnDisk(self._each(step))

    def collect(self, summary: Callable[[T], R]) -> list[R]:
        # A copy, as from a cluster: even an empty view of an array would keep its part in memory.
        return list(self._each(lambda part: pickle.loads(pickle.dumps(summary(part)))))


class DiskShuffle:
    def __init__(self, sources: Sequence[Any], request: Request, part_rows: int) -> None:
        rows = sum(map(estimate_rows, sources))
        self.parts, self.folder = max(math.ceil(rows / part_rows), 1), _Folder()
        self.origins: list[Origin] = []
        done = 0
        for splitter in map(Splitter, open_each(sources, request)):
            for dealt in splitter.pieces(parts=self.parts, part_rows=part_rows):
                progress.report("Reading rows", min(done + splitter.rows_read, rows), rows)
                for part, piece in enumerate(dealt):
                    self.folder.append(part, piece)
            done += splitter.rows_read
            self.origins.append(splitter.origin())

    def grouped(self, group: Grouper, prices: Sequence[bytes | None]) -> Shards[Grouped]:
        def each() -> Iterator[Grouped]:
            for part in range(self.parts):
                progress.report("Grouping rows by candidate", part, self.parts)
                yield group(list(self.folder.contents(part)), prices[part])
                os.unlink(self.folder.path / str(part))

        return OnDisk(each())
