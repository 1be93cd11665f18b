"""Replay the decision on part of the results, and see what the rest made of its promise."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from tryouts.api.aims import checked_goal
from tryouts.api.candidates import Candidates, dataset_of
from tryouts.api.options import Options
from tryouts.api.results import Columns, Result, columns_of, public_fields
from tryouts.api.study import Study, catalogue_of
from tryouts.api.types import SelectOptions, TableLike
from tryouts.data.dataset import DataSet, fair_sample
from tryouts.data.splits import Cut, Halves, Splits, splits_of
from tryouts.data.validation import LARGEST, check_items, one_or_several
from tryouts.errors import OptionError, TryoutsError, check_count
from tryouts.inference.delivery import Delivery, Difference, deliver, difference, standard_error
from tryouts.models.admission import admit
from tryouts.models.ageing import check_half_life
from tryouts.models.choice import dataset_notes
from tryouts.objectives.specs import ObjectiveLike
from tryouts.search.tolerances import EQUAL
from tryouts.support import progress
from tryouts.support.arrays import Floats, Id
from tryouts.views import backtests
from tryouts.views.tables import Part
from tryouts.views.units import Units

_RAW = "raw means"
_OF_THE_PAPER = ("tsg", "celf")


@dataclass(frozen=True)
class Row:
    """One way of choosing. Its figures are means over the cuts."""

    method: str
    promised: float
    """The `value` of the team that it chose."""
    delivered: float
    """That team's raw worth on the results that were held out."""
    error: float | None
    """The standard error of `delivered`. None where only one cut could be used."""


@dataclass(frozen=True)
class Backtest(Result):
    """What `backtest` returns. Its frame holds the `rows`."""

    rows: list[Row]
    """The first is for the options that were given."""
    split: str
    """The way of holding results out: time, scenarios or halves."""
    cuts: int
    objective: str
    lower_is_better: bool
    summary: list[str]
    """How the results were split and what the figures show, in sentences."""
    warnings: list[str]
    _teams: dict[str, list[list[Id]]] = field(repr=False, compare=False)
    """What each method chose at each cut."""
    _units: Units = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return public_fields(self) | {"rows": list(map(asdict, self.rows))}

    def _cells(self) -> Columns:
        return columns_of(Row, self.rows)

    def _parts(self) -> list[Part]:
        return backtests.parts(self)


def backtest(
    candidates: Candidates | TableLike,
    *,
    budget: float | None = None,
    objective: ObjectiveLike,
    target: float | None = None,
    **options: Unpack[SelectOptions],
) -> Backtest:
    """Choose on some of the results, and set the promise beside what the others delivered.

    The options are those of `select`. The decision is replayed forward in time if a time was
    read, else on held-out scenarios, else on random halves of each record. Beside your options
    stand raw means and the paper's "tsg" and "celf", as far as each can honour the rules.
    """
    # Every cut reads the options again, and an iterator would be empty by the second.
    listed = {k: list(v) if isinstance(v, Iterator) else v for k, v in options.items()}
    checked = Options.of("backtest", listed | {"objective": objective})
    return replay(dataset_of(candidates), checked, budget=budget, target=target)


class _Trial(NamedTuple):
    """One way of choosing, at one cut."""

    items: list[Id]
    cost: float
    promised: float
    delivery: Delivery
    notes: tuple[str, ...]
    was_cut_short: bool


_Trials = dict[str, list[_Trial | TryoutsError]]


def replay(
    data: DataSet, options: Options, *, budget: float | None, target: float | None
) -> Backtest:
    budget, target = checked_goal(budget, target)
    splits = splits_of(data, check_count("seed", options.seed))
    notes = _checked(data, options)
    ways, left_out = _ways(options, has_time=splits.kind == "time", has_target=target is not None)
    trials: _Trials = {name: [] for name in ways}
    for done, cut in enumerate(splits.cuts):
        progress.report("Replaying the choice at each cut", done, len(splits.cuts))
        for name, trial in zip(
            ways, _at_cut(cut, list(ways.values()), budget, target), strict=True
        ):
            trials[name].append(trial)
    cuts, kept, skipped = _comparable(splits, trials, data)
    notes += left_out + skipped + _caveats(data, splits, kept)
    return _summarised(data, options, replace(splits, cuts=cuts), kept, notes, target)


def _checked(data: DataSet, options: Options) -> list[str]:
    """Notes on the whole table. A slip in it or in a rule is an error, and no reason to skip."""
    assert data.whole is not None
    objective = options.valuation()
    check_half_life(options.half_life, data.facts.time)
    admit(data.whole, objective, options.clip)
    rules = options.parsed_rules(objective).located(catalogue_of(data, data.shards), LARGEST)
    notes = dataset_notes(data.facts, objective)
    timeline = data.facts.timeline
    return notes if timeline is None else notes + timeline.hindsight(rules.columns)


def _ways(
    options: Options, *, has_time: bool, has_target: bool
) -> tuple[dict[str, Options], list[str]]:
    """The options behind each row, and a note on any that cannot be had."""
    no_decay = math.inf if has_time else None
    plain = replace(options, shrinkage="off", half_life=no_decay, time_limit=None)
    ways = {options.method: options, _RAW: replace(plain, method="auto", estimator="exact")}
    left_out = []
    for method in _OF_THE_PAPER:
        paper = replace(plain, method=method)
        try:
            paper.parsed_rules(paper.valuation())
        except OptionError:
            left_out.append(method)
            continue
        if has_target:
            left_out.append(method)
        elif method != options.method:
            ways[method] = paper
        elif options.shrinkage == "auto" or (has_time and options.half_life != math.inf):
            ways[f"{method} (paper)"] = paper
    return ways, [backtests.left_out(left_out, has_target=has_target)] if left_out else []


def _at_cut(
    cut: Cut, ways: list[Options], budget: float | None, target: float | None
) -> list[_Trial | TryoutsError]:
    try:
        halves = cut.make()
    except TryoutsError as error:
        return [error] * len(ways)
    trials: list[_Trial | TryoutsError] = []
    for options in ways:
        try:
            trials.append(_trial(halves, options, budget, target))
        except TryoutsError as error:
            trials.append(error)
    return trials


def _trial(halves: Halves, options: Options, budget: float | None, target: float | None) -> _Trial:
    assert halves.known.whole is not None
    # A rule that keeps someone out is met while they are unknown.
    known = set(halves.known.whole.ids.tolist())
    options = replace(
        options,
        exclude=[item for item in check_items(options.exclude) if item in known],
        apart=[pair for pair in one_or_several(options.apart) if known >= set(check_items(pair))],
    )
    study = Study.of(halves.known, options)
    team = study.best(budget, target=target)
    members, objective = team._basis.solution.members, options.valuation()
    delivery = deliver(members, halves.held_out, objective, clip=options.clip, seed=options.seed)
    was_cut_short = study.setup.method.proves and not team.optimal
    return _Trial(team.items, team.cost, team.value, delivery, study.notes, was_cut_short)


def _comparable(
    splits: Splits, trials: _Trials, data: DataSet
) -> tuple[list[Cut], dict[str, list[_Trial]], list[str]]:
    """The cuts at which every way of choosing has a team, those teams, and notes on the rest."""
    first, *rivals = trials
    usable = [at for at, trial in enumerate(trials[first]) if isinstance(trial, _Trial)]
    if isinstance(error := trials[first][-1], TryoutsError) and not usable:
        raise type(error)(
            f"No cut of the back-test gave a team. At the last: {error.for_command}"
        ) from error
    notes, names = [], [first]
    for name in rivals:
        if shared := [at for at in usable if isinstance(trials[name][at], _Trial)]:
            usable, names = shared, [*names, name]
        else:
            notes.append(
                f"Left out, with no team at any cut: {name}. {_said(trials[name][usable[-1]])}"
            )
    if skipped := [at for at in range(len(splits.cuts)) if at not in usable]:
        at = skipped[-1]
        name = next(name for name in names if not isinstance(trials[name][at], _Trial))
        where = backtests.place(splits.cuts[at].time, data.facts.time)
        notes.append(
            f"Skipped {len(skipped)} of the {len(splits.cuts)} cuts. At {where}, {name} had no "
            f"team: {_said(trials[name][at])}"
        )
    kept = {
        name: [trial for at in usable if isinstance(trial := trials[name][at], _Trial)]
        for name in names
    }
    return [splits.cuts[at] for at in usable], kept, notes


def _said(failure: _Trial | TryoutsError) -> str:
    assert isinstance(failure, TryoutsError)
    return failure.for_command


def _caveats(data: DataSet, splits: Splits, trials: dict[str, list[_Trial]]) -> list[str]:
    assert data.whole is not None
    notes = []
    if splits.kind == "halves" and (few := int((data.whole.outcomes.counts < 2).sum())):
        notes.append(backtests.too_few(few))
    notes += backtests.stand_ins({name: [t.delivery for t in own] for name, own in trials.items()})
    own = next(iter(trials.values()))
    if unproved := sum(trial.was_cut_short for trial in own):
        notes.append(backtests.unproved(unproved))
    return notes + [f"At the last cut: {note}" for note in own[-1].notes]


def _summarised(
    data: DataSet,
    options: Options,
    splits: Splits,
    trials: dict[str, list[_Trial]],
    notes: list[str],
    target: float | None,
) -> Backtest:
    held, objective, first = [cut.held for cut in splits.cuts], options.valuation(), options.method
    promised = {name: np.array([t.promised for t in own]) for name, own in trials.items()}
    delivered = {name: np.array([t.delivery.value for t in own]) for name, own in trials.items()}

    def lead(figures: Floats) -> Difference:
        """Over what the first way delivered, cut by cut. Above 0 is better."""
        gaps = (figures - delivered[first]) * (-1 if objective.lower_is_better else 1)
        return difference(
            np.where(np.isclose(figures, delivered[first], rtol=EQUAL, atol=0), 0, gaps), held
        )

    units = Units.of(data.facts, objective, fair_sample(data.shards))
    summary = [
        backtests.how(splits, data.facts.time),
        backtests.promise(first, lead(promised[first]), units.worth),
    ]
    if target is not None:
        costs = {name: float(np.mean([t.cost for t in own])) for name, own in trials.items()}
        summary.append(backtests.costs(costs, units.cost))
    elif _RAW in trials:
        summary.append(backtests.against_raw_means(first, lead(delivered[_RAW]), units.worth))
    return Backtest(
        rows=[
            Row(name, float(promised[name].mean()), float(got.mean()), standard_error(got, held))
            for name, got in delivered.items()
        ],
        split=splits.kind,
        cuts=len(splits.cuts),
        objective=str(objective),
        lower_is_better=objective.lower_is_better,
        summary=summary,
        warnings=notes,
        _teams={name: [trial.items for trial in own] for name, own in trials.items()},
        _units=units,
    )
