"""Read tables without holding them in this process's memory."""

from dataclasses import fields
from typing import Any

from tryouts.errors import OptionError, listing
from tryouts.pool import Pool
from tryouts.scale.cluster import ClusterShuffle
from tryouts.scale.disk import DiskShuffle
from tryouts.scale.parts import Grouper, dealt_prices, estimate_rows
from tryouts.tables.grouping import Skipped
from tryouts.tables.reading import Origin, no_rows, read_prices
from tryouts.tables.request import Request
from tryouts.tables.sources import listed

IN_MEMORY_ROWS = 12_000_000


def scan(source: Any, *, client: Any = None, **options: Any) -> Pool:
    """Like `read`, with its options, for files larger than memory. Pass the result to `select`
    or `frontier`.

    The candidates are kept in a temporary folder or, given a Dask `client`, on its workers, who
    read the files themselves. The cluster stays yours: it is neither started nor closed.
    """
    if unknown := set(options) - {field.name for field in fields(Request)}:
        raise OptionError(f"scan takes the options of read; got {listing(unknown)}.")
    return shuffle(source, Request(**options), client)[0]


def is_large(sources: list[Any]) -> bool:
    return sum(map(estimate_rows, sources)) > IN_MEMORY_ROWS


def shuffle(source: Any, request: Request, client: Any = None) -> tuple[Pool, Origin]:
    if request.scenario is not None:
        raise OptionError(
            "Scenarios compare candidates with one another, so they need the whole table in "
            "memory, not on disk or on a cluster. Drop one or the other."
        )
    dealer: DiskShuffle | ClusterShuffle
    if client is None:
        dealer = DiskShuffle(listed(source), request)
    else:
        dealer = ClusterShuffle(
            client, source if isinstance(source, list | tuple) else [source], request
        )
    prices = read_prices(request, dealer.origins[0].columns["item"])
    origin = sum(dealer.origins[1:], dealer.origins[0]).priced(prices, request)
    group = Grouper(request, None if prices is None else prices.origin.name)
    grouped = dealer.grouped(group, dealt_prices(prices, dealer.parts))
    sizes, skipped = zip(*grouped.collect(lambda pair: (len(pair[0]), pair[1])), strict=True)
    if not sum(sizes):
        raise no_rows(origin.name)
    notes = (*origin.notes, *sum(skipped, Skipped()).notes())
    return Pool(grouped.map(lambda pair: pair[0]), notes, origin.columns, dealer.hint), origin
