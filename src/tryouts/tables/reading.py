"""The one reader behind the library and every command."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import polars as pl

from tryouts.data.dataset import DataSet, Provenance, TimeColumn
from tryouts.errors import DataError, plural
from tryouts.tables.dependence import LikelyScenario, likely_scenario
from tryouts.tables.drift import time_notes
from tryouts.tables.formats.base import Hints
from tryouts.tables.grouping import (
    Grouped,
    PriceList,
    Skipped,
    per_item,
    scenario_weights,
    to_candidates,
)
from tryouts.tables.layout import find_layout, find_price_layout
from tryouts.tables.numbers import Spelling, as_text
from tryouts.tables.records import ATTRIBUTE, Records, two_currencies
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.sheets import (
    Sheet,
    predictor_names,
    with_one_spelling,
    with_predictor,
    with_times,
)
from tryouts.tables.sources import listed, open_table
from tryouts.tables.timeline import TableTimeline, in_time_order


@dataclass(frozen=True)
class Origin:
    """What reading some tables showed, apart from their rows."""

    name: str
    columns: dict[str, Any]
    spellings: dict[str, Spelling]
    notes: tuple[str, ...]

    @classmethod
    def of(cls, records: Records) -> "Origin":
        layout = records.layout
        values = [records.name(at) for at in layout.values]
        are_past = bool(values) and records.request.costs is not None
        columns = {
            "item": records.name(layout.item),
            "value": values[0] if len(values) == 1 else values,
            "cost": None if layout.cost is None or are_past else records.name(layout.cost),
            "scenario": records.request.scenario
            if layout.scenario is None
            else records.name(layout.scenario),
        }
        table, notes = records.table, (*records.table.notes(), *layout.notes)
        if table.guessed_encoding:
            guess = f"{table.name} is not UTF-8 and was read as {table.guessed_encoding}."
            notes = (f"{guess} If names look wrong, pass --encoding.", *notes)
        return cls(name=table.name, columns=columns, spellings=records.spellings, notes=notes)

    def __add__(self, other: "Origin") -> "Origin":
        if (self.columns["cost"] is None) != (other.columns["cost"] is None):
            raise DataError(
                f"Either every table has a column of costs or none has; {self.name} and "
                f"{other.name} differ. Add the column, or pass --costs FILE."
            )
        spellings = dict(self.spellings)
        for role, theirs in other.spellings.items():
            ours = spellings.get(role, Spelling())
            if ours.currency and theirs.currency and ours.currency != theirs.currency:
                raise two_currencies(
                    f"{self.name} and {other.name}", ours.currency, theirs.currency
                )
            spellings[role] = Spelling(
                ours.decimal or theirs.decimal, ours.currency or theirs.currency
            )
        return replace(
            self, spellings=spellings, notes=tuple(dict.fromkeys(self.notes + other.notes))
        )

    def priced(self, prices: "Prices | None", request: Request) -> "Origin":
        if prices is not None:
            return replace(
                self,
                columns=self.columns | {"cost": prices.origin.columns["cost"]},
                spellings=self.spellings | {"cost": prices.origin.spellings["cost"]},
                notes=self.notes + prices.origin.notes,
            )
        if self.columns["cost"] is None and not request.unit_cost:
            note = "No costs were given, so each candidate costs 1 and the budget is a head count."
            return replace(self, notes=(*self.notes, note))
        return self

    def provenance(
        self,
        request: Request,
        *,
        notes: tuple[str, ...] = (),
        skipped: Skipped,
        hint: LikelyScenario | None,
    ) -> Provenance:
        return Provenance(
            notes=(*self.notes, *skipped.notes(), *notes),
            columns=self.columns,
            likely_scenario=hint,
            untried=frozenset(skipped.untried),
            decimal=request.decimal or self.money.decimal or self.spellings["value"].decimal,
        )

    @property
    def money(self) -> Spelling:
        return self.spellings.get("cost") or Spelling(self.spellings["value"].decimal)


@dataclass(frozen=True)
class Prices:
    items: pl.DataFrame
    origin: Origin

    @property
    def listed(self) -> PriceList:
        return PriceList(self.origin.name, self.items)


class Loaded(NamedTuple):
    data: DataSet
    origin: Origin


def open_records(source: Any, request: Request, past_cost: str | None = None) -> Records:
    table = open_table(source, request.hints)
    if not table.header:
        raise no_rows(table.name)
    return Records(table, find_layout(table, request, past_cost), request)


def read_prices(request: Request, item_name: str) -> Prices | None:
    if (records := open_prices(request, item_name)) is None:
        return None
    return Prices(per_item(records.whole(), request.cost_rule), Origin.of(records))


def open_prices(request: Request, item_name: str) -> Records | None:
    source = request.costs
    if source is None:
        return None
    if hasattr(source, "to_dict") and getattr(source, "ndim", 2) == 1:
        source = source.to_dict()
    if isinstance(source, list | tuple) and not all(isinstance(one, Mapping) for one in source):
        raise DataError("costs must be one table, or a dict of id to cost; got a list.")
    if isinstance(source, Mapping):
        name = "cost" if request.time is None else request.cost or "cost"
        source = [{"item": item, name: cost} for item, cost in source.items()]
    table = open_table(listed(source)[0], Hints(wanted=[item_name, "item", "cost", "price"]))
    # The user's encoding is that of the results. It serves here only in place of a guess.
    if table.guessed_encoding and request.encoding:
        hints = Hints(wanted=[item_name, "cost"], encoding=request.encoding)
        table = open_table(listed(source)[0], hints)
    return Records(table, find_price_layout(table, item_name, request), request)


def stack(frames: list[pl.DataFrame]) -> pl.DataFrame:
    """Records of several tables, whose other columns may differ in presence, case and type."""
    if len(frames) == 1:
        return frames[0]
    spelt: dict[str, str] = {}
    aligned = [
        pl.DataFrame({
            spelt.setdefault(column.name.casefold(), column.name): as_text(column)
            if column.name.startswith(ATTRIBUTE)
            else column
            for column in frame
        })
        for frame in frames
    ]  # fmt: skip
    return pl.concat(aligned, how="diagonal", rechunk=False)


def no_rows(name: str) -> DataError:
    return DataError(f"{name} holds no observations. It needs a header, and rows with values.")


def load(source: Any, request: Request) -> Loaded:
    if request.has_history:
        return _load_with_history(source, request)
    frames, origins = [], []
    for one in listed(source):
        records = open_records(one, request)
        frames.append(records.whole())
        origins.append(Origin.of(records))
    prices = read_prices(request, origins[0].columns["item"])
    origin = sum(origins[1:], origins[0]).priced(prices, request)
    rows = stack(frames)
    hint = likely_scenario(rows) if request.scenario is None else None
    advice = time_notes(rows, request)
    items, weights = per_item(rows, request.cost_rule), scenario_weights(rows)
    del frames, rows  # The largest thing in memory, and no longer needed.
    grouped = to_candidates(
        items, request, prices=prices.listed if prices else None, weights=weights
    )
    provenance = _provenance(grouped, origin, request, hint=hint, advice=advice)
    return Loaded(DataSet.in_memory(grouped.candidates, provenance), origin)


def _provenance(
    grouped: Grouped,
    origin: Origin,
    request: Request,
    *,
    hint: LikelyScenario | None,
    advice: tuple[str, ...],
) -> Provenance:
    if not len(grouped.candidates) or not len(grouped.candidates.outcomes.values):
        raise no_rows(origin.name)
    notes = (*grouped.doubts, *advice)
    return origin.provenance(request, notes=notes, skipped=grouped.skipped, hint=hint)


def _load_with_history(source: Any, request: Request) -> Loaded:
    sheets = _open_sheets(source, request)
    time = None
    advice: tuple[str, ...] = ()
    if request.time is not None:
        dated = [sheet for sheet in sheets if "time" in sheet.rows.columns]
        dated, time, advice = with_times(dated, request)
        sheets = [*dated, *sheets[len(dated) :]]
    names = predictor_names(sheets, request)
    for name in names:
        sheets = with_predictor(sheets, name, request)
    prices = None if request.costs is None else _prices_in(sheets.pop(), request)
    origins = [Origin.of(sheet.records) for sheet in sheets]
    origin = sum(origins[1:], origins[0]).priced(prices, request)
    used = {"time": time and time.name, "predictors": names}
    origin = replace(origin, columns=origin.columns | {k: v for k, v in used.items() if v})
    rows = stack([sheet.rows.drop("row") for sheet in sheets])
    request = replace(request, predictors=names, costs=None)  # An open file would not pickle.
    if time is not None:
        return _in_time(rows, prices, replace(origin, notes=origin.notes + advice), request, time)
    items = per_item(rows, request.cost_rule)
    grouped = to_candidates(items, request, prices=prices.listed if prices else None)
    advice = time_notes(rows, request)
    provenance = _provenance(grouped, origin, request, hint=None, advice=advice)
    return Loaded(DataSet.in_memory(grouped.candidates, provenance), origin)


def _open_sheets(source: Any, request: Request) -> list[Sheet]:
    """The tables of results, and then that of the costs if there is one."""
    priced, past_cost = open_prices(request, str(request.item or "item")), None
    if priced is not None and request.time is not None:
        past_cost = priced.name(priced.layout.cost or 0)
    opened = [open_records(one, request, past_cost) for one in listed(source)]
    sheets = [Sheet(records, records.whole()) for records in opened]
    if priced is not None:
        rows = priced.whole()
        if not rows["item"].is_duplicated().any():  # Its times then have nothing to settle.
            rows = rows.drop("time", strict=False)
        sheets.append(Sheet(priced, rows))
    return with_one_spelling(sheets)


def _prices_in(sheet: Sheet, request: Request) -> Prices:
    rows, rule = sheet.rows.drop("row"), request.cost_rule
    if "time" in rows.columns:
        rows, rule = in_time_order(rows).drop("time"), rule or "last"
    return Prices(per_item(rows, rule), Origin.of(sheet.records))


def _in_time(
    rows: pl.DataFrame, prices: Prices | None, origin: Origin, request: Request, time: TimeColumn
) -> Loaded:
    if prices is not None and "cost" in rows.columns and not rows["cost"].count():
        rows = rows.drop("cost")
    rows = in_time_order(rows)
    lasting = replace(origin.provenance(request, skipped=Skipped(), hint=None), notes=(), time=time)
    timeline = TableTimeline(rows, prices.listed if prices else None, request, lasting)
    grouped, advice = timeline.whole(), []
    if prices is None and request.cost_rule is None and "cost" in rows.columns:
        varied = rows.group_by("item").agg(pl.col("cost").min() < pl.col("cost").max())["cost"]
        if count := int(varied.sum()):
            advice.append(
                f"The cost of {plural(count, 'candidate')} changes with time, and the latest was "
                "used (--cost-rule changes this)."
            )
    hint = None
    if request.scenario is None and not request.predictors:
        shared = "column" if time.name == COLUMNS else ATTRIBUTE + time.name
        hint = likely_scenario(rows.with_columns(pl.col("time").alias(shared)))
    provenance = _provenance(grouped, origin, request, hint=hint, advice=tuple(advice))
    provenance = replace(provenance, time=time, timeline=timeline)
    return Loaded(DataSet.in_memory(grouped.candidates, provenance), origin)
