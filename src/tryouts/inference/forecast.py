"""What a chosen team will deliver on new results, and how firm its choice was.

A team's worth on the data that picked it is too high: the winner's curse. A posterior allows for
that, so the forecast is the team's worth under it. Without one, it is the worth less the
bootstrap's estimate of that optimism.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.shards import InMemory
from tryouts.models.base import Model
from tryouts.ranking.ranking import Ranking
from tryouts.ranking.scored import Scored
from tryouts.search.base import Question, Setup, Solution
from tryouts.shrinkage.base import Declined
from tryouts.support.arrays import Floats, Id
from tryouts.support.progress import Stop

_CONTENDERS = 200
"""Resampled searches choose among the team and so many of its nearest rivals, or a few more."""
_STEEPEST_TILT, _HALVINGS = 50.0, 30
_OUTINGS, _FEWEST_OUTINGS, _MOST_CELLS = 4000, 100, 4_000_000
"""Single outings are simulated: fewer of them for a large team, so that memory stays small."""


class Outlook(NamedTuple):
    """In the user's units."""

    mean: float
    worths: Floats
    """Values that the team's true expected worth might have."""
    outings: Floats
    """What it delivers on simulated single occasions."""
    picks: dict[Id, float]
    taken_as_certain: list[Id]


class _Bootstrap(NamedTuple):
    picks: dict[Id, float]
    """How often each candidate is picked on resampled data."""
    optimism: float
    """By how much those teams promise more there than they have on the real data."""
    worths: Floats
    """The chosen team's worth on each resample."""


def forecast(
    solution: Solution, setup: Setup, *, sample: CandidateSet, resamples: int, stop: Stop
) -> Outlook:
    """`sample` is a fair sample of all the candidates, whom the shortlist flatters."""
    model = setup.model
    team, sample = model.abridged(solution.members), model.abridged(sample)
    solution = replace(solution, members=team)
    quick = replace(setup, method=setup.method.bounded_work(), limits=setup.limits.hurried())
    run = _Resampler(solution, quick, np.random.default_rng(model.seed), stop)
    bootstrap, certain = run.bootstrap(resamples), []
    fitted = model if model.posterior is not None else model.fit_for_forecast(sample)
    if isinstance(fitted, Declined) or not len(team):
        mean = solution.value - bootstrap.optimism
        worths = bootstrap.worths
        certain = model.unresampled(team)
    else:
        model, mean = fitted, fitted.value(team)
        worths = fitted.plausible_worths(team, sample, run.rng, stop)
    worths = model.attainable(team, mean + worths - worths.mean())
    outings = _centred(run.outings(model), mean)
    shown = model.orientation.shown
    mean, worths = shown(mean), shown(worths)
    if team.extent[0] >= 0 and model.objective.diminishing_returns:
        mean, worths = max(mean, 0.0), np.maximum(worths, 0)
    return Outlook(mean, worths, shown(outings), bootstrap.picks, certain)


@dataclass
class _Resampler:
    solution: Solution
    setup: Setup
    rng: np.random.Generator
    stop: Stop

    def __post_init__(self) -> None:
        solution = self.solution
        rivals = solution.rivals(_CONTENDERS + 2 * len(solution.team))
        self.rivals = self.setup.model.abridged(rivals.candidates)

    def _pick(self, rivals: CandidateSet, model: Model, *, unlocked: bool = False) -> Solution:
        """The team that the method takes from these figures for the rivals."""
        setup, budget = replace(self.setup, model=model), self.solution.budget
        if unlocked:
            setup = replace(setup, rules=replace(setup.rules, include=()))
        if setup.method.optimises:  # It starts from the team, and needs no scores.
            unscored = Scored(rivals, np.zeros(len(rivals)), setup.rules.allowed(rivals, budget))
            ranking = Ranking(InMemory([unscored]), budget=0.0, cap=budget)
        else:
            ranking = setup.ranking(InMemory([rivals]), budget)
        question = Question(budget, starts=[self.solution.items])
        found = setup.method(setup, ranking).solve([question], self.stop)[0].solution
        assert found is not None  # The rivals hold the team, which meets the rules.
        return found

    def bootstrap(self, resamples: int) -> _Bootstrap:
        """Efron's estimate of optimism: pick again on each resample, and judge on the data."""
        model, rivals, items = self.setup.model, self.rivals, self.solution.items
        picked = Counter(dict.fromkeys(items, 0))
        locked = set(self.setup.rules.include)
        optimism, worths = np.empty(resamples), np.empty(resamples)
        for at in self.stop.steps("Resampling", resamples):
            again = model.resampled(rivals, self.rng)
            choice = self._pick(again, model)
            picked.update(item for item in choice.items if item not in locked)
            if locked:  # A lock is no evidence, so theirs is the rate without it.
                picked.update(locked.intersection(self._pick(again, model, unlocked=True).items))
            optimism[at] = choice.value - model.value(choice.members_in(rivals))
            worths[at] = model.value(self.solution.members_in(again))
        picks = {item: count / resamples for item, count in picked.most_common()}
        return _Bootstrap(picks, float(optimism.mean()), worths)

    def outings(self, model: Model) -> Floats:
        if not len(team := self.solution.members):
            return np.zeros(1)
        count = max(min(_OUTINGS, _MOST_CELLS // len(team)), _FEWEST_OUTINGS)
        return model.objective.outings(model.simulate(team, count, self.rng))


def _centred(outings: Floats, mean: float) -> Floats:
    """The same outings, redrawn with chances `exp(theta * rank)` so that they have this mean.

    A shift would do that too, but could give results that cannot happen, such as -0.03 solved.
    """
    ordered = np.sort(outings)
    ranks = (np.arange(len(ordered)) + 0.5) / len(ordered)

    def redrawn(theta: float) -> Floats:
        cumulative = np.cumsum(np.exp(theta * ranks))
        return ordered[cumulative.searchsorted(ranks * cumulative[-1])]

    low, high = -_STEEPEST_TILT, _STEEPEST_TILT
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if redrawn(middle).mean() < mean else (low, middle)
    return min(redrawn(low), redrawn(high), key=lambda drawn: abs(drawn.mean() - mean))
