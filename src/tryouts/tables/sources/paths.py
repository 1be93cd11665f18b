"""What paths say: the tables in a folder, a partition's columns, and a file's candidate."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import unquote

import polars as pl

from tryouts.errors import DataError, OptionError, listing
from tryouts.messages import Note, note, setting, warning
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table, folded

_PACKED = r"(\.(gz|bz2|xz|zst|zstd|zip|snappy))"
_TABLES = r"\.(csv|tsv|jsonl?|ndjson|parquet|pq|arrow|feather|ipc|xls[xmb]?|ods|arff)"
_TABLE_NAME = re.compile(rf"{_TABLES}{_PACKED}?$|\.zip$", re.IGNORECASE)
_SUFFIXES = re.compile(rf"({_TABLES}|\.(txt|md|dat|log))?{_PACKED}?$", re.IGNORECASE)
_PARTITION = re.compile(r"(\w[^=]*)=(.*)")
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def expand(source: Any, costs: Any = None) -> tuple[Any, tuple[Note, ...]]:
    """With each folder replaced by the tables in and below it, and notes on the other files."""
    given = source if isinstance(source, list | tuple) else [source]
    if not any(map(_is_folder, given)):
        return source, ()
    paths: list[Any] = []
    notes = []
    for one in given:
        if not _is_folder(one):
            paths.append(one)
            continue
        files = [
            path for path in _files_in(Path(os.path.expanduser(one))) if not _is_same(path, costs)
        ]
        tables = [path for path in files if _TABLE_NAME.search(path.name)] or files
        if not tables:
            raise DataError(
                f"The folder {os.fspath(one)} holds no files. Name one that does.", code="no_file"
            )
        paths += tables
        if others := sorted(set(files) - set(tables)):
            passed = f"Passed over, for not being named like tables: {listing(others, 5)}."
            notes.append(note(passed, code="unread_files"))
    return paths, tuple(notes)


def _is_folder(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and os.path.isdir(os.path.expanduser(source))


def _is_same(path: Path, other: Any) -> bool:
    full = os.path.expanduser(other) if isinstance(other, str | os.PathLike) else ""
    return os.path.exists(full) and os.path.exists(path) and path.samefile(full)


def _files_in(folder: Path) -> list[Path]:
    """Without hidden files, Excel's lock files, and Spark's markers such as _SUCCESS."""

    def refuse(error: OSError) -> None:
        raise DataError(
            f"{error.filename} cannot be read: {error.strerror}.", code="unreadable_file"
        ) from error

    found, seen = [], set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:  # A link may lead back up.
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(n for n in folders if not re.match(r"\.|_temporary|__MACOSX", n))
        for name in names:
            is_marker = name.startswith("_") and not _TABLE_NAME.search(name)
            if not is_marker and not name.startswith((".", "~$")):
                found.append(Path(parent, name))
    return sorted(found, key=_in_natural_order)


def _in_natural_order(path: Path) -> list[Any]:
    """week2 comes before week10, for whatever takes the last row as the latest."""
    parts = re.split(r"([0-9]+)", path.as_posix())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


def with_path_columns(table: Table, source: Any, item_from: str | None) -> Table:
    for name, cell in path_columns(table, source, item_from).items():
        table = _with_constant(table, name, cell)
    return table


def path_columns(table: Table, source: Any, item_from: str | None) -> dict[str, str | None]:
    """A column for each folder named like `model=big`, and last, one for the candidate."""
    is_path = isinstance(source, File) and isinstance(source.content, Path)
    if item_from is not None and not is_path:
        raise OptionError(
            setting("item_from"),
            f" takes the ids from paths, and {table.name} has none. Name files, or give the ids "
            "in a column.",
            code="unsupported",
        )
    columns: dict[str, str | None] = {}
    own = set(map(folded, table.header))
    for folder in PurePath(source.name).parent.parts if is_path else ():
        if (partition := _PARTITION.fullmatch(folder)) and folded(partition[1]) not in own:
            name, text = map(unquote, partition.groups())
            columns[name] = None if text == _NO_PARTITION else text
    if item_from is not None:
        columns[f"{item_from} name"] = candidate_of(source, item_from)
    return columns


def _with_constant(table: Table, name: str, text: str | None) -> Table:
    return table.with_column(
        name, lambda _, rows: pl.repeat(text, rows, dtype=pl.String, eager=True)
    )


def candidate_of(file: File, item_from: str) -> str:
    path = PurePath(file.name)
    if item_from == "file":
        return _SUFFIXES.sub("", path.name, count=1) or path.name
    is_named = path.parent.name not in ("", "..")
    return (path if is_named else PurePath(str(file.content))).parent.name


def likely_item_from(sources: Sequence[Any]) -> str | None:
    """Which part of these paths would tell candidates apart, if each file held one."""
    files = [one for one in sources if isinstance(one, File) and isinstance(one.content, Path)]
    if len(files) < 2 or any(_PARTITION.fullmatch(candidate_of(one, "folder")) for one in files):
        return None
    names = {candidate_of(file, "file") for file in files}
    return "file" if len(names) == len(files) else "folder"


def path_notes(sources: Sequence[Any], item_from: str | None, item: str) -> tuple[Note, ...]:
    """On files whose names suggest other candidates than those that were read."""
    likely = likely_item_from(sources)
    if item_from is not None:
        names = Counter(candidate_of(file, item_from) for file in sources)
        other = "folder" if item_from == "file" else "file"
        if not (shared := [name for name, count in names.items() if count > 1]):
            return ()
        if len(names) == 1 and likely == other:
            raise OptionError(
                f'Every {item_from} is called "{shared[0]}", so there would be one candidate. Use ',
                setting("item_from", other),
                ".",
                code="bad_value",
            )
        pooled = f"Several files were read as one candidate for {listing(shared, 5)}."
        return (note(pooled, code="files_merged"),)
    are_logs = likely is not None and all(
        isinstance(one, File) and ".json" in PurePath(one.name).suffixes for one in sources
    )
    if item != "item" or not (likely == "folder" or are_logs):
        return ()
    doubt = warning(
        f"The {len(sources):,} files were pooled, and the ids are those within them. If each "
        f"{likely} holds one candidate's results, those ids are tasks: use ",
        setting("item_from", likely),
        ".",
        code="ids_may_be_tasks",
    )
    return (doubt,)
