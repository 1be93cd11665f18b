"""Standard records to candidates: one cost, one set of attributes and one row of values each."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import arrange
from tryouts.errors import DataError, listing, plural
from tryouts.support import money
from tryouts.support.arrays import Array, Floats
from tryouts.tables.doubts import look_alikes, without_summary
from tryouts.tables.records import ATTRIBUTE, labels
from tryouts.tables.request import COST_RULES, Request

_AVERAGE_DIGITS = 12
"""An average cost is rounded, so that the mean of 0.1 and 0.2 is 0.15 in any order of rows."""


@dataclass(frozen=True)
class PriceList:
    """A second table, with a row for each item: its cost, and perhaps attributes."""

    name: str
    items: pl.DataFrame


@dataclass(frozen=True)
class Skipped:
    """What was in the table and is not among the candidates."""

    values: int = 0
    untried: list[str] = field(default_factory=list)

    def __add__(self, other: "Skipped") -> "Skipped":
        return Skipped(self.values + other.values, self.untried + other.untried)

    def notes(self) -> list[str]:
        notes = [f"Skipped {plural(self.values, 'empty value')}."] if self.values else []
        if self.untried:
            notes.append(
                f"Left out for having no observations: {listing(sorted(self.untried), 5)}."
            )
        return notes


@dataclass(frozen=True)
class Grouped:
    candidates: CandidateSet
    skipped: Skipped
    doubts: tuple[str, ...]
    """Notes on what was read and may not be meant."""


def per_item(records: pl.DataFrame, rule: str | None) -> pl.DataFrame:
    """A row for each item, in order of first appearance, with a list of its values."""
    lists = [name for name in ("value", "scenario") if name in records.columns]
    others = [name for name in records.columns if name.startswith(ATTRIBUTE)]
    parts = [*map(pl.col, lists), *(_last_filled(records[name]) for name in others)]
    if "cost" in records.columns:
        cost = pl.col("cost")
        parts += [cost.min().alias("low"), cost.max()]
        if rule in ("mean", "median", "last"):
            settled = {
                "mean": cost.mean(),
                "median": cost.median(),
                "last": cost.drop_nulls().last(),
            }
            parts.append(settled[rule].alias("settled"))
    items = records.group_by("item", maintain_order=True).agg(parts)
    if "cost" not in records.columns:
        return items
    varied = items.filter(pl.col("low") != pl.col("cost"))
    if len(varied) and rule is None:
        item, low, high = varied.select("item", "low", "cost").row(0)
        raise DataError(
            f'A candidate has one cost, but that of "{item}" runs from {money.show(low)} to '
            f"{money.show(high)} between rows. Say which to use with --cost-rule "
            f"{'|'.join(COST_RULES)}."
        )
    if "settled" in items.columns:
        rounded = pl.col("settled").round_sig_figs(_AVERAGE_DIGITS).cast(pl.String).cast(pl.Float64)
        chosen = pl.col("settled") if rule == "last" else rounded
        items = items.with_columns(
            pl.when(pl.col("low") != pl.col("cost")).then(chosen).otherwise("cost").alias("cost")
        )
    return items.drop("low", "settled", strict=False)


def _last_filled(cells: pl.Series) -> pl.Expr:
    column = pl.col(cells.name)
    return (column.drop_nulls() if cells.null_count() else column).last()


def _with_prices(items: pl.DataFrame, prices: PriceList) -> pl.DataFrame:
    """Add the costs and attributes of a second table."""
    own = [name for name in prices.items.columns if name == "item" or name not in items.columns]
    joined = items.join(prices.items.select(own), on="item", how="left", maintain_order="left")
    if len(unpriced := joined.filter(pl.col("cost").is_null())["item"]):
        spare = _only_priced(items, prices)
        also = f", and it prices {listing(spare)}, with no observations" if spare else ""
        raise DataError(
            f"Every candidate needs a cost, but {prices.name} has none for "
            f"{listing(unpriced)}{also}. Check the spelling of the ids, or add the costs."
        )
    return joined


def _only_priced(items: pl.DataFrame, prices: PriceList) -> list[str]:
    return prices.items.join(items, on="item", how="anti")["item"].to_list()


def to_candidates(
    items: pl.DataFrame,
    request: Request,
    *,
    prices: PriceList | None = None,
    weights: dict[str, float] | None = None,
) -> Grouped:
    """From the rows that `per_item` gives."""
    spare: list[str] = []
    if prices is not None:
        items, spare = _with_prices(items, prices), _only_priced(items, prices)
    items, doubts = without_summary(items)
    counts = items["value"].list.len().to_numpy()
    cells = items["value"].explode() if len(items) else pl.Series(dtype=pl.Float64)
    kept, skipped = cells.is_not_null(), Skipped(cells.null_count())
    scenarios = items["scenario"].explode().filter(kept) if "scenario" in items.columns else None
    if skipped.values:
        counts = np.add.reduceat(kept.to_numpy(), offsets_of(counts)[:-1], dtype=np.int64)
        skipped = Skipped(skipped.values, items["item"].filter(counts == 0).to_list())
        items, counts, cells = items.filter(counts > 0), counts[counts > 0], cells.drop_nulls()
    ids = _objects(items["item"])
    attributes = {
        name.removeprefix(ATTRIBUTE): _objects(labels(items[name], untidy=True).fill_null(""))
        for name in items.columns
        if name.startswith(ATTRIBUTE)
    }
    outcomes = Outcomes(cells.to_numpy(), offsets_of(counts))
    candidates = CandidateSet(
        ids=ids,
        costs=_costs(items, ids),
        outcomes=outcomes,
        extent=validation.check_values(outcomes, ids),
        attributes=attributes,
    )
    doubts += look_alikes(items["item"])
    if scenarios is not None and len(ids):
        names = scenarios.unique().sort()
        columns = scenarios.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int32)
        placed = Outcomes(outcomes.values, outcomes.offsets, None, columns)
        outcomes, shared, notes = arrange(placed, _objects(names), weights, request.missing)
        shared = replace(shared, is_sample=request.missing is None and request.weight is None)
        candidates = replace(candidates, outcomes=outcomes, scenarios=shared)
        doubts += notes
    return Grouped(candidates, skipped + Skipped(untried=spare), doubts)


def _objects(texts: pl.Series) -> Array:
    return np.asarray(texts.to_numpy(), dtype=object)


def _costs(items: pl.DataFrame, ids: Array) -> Floats:
    if "cost" not in items.columns:
        return np.ones(len(items))
    if len(unpriced := items.filter(pl.col("cost").is_null())["item"]):
        raise DataError(
            f"Every candidate needs a cost; {listing(unpriced)} has none in any row. "
            "Fill it in, or delete the rows."
        )
    return validation.check_costs(items["cost"].to_numpy(), ids)


def scenario_weights(records: pl.DataFrame) -> dict[str, float] | None:
    if "weight" not in records.columns:
        return None
    pairs = records.select("scenario", "weight").drop_nulls().unique(maintain_order=True)
    if len(twice := pairs.filter(pl.col("scenario").is_duplicated())):
        name = twice["scenario"][0]
        found = twice.filter(pl.col("scenario") == name)["weight"]
        raise DataError(f'A scenario has one weight, but "{name}" has {listing(found)}. Keep one.')
    return dict(pairs.iter_rows())
