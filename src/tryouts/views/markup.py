"""Sentences, tables and charts as HTML, through templates that escape all text."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from tryouts.support.arrays import Id
from tryouts.support.doubts import Doubt
from tryouts.support.text import visible
from tryouts.views.charts import Bars, Chart, Plot
from tryouts.views.tables import Part, TextTable

if TYPE_CHECKING:
    import jinja2

_MOST_ROWS = 200
"""A page stays small, however large the team."""
_LETTERS_ON_A_PHONE = 42


class _Row(NamedTuple):
    cells: tuple[str, ...]
    item: Id | None


def render(template: str, **values: Any) -> str:
    """One of `views/templates`."""
    return _environment().get_template(template).render(values)


def notebook(parts: Sequence[Part | Chart]) -> str:
    return render("notebook.html", parts=parts)


@cache
def _environment() -> "jinja2.Environment":
    import jinja2  # On use: most answers are never drawn.

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tryouts.views"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {"shown": _shown, "groups": _groups}
    environment.tests["wide"] = _is_wide
    environment.globals["most_rows"] = _MOST_ROWS
    for name, kind in {"doubt": Doubt, "table": TextTable, "plot": Plot, "bars": Bars}.items():
        environment.tests[name] = lambda part, kind=kind: isinstance(part, kind)
    return environment


def _shown(text: object, most: int = 2000) -> str:
    shown = visible(text)
    return shown if len(shown) <= most else f"{shown[:most]}..."


def _is_wide(table: TextTable) -> bool:
    longest = (max(map(len, [one.title, *one.cells[:_MOST_ROWS]])) for one in table.columns)
    return sum(letters + 2 for letters in longest) > _LETTERS_ON_A_PHONE


def _groups(table: TextTable) -> Iterator[tuple[str | None, list[_Row]]]:
    items: Sequence[Id | None] = table.items or [None] * len(table.rows)
    rows, by = list(map(_Row, table.rows[:_MOST_ROWS], items)), table.grouped_by
    for name, group in groupby(rows, lambda row: None if by is None else row.cells[by]):
        yield name, list(group)
