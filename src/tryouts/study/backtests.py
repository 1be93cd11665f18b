"""Replay the decision on part of the results, and see what the rest made of its promise."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tryouts.data.dataset import DataSet, fair_sample
from tryouts.data.splits import Cut, Halves, Splits, splits_of
from tryouts.data.validation import LARGEST, check_items, one_or_several
from tryouts.errors import OptionError, TryoutsError
from tryouts.goals.goal import Goal
from tryouts.inference.delivery import Delivery, Difference, deliver, difference, standard_error
from tryouts.messages import Note, note, texts
from tryouts.models.admission import admit
from tryouts.models.ageing import check_half_life
from tryouts.results.backtests import BacktestRecord, Row
from tryouts.results.units import Units
from tryouts.search.tolerances import EQUAL
from tryouts.settings.decision import Decision
from tryouts.study import backtest_notes as words
from tryouts.study.doubts import dataset_notes
from tryouts.study.inquiry import Inquiry
from tryouts.study.preparation import catalogue_of, prepare
from tryouts.study.study import Study
from tryouts.study.terms import Terms, valuation
from tryouts.support import progress
from tryouts.support.arrays import Floats, Id

_RAW = "raw means"
_OF_THE_PAPER = ("tsg", "celf")


class _Attempt(NamedTuple):
    """One way of choosing, at one cut."""

    items: list[Id]
    cost: float
    promised: float
    delivery: Delivery
    notes: tuple[Note, ...]
    was_cut_short: bool


_Attempts = dict[str, list[_Attempt | TryoutsError]]


def replay(data: DataSet, decision: Decision, terms: Terms, goal: Goal) -> BacktestRecord:
    decision = replace(decision, current=terms.rules.current)  # A file of them is read only once.
    splits = splits_of(data, int(decision.seed))
    notes = _checked(data, decision, terms)
    ways, left_out = _ways(decision, goal, has_time=splits.kind == "time")
    trials: _Attempts = {name: [] for name in ways}
    for done, cut in enumerate(splits.cuts):
        progress.report("Replaying the choice at each cut", done, len(splits.cuts))
        for name, trial in zip(ways, _at_cut(cut, list(ways.values()), goal), strict=True):
            trials[name].append(trial)
    cuts, kept, skipped = _comparable(splits, trials, data)
    notes += left_out + skipped + _caveats(data, splits, kept)
    return _summarised(data, decision, replace(splits, cuts=cuts), kept, notes, goal)


def _checked(data: DataSet, decision: Decision, terms: Terms) -> list[Note]:
    """Notes on the whole table. A slip in it or in a rule is an error, and no reason to skip."""
    assert data.whole is not None
    objective = valuation(decision)
    check_half_life(decision.half_life, data.facts.time)
    admit(data.whole, objective, decision.clip)
    rules = terms.rules.located(catalogue_of(data, data.shards), LARGEST)
    notes = dataset_notes(data, objective)
    timeline = data.facts.timeline
    return notes if timeline is None else notes + timeline.hindsight(rules.columns)


def _ways(
    decision: Decision, goal: Goal, *, has_time: bool
) -> tuple[dict[str, Decision], list[Note]]:
    """The options behind each row, and a note on any that cannot be had."""
    no_decay = math.inf if has_time else None
    plain = replace(decision, shrinkage="off", half_life=no_decay, time_limit=None)
    ways = {decision.method: decision, _RAW: replace(plain, method="auto", estimator="exact")}
    left_out = []
    for method in _OF_THE_PAPER:
        paper = replace(plain, method=method)
        try:
            Terms.of(paper)
        except OptionError:
            left_out.append(method)
            continue
        if not goal.maximises_worth:
            left_out.append(method)
        elif method != decision.method:
            ways[method] = paper
        elif decision.shrinkage == "auto" or (has_time and decision.half_life != math.inf):
            ways[f"{method} (paper)"] = paper
    return ways, [words.left_out(left_out, goal)] if left_out else []


def _at_cut(cut: Cut, ways: list[Decision], goal: Goal) -> list[_Attempt | TryoutsError]:
    try:
        halves = cut.make()
    except TryoutsError as error:
        return [error] * len(ways)
    trials: list[_Attempt | TryoutsError] = []
    for decision in ways:
        try:
            trials.append(_trial(halves, decision, goal))
        except TryoutsError as error:
            trials.append(error)
    return trials


def _trial(halves: Halves, decision: Decision, goal: Goal) -> _Attempt:
    assert halves.known.whole is not None
    # A rule that keeps someone out is met while they are unknown.
    known = set(halves.known.whole.ids.tolist())
    decision = replace(
        decision,
        exclude=[item for item in check_items(decision.exclude) if item in known],
        apart=[pair for pair in one_or_several(decision.apart) if known >= set(check_items(pair))],
    )
    study = Study.of(prepare(halves.known, decision), Terms.of(decision))
    choice = Inquiry.of(study, goal).choice
    team, members, objective = choice.record, choice.solution.members, valuation(decision)
    delivery = deliver(members, halves.held_out, objective, clip=decision.clip, seed=decision.seed)
    was_cut_short = study.setup.method.proves and not team.optimal
    return _Attempt(
        team.items, team.cost, team.value, delivery, study.prepared.notes, was_cut_short
    )


def _comparable(
    splits: Splits, trials: _Attempts, data: DataSet
) -> tuple[list[Cut], dict[str, list[_Attempt]], list[Note]]:
    """The cuts at which every way of choosing has a team, those teams, and notes on the rest."""
    first, *rivals = trials
    usable = [at for at, trial in enumerate(trials[first]) if isinstance(trial, _Attempt)]
    if isinstance(error := trials[first][-1], TryoutsError) and not usable:
        raise type(error)(
            "No cut of the back-test gave a team. At the last: ", error.note, code=error.code
        ) from error
    notes, names = [], [first]
    for name in rivals:
        if shared := [at for at in usable if isinstance(trials[name][at], _Attempt)]:
            usable, names = shared, [*names, name]
        else:
            lead = f"Left out, with no team at any cut: {name}. "
            notes.append(note(lead, _said(trials[name][usable[-1]]), code="method_left_out"))
    if skipped := [at for at in range(len(splits.cuts)) if at not in usable]:
        at = skipped[-1]
        name = next(name for name in names if not isinstance(trials[name][at], _Attempt))
        where = words.place(splits.cuts[at].time, data.facts.time)
        lead = f"Skipped {len(skipped)} of the {len(splits.cuts)} cuts. At {where}, {name} had no "
        notes.append(note(lead, "team: ", _said(trials[name][at]), code="cuts_skipped"))
    kept = {
        name: [trial for at in usable if isinstance(trial := trials[name][at], _Attempt)]
        for name in names
    }
    return [splits.cuts[at] for at in usable], kept, notes


def _said(failure: _Attempt | TryoutsError) -> Note:
    assert isinstance(failure, TryoutsError)
    return failure.note


def _caveats(data: DataSet, splits: Splits, trials: dict[str, list[_Attempt]]) -> list[Note]:
    assert data.whole is not None
    notes = []
    if splits.kind == "halves" and (few := int((data.whole.outcomes.counts < 2).sum())):
        notes.append(words.too_few(few))
    notes += words.stand_ins({name: [t.delivery for t in own] for name, own in trials.items()})
    own = next(iter(trials.values()))
    if unproved := sum(trial.was_cut_short for trial in own):
        notes.append(words.unproved(unproved))
    return notes + [one.framed("At the last cut: ") for one in own[-1].notes]


def _summarised(
    data: DataSet,
    decision: Decision,
    splits: Splits,
    trials: dict[str, list[_Attempt]],
    notes: list[Note],
    goal: Goal,
) -> BacktestRecord:
    held, objective, first = [cut.held for cut in splits.cuts], valuation(decision), decision.method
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
        words.how(splits, data.facts.time),
        words.promise(first, lead(promised[first]), units.worth),
    ]
    if not goal.maximises_worth:
        costs = {name: float(np.mean([t.cost for t in own])) for name, own in trials.items()}
        summary.append(words.costs(costs, units.cost))
    elif _RAW in trials:
        summary.append(words.against_raw_means(first, lead(delivered[_RAW]), units.worth))
    return BacktestRecord(
        rows=[
            Row(name, float(promised[name].mean()), float(got.mean()), standard_error(got, held))
            for name, got in delivered.items()
        ],
        split=splits.kind,
        cuts=len(splits.cuts),
        objective=str(objective),
        lower_is_better=objective.lower_is_better,
        summary=summary,
        warnings=texts(notes),
        notes=notes,
        _teams={name: [trial.items for trial in own] for name, own in trials.items()},
        units=units,
    )
