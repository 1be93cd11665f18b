"""The two steps that every large table goes through, wherever they run."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from tryouts.tables.cells.accents import composed
from tryouts.tables.large.hashing import part_of
from tryouts.tables.request import Request
from tryouts.tables.rows.grouping import Grouped, PriceList, per_item, to_candidates
from tryouts.tables.rows.opening import stack
from tryouts.tables.rows.origin import Origin, Prices
from tryouts.tables.rows.records import Records

PART_ROWS = 2_500_000
"""The rows of one part, which is all that a process holds in memory at a time."""


def deal(rows: pl.DataFrame, parts: int) -> list[bytes]:
    """Rows by part, in their order. Every part gets the columns, even with no rows."""
    dealt = rows.with_columns(part=part_of(composed(rows["item"]), parts)).partition_by(
        "part", as_dict=True, include_key=False
    )
    return [_packed(dealt.get((part,), rows.clear())) for part in range(parts)]


def _packed(rows: pl.DataFrame) -> bytes:
    out = io.BytesIO()
    rows.write_ipc(out, compression="lz4")
    return out.getvalue()


class Splitter:
    """Reads one table, a piece at a time."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.rows_read = 0

    def pieces(self, *, parts: int, part_rows: int) -> Iterator[list[bytes]]:
        """Each piece, dealt. It is half a part, because dealing makes a second copy."""
        for rows in self.records.in_pieces(part_rows // 2):
            self.rows_read += len(rows)
            yield deal(rows, parts)

    def origin(self) -> Origin:
        return Origin.of(self.records)


@dataclass(frozen=True)
class Grouper:
    request: Request
    prices_name: str

    def __call__(self, pieces: Sequence[bytes], prices: bytes | None) -> Grouped:
        """One part's rows, from every piece in order, to its candidates."""
        items = per_item(stack([pl.read_ipc(piece) for piece in pieces]), self.request.cost_rule)
        price_list = None if prices is None else PriceList(self.prices_name, pl.read_ipc(prices))
        return to_candidates(items, self.request, prices=price_list)


def dealt_prices(prices: Prices | None, parts: int) -> Sequence[bytes | None]:
    return [None] * parts if prices is None else deal(prices.items, parts)
