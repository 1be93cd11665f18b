"""Open whatever the user passed: paths, streams or frames."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from tryouts.errors import DataError, suggestion
from tryouts.messages import Note
from tryouts.support.forks import check_polars
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.files.decoding import File, hear_interrupts
from tryouts.tables.formats.frames import open_frame
from tryouts.tables.formats.registry import check_hints, open_file
from tryouts.tables.formats.table import Table
from tryouts.tables.sources.paths import expand


class Sources(NamedTuple):
    """The tables of results, with every folder opened."""

    each: list[Any]
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, source: Any, costs: Any = None) -> "Sources":
        """`costs` is no table of results, even if it lies in one of the folders."""
        if isinstance(source, Sources):
            return source
        paths, notes = expand(source, costs)
        return cls(listed(paths), notes)


def listed(source: Any) -> list[Any]:
    """One source or several, with paths and streams made into files."""
    check_polars()
    several = isinstance(source, list | tuple) and not any(type(s) is dict for s in source[:1])
    sources = [_as_file(one) for one in (source if several else [source])]
    if not sources:
        raise DataError("Give at least one file or frame; got an empty list.", code="no_file")
    check_distinct(one for one in sources if isinstance(one, File))
    return sources


def check_distinct(files: Iterable[File]) -> None:
    paths: set[Path] = set()
    for file in files:
        if isinstance(file.content, Path):
            if file.content in paths:
                raise DataError(
                    f"{file.name} is given twice, so its rows would count twice.",
                    code="repeated_file",
                )
            paths.add(file.content)


def _as_file(source: Any) -> Any:
    if isinstance(source, str) and source == "-":
        hear_interrupts()
        return File("standard input", sys.stdin.buffer.read())
    if isinstance(source, str | os.PathLike):
        name, path = os.fspath(source), Path(os.path.expanduser(source))
        if os.path.isdir(path):
            raise DataError(
                f"{name} is a folder, and one file is needed here. Name a file in it.",
                code="no_file",
            )
        if not os.path.exists(path):
            near = os.listdir(path.parent) if os.path.isdir(path.parent) else []
            raise DataError(
                f"There is no file {name}.{suggestion(path.name, near)}", code="no_file"
            )
        if path.is_file():
            return File(name, path.resolve())
        with File(name, path).open() as pipe:
            return File(name, pipe.read())
    if hasattr(source, "read") and not hasattr(source, "columns"):
        content = source.read()
        data = content.encode() if isinstance(content, str) else content
        return File(str(getattr(source, "name", "the stream")), data)
    return source


def open_table(source: Any, hints: Hints) -> Table:
    """One of the sources that `listed` gives."""
    if isinstance(source, File):
        return open_file(source, hints)
    check_hints(hints, "the data")
    return open_frame(source, hints.wanted)
