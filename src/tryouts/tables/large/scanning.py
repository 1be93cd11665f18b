"""Read tables without holding them in this process's memory."""

from typing import Any

import numpy as np

from tryouts.data.dataset import DataSet, Tally
from tryouts.errors import OptionError
from tryouts.messages import Note, setting
from tryouts.tables.checks.advice import advise_on_files
from tryouts.tables.checks.doubts import MOST_IDS, look_alikes
from tryouts.tables.formats.registry import estimate_rows
from tryouts.tables.large.cluster import ClusterShuffle
from tryouts.tables.large.disk import DiskShuffle
from tryouts.tables.large.parts import PART_ROWS, Grouper, dealt_prices
from tryouts.tables.reading import Loaded, origin_of
from tryouts.tables.request import Request
from tryouts.tables.rows.grouping import Skipped
from tryouts.tables.rows.opening import no_rows, read_prices
from tryouts.tables.sources.listing import Sources
from tryouts.tables.sources.paths import expand

IN_MEMORY_ROWS = 12_000_000
"""Reading takes several times the memory of the rows, so a larger table goes to disk."""


def is_large(sources: list[Any]) -> bool:
    return sum(map(estimate_rows, sources)) > IN_MEMORY_ROWS


def shuffle(
    source: Any, request: Request, client: Any = None, *, part_rows: int = PART_ROWS
) -> Loaded:
    """Deal the rows into parts by id, on disk or on a Dask client's workers, and group each."""
    if request.has_scenarios:
        raise OptionError(
            "Scenarios compare candidates with one another, so they need the whole table in "
            "memory, not on disk or on a cluster. Drop one or the other.",
            code="unsupported",
        )
    if request.has_history:
        option = setting("time" if request.time is not None else "predictors")
        raise OptionError(
            option,
            " needs the whole table in memory, not on disk or on a cluster. Drop it, or read "
            "the table into memory: without ",
            setting("on_disk", True),
            " and ",
            setting("scheduler"),
            ", or with read for scan.",
            code="unsupported",
        )
    dealer: DiskShuffle | ClusterShuffle
    if client is None:
        sources = Sources.of(source, request.costs)
        advice = advise_on_files(sources.each, request)
        dealer = DiskShuffle(sources.each, request, part_rows)
    else:
        paths, notes = expand(source, request.costs)
        paths = paths if isinstance(paths, list | tuple) else [paths]
        dealer = ClusterShuffle(client, paths, request, part_rows)
        sources, advice = Sources(dealer.files, notes), dealer.advice
    origin = origin_of(dealer.origins, sources, request)
    prices = read_prices(request, origin)
    origin = origin.priced(prices, request)
    group = Grouper(request, prices_name="" if prices is None else prices.origin.name)
    grouped = dealer.grouped(group, dealt_prices(prices, dealer.parts))
    tallies, skips = zip(
        *grouped.collect(lambda part: (Tally.of(part.candidates), part.skipped)), strict=True
    )
    tally = Tally(sum(one.candidates for one in tallies), sum(one.results for one in tallies), None)
    skipped = sum(skips, Skipped())
    if not tally.candidates:
        raise no_rows(origin.name, skipped.unpriced)
    alike: tuple[Note, ...] = ()
    if tally.candidates <= MOST_IDS:
        ids = np.concatenate(grouped.collect(lambda part: part.candidates.ids))
        alike = look_alikes(ids, skipped.unpriced)
    said = alike + advice.notes
    facts = origin.facts(request, notes=said, skipped=skipped, hint=advice.scenario, tally=tally)
    return Loaded(DataSet(grouped.map(lambda part: part.candidates), facts), origin)
