"""From tables to the few readings that are worth offering, each as a sentence and its settings."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tryouts.errors import TryoutsError, listing
from tryouts.messages import Mention, Offer
from tryouts.tables.columns.labels import without_label_rows
from tryouts.tables.formats.table import Table
from tryouts.tables.guess.readings import Reading, readings
from tryouts.tables.guess.settings import settings_for
from tryouts.tables.guess.survey import Survey
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.sources.listing import open_table
from tryouts.tables.sources.paths import likely_item_from, with_path_columns

_MOST_OFFERS, _MOST_FILES = 3, 30
_MARGIN = 3.5
"""A reading with so many points fewer than the best, about one in thirty, is not plausible."""


def propose(sources: Sequence[Any], request: Request) -> list[Offer]:
    """Best first."""
    is_open = not (request.items or request.transpose)
    part = request.item_from or (likely_item_from(sources) if is_open else None)

    def opened(source: Any) -> Table:
        table = without_label_rows(open_table(source, request.hints), request)
        return with_path_columns(table, source, part)

    tables = [opened(sources[0])]
    for source in sources[1:_MOST_FILES]:
        with suppress(TryoutsError):  # Reading it will say what is wrong.
            tables.append(opened(source))
    survey, offers = Survey(tables, request, part), []
    of_paths = None
    for reading in _plausible(readings(survey)):
        if reading.item and reading.item is survey.path and not request.item_from:
            # The keys of a log get their name only once they are known to be no candidates.
            of_paths = of_paths or iter(propose(sources, replace(request, item_from=part)))
            if offer := next(of_paths, None):
                settings = Mention({"item_from": part, **offer.settings.values})
                offers.append(offer._replace(settings=settings))
        elif (found := settings_for(reading, survey, tables[0])) or request.item_from:
            offers.append(Offer(_sentence(reading, found, survey), Mention(found)))
    return offers


def _plausible(found: list[Reading]) -> list[Reading]:
    """No two of which give the same figures."""
    distinct: dict[Any, Reading] = {}
    for one in (one for one in found if one.points >= found[0].points - _MARGIN):
        figures = [column and column.gist for column in (one.cost, one.weight, *one.values)]
        distinct.setdefault((one.item and one.item.gist, *figures, *one.words), one)
    first = list(distinct.values())[:_MOST_OFFERS]
    # Other candidates are a greater doubt than other figures, so the best such has a place.
    rivals = [one for one in distinct.values() if one.item is not first[0].item]
    return [*first[:-1], rivals[0]] if rivals and rivals[0] not in first else first


def _sentence(reading: Reading, settings: dict[str, Any], survey: Survey) -> str:
    item, values = reading.item, listing((one.name for one in reading.values), 3)
    if item is None:
        parts = [f"Each column is a candidate ({values})", "each row is a task"]
    else:
        where = f"in {listing(item.names)}" if item.name else "in the first column"
        where = f"named after their {item.name}s" if item is survey.path else where
        parts = [f"The candidates, such as {listing(item.labels[:1])}, are {where}"]
        parts.append(f"the results are in {values}" if values else "each row lists hits")
    parts += [f'"{word}" counts as {number}' for word, number in settings.get("words", {}).items()]
    roles = {
        "tasks": item and settings.get("scenario"),
        "tasks' weights": settings.get("weight"),
        "times": settings.get("time"),
        "spreads": settings.get("spread"),
        "costs": reading.cost_row or (reading.cost and reading.cost.name),
    }
    parts += [
        f'the {role} are in "{name}"' for role, name in roles.items() if name and name != COLUMNS
    ]
    used = (item, reading.task, reading.cost, reading.weight, *reading.values)
    unused = sorted((one for one in survey.free if one not in used), key=lambda one: one.is_label)
    taken = [*settings.values(), *(item.names if item else ())]
    if names := [one.name for one in unused if one.name and one.name not in taken]:
        parts.append(f"no use is made of {listing(names, 4)}")
    return f"{'; '.join(parts)}."
