"""What a file format has to say of itself."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tryouts.errors import DataError, TryoutsError
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What helps to find the table in a file."""

    wanted: Collection[str]
    """Names of columns to look for, which tell the header from a title above it."""
    sheet: str | int | None = None
    encoding: str | None = None
    """A text format is always given one: the user's, or else the one that was found."""
    separator: str | None = None
    for_costs: bool = False
    """The table of costs is sought, where a workbook holds that and the results."""
    is_priced: bool = False
    """The user has said where the costs are, and needs no advice on it."""
    is_one_candidate: bool = False
    """The file is named after its candidate, so the keys of a JSON object are the column `key`."""
    has_ticks: bool = False
    """A ticked box may hold its own heading, so a row may look like the header."""


@dataclass(frozen=True, kw_only=True)
class Format:
    signature: re.Pattern[bytes]
    """Matches the start of such a file, once that is unpacked and, if it is text, in UTF-8."""
    open: Callable[[File, Hints], Table]
    is_text: bool = False
    has_sheets: bool = False
    has_separator: bool = False
    count_rows: Callable[[File], int] | None = None
    """About how many observations a file holds, for a format whose size is a poor guide."""


@contextmanager
def refusing_damage(
    name: str, kind: str, remedy: str = "Fetch or save it again."
) -> Iterator[None]:
    """Around a library's parser. On a damaged file it may raise anything, or panic in Rust."""
    try:
        yield
    except TryoutsError:
        raise
    except BaseException as error:
        # Each Rust extension has its own PanicException, which is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise DataError(
            f"{name} is not {kind} that can be read ({cause}). {remedy}", code="damaged_file"
        ) from error
