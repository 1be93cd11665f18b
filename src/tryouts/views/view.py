"""What must be said of each kind of result, for every front end to show it."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar

from tryouts.messages import Note, Spelling, remarks_in, warnings_in
from tryouts.results.provenance import Provenance
from tryouts.version import __version__
from tryouts.views.charts import Chart
from tryouts.views.tables import Element

R = TypeVar("R")
Columns = dict[str, list[Any]]


@dataclass(frozen=True, kw_only=True)
class View(Generic[R]):
    document: Callable[[R, Spelling], dict[str, Any]]
    """For JSON."""
    cells: Callable[[R], Columns]
    """For CSV and frames."""
    screen: Callable[[R], Sequence[Element]]
    """For a person. Whichever notes it leaves out are shown after it."""
    summary: Callable[[R], Sequence[Element]] = lambda _: ()
    """What the cells do not say, to be printed beside CSV."""
    charts: Callable[[R], Sequence[Chart]] = lambda _: ()


def columns_of(kind: Any, records: Sequence[Any]) -> Columns:
    """Dataclass records of one kind, with a column for each field."""
    return {f.name: [getattr(record, f.name) for record in records] for f in fields(kind)}


def document_of(record: Any, spelling: Spelling) -> dict[str, Any]:
    """The fields by which records are compared are those of their JSON."""
    found = {f.name: getattr(record, f.name) for f in fields(record) if f.compare}
    return found | about_notes(record.notes, spelling)


def about_notes(notes: Sequence[Note], spelling: Spelling) -> dict[str, Any]:
    listed = [
        {"code": one.code, "severity": one.severity.value, "text": one.spelt(spelling)}
        for one in (*warnings_in(notes), *remarks_in(notes))
    ]
    return {"warnings": [one["text"] for one in listed], "notes": listed}


def about_provenance(provenance: Provenance) -> dict[str, Any]:
    inputs = [
        {"name": one.name, "bytes": one.size, "sha256": one.sha256} for one in provenance.inputs
    ]
    settings = copy.deepcopy(dict(provenance.settings))
    return {"provenance": {"version": __version__, "settings": settings, "inputs": inputs}}
