"""Standard records to candidates: one cost, one set of attributes and one row of values each."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.history import History
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import arrange
from tryouts.errors import DataError, listing, plural
from tryouts.support import money
from tryouts.support.arrays import Array, Floats
from tryouts.tables.doubts import look_alikes, without_summary
from tryouts.tables.numbers import filled_text
from tryouts.tables.records import ATTRIBUTE, PREDICTOR, labels
from tryouts.tables.request import COST_RULES, Request

_AVERAGE_DIGITS = 12
"""An average cost is rounded, so that the mean of 0.1 and 0.2 is 0.15 in any order of rows."""
_BESIDE = "&"
"""Starts the name of a list of a predictor's values, one beside each result."""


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
    """A row for each item, in order of first appearance, with a list of its values.

    Lists of their scenarios, times, costs then and numeric predictors run beside it.
    """
    lists = [name for name in ("value", "scenario", "time", "then") if name in records.columns]
    others = [name for name in records.columns if name.startswith((ATTRIBUTE, PREDICTOR))]
    parts = [*map(pl.col, lists), *(_last_filled(records[name]) for name in others)]
    if "value" in records.columns:
        parts += [pl.col(n).alias(_BESIDE + n[1:]) for n in others if n.startswith(PREDICTOR)]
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


def _with_prices(items: pl.DataFrame, prices: PriceList, request: Request) -> pl.DataFrame:
    """Add the costs and attributes of a second table. With a time, they are the latest of all."""
    if "cost" in prices.items.columns:
        items = items.drop("cost", strict=False)
    both = [name for name in prices.items.columns if name != "item" and name in items.columns]
    theirs = {name: f"priced {name}" for name in both}
    joined = items.join(prices.items.rename(theirs), on="item", how="left", maintain_order="left")
    for name in both if request.has_history else ():
        pair = [joined[name], joined[theirs[name]]]
        pair = list(map(filled_text, pair)) if name.startswith(ATTRIBUTE) else pair
        first, second = pair if request.time is None else pair[::-1]
        joined = joined.with_columns(first.fill_null(second).alias(name))
    joined = joined.drop(theirs.values())
    # Someone whose only rows are empty is no candidate without a price, and so needs none.
    has_result = pl.col("value").list.drop_nulls().list.len() > 0 if request.predictors else True
    if len(unpriced := joined.filter(pl.col("cost").is_null() & has_result)["item"]):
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
        items, spare = _with_prices(items, prices, request), _only_priced(items, prices)
    items, doubts = without_summary(items)
    counts = items["value"].list.len().to_numpy()
    cells = items["value"].explode() if len(items) else pl.Series(dtype=pl.Float64)
    kept, skipped = cells.is_not_null(), Skipped(cells.null_count())
    scenarios = items["scenario"].explode().filter(kept) if "scenario" in items.columns else None
    history = _history(items, kept) if request.has_history and len(items) else None
    if skipped.values:
        counts = np.add.reduceat(kept.to_numpy(), offsets_of(counts)[:-1], dtype=np.int64)
        cells = cells.drop_nulls()
    if request.predictors and prices is not None:
        newcomers = prices.items.join(items, on="item", how="anti").sort("item")
        items = pl.concat([items, newcomers], how="diagonal_relaxed") if spare else items
        counts, spare = np.pad(counts, (0, len(items) - len(counts))), []
    if not counts.all():
        stays = counts > 0
        if request.predictors:
            stays |= items["cost"].is_not_null().to_numpy() if "cost" in items.columns else True
        skipped = Skipped(skipped.values, items["item"].filter(~stays).to_list())
        items, counts = items.filter(stays), counts[stays]
    ids = _objects(items["item"])
    attributes = {
        name.removeprefix(ATTRIBUTE): _objects(labels(items[name], untidy=True).fill_null(""))
        for name in items.columns
        if name.startswith(ATTRIBUTE)
    }
    outcomes = Outcomes(cells.to_numpy(), offsets_of(counts))
    costs = _costs(items, ids)
    if history is not None and history.costs is not None:  # Some may have only today's.
        then = np.where(np.isnan(history.costs), outcomes.spread(costs), history.costs)
        history = replace(history, costs=then)
    candidates = CandidateSet(
        ids=ids,
        costs=costs,
        outcomes=outcomes,
        extent=validation.check_values(outcomes, ids),
        attributes=attributes,
        history=history,
        traits={
            name: items[PREDICTOR + name].to_numpy()
            if PREDICTOR + name in items.columns
            else attributes[name]
            for name in request.predictor_names
        },
    )
    doubts += look_alikes(items["item"])
    if scenarios is not None and len(ids):
        candidates, notes = _on_scenarios(candidates, scenarios, request, weights)
        doubts += notes
    return Grouped(candidates, skipped + Skipped(untried=spare), doubts)


def _history(items: pl.DataFrame, kept: pl.Series) -> History:
    def beside(name: str) -> Floats:
        return items[name].explode().filter(kept).to_numpy()

    return History(
        times=beside("time") if "time" in items.columns else None,
        costs=beside("then") if "then" in items.columns else None,
        predictors={name[1:]: beside(name) for name in items.columns if name.startswith(_BESIDE)},
    )


def _on_scenarios(
    candidates: CandidateSet,
    scenarios: pl.Series,
    request: Request,
    weights: dict[str, float] | None,
) -> tuple[CandidateSet, tuple[str, ...]]:
    """`scenarios` names that of each result."""
    names = scenarios.unique().sort()
    columns = scenarios.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int32)
    placed = replace(candidates.outcomes, columns=columns)
    outcomes, shared, notes = arrange(placed, _objects(names), weights, request.missing)
    shared = replace(shared, is_sample=request.missing is None and request.weight is None)
    if candidates.history is not None and candidates.history.times is not None:
        latest = np.full(len(names), -np.inf)
        np.maximum.at(latest, columns, candidates.history.times)
        shared = replace(shared, times=latest[names.is_in(shared.names.tolist()).to_numpy()])
    return replace(candidates, outcomes=outcomes, scenarios=shared, history=None), notes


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
