"""Rows in the order of time, which can be grouped again as they stood at any moment."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import polars as pl

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet, TableFacts
from tryouts.data.scenarios import gaps_are_results
from tryouts.errors import DataError, listing
from tryouts.messages import Note, note
from tryouts.support.arrays import Floats
from tryouts.support.forks import check_polars
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.grouping import (
    Grouped,
    PriceList,
    per_item,
    scenario_weights,
    to_candidates,
)
from tryouts.tables.rows.records import ATTRIBUTE


def in_time_order(rows: pl.DataFrame) -> pl.DataFrame:
    """By id and time. Every other cell breaks ties, so that the file's order leaves no trace.

    Of two costs at one time, the higher comes last. Rows with no time come first.
    """
    texts = [filled_text(cells) for cells in rows if cells.name.startswith(ATTRIBUTE)]
    first = [name for name in ("item", "time", "cost", "value") if name in rows.columns]
    keys = [*first, *sorted(set(rows.columns) - set(first))]
    return rows.with_columns(texts).sort(keys)


def _with_costs_in_force(rows: pl.DataFrame) -> pl.DataFrame:
    if "cost" not in rows.columns:
        return rows
    dated = pl.when(pl.col("time").is_not_null()).then("cost")
    highest = rows.with_columns(then=dated.max().over("item", "time"))
    return highest.with_columns(pl.col("then").forward_fill().backward_fill().over("item"))


@dataclass(frozen=True, eq=False)
class TableTimeline:
    """A `Timeline`."""

    rows: pl.DataFrame
    """As `in_time_order` leaves them."""
    prices: PriceList | None
    request: Request
    facts: TableFacts
    """What holds at every moment."""

    def whole(self) -> Grouped:
        return self._grouped(self.rows, self.prices)

    def times(self) -> Floats:
        check_polars()
        return self.rows.drop_nulls("value")["time"].unique().sort().to_numpy()

    def until(self, time: float) -> DataSet:
        rows, prices = self.rows.filter(pl.col("time") <= time), self.prices
        if "cost" in rows.columns:
            rows = rows.filter(pl.col("cost").is_not_null().any().over("item"))
        if rows["value"].null_count() == len(rows):
            raise DataError(
                "No candidate had both a result and a cost by then.", code="no_observations"
            )
        if prices is not None:
            lacking = [name for name in prices.items.columns if name not in rows.columns]
            seen = prices.items.select("item", *lacking).join(rows, on="item", how="semi")
            prices = replace(prices, items=seen)
        grouped = self._grouped(rows, prices)
        return DataSet.in_memory(grouped.candidates, grouped.skipped.recorded_in(self.facts))

    def between(self, start: float, stop: float) -> CandidateSet:
        used = [name for name in ("item", "value", "scenario") if name in self.rows.columns]
        rows = self.rows.filter(pl.col("time").is_between(start, stop, closed="right"))
        rule = self.request.gaps
        if not gaps_are_results(rule):
            rows, rule = rows.drop_nulls("value"), "zero"
        sparse = Request(scenario="scenario", missing=rule) if "scenario" in used else Request()
        items = per_item(rows.select(used).drop_nulls(), None)
        return to_candidates(items, sparse, weights=scenario_weights(rows, self.request)).candidates

    def hindsight(self, attributes: Collection[str]) -> list[Note]:
        used = [*self.request.predictor_names, *attributes]
        columns = {name: ATTRIBUTE + name for name in used}
        is_wide = self.facts.time is not None and self.facts.time.name == COLUMNS
        dated = [] if is_wide else self.rows.columns
        names = [name for name, column in columns.items() if column not in dated]
        is_priced = self.prices is not None or "cost" in self.rows.columns
        found = ["the costs"] if is_priced and "cost" not in dated else []
        if names:
            found.append(listing(names))
        if not found:
            return self._priced_late()
        flattery = note(
            f"Only today's figures are known for {' and for '.join(found)}, so every cut used "
            "them. They may reflect later results, which flatters the back-test. To avoid that, "
            "give each result a row with its own past figures, under the same column names.",
            code="hindsight",
        )
        return [flattery, *self._priced_late()]

    def _priced_late(self) -> list[Note]:
        if "cost" not in self.rows.columns:
            return []
        first = (
            pl.col("time").filter(pl.col(n).is_not_null()).min().alias(n) for n in ("cost", "value")
        )
        late = pl.col("cost").fill_null(math.inf) > pl.col("value")
        items = self.rows.group_by("item", maintain_order=True).agg(first).filter(late)["item"]
        if not len(items):
            return []
        left_out = f"Left out at any cut before their first dated cost: {listing(items, 5)}."
        return [note(left_out, code="priced_late")]

    def _grouped(self, rows: pl.DataFrame, prices: PriceList | None) -> Grouped:
        items = per_item(_with_costs_in_force(rows), self.request.cost_rule or "last")
        return to_candidates(
            items, self.request, prices=prices, weights=scenario_weights(rows, self.request)
        )
