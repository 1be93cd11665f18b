"""Follow a file or a pipe to its end, or until Ctrl-C, and answer from what has arrived."""

import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tryouts.data.validation import one_or_several
from tryouts.errors import DataError, OptionError, listing, plural
from tryouts.messages import note
from tryouts.results.provenance import Provenance
from tryouts.settings.decision import Decision
from tryouts.study.aims import Amounts
from tryouts.study.choice import Choice
from tryouts.study.provenance import provenance_of
from tryouts.study.streaming.feeder import Feeder
from tryouts.study.streaming.leaders import Leaders
from tryouts.support.saving import check_target
from tryouts.support.trail import Input, Trail, fingerprinted
from tryouts.tables.cells.numbers import Spelling
from tryouts.tables.formats.files.decoding import File

_NO_FILE = "standard input"


def follow(
    decision: Decision, is_interrupted: Callable[[], bool], announce: Callable[[str], None]
) -> tuple[Choice, Provenance]:
    """`announce` is told at once of a resumption, since the input may go on for ever."""
    leaders = Leaders(
        budget=Amounts(decision, Spelling()).budget(),
        objective=decision.objective,
        estimator=decision.estimator,
        seed=decision.seed,
        clip=decision.clip,
    )
    file, path = _file(decision), decision.checkpoint
    if path is not None:
        check_target(path, [file])
    with _unbuffered(file) as source:
        feeder = Feeder(
            leaders, source, name=file or _NO_FILE, path=path, is_interrupted=is_interrupted
        )
        is_whole = _feed(feeder, announce) and not is_interrupted()
    notes = []
    if feeder.gaps:
        notes.append(note(f"Skipped {plural(feeder.gaps, 'empty value')}.", code="empty_values"))
    if not is_whole:
        text = f"Interrupted after line {feeder.position['lines']:,}: this is the team so far."
        notes.append(note(text, code="interrupted"))
    read = Input(_NO_FILE) if file is None else Input.of_path(file)
    trail = Trail(inputs=fingerprinted([read]))
    return leaders.choice(notes), provenance_of(decision, trail)


def _file(decision: Decision) -> str | None:
    """None is standard input."""
    first, *others = one_or_several(decision.files) or ["-"]
    if others or not isinstance(first, str | os.PathLike):
        raise OptionError(
            f"A stream takes one file; got {listing([first, *others], 3)}. Name one of them.",
            code="bad_value",
        )
    return None if first == "-" else os.fspath(first)


@contextmanager
def _unbuffered(file: str | None) -> Iterator[Any]:
    if file is not None:
        with File(file, Path(file)).open() as opened:
            yield getattr(opened, "raw", opened)
    elif sys.stdin is None:
        raise DataError("Give a FILE, or lines on standard input; got neither.", code="no_file")
    else:
        yield getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


def _feed(feeder: Feeder, announce: Callable[[str], None]) -> bool:
    """Return whether the input was read to its end."""
    try:
        if feeder.path is not None and os.path.exists(feeder.path):
            spared = feeder.resume()
            announce(f"Resumed from {feeder.path}, reading on from line {spared + 1:,}.")
        feeder.run()
    except KeyboardInterrupt:
        return False
    except (OSError, EOFError, zlib.error) as error:
        raise DataError(
            f"{feeder.name} cannot be read to its end: {error}.", code="unreadable_file"
        ) from error
    return True
