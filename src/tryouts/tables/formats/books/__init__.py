"""Each kind of workbook as sheets of filled cells, and the table that a sheet holds."""

import re

from tryouts.tables.formats.base import Format, Hints
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.table import Table


def _open(file: File, hints: Hints) -> Table:
    from tryouts.tables.formats.books.workbooks import open_workbook  # It is slow to load.

    return open_workbook(file, hints)


# A zip archive (.xlsx, .ods), or the compound file of an older .xls.
FORMAT = Format(signature=re.compile(b"PK\x03\x04|\xd0\xcf\x11\xe0"), open=_open, has_sheets=True)
