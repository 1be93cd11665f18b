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
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from tryouts.errors import TryoutsError
from tryouts.messages import Note, Severity
from tryouts.settings.spelling import as_flags
from tryouts.support import progress
from tryouts.support.text import visible
from tryouts.tables.cells.escapes import csv_blocks

_QUIET_SECONDS, _LOG_SECONDS = 1.0, 4.0


@dataclass
class _Printed:
    """What this run of the command has printed."""

    early_notes: list[Note] = field(default_factory=list)
    has_document: bool = False


_printed = _Printed()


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
                f"The output cannot be written: {error.strerror}. Make room, or send it elsewhere.",
                code="unwritable_file",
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


def width() -> int | None:
    return shutil.get_terminal_size().columns - 1 if sys.stdout.isatty() else None


def notes(lines: Iterable[Note | str]) -> None:
    """Warnings first. Plain text is a remark on the answer."""

    def is_remark(line: Note | str) -> bool:
        return isinstance(line, str) or line.severity is not Severity.WARNING

    for line in sorted(lines, key=is_remark):
        text = line if isinstance(line, str) else line.spelt(as_flags)
        note(f"{'Note' if is_remark(line) else 'Warning'}: {text}")


def early_note(line: Note) -> None:
    """One about the command line itself. It is shown at once, and joins the JSON's notes."""
    notes([line])
    _printed.early_notes.append(line)


def data(text: str) -> bool:
    """Machine-readable output is UTF-8, whatever the terminal's encoding."""
    return _send(text, sys.stdout, "utf-8")


def as_json(answer: Mapping[str, Any]) -> None:
    from tryouts.views.view import about_notes

    early = about_notes(_printed.early_notes, as_flags)
    _document({**answer, **{key: [*early[key], *answer[key]] for key in early}})


def error_as_json(code: str, message: str) -> None:
    """Unless the answer is already out: a second document would spoil the first."""
    if not _printed.has_document:
        with suppress(TryoutsError):
            _document({"error": {"code": code, "message": message}})


def _document(record: Mapping[str, Any]) -> None:
    _printed.has_document = True
    text = json.dumps(record, ensure_ascii=False, allow_nan=False, indent=2)
    shown = re.sub(
        r"[^\n -~]", lambda c: c[0] if c[0].isprintable() else json.dumps(c[0])[1:-1], text
    )
    data(shown + "\n")


def as_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    for block in csv_blocks(header, rows):
        if not data(block):
            return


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
def one_run() -> Iterator[None]:
    """Show progress, and forget what an earlier run in this process printed."""
    _printed.early_notes, _printed.has_document = [], False
    _DISPLAY.due = time.monotonic() + (_QUIET_SECONDS if sys.stderr.isatty() else _LOG_SECONDS)
    progress.LOGGER.addHandler(_DISPLAY)
    progress.LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        _DISPLAY.clear()
        progress.LOGGER.removeHandler(_DISPLAY)
