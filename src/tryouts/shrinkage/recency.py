"""Weights that fall with age, and the half-life that best predicts a table's own later results."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.shrinkage.averaging import chances_of, strength_for
from tryouts.shrinkage.cross_validation import candidate_weights
from tryouts.support.arrays import Floats, Ints

_MOST_ORIGINS = 24
_HORIZON = 1 / 8
"""The near future, as a share of the table's span: four weeks of a football season."""
_SHARES_OF_SPAN = 2.0 ** -np.arange(1, 8.5, 0.5)
"""The half-lives that are tried. A longer one can hardly be told from none."""
_FIRST_SIGN, _FIRST_SIGN_OF_FORM = 1.5, 2.0
"""In standard errors. Decay sets in from here, and has its full rate at one more."""
_RARE = 2
"""In percent: the results at either end that share the rank of their neighbours."""
_OLDEST = 900
"""In half-lives. An older result keeps this weight, so that none underflows to 0."""


def decay(ages: Floats, half_life: float) -> Floats:
    return np.exp2(-np.minimum(ages / half_life, _OLDEST))


def percentiles(values: Floats) -> Floats:
    return np.quantile(values, (np.arange(100) + 0.5) / 100, method="inverted_cdf")


def ranked(values: Floats, pooled: Floats) -> Floats:
    """Mid-ranks among these percentiles, scaled to a mean of 0 and a variance of about 1.

    The rare ends are clipped. Where half of all results are 0, a -1 would otherwise rank a quarter
    of the field below a 0, and a regression on ranks would take it for a collapse.
    """
    values = values.clip(pooled[_RARE], pooled[-1 - _RARE])
    places = pooled.searchsorted(values, "left") + pooled.searchsorted(values, "right")
    return (places / len(pooled) - 1) * np.sqrt(3.0)


def times_of(candidates: CandidateSet) -> Floats:
    assert candidates.history is not None and candidates.history.times is not None
    return candidates.history.times


@dataclass(frozen=True)
class Recency:
    """A result's weight is `2 ** (-age / half_life)`. A record's evidence is the sum of them."""

    now: float
    half_life: float
    is_chosen: bool = False
    """By the data, and not by the user."""
    pooled: Floats = field(default_factory=lambda: np.zeros(100), compare=False)
    """Percentiles of all results, for `ranked`."""

    def weights(self, candidates: CandidateSet, stretch: float = 1.0) -> Floats:
        return decay(self.now - times_of(candidates), self.half_life * stretch)

    def weighted(self, candidates: CandidateSet) -> Outcomes:
        """The records, with chances in proportion to the weights."""
        outcomes, times = candidates.outcomes, times_of(candidates)
        ages = outcomes.spread(outcomes.reduce(np.maximum, times)) - times
        weights = decay(ages, self.half_life)
        return replace(
            outcomes, chances=weights / outcomes.spread(outcomes.reduce(np.add, weights))
        )


class Origins:
    """Rolling-origin evaluation: moments in the past, from each of which the next is predicted.

    There is an *example* for each origin and each candidate with results on both sides of it.
    """

    def __init__(self, candidates: CandidateSet) -> None:
        self.candidates, self.times = candidates, times_of(candidates)
        self.moments = moments = np.unique(self.times)
        self.span = float(np.ptp(moments))
        at = np.linspace(0, len(moments) - 2, min(len(moments) - 1, _MOST_ORIGINS)).astype(int)
        self.origins = moments[at]
        self._ends = np.maximum(self.origins + _HORIZON * self.span, moments[at + 1])
        self._owners = candidates.outcomes.owners
        self._first_origin = self.origins.searchsorted(self.times)
        ones = np.ones(len(self.times))
        later = self._sums_later(ones)
        self._examples = np.nonzero(later * self._sums_so_far(ones, math.inf))
        self.later_counts: Floats = later[self._examples]

    @property
    def owners(self) -> Ints:
        return self._examples[1]

    @cached_property
    def weights(self) -> Floats:
        """A late origin is more like the present, where the records are longest."""
        return candidate_weights(self.later_counts) * (self._examples[0] + 1)

    def by_candidate(self, per_example: Floats) -> Floats:
        """The weighted total of each candidate who has an example."""
        totals = np.bincount(self.owners, self.weights * per_example)
        return totals[np.unique(self.owners)].astype(float)

    def centred(self, per_example: Floats) -> Floats:
        """Less the mean at its origin."""
        origin = self._examples[0]
        return per_example - np.bincount(origin, per_example)[origin] / np.bincount(origin)[origin]

    def later_means(self, per_value: Floats) -> Floats:
        return self._sums_later(per_value)[self._examples] / self.later_counts

    def sums(self, per_value: Floats, half_life: float) -> Floats:
        """For each example, the weighted sum of a figure over the results up to its origin."""
        return self._sums_so_far(per_value, half_life)[self._examples]

    def latest(self, per_value: Floats) -> Floats:
        """For each example, the figure of the last result up to its origin."""
        order = np.lexsort((per_value, self.times, self._owners))
        seen = np.rint(self.sums(np.ones(len(order)), math.inf)).astype(np.int64)
        return per_value[order[self.candidates.outcomes.offsets[self.owners] + seen - 1]]

    def _sums_later(self, per_value: Floats) -> Floats:
        sums = np.zeros((len(self.origins), len(self.candidates)))
        for at, (origin, end) in enumerate(zip(self.origins, self._ends, strict=True)):
            within = (self.times > origin) & (self.times <= end)
            sums[at] = np.bincount(self._owners[within], per_value[within], len(self.candidates))
        return sums

    def _sums_so_far(self, per_value: Floats, half_life: float) -> Floats:
        """A result is added at the first origin that knows it, and decays from there on."""
        count, size = len(self.origins), len(self.candidates)
        ages = np.append(self.origins, self.moments[-1])[self._first_origin] - self.times
        cells = self._first_origin * size + self._owners
        sums = np.bincount(cells, per_value * decay(ages, half_life), (count + 1) * size)
        table = sums.reshape(count + 1, size)[:count].astype(float)
        for at, factor in enumerate(decay(np.diff(self.origins), half_life)):
            table[at + 1] += factor * table[at]
        return table


def choose_half_life(candidates: CandidateSet) -> float:
    """From how well weighted means, shrunk toward the average, predict what came next.

    The rates of decay are averaged by that. The average counts as far as decay predicts better than
    none, or as there is such a thing as form; with no sign of either, the half-life is infinite.
    """
    origins, values = Origins(candidates), candidates.outcomes.values
    if not len(origins.owners):
        return math.inf
    step = float(np.median(np.diff(origins.moments)))
    tried = np.unique(np.maximum(origins.span * _SHARES_OF_SPAN, step / 2))
    targets, weights = origins.later_means(values), origins.weights
    average = np.full(len(targets), np.average(targets, weights=weights))

    def losses_at(half_life: float) -> Floats:
        evidence, totals = (origins.sums(one, half_life) for one in (np.ones(len(values)), values))
        k = strength_for(evidence, totals, average, targets, weights)
        return origins.by_candidate((targets - (totals + k * average) / (evidence + k)) ** 2)

    plain, losses = losses_at(math.inf), np.array([losses_at(one) for one in tried])
    best = losses[losses.sum(axis=1).argmin()]
    chances = chances_of(-(np.array([_z(one - best) for one in losses]) ** 2) / 2)
    signs = _z(plain - chances @ losses) - _FIRST_SIGN, _form(origins, tried) - _FIRST_SIGN_OF_FORM
    share = min(max(signs), 1)
    return float(np.exp(chances @ np.log(tried))) / share if share > 0 else math.inf


def _z(gains: Floats) -> float:
    """Their total, in its standard errors if each is as likely to be a loss."""
    return float(gains.sum() / (np.sqrt(gains @ gains) or 1))


def _form(origins: Origins, half_lives: Floats) -> float:
    """In standard errors, how far those who lately did better than their average go on to do so.

    If the order of results means nothing, the product of the two leads has a mean of 0. Ranks keep
    one great result from deciding. What everyone shares at an origin is taken out, so that
    candidates are independent.
    """
    values = origins.candidates.outcomes.values
    ranks, ones = ranked(values, percentiles(values)), np.ones(len(values))
    plain = origins.sums(ranks, math.inf) / origins.sums(ones, math.inf)
    later = origins.centred(origins.later_means(ranks) - plain)
    recent = (origins.sums(ranks, one) / origins.sums(ones, one) for one in half_lives)
    return max(_z(origins.by_candidate(origins.centred(one - plain) * later)) for one in recent)
