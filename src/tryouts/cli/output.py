"""Results go to standard output, and notes and progress to standard error."""

import errno
import json
import logging
import math
import os
import re
import shutil
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

from tryouts.errors import TryoutsError, TryoutsWarning
from tryouts.support import progress
from tryouts.support.doubts import doubts_in, remarks_in
from tryouts.support.text import visible
from tryouts.tables.escapes import csv_blocks

if TYPE_CHECKING:
    from tryouts.tables.origin import Origin
    from tryouts.views.tables import Part

_EARLY_NOTES = "tryouts.notes"
_QUIET_SECONDS, _LOG_SECONDS = 1.0, 4.0


def _send(text: str, stream: Any, encoding: str | None = None) -> bool:
    """Return whether anyone still reads. If not, the command goes on, and writes its files."""
    _DISPLAY.clear()
    try:
        if encoding is None:
            own = stream.encoding or "utf-8"
            stream.write(text.encode(own, "backslashreplace").decode(own))
        else:
            left = memoryview(text.encode(encoding, "backslashreplace"))
            while left:  # Under `python -u`, a disk that fills up takes only a part, silently.
                left = left[stream.buffer.write(left) :]
        stream.flush()
    except OSError as error:
        mute(stream)
        # A reader such as `head` has what it wanted. Windows reports that as EINVAL.
        if stream is sys.stdout and error.errno not in (errno.EPIPE, errno.EINVAL):
            raise TryoutsError(
                f"The output cannot be written: {error.strerror}. Make room, or send it elsewhere."
            ) from error
        return False
    return True


def mute(stream: Any) -> None:
    """Python would try again at exit to write what is left, and fail with a status of its own."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def say(*lines: str) -> None:
    _send("".join(f"{visible(line)}\n" for line in lines), sys.stdout)


def note(line: str) -> None:
    _send(f"{visible(line)}\n", sys.stderr)


def notes(lines: Iterable[str]) -> None:
    lines = list(lines)
    for label, own in (("Warning", doubts_in(lines)), ("Note", remarks_in(lines))):
        for line in own:
            note(f"{label}: {line}")


def early_note(line: str) -> None:
    """One about the command line itself. It is shown at once, and joins the JSON's warnings."""
    notes([line])
    click.get_current_context().meta.setdefault(_EARLY_NOTES, []).append(line)


@contextmanager
def caught_notes() -> Iterator[list[str]]:
    """The library's warnings, as a list that is filled on leaving."""
    found: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TryoutsWarning)
        yield found
    found += [str(one.message) for one in caught if one.category is TryoutsWarning]


def data(text: str) -> bool:
    """Machine-readable output is UTF-8, whatever the terminal's encoding."""
    return _send(text, sys.stdout, "utf-8")


def as_json(record: Mapping[str, Any]) -> None:
    early = click.get_current_context().meta.get(_EARLY_NOTES, [])
    record = {**record, "warnings": [*early, *record["warnings"]]}
    text = json.dumps(record, ensure_ascii=False, allow_nan=False, indent=2)
    shown = re.sub(
        r"[^\n -~]", lambda c: c[0] if c[0].isprintable() else json.dumps(c[0])[1:-1], text
    )
    data(shown + "\n")


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    for block in csv_blocks(header, rows):
        if not data(block):
            return


def show(
    shape: str,
    *,
    record: Callable[[], Mapping[str, Any]],
    cells: Callable[[], Mapping[str, Sequence[Any]]],
    parts: Callable[[], Sequence["Part"]],
    beside_csv: Sequence[str],
    all_notes: Sequence[str],
) -> None:
    """An answer as JSON, as CSV, or for a person to read; and then the notes that it lacks."""
    from tryouts.views import terminal

    if shape == "json":
        as_json(record())
    elif shape == "csv":
        columns = cells()
        as_csv(list(columns), zip(*columns.values(), strict=True))
        all_notes = [*beside_csv, *all_notes]
    else:
        shown = parts()
        width = shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else None
        say(*terminal.lines(shown, width))
        all_notes = [one for one in all_notes if one not in shown]
    notes(all_notes)


def show_result(shape: str, found: Any, origin: "Origin", beside_csv: Sequence[str] = ()) -> None:
    """A frontier, a back-test or a plan, with the columns that it rests on."""
    from tryouts.views.sentences import columns_used

    used = columns_used(origin.columns)
    show(
        shape,
        record=lambda: found.to_dict() | {"columns": origin.columns},
        cells=found._cells,
        parts=lambda: [*found._parts(), used],
        beside_csv=[*beside_csv, used],
        all_notes=found.warnings,
    )


class _Display(logging.Handler):
    """A bar on a terminal; elsewhere a line now and then. Short runs show nothing."""

    bar: Any = None
    due = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        done, total = getattr(record, "done", None), getattr(record, "total", None)
        if time.monotonic() < self.due:
            return
        if not sys.stderr.isatty():
            note(record.getMessage() + (f": {done:,} of {total:,}" if total else ""))
            self.due = time.monotonic() + _LOG_SECONDS
            return
        if self.bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            parts = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
            self.bar = Progress(
                *parts, console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self.task = self.bar.add_task("", total=None)
            self.bar.start()
        self.bar.tasks[0].total = total
        self.bar.update(self.task, description=visible(record.getMessage()), completed=done or 0)

    def clear(self) -> None:
        if self.bar is not None:
            self.bar.stop()
            self.bar = None


_DISPLAY = _Display()


def show_no_progress() -> None:
    _DISPLAY.due = math.inf


@contextmanager
def progress_bar() -> Iterator[None]:
    _DISPLAY.due = time.monotonic() + (_QUIET_SECONDS if sys.stderr.isatty() else _LOG_SECONDS)
    progress.LOGGER.addHandler(_DISPLAY)
    progress.LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        _DISPLAY.clear()
        progress.LOGGER.removeHandler(_DISPLAY)
