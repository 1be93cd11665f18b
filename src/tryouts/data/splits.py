"""Cut the results in two: those that a choice may see, and those on which it is judged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet, TableFacts, Timeline
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import among, gaps_are_results, seen
from tryouts.data.validation import check_values
from tryouts.errors import DataError, OptionError, plural
from tryouts.support.arrays import Floats, Ints, Mask, places

_CUTS = 8
"""Each costs a whole selection by every method, and more would mostly share their results."""
_FIRST_CUT, _WINDOW = 1 / 3, 1 / 8
"""Shares of the table: the least to learn from, and the span on which a choice is judged."""
_FEWEST_TIMES = 3
"""Two cuts are the fewest that give a standard error."""
_FOLDS = 4
"""A choice on three quarters of the scenarios is much like the one made on them all."""


class Halves(NamedTuple):
    known: DataSet
    held_out: CandidateSet
    """Only results that were observed or given for gaps. Some candidates may have none."""


@dataclass(frozen=True)
class Cut:
    make: Callable[[], Halves]
    """On demand, so that only one copy of the table is held at a time."""
    held: Mask
    """Which of the times, scenarios or results are held out."""
    time: float | None = None


@dataclass(frozen=True)
class Splits:
    kind: Literal["time", "scenarios", "halves"]
    cuts: list[Cut]
    window: float | None = None
    """In time: how far beyond each cut results are held out."""


def splits_of(data: DataSet, seed: int) -> Splits:
    if (whole := data.whole) is None:
        raise OptionError(
            "A back-test needs the table in memory; got one on disk or on a cluster. Use read in "
            "place of scan.",
            code="unsupported",
        )
    if whole.known:
        raise DataError(
            "A back-test needs observed results to hold out; got known distributions. With those, "
            "a team's value has no luck in it to check.",
            code="unsupported",
        )
    if (timeline := data.facts.timeline) is not None:
        return _forward(timeline, whole)
    split = _by_halves if whole.scenarios is None else _by_scenarios
    about = replace(data.facts, notes=(), likely_scenario=None)
    return split(whole.in_id_order(), about, np.random.default_rng(seed))


def _forward(timeline: Timeline, whole: CandidateSet) -> Splits:
    times = timeline.times()
    if len(times) < _FEWEST_TIMES:
        raise DataError(
            f"A back-test forward in time needs results at {_FEWEST_TIMES} times or more; got "
            f"{len(times)}. Add results, or drop the time to use random halves.",
            code="too_few_results",
        )

    def halves(time: float, stop: float) -> Halves:
        later = timeline.between(time, stop)
        candidates = later.take(later.positions(whole.ids.tolist()))  # Not a row of totals.
        return Halves(timeline.until(time), candidates)

    # By rank, so that a long break between two seasons does not take several cuts.
    window, cuts = float(_WINDOW * (times[-1] - times[0])), []
    last = int(np.argmax(times + window >= times[-1])) + 1  # Its window reaches the last time.
    counts = np.linspace(min(_FIRST_CUT * len(times), last), min(last, len(times) - 1), _CUTS)
    for count in np.unique(counts.round().astype(int).clip(1, len(times) - 1)):
        time = float(times[count - 1])
        stop = max(time + window, float(times[count]))
        cuts.append(Cut(partial(halves, time, stop), (times > time) & (times <= stop), time))
    return Splits("time", cuts, window)


def _by_scenarios(whole: CandidateSet, about: TableFacts, rng: np.random.Generator) -> Splits:
    scenarios = whole.scenarios
    assert scenarios is not None
    counted = np.flatnonzero(scenarios.weights)
    if len(counted) < _FOLDS:
        raise DataError(
            f"A back-test holds out one scenario in {_FOLDS}, so it needs that many or more; got "
            f"{len(counted)}. Add scenarios.",
            code="too_few_results",
        )

    def halves(held: Mask) -> Halves:
        later = among(whole, np.flatnonzero(held))
        known = DataSet.in_memory(among(whole, np.flatnonzero(~held)), about)
        if gaps_are_results(scenarios.missing):
            return Halves(known, later)
        return Halves(known, replace(later, outcomes=seen(later.outcomes)))

    cuts = []
    for _ in range(_CUTS // _FOLDS):
        folds = np.full(len(scenarios), -1)
        folds[counted] = rng.permutation(len(counted)) % _FOLDS
        cuts += [Cut(partial(halves, folds == at), folds == at) for at in range(_FOLDS)]
    return Splits("scenarios", cuts)


def _by_halves(whole: CandidateSet, about: TableFacts, rng: np.random.Generator) -> Splits:
    """Each halving serves twice, the second time with its halves exchanged."""
    counts, owners = whole.outcomes.counts, whole.outcomes.owners
    if counts.max() < 2:
        raise DataError(
            "A back-test halves each record, so it needs a candidate with 2 results or more; got "
            f"{plural(int(counts.max()), 'result')} at most. Add results.",
            code="too_few_results",
        )
    whole = whole.by_value()

    def halves(held: Mask) -> Halves:
        known = _on_results(whole, np.flatnonzero(~held))
        return Halves(DataSet.in_memory(known, about), _on_results(whole, np.flatnonzero(held)))

    cuts = []
    for _ in range(_CUTS // 2):
        sizes = (counts + rng.integers(2, size=len(counts))) // 2
        first = places(owners, rng.random(len(owners))) < sizes[owners]
        for half in (first, ~first):
            held = half & (counts > 1)[owners]
            cuts.append(Cut(partial(halves, held), held))
    return Splits("halves", cuts)


def _on_results(whole: CandidateSet, cells: Ints) -> CandidateSet:
    """With no trace of the other results. A predictor's latest value may have stood beside one."""
    some, traits = whole.with_results(cells), dict(whole.traits)
    if whole.history is not None and some.history is not None:
        for name, before in whole.history.predictors.items():
            stood_beside = ~np.isnan(_filled_means(whole.outcomes, before))
            means = _filled_means(some.outcomes, some.history.predictors[name])
            traits[name] = np.where(stood_beside, means, traits[name])
    return replace(some, extent=check_values(some.outcomes, some.ids), traits=traits)


def _filled_means(outcomes: Outcomes, beside: Floats) -> Floats:
    filled = outcomes.reduce(np.add, ~np.isnan(beside))
    return outcomes.reduce(np.add, np.nan_to_num(beside)) / np.where(filled > 0, filled, np.nan)
