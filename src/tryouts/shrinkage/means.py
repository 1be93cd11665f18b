"""Predict each candidate's mean, by regressions on results that the prediction did not see.

Three steps, each of which changes nothing unless the examples clearly call for it:

1. `Expectation`: what the price and the predictors say, before any result. A newcomer gets this.
2. `Credibility` shrinks the record toward that. In time, `Form` then corrects for recent results;
   otherwise `Stacking` weighs it against the family's own mean.
3. `Calibration`: does a high prediction come true? A family with one strength of shrinkage for
   all takes the differences among stars to be as real as those between stars and reserves. So the
   errors are regressed on a spline in the prediction, with its knots near the top.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from tryouts.shrinkage.credibility import best_strength
from tryouts.shrinkage.profiles import Examples, Profiles
from tryouts.shrinkage.regression import Residuals, fit_blocks
from tryouts.support.arrays import Array, Floats

_KNOT_QUANTILES = (0.5, 0.8, 0.95)
"""Teams come from the top, so that is where a spline needs to bend."""
_MOST_GROUPS, _SMALLEST_GROUP = 40, 2
"""Of a text predictor. A group of one candidate says nothing that its record does not."""
_LEAST_IN_TIME = 0.3
"""Forward in time no fitted family comes first, so the spline need not earn its place."""
_ABOVE_ECHO = 20
"""A prior fitted without a candidate is lower the better they did, by about 1 / candidates of it.
Predictions must vary so many times as much as that, or the spline would learn the echo."""
_EXTREME = 0.002
"""So much of a predictor is clipped at each end, or one slip would set its scale."""


class Standardiser(NamedTuple):
    """Standardises a figure. Beyond the examples' range it is flat, and NaN is the average."""

    centre: float
    spread: float
    low: float
    high: float
    knots: Floats

    @classmethod
    def of(cls, figures: Floats, extreme: float = 0.0) -> "Standardiser":
        known = figures[np.isfinite(figures)]
        if not len(known):
            return cls(0.0, 1.0, 0.0, 0.0, np.zeros(len(_KNOT_QUANTILES)))
        low, high, *knots = np.quantile(known, [extreme, 1 - extreme, *_KNOT_QUANTILES])
        known = known.clip(low, high)
        centre, spread = (known.mean(), known.std()) if high > low else (low, 1.0)
        return cls(centre, spread, low, high, (np.array(knots) - centre) / spread)

    def __call__(self, figures: Floats) -> Floats:
        return np.nan_to_num((figures.clip(self.low, self.high) - self.centre) / self.spread)

    def spline(self, figures: Floats) -> Floats:
        """The figure, and its excess over each knot."""
        z = self(figures)[:, None]
        return np.hstack([z, np.maximum(z - self.knots, 0)])


@dataclass(frozen=True)
class Coding:
    """Turns the price and each predictor into a block of columns of size about 1."""

    cost: Standardiser
    predictors: Mapping[str, Standardiser | Array]
    """For text, the groups that get a column."""

    @classmethod
    def of(cls, examples: Examples) -> Self:
        profiles, firsts = examples.profiles, np.unique(examples.owners, return_index=True)[1]
        codes = {
            name: Standardiser.of(cells[:, 0], _EXTREME)
            if cells.ndim == 2
            else _groups(cells[firsts])
            for name, cells in profiles.predictors.items()
        }
        return cls(Standardiser.of(profiles.costs), codes)

    def blocks(self, profiles: Profiles) -> list[Floats]:
        """The price's first. A predictor may count for more in a dear candidate."""
        price, blocks = self.cost(profiles.costs)[:, None], [self.cost.spline(profiles.costs)]
        for name, code in self.predictors.items():
            cells = profiles.predictors[name]
            if isinstance(code, Standardiser):
                z = code(cells)
                blocks.append(np.hstack([z, z * price, np.isnan(cells[:, :1])]))
            else:
                blocks.append((cells[:, None] == code).astype(float))
        return blocks


def _groups(cells: Array) -> Array:
    names, counts = np.unique(cells, return_counts=True)
    order = np.argsort(-counts, kind="stable")[:_MOST_GROUPS]
    return names[order[: max(int((counts[order] >= _SMALLEST_GROUP).sum()), 1)]]


def _residuals(examples: Examples, means: Floats) -> Residuals:
    """Each is weighted down by the usual size of errors at its prediction. Else a few stars'
    luck drowns the evidence; by the square, as is usual, the top would hardly count."""
    errors, z = examples.targets - means, Standardiser.of(means)(means)
    average = np.abs(errors).mean() or 1.0
    sizes = np.maximum(average + z * np.mean(z * np.abs(errors)), average / 2)
    return Residuals(errors, examples.weights / sizes, examples.owners)


class Correction(NamedTuple):
    """A regression of errors on blocks, with an intercept that is fitted only if a block is."""

    coefficients: list[Floats]
    intercept: float

    @classmethod
    def fit(cls, blocks: list[Floats], means: Floats, examples: Examples) -> "Correction":
        errors, weights, owners = _residuals(examples, means)
        centres = [np.average(block, axis=0, weights=weights) for block in blocks]
        bias = float(np.average(errors, weights=weights))
        centred = [block - centre for block, centre in zip(blocks, centres, strict=True)]
        found = fit_blocks(centred, Residuals(errors - bias, weights, owners))
        intercept = bias - float(np.concatenate(centres) @ found) if found.any() else 0.0
        return cls(np.split(found, np.cumsum([len(centre) for centre in centres])[:-1]), intercept)

    @property
    def used(self) -> list[bool]:
        return [bool(part.any()) for part in self.coefficients]

    def __call__(self, blocks: list[Floats]) -> Floats:
        pairs = zip(blocks, self.coefficients, strict=True)
        return self.intercept + np.sum([np.einsum("ij,j->i", *pair) for pair in pairs], axis=0)


@dataclass(frozen=True)
class Expectation:
    coding: Coding
    average: float
    correction: Correction

    @classmethod
    def fit(cls, examples: Examples) -> Self:
        coding = Coding.of(examples)
        average = np.full(len(examples.targets), np.average(examples.targets, 0, examples.weights))
        correction = Correction.fit(coding.blocks(examples.profiles), average, examples)
        return cls(coding, float(average[0]), correction)

    @property
    def helpful(self) -> list[str]:
        pairs = zip(self.coding.predictors, self.correction.used[1:], strict=True)
        return [name for name, is_used in pairs if is_used]

    def __call__(self, profiles: Profiles) -> Floats:
        return self.average + self.correction(self.coding.blocks(profiles))


@dataclass(frozen=True)
class Credibility:
    """`(total + k * expectation) / (evidence + k)`."""

    expectation: Expectation
    strength: float

    @classmethod
    def fit(cls, examples: Examples) -> Self:
        expectation, known = Expectation.fit(examples), examples.profiles
        prior, targets, weights = expectation(known), examples.targets, examples.weights
        return cls(
            expectation, best_strength(known.evidence, known.totals, prior, targets, weights)
        )

    def __call__(self, profiles: Profiles) -> Floats:
        k = self.strength
        return (profiles.totals + k * self.expectation(profiles)) / (profiles.evidence + k)


@dataclass(frozen=True)
class Stacking:
    """Without a time: the family's own means, moved a `share` of the way to the credibility's."""

    credibility: Credibility
    share: float

    @classmethod
    def fit(cls, examples: Examples, start: Floats) -> Self:
        credibility = Credibility.fit(examples)
        if not credibility.expectation.helpful:
            return cls(credibility, 0.0)
        errors, weights, _ = _residuals(examples, start)
        way = credibility(examples.profiles) - start
        return cls(credibility, float(np.clip(weights @ (way * errors) / (weights @ way**2), 0, 1)))

    def __call__(self, profiles: Profiles, start: Floats | None) -> Floats:
        assert start is not None
        return start + self.share * (self.credibility(profiles) - start)


@dataclass(frozen=True)
class FormModel:
    """In time: the credibility's means, corrected for recent results, the price and predictors."""

    credibility: Credibility
    results: Standardiser
    correction: Correction = field(default_factory=lambda: Correction([], 0.0))

    @classmethod
    def fit(cls, examples: Examples) -> Self:
        plain = cls(Credibility.fit(examples), Standardiser.of(examples.profiles.form[:, 0]))
        means, blocks = plain._terms(examples.profiles)
        return replace(plain, correction=Correction.fit(blocks, means, examples))

    def _terms(self, profiles: Profiles) -> tuple[Floats, list[Floats]]:
        means, coding = self.credibility(profiles), self.credibility.expectation.coding
        figures = self.results(np.column_stack([means, profiles.form]))
        z = np.hstack([figures, np.nan_to_num(profiles.ranks)])
        own = np.hstack([z, z * coding.cost(profiles.costs)[:, None]])
        return means, [own, *coding.blocks(profiles)]

    def __call__(self, profiles: Profiles, start: Floats | None) -> Floats:
        means, blocks = self._terms(profiles)
        return means + self.correction(blocks)


@dataclass(frozen=True)
class Calibration:
    mean: Standardiser
    cost: Standardiser
    usual_evidence: float
    coefficients: Floats

    @classmethod
    def fit(cls, examples: Examples, means: Floats, *, is_forward: bool) -> Self:
        evidence, costs = examples.profiles.evidence, examples.profiles.costs
        usual = float(np.average(evidence, weights=examples.weights))
        plain = cls(
            Standardiser.of(means),
            Standardiser.of(costs),
            usual,
            np.zeros(len(_KNOT_QUANTILES) + 4),
        )
        least = _LEAST_IN_TIME if is_forward else 0.0
        echo = np.nanstd(examples.profiles.form[:, 0]) / (examples.owners.max() + 1)
        if not is_forward and means.std() < _ABOVE_ECHO * echo:
            return plain
        return replace(
            plain,
            coefficients=fit_blocks(
                [plain._design(means, evidence, costs)], _residuals(examples, means), least
            ),
        )

    def doubt(self, evidence: Floats) -> Floats:
        """1 for a usual record, 2 for none, and near 0 for one so long that it holds no luck."""
        return 2 / (1 + evidence / self.usual_evidence)

    def _design(self, means: Floats, evidence: Floats, costs: Floats) -> Floats:
        spline, price = self.mean.spline(means), self.cost(costs)
        columns = np.column_stack([np.ones(len(means)), spline, price, price * spline[:, 0]])
        return columns * self.doubt(evidence)[:, None]

    def __call__(self, means: Floats, evidence: Floats, costs: Floats) -> Floats:
        return means + np.einsum("ij,j->i", self._design(means, evidence, costs), self.coefficients)
