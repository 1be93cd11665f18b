"""Which bytes, read with which settings, a set of candidates came from."""

import hashlib
import os
import stat
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

_MOST_HASHED = 10**9
_MOST_HASHED_AT_ONCE = 16 << 20
"""More would slow every run for the few that ask, so it waits until it is asked for."""


@dataclass(frozen=True)
class Input:
    """A file, or something with no bytes of its own, such as a frame."""

    name: str
    size: int | None = None
    digest: str | None = None
    path: str | None = None
    modified: int | None = None

    @classmethod
    def of_bytes(cls, name: str, content: bytes) -> Self:
        digest = hashlib.sha256(content).hexdigest() if len(content) <= _MOST_HASHED else None
        return cls(name, len(content), digest)

    @classmethod
    def of_path(cls, name: str | os.PathLike[str]) -> Self:
        """A pipe cannot be read again, and only a cluster's workers may see a file."""
        path = os.path.abspath(os.path.expanduser(name))
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            return cls(os.fspath(name))
        if not stat.S_ISREG(status.st_mode):
            return cls(os.fspath(name))
        return cls(os.fspath(name), status.st_size, None, path, status.st_mtime_ns)

    @cached_property
    def sha256(self) -> str | None:
        """None also where the file is no longer as it was read."""
        if self.path is None or (self.size or 0) > _MOST_HASHED:
            return self.digest
        try:
            with open(self.path, "rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
                status = os.fstat(file.fileno())
        except OSError:
            return None
        return (
            digest if (status.st_size, status.st_mtime_ns) == (self.size, self.modified) else None
        )


def fingerprinted(inputs: Iterable[Input]) -> tuple[Input, ...]:
    """With their hashes taken now, while they are as they were read, if that is quick."""
    found = tuple(inputs)
    if sum(one.size or 0 for one in found) <= _MOST_HASHED_AT_ONCE:
        return tuple(Input(one.name, one.size, one.sha256) for one in found)
    return found


@dataclass(frozen=True)
class Trail:
    settings: Mapping[str, Any] = field(default_factory=dict)
    """As plain data."""
    inputs: tuple[Input, ...] = ()
