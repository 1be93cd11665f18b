"""Read tables without holding them in this process's memory."""

from typing import Any

from tryouts.data.dataset import DataSet
from tryouts.errors import OptionError
from tryouts.tables.formats.registry import estimate_rows
from tryouts.tables.grouping import Skipped
from tryouts.tables.large.cluster import ClusterShuffle
from tryouts.tables.large.disk import DiskShuffle
from tryouts.tables.large.parts import PART_ROWS, Grouper, dealt_prices
from tryouts.tables.reading import Loaded, no_rows, read_prices
from tryouts.tables.request import Request
from tryouts.tables.sources import listed

IN_MEMORY_ROWS = 12_000_000
"""Reading takes several times the memory of the rows, so a larger table goes to disk."""


def is_large(sources: list[Any]) -> bool:
    return sum(map(estimate_rows, sources)) > IN_MEMORY_ROWS


def shuffle(
    source: Any, request: Request, client: Any = None, *, part_rows: int = PART_ROWS
) -> Loaded:
    """Deal the rows into parts by id, on disk or on a Dask client's workers, and group each."""
    if request.scenario is not None:
        raise OptionError(
            "Scenarios compare candidates with one another, so they need the whole table in "
            "memory, not on disk or on a cluster. Drop one or the other."
        )
    if request.has_history:
        flag = "--time" if request.time is not None else "--predictor"
        raise OptionError(
            f"{flag} needs the whole table in memory, not on disk or on a cluster. Drop it, or "
            "read the table into memory: without --on-disk and --scheduler, or with read for scan."
        )
    dealer: DiskShuffle | ClusterShuffle
    if client is None:
        dealer = DiskShuffle(listed(source), request, part_rows)
    else:
        paths = source if isinstance(source, list | tuple) else [source]
        dealer = ClusterShuffle(client, paths, request, part_rows)
    first, *others = dealer.findings
    prices = read_prices(request, first.origin.columns["item"])
    origin = sum((other.origin for other in others), first.origin).priced(prices, request)
    group = Grouper(request, prices_name="" if prices is None else prices.origin.name)
    grouped = dealer.grouped(group, dealt_prices(prices, dealer.parts))
    tallies = grouped.collect(lambda part: (len(part.candidates), part.skipped))
    sizes, skipped = zip(*tallies, strict=True)
    if not sum(sizes):
        raise no_rows(origin.name)
    provenance = origin.provenance(request, skipped=sum(skipped, Skipped()), hint=first.hint)
    return Loaded(DataSet(grouped.map(lambda part: part.candidates), provenance), origin)
