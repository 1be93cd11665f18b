"""The file formats that can be read. A file's content, not its name, says which it is."""

from dataclasses import replace

from tryouts.errors import DataError, OptionError
from tryouts.messages import Note, setting
from tryouts.tables.formats import books
from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.columnar import arrow, parquet
from tryouts.tables.formats.files.decoding import File, find_encoding
from tryouts.tables.formats.files.foreign import check_start
from tryouts.tables.formats.files.packing import may_be_packed
from tryouts.tables.formats.nested import documents
from tryouts.tables.formats.table import Table
from tryouts.tables.formats.text import arff, delimited

FORMATS = (
    books.FORMAT,
    parquet.FORMAT,
    arrow.FORMAT,
    arff.FORMAT,
    documents.FORMAT,
    delimited.FORMAT,  # Last, because it takes any text.
)

# Rough sizes for a row of id, value and cost. They decide only where a table is held, and in how
# many parts.
_BYTES_PER_ROW = 20
_PACKING_RATIO = 5

_MOST_LAYERS = 3
"""Such as a gzipped table in a zip archive. An archive can be made to hold itself."""


def open_file(file: File, hints: Hints) -> Table:
    notes: list[Note] = []
    for _ in range(_MOST_LAYERS):
        notes += file.packing_notes()
        start = file.start()
        # Text is unpacked as it is read. Anything else is read out of order, and so from memory.
        if not (file.is_packed() and (may_be_packed(start) or _recognise(start, is_text=False))):
            return _open_content(file, start, hints).noting(*notes)
        file = file.unpacked()
    raise DataError(
        f"{file.name}: a file may be packed {_MOST_LAYERS} times over; got more. Unpack it first.",
        code="too_large",
    )


def _open_content(file: File, start: bytes, hints: Hints) -> Table:
    check_start(file.name, start)
    if binary := _recognise(start, is_text=False):
        check_hints(hints, file.name, binary)
        return binary.open(file, hints)
    encoding = find_encoding(file, hints.encoding)
    as_utf8 = start.decode(encoding.name, "ignore").lstrip("\ufeff").encode()
    text = _recognise(as_utf8, is_text=True)
    assert text is not None
    check_hints(hints, file.name, text)
    table = text.open(file, replace(hints, encoding=encoding.name))
    return replace(table, guessed_encoding=encoding.name) if encoding.is_guess else table


def check_hints(hints: Hints, name: str, kind: Format | None = None) -> None:
    """Refuse an option that this source would have to ignore. A frame has no format."""
    for option, is_taken, what in (
        ("sheet", kind and kind.has_sheets, "workbooks"),
        ("encoding", kind and kind.is_text, "text files"),
        ("separator", kind and kind.has_separator, "files such as CSV"),
    ):
        if getattr(hints, option) is not None and not is_taken:
            raise OptionError(
                setting(option),
                f" is for {what}, and {name} is not one. Leave it out.",
                code="unsupported",
            )


def estimate_rows(source: object) -> int:
    """Roughly, and without reading the file. A frame is in memory already, and counts as 0."""
    if not isinstance(source, File):
        return 0
    if source.is_packed():
        return source.size * _PACKING_RATIO // _BYTES_PER_ROW
    binary = _recognise(source.start(), is_text=False)
    if binary and binary.count_rows:
        return binary.count_rows(source)
    return source.size // _BYTES_PER_ROW


def _recognise(start: bytes, *, is_text: bool) -> Format | None:
    matches = (one for one in FORMATS if one.is_text == is_text and one.signature.match(start))
    return next(matches, None)
