"""Sentences, tables and charts as HTML, through templates that escape all text."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from tryouts.messages import Note, Spelling, as_keywords
from tryouts.support.arrays import Id
from tryouts.support.text import visible
from tryouts.views.charts import Bars, Chart, Plot
from tryouts.views.tables import Element, TextTable, is_warning

if TYPE_CHECKING:
    import jinja2

_MOST_ROWS = 200
"""A page stays small, however large the team."""
_LETTERS_ON_A_PHONE = 42


class _Row(NamedTuple):
    cells: tuple[str, ...]
    item: Id | None


def render(template: str, spelling: Spelling, **values: Any) -> str:
    """One of `views/templates`."""
    return _environment(spelling).get_template(template).render(values)


def notebook(parts: Sequence[Element | Chart]) -> str:
    return render("notebook.html", as_keywords, parts=parts)


@cache
def _environment(spelling: Spelling) -> "jinja2.Environment":
    import jinja2  # On use: most answers are never drawn.

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tryouts.views"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {"shown": partial(_shown, spelling), "groups": _groups}
    environment.tests |= {"wide": _is_wide, "warning": is_warning}
    environment.globals["most_rows"] = _MOST_ROWS
    for name, kind in {"table": TextTable, "plot": Plot, "bars": Bars}.items():
        environment.tests[name] = lambda part, kind=kind: isinstance(part, kind)
    return environment


def _shown(spelling: Spelling, text: object, most: int = 2000) -> str:
    shown = visible(text.spelt(spelling) if isinstance(text, Note) else text)
    return shown if len(shown) <= most else f"{shown[:most]}..."


def _is_wide(table: TextTable) -> bool:
    longest = (max(map(len, [one.title, *one.cells[:_MOST_ROWS]])) for one in table.columns)
    return sum(letters + 2 for letters in longest) > _LETTERS_ON_A_PHONE


def _groups(table: TextTable) -> Iterator[tuple[str | None, list[_Row]]]:
    items: Sequence[Id | None] = table.items or [None] * len(table.rows)
    rows, by = list(map(_Row, table.rows[:_MOST_ROWS], items)), table.grouped_by
    for name, group in groupby(rows, lambda row: None if by is None else row.cells[by]):
        yield name, list(group)
