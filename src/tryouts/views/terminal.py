"""Sentences and tables as lines of plain text."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from tryouts.messages import Note, Spelling, as_keywords
from tryouts.views.tables import BREAK, Column, Element, TextTable, is_warning

_GAP = "  "
_USUAL_WIDTH = 100
_BETWEEN = re.compile("(?<=[,;]) ")


def lines(
    parts: Sequence[Element], spelling: Spelling = as_keywords, width: int | None = None
) -> list[str]:
    """A blank line sets off each table, and the warnings. Sentences wrap only to a `width`."""
    shown: list[str] = []
    for before, part in zip([BREAK, *parts], parts, strict=False):
        has_table = isinstance(part, TextTable) or isinstance(before, TextTable)
        is_apart = part == BREAK or has_table or is_warning(part) != is_warning(before)
        if is_apart and shown and shown[-1]:
            shown.append("")
        if isinstance(part, TextTable):
            shown += _table(part, width or _USUAL_WIDTH)
        elif part != BREAK:
            sentence = part.spelt(spelling) if isinstance(part, Note) else part
            sentence = f"Warning: {sentence}" if is_warning(part) else sentence
            shown += textwrap.wrap(sentence, width, break_on_hyphens=False) if width else [sentence]
    return shown[:-1] if shown and not shown[-1] else shown


def _table(table: TextTable, width: int) -> Iterator[str]:
    columns, widths = table.columns, _widths(table.columns, width)
    titles, rule = [column.title for column in columns], ["-" * size for size in widths]
    for row in (titles, rule, *table.rows):
        for texts in zip_longest(*map(_folded, row, widths), fillvalue=""):
            yield (_GAP + _GAP.join(map(_padded, texts, widths, columns))).rstrip()


def _widths(columns: Sequence[Column], total: int) -> list[int]:
    """The widest lists of names give way until the table fits. No name is cut in two."""
    texts = [[column.title, *column.cells] for column in columns]
    widths = [max(map(cell_len, own)) for own in texts]
    least = [max(cell_len(name) for text in own for name in _BETWEEN.split(text)) for own in texts]
    for _ in range(sum(widths) + len(_GAP) * len(widths) - total):
        if not (loose := [at for at, size in enumerate(widths) if size > least[at]]):
            break
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def _folded(text: str, width: int) -> list[str]:
    first, *rest = _BETWEEN.split(text)
    folded = [first]
    for name in rest:
        if cell_len(joined := f"{folded[-1]} {name}") <= width:
            folded[-1] = joined
        else:
            folded.append(name)
    return folded


def _padded(text: str, width: int, column: Column) -> str:
    gap = " " * (width - cell_len(text))
    return text + gap if column.is_text else gap + text
