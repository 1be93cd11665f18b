"""Standard records to candidates: one cost, one set of attributes and one row of values each."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from tryouts.data import validation
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import TableFacts
from tryouts.data.distributions import normals
from tryouts.data.history import History
from tryouts.data.outcomes import Outcomes, offsets_of
from tryouts.data.scenarios import arrange, gaps_are_results
from tryouts.errors import DataError, listing, plain_letters, plural
from tryouts.messages import Note, Placeholder, note, setting
from tryouts.settings.table import COST_RULES
from tryouts.support import money
from tryouts.support.arrays import Array, Floats
from tryouts.tables.cells.accents import has_two_forms, in_forms_of, in_one_form
from tryouts.tables.cells.texts import filled_text
from tryouts.tables.checks.doubts import find_namesakes
from tryouts.tables.request import Request
from tryouts.tables.rows.records import ATTRIBUTE, PREDICTOR
from tryouts.tables.rows.sifting import labels

_AVERAGE_DIGITS = 12
"""An average cost is rounded, so that the mean of 0.1 and 0.2 is 0.15 in any order of rows."""
_BESIDE = "&"
"""Starts the name of a list of a predictor's values, one beside each result."""
_LACKS_COST = pl.col("cost").is_null() & (pl.col("value").list.drop_nulls().list.len() > 0)
"""Someone whose only rows are empty is no candidate without a price, and so needs none."""


@dataclass(frozen=True)
class PriceList:
    """A second table, with a row for each item: its cost, and perhaps attributes."""

    name: str
    items: pl.DataFrame

    def spelt_as(self, ids: pl.Series) -> "PriceList":
        return replace(self, items=self.items.with_columns(in_forms_of(self.items["item"], ids)))


@dataclass(frozen=True)
class Skipped:
    """What was in the table and is not among the candidates."""

    untried: list[str] = field(default_factory=list)
    unpriced: list[str] = field(default_factory=list)

    def __add__(self, other: "Skipped") -> "Skipped":
        return Skipped(self.untried + other.untried, self.unpriced + other.unpriced)

    def recorded_in(self, facts: TableFacts) -> TableFacts:
        unpriced = frozenset(self.unpriced)
        return replace(facts, left_out=unpriced.union(self.untried), unpriced=unpriced)

    def notes(self) -> list[Note]:
        notes = []
        if self.untried:
            untried = f"Left out for having no observations: {listing(sorted(self.untried), 5)}."
            notes.append(note(untried, code="untried"))
        if self.unpriced:
            count, ids = plural(len(self.unpriced), "candidate"), listing(sorted(self.unpriced), 5)
            notes.append(note(f"Left out {count} with no cost: {ids}.", code="unpriced"))
        return notes


@dataclass(frozen=True)
class Grouped:
    candidates: CandidateSet
    skipped: Skipped
    notes: tuple[Note, ...] = ()


def combined(records: pl.DataFrame, rule: str | None) -> pl.DataFrame:
    """With one result for each item in each scenario and at each time, in the last of its rows.

    The other rows stay, with no result, for their costs and attributes.
    """
    if rule is None:
        return records
    keys = [name for name in ("item", "scenario", "time") if name in records.columns]
    value = pl.col("value")
    is_last = value.is_not_null() & (value.cum_count() == value.count())
    one = {"sum": value.sum(), "mean": value.mean(), "max": value.max()}[rule]
    return records.with_columns(pl.when(is_last).then(one).over(keys).alias("value"))


def per_item(records: pl.DataFrame, rule: str | None) -> pl.DataFrame:
    """A row for each item, in order of first appearance, with a list of its values.

    Lists of their scenarios, times, costs then and numeric predictors run beside it.
    """
    lists = [
        name for name in ("value", "scenario", "time", "then", "spread") if name in records.columns
    ]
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
    items = records.group_by("item", maintain_order=True).agg(parts).drop_nulls("item")
    if has_two_forms(items["item"]):
        return per_item(records.with_columns(in_one_form(records["item"])), rule)
    if "cost" not in records.columns:
        return items
    varied = items.filter(pl.col("low") != pl.col("cost"))
    if len(varied) and rule is None:
        item, low, high = varied.select("item", "low", "cost").row(0)
        two = ""
        if found := find_namesakes(records):
            way = f'add "{found[1]}" as a second column of ids' if found[1] else "rename one"
            two = f" If they are namesakes, {way}."
        raise DataError(
            f'A candidate has one cost, but that of "{item}" runs from {money.show(low)} to '
            f"{money.show(high)} between rows. Say which to use with ",
            setting("cost_rule", Placeholder("|".join(COST_RULES))),
            f".{two}",
            code="varying_cost",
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
    return joined.drop(theirs.values())


def _priced(
    items: pl.DataFrame, prices: PriceList, request: Request
) -> tuple[pl.DataFrame, Skipped]:
    """With their costs. With predictors, whoever has only a cost is added, with no results."""
    prices = prices.spelt_as(items["item"])
    spare = prices.items.join(items, on="item", how="anti")
    items = _with_prices(items, prices, request)
    is_lacking = _LACKS_COST
    if request.only_priced:  # A past cost is no price for today.
        today = prices.items.drop_nulls("cost") if "cost" in prices.items.columns else prices.items
        is_lacking = ~pl.col("item").is_in(today["item"].implode())
    unpriced = items.filter(is_lacking)["item"].to_list()
    if unpriced and not request.only_priced:
        lacking = set(map(plain_letters, unpriced))
        others = prices.items["item"].filter(~prices.items["item"].is_in(unpriced))
        also = ""
        if alike := [item for item in others if plain_letters(item) in lacking]:
            also = f", though it lists {listing(alike)}"
        elif len(spare):
            also = f", and it prices {listing(spare['item'])}, with no observations"
        raise DataError(
            f"Every candidate needs a cost, but {prices.name} has none for "
            f"{listing(unpriced)}{also}. Check the spelling of the ids, add the costs, or use ",
            setting("only_priced", True),
            " to go on without them.",
            code="missing_cost",
        )
    items = items.filter(~is_lacking) if unpriced else items
    if not request.predictors or not len(spare):
        return items, Skipped(spare["item"].to_list(), unpriced)
    return pl.concat([items, spare.sort("item")], how="diagonal_relaxed"), Skipped([], unpriced)


def _self_priced(items: pl.DataFrame, request: Request) -> tuple[pl.DataFrame, Skipped]:
    """Those who have a cost in their own rows."""
    unpriced = items.filter(_LACKS_COST)["item"].to_list()
    if unpriced and not request.only_priced:
        raise DataError(
            f"Every candidate needs a cost; {listing(unpriced)} has none in any row. Fill it in, "
            "or use ",
            setting("only_priced", True),
            " to go on without them.",
            code="missing_cost",
        )
    return items.filter(~_LACKS_COST), Skipped([], unpriced)


def to_candidates(
    items: pl.DataFrame,
    request: Request,
    *,
    prices: PriceList | None = None,
    weights: dict[str, float] | None = None,
) -> Grouped:
    """From the rows that `per_item` gives."""
    skipped = Skipped()
    if prices is not None:
        items, skipped = _priced(items, prices, request)
    elif "cost" in items.columns and items["cost"].null_count():
        items, skipped = _self_priced(items, request)
    results = _Results(items)
    counts = results.counts
    if not counts.all():
        stays = counts > 0
        if request.predictors or gaps_are_results(request.gaps):
            stays |= items["cost"].is_not_null().to_numpy() if "cost" in items.columns else True
        skipped += Skipped(items["item"].filter(~stays).to_list())
        items, counts = items.filter(stays), counts[stays]
    ids = _objects(items["item"])
    attributes = {
        name.removeprefix(ATTRIBUTE): _objects(
            in_one_form(labels(items[name], untidy=True)).fill_null("")
        )
        for name in items.columns
        if name.startswith(ATTRIBUTE)
    }
    outcomes, costs = Outcomes(results.values, offsets_of(counts)), _costs(items, ids)
    if request.spread is not None:
        outcomes = normals(outcomes, results.beside("spread").to_numpy())
    candidates = CandidateSet(
        ids=ids,
        costs=costs,
        outcomes=outcomes,
        extent=validation.check_values(outcomes, ids),
        attributes=attributes,
        known=request.spread is not None,
        is_normal=request.spread is not None,
        history=_history(results, outcomes.spread(costs)) if request.has_history else None,
        traits={
            name: items[PREDICTOR + name].to_numpy()
            if PREDICTOR + name in items.columns
            else attributes[name]
            for name in request.predictor_names
        },
    )
    if "scenario" not in items.columns or not len(ids):
        return Grouped(candidates, skipped)
    candidates, notes = _on_scenarios(candidates, results.beside("scenario"), request, weights)
    return Grouped(candidates, skipped, notes)


class _Results:
    """The items' lists of values as one array, without the empty ones."""

    def __init__(self, items: pl.DataFrame) -> None:
        self.items, self.counts = items, items["value"].list.len().fill_null(0).to_numpy()
        cells = self._flat("value")
        self.kept = cells.is_not_null()
        if cells.null_count():
            self.counts = np.diff(offsets_of(self.kept.to_numpy())[offsets_of(self.counts)])
        self.values: Floats = cells.drop_nulls().to_numpy()

    def beside(self, name: str) -> pl.Series:
        """Another list's entry for each value."""
        return self._flat(name).filter(self.kept)

    def _flat(self, name: str) -> pl.Series:
        lists = self.items[name].drop_nulls()
        return lists.explode() if len(lists) else pl.Series(dtype=pl.Float64)


def _history(results: _Results, today: Floats) -> History:
    """`today` is the present cost for each result, which serves where no past one is known."""
    lists = {
        name: results.beside(name).to_numpy()
        for name in results.items.columns
        if name in ("time", "then") or name.startswith(_BESIDE)
    }
    times, then = lists.pop("time", None), lists.pop("then", None)
    return History(
        times=times,
        costs=None if then is None else np.where(np.isnan(then), today, then),
        predictors={name[1:]: values for name, values in lists.items()},
    )


def _on_scenarios(
    candidates: CandidateSet,
    scenarios: pl.Series,
    request: Request,
    weights: dict[str, float] | None,
) -> tuple[CandidateSet, tuple[Note, ...]]:
    """`scenarios` names that of each result."""
    blank = list(weights or ()) if gaps_are_results(request.gaps) else []
    names = (
        pl.concat([scenarios.cast(pl.String), pl.Series(blank, dtype=pl.String)]).unique().sort()
    )
    columns = scenarios.cast(pl.Enum(names)).to_physical().to_numpy().astype(np.int32)
    placed = replace(candidates.outcomes, columns=columns)
    outcomes, shared, notes = arrange(placed, _objects(names), weights, request.gaps)
    notes = () if request.hits else notes  # Its gaps are the very point.
    if shared.repeated:
        repeated = note(
            "Some candidates have several results in one scenario, which count as repeated tries. "
            "To make one result of them, use ",
            setting("combine", "sum"),
            ", mean or max.",
            code="repeated_tries",
        )
        notes += (repeated,)
    shared = replace(shared, is_sample=request.gaps is None and request.weight is None)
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
    return validation.check_costs(items["cost"].to_numpy(), ids)


def scenario_weights(records: pl.DataFrame, request: Request) -> dict[str, float] | None:
    """Where a gap counts as a result, they are of every task, even one that has no result."""
    if "weight" not in records.columns:
        is_whole = gaps_are_results(request.gaps)
        return dict.fromkeys(records["scenario"].drop_nulls().unique(), 1.0) if is_whole else None
    pairs = records.select("scenario", "weight").drop_nulls().unique(maintain_order=True)
    if len(twice := pairs.filter(pl.col("scenario").is_duplicated())):
        name = twice["scenario"][0]
        found = twice.filter(pl.col("scenario") == name)["weight"]
        raise DataError(
            f'A scenario has one weight, but "{name}" has {listing(found)}. Keep one.',
            code="bad_weight",
        )
    return dict(pairs.iter_rows())
