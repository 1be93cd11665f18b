"""The one reader behind the library and every command."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from tryouts.data.dataset import DataSet, TableFacts, Tally, TimeColumn
from tryouts.errors import plural
from tryouts.messages import Note, note, setting
from tryouts.tables.cells import totals
from tryouts.tables.cells.accents import in_one_form
from tryouts.tables.checks.advice import Advice, advise, doubled_times
from tryouts.tables.checks.dependence import likely_scenario
from tryouts.tables.checks.doubts import look_alikes, namesakes
from tryouts.tables.checks.hits import only_hits
from tryouts.tables.checks.outliers import slips
from tryouts.tables.columns.prices import cost_name, open_prices
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.grouping import (
    Grouped,
    Skipped,
    combined,
    per_item,
    scenario_weights,
    to_candidates,
)
from tryouts.tables.rows.histories import (
    TableRows,
    predictor_names,
    with_one_spelling,
    with_predictor,
    with_times,
)
from tryouts.tables.rows.opening import no_rows, open_each, price_records, read_prices, stack
from tryouts.tables.rows.origin import Origin, Prices
from tryouts.tables.rows.records import ATTRIBUTE
from tryouts.tables.rows.timeline import TableTimeline, in_time_order
from tryouts.tables.sources.listing import Sources
from tryouts.tables.sources.paths import path_notes


class Loaded(NamedTuple):
    data: DataSet
    origin: Origin


def load(source: Any, request: Request) -> Loaded:
    sources = Sources.of(source, request.costs)
    return (_load_with_history if request.has_history else _load_plain)(sources, request)


def origin_of(origins: Sequence[Origin], sources: Sources, request: Request) -> Origin:
    origin = Origin.joined(origins)
    named = path_notes(sources.each, request.item_from, origin.columns["item"])
    return origin.noting(*sources.notes, *named)


def _load_plain(sources: Sources, request: Request, *, is_thorough: bool = False) -> Loaded:
    """Looking for totals among the ids costs far less than among the rows, so that comes first."""
    frames, origins, has_unsought_rows = [], [], False
    for records in open_each(sources.each, request):
        records.sieve.is_thorough = is_thorough or request.transpose
        frames.append(records.whole())
        origins.append(Origin.of(records))
        has_unsought_rows |= records.sieve.has_unsought_rows
    rows = combined(_stacked(frames, request), request.combine)
    del frames
    advice, weights = advise(rows, request), scenario_weights(rows, request)
    items = per_item(rows, request.cost_rule)
    del rows  # The largest thing in memory, and no longer needed.
    if has_unsought_rows and totals.is_suspect(items["item"]).any():
        del items
        return _load_plain(sources, request, is_thorough=True)
    origin = origin_of(origins, sources, request)
    prices = read_prices(request, origin)
    grouped = to_candidates(
        items, request, prices=prices.listed if prices else None, weights=weights
    )
    origin = origin.priced(prices, request)
    facts = _facts(grouped, origin, request, advice)
    return Loaded(DataSet.in_memory(grouped.candidates, facts), origin)


def _stacked(frames: list[pl.DataFrame], request: Request) -> pl.DataFrame:
    """`per_item` gives a name one form at less cost, but is too late for tasks and times."""
    rows = stack(frames)
    names = [name for name in ("item", "scenario") if name in rows and request.needs_memory]
    return rows.with_columns(in_one_form(rows[name]) for name in names)


def _facts(grouped: Grouped, origin: Origin, request: Request, advice: Advice) -> TableFacts:
    if not len(grouped.candidates) or not len(grouped.candidates.outcomes.values):
        raise no_rows(origin.name, grouped.skipped.unpriced)
    alike = look_alikes(grouped.candidates.ids, grouped.skipped.unpriced)
    notes = (*alike, *grouped.notes, *advice.notes)
    skipped, tally = grouped.skipped, Tally.of(grouped.candidates)
    return origin.facts(request, notes=notes, skipped=skipped, hint=advice.scenario, tally=tally)


def _load_with_history(sources: Sources, request: Request) -> Loaded:
    files = _open_files(sources, request)
    time = None
    notes: tuple[Note, ...] = ()
    if request.time is not None:
        dated = [file for file in files if "time" in file.rows.columns]
        dated, time, notes = with_times(dated, request)
        files = [*dated, *files[len(dated) :]]
    names = predictor_names(files, request)
    for name in names:
        files = with_predictor(files, name, request)
    prices = None if request.costs is None else _prices_in(files.pop(), request)
    origins = [Origin.of(file.records) for file in files]
    origin = origin_of(origins, sources, request).priced(prices, request)
    used = {"time": time and time.name, "predictors": names}
    origin = replace(origin, columns=origin.columns | {k: v for k, v in used.items() if v})
    rows = _stacked([file.rows.drop("row") for file in files], request)
    # The timeline keeps the request, and an open file of costs would not pickle.
    request = replace(request, predictors=names, costs=request.costs is not None or None)
    if time is not None:
        return _in_time(rows, prices, origin.noting(*notes), request, time)
    items = per_item(rows, request.cost_rule)
    grouped = to_candidates(items, request, prices=prices.listed if prices else None)
    facts = _facts(grouped, origin, request, advise(rows, request))
    return Loaded(DataSet.in_memory(grouped.candidates, facts), origin)


def _open_files(sources: Sources, request: Request) -> list[TableRows]:
    """The tables of results, and then that of the costs if there is one."""
    table, past_cost = open_prices(request), None
    if table is not None and request.time is not None:
        past_cost = cost_name(table, request)
    files = [TableRows(one, one.whole()) for one in open_each(sources.each, request, past_cost)]
    if table is not None:
        priced = price_records(table, request, Origin.joined([Origin.of(s.records) for s in files]))
        rows = priced.whole()
        if not rows["item"].is_duplicated().any():  # Its times then have nothing to settle.
            rows = rows.drop("time", strict=False)
        files.append(TableRows(priced, rows))
    return with_one_spelling(files)


def _prices_in(file: TableRows, request: Request) -> Prices:
    rows, rule = file.rows.drop("row"), request.cost_rule
    if "time" in rows.columns:
        rows, rule = in_time_order(rows).drop("time"), rule or "last"
    return Prices(per_item(rows, rule), Origin.of(file.records))


def _in_time(
    rows: pl.DataFrame, prices: Prices | None, origin: Origin, request: Request, time: TimeColumn
) -> Loaded:
    if prices is not None and "cost" in rows.columns and not rows["cost"].count():
        rows = rows.drop("cost")
    rows = combined(in_time_order(rows), request.combine)
    lasting = replace(origin.facts(request, skipped=Skipped(), hint=None), notes=(), time=time)
    listed = prices.listed.spelt_as(rows["item"].unique()) if prices else None
    timeline = TableTimeline(rows, listed, request, lasting)
    grouped, advice = timeline.whole(), [*namesakes(rows, request), *slips(rows)]
    advice += [*only_hits(rows, request), *doubled_times(rows)]
    if prices is None and request.cost_rule is None and "cost" in rows.columns:
        varied = rows.group_by("item").agg(pl.col("cost").min() < pl.col("cost").max())["cost"]
        if count := int(varied.sum()):
            advice.append(
                note(
                    f"The cost of {plural(count, 'candidate')} changes with time, and the latest "
                    "was used (",
                    setting("cost_rule"),
                    " changes this).",
                    code="latest_costs",
                )
            )
    hint = None
    if not request.has_scenarios and not request.predictors:
        shared = "column" if time.name == COLUMNS else ATTRIBUTE + time.name
        hint = likely_scenario(rows.with_columns(pl.col("time").alias(shared)))
    facts = _facts(grouped, origin, request, Advice(hint, tuple(advice)))
    facts = replace(facts, time=time, timeline=timeline)
    return Loaded(DataSet.in_memory(grouped.candidates, facts), origin)
