"""tryouts stream"""

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tryouts.cli import inputs, options, output, usage, wildcards
from tryouts.errors import DataError, plural
from tryouts.support import interrupts

if TYPE_CHECKING:
    from tryouts.cli.feeder import Feeder


@click.command("stream", cls=usage.Command, epilog=usage.OBJECTIVES)
@click.argument("file", default="-", callback=wildcards.file)
@options.budget
@options.objective
@options.estimator
@click.option("--checkpoint", metavar="FILE", help="Save the state here, and resume from it.")
@options.details
@options.output_format
def command(
    file: str, budget: str, checkpoint: str | None, shape: str, details: bool, **settings: Any
) -> None:
    """Pick a team in one pass, keeping only the leaders in memory.

    FILE, or standard input, has a line of JSON for each candidate, such as {"item": "a", "cost":
    3, "values": [1, 2]}. Ctrl-C prints the team so far.

    \b
    Example:
      tryouts stream arrivals.jsonl --budget 10 --objective max --checkpoint state.json
    """
    with interrupts.deferred() as is_interrupted:  # Imports, too, can swallow a Ctrl-C.
        from tryouts.api.answers import Answers
        from tryouts.api.stream import Stream
        from tryouts.cli import teams
        from tryouts.cli.feeder import Feeder
        from tryouts.support.saving import check_target

        stream = Stream(budget=inputs.amount({}, None, budget), **settings)
        if checkpoint is not None:
            check_target(checkpoint, [file])
        name = "standard input" if file == "-" else file
        with _unbuffered(file) as source:
            feeder = Feeder(
                stream, source, name=name, path=checkpoint, is_interrupted=is_interrupted
            )
            was_cut = not _feed(feeder)
    notes = []
    if was_cut or is_interrupted():
        lines = feeder.position["lines"]
        notes.append(f"Interrupted after line {lines:,}: this is the team so far.")
    if feeder.gaps:
        output.notes([f"Skipped {plural(feeder.gaps, 'empty value')}."])
    team = stream.result()
    teams.show(Answers(replace(team, warnings=team.warnings + notes)), shape, details=details)


@contextmanager
def _unbuffered(file: str) -> Iterator[Any]:
    from tryouts.tables.formats.files.decoding import File

    if file != "-":
        with File(file, Path(file)).open() as opened:
            yield getattr(opened, "raw", opened)
    elif sys.stdin is None:
        raise DataError("Give a FILE, or lines on standard input; got neither.")
    else:
        yield getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)


def _feed(feeder: "Feeder") -> bool:
    """Return whether the input was read to its end."""
    try:
        if feeder.path is not None and os.path.exists(feeder.path):
            spared = feeder.resume()
            output.note(f"Resumed from {feeder.path}, reading on from line {spared + 1:,}.")
        feeder.run()
    except KeyboardInterrupt:
        return False
    except (OSError, EOFError, zlib.error) as error:
        raise DataError(f"{feeder.name} cannot be read to its end: {error}.") from error
    return True
