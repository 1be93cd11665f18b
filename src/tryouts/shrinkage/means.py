"""Let predictors and recent form count, by regressions on results that the prediction did not see.

1. `Expectation`: what the price and the predictors say, before any result. A newcomer gets this.
2. `Credibility` shrinks the record toward that.
3. In time, `FormModel` then corrects for recent results. Otherwise `Stacking` weighs it against the
   families' own means.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from tryouts.shrinkage.averaging import strength_for
from tryouts.shrinkage.profiles import Examples, Profiles
from tryouts.shrinkage.regression import Residuals, Standardiser, fit_blocks, residuals_of
from tryouts.support.arrays import Array, Floats

_MOST_GROUPS, _SMALLEST_GROUP = 40, 2
"""Of a text predictor. A group of one candidate says nothing that its record does not."""
_LIKELY = 0.75
"""The chance from which a predictor is said to help."""
_EXTREME = 0.002
"""So much of a predictor is clipped at each end, or one slip would set its scale."""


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


class Correction(NamedTuple):
    """A regression of errors on blocks, with an intercept."""

    coefficients: list[Floats]
    intercept: float
    relevances: Floats
    """The chance that each block matters."""

    @classmethod
    def fit(cls, blocks: list[Floats], means: Floats, examples: Examples) -> "Correction":
        errors, weights, owners = residuals_of(examples, means)
        centres = [np.average(block, axis=0, weights=weights) for block in blocks]
        bias = float(np.average(errors, weights=weights))
        centred = [block - centre for block, centre in zip(blocks, centres, strict=True)]
        found, relevances = fit_blocks(centred, Residuals(errors - bias, weights, owners))
        intercept = bias * relevances.max() - float(np.concatenate(centres) @ found)
        ends = np.cumsum([len(centre) for centre in centres])[:-1]
        return cls(np.split(found, ends), intercept, relevances)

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
        pairs = zip(self.coding.predictors, self.correction.relevances[1:], strict=True)
        return [name for name, chance in pairs if chance > _LIKELY]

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
        return cls(expectation, strength_for(known.evidence, known.totals, prior, targets, weights))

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
        errors, weights, _ = residuals_of(examples, start)
        way = credibility(examples.profiles) - start
        best = np.clip(weights @ (way * errors) / (weights @ way**2 or 1), 0, 1)
        return cls(
            credibility, float(best * credibility.expectation.correction.relevances[1:].max())
        )

    def __call__(self, profiles: Profiles, start: Floats | None) -> Floats:
        assert start is not None
        return start + self.share * (self.credibility(profiles) - start)


@dataclass(frozen=True)
class FormModel:
    """In time: the credibility's means, corrected for recent results, the price and predictors."""

    credibility: Credibility
    results: Standardiser
    correction: Correction = field(default_factory=lambda: Correction([], 0.0, np.zeros(0)))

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
