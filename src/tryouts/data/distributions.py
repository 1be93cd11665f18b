"""A known distribution as weighted values, fine enough to stand in for it."""

import warnings
from typing import Any

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.errors import DataError
from tryouts.support.arrays import Floats

# Quantiles are evenly spaced in asinh(logit(p)): dense in the body, and far into both tails.
_STEPS = 6000
_REACHES = (90.0, 220.0)
"""Logits of the last quantile: the second, where the first leaves out too much of the mean."""
_WHOLE_VALUES = 20_000
ERROR = 5e-6
"""A relative margin for bounds, well above the error of the stand-in."""
_NORMAL_GRID = np.arange(-60, 61) / 10
"""In standard deviations. On an even grid the mean and the variance come out exact, and the
expected maximum of two is right to 0.0003 of a standard deviation."""


def normals(means: Outcomes, deviations: Floats) -> Outcomes:
    """Each value as a normal distribution about it. A row's several are equally likely."""
    density = np.exp(-(_NORMAL_GRID**2) / 2)
    values = means.values[:, None] + deviations[:, None] * _NORMAL_GRID
    chances = means.probabilities[:, None] * (density / density.sum())
    return Outcomes(values.ravel(), means.offsets * len(_NORMAL_GRID), chances.ravel())


def discretise(distribution: Any, name: object) -> tuple[Floats, Floats]:
    """Values and their chances. An end value carries the far tail's share of the mean."""
    if not all(hasattr(distribution, method) for method in ("ppf", "isf", "mean", "support")):
        raise DataError(
            f'The distribution of "{name}" must be a frozen scipy.stats distribution, such as '
            f"scipy.stats.expon(scale=2); got {type(distribution).__name__}.",
            code="bad_distribution",
        )
    try:
        mean = float(distribution.mean())
    except TypeError as error:
        raise DataError(
            f'The distribution of "{name}" must be of one value, with its parameters given, such '
            f"as scipy.stats.pareto(3): {error}",
            code="bad_distribution",
        ) from error
    if not np.isfinite(mean):
        raise DataError(
            f'The distribution of "{name}" must have a finite mean; got {mean}. '
            "Check its parameters, or pass observations.",
            code="bad_distribution",
        )
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # SciPy doubts extreme quantiles; those are checked here.
        if hasattr(distribution, "pmf"):
            values, chances = _sound(*_discrete(distribution))
        else:
            for reach in _REACHES:
                values, chances = _sound(*_continuous(distribution, reach))
                if np.abs(values[[0, -1]] * chances[[0, -1]]).max() < 1e-12 * (
                    np.abs(values) @ chances
                ):
                    break
    missing = mean - values @ chances
    end = -1 if missing > 0 else 0
    if np.isinf(distribution.support()[end]) and abs(missing) > 1e-9 * (np.abs(values) @ chances):
        values[end] += missing / chances[end]
    return values, chances


def _sound(values: Floats, chances: Floats) -> tuple[Floats, Floats]:
    keep = (np.abs(values) < 1e96) & (chances > 0)
    return values[keep], chances[keep] / chances[keep].sum()


def _continuous(distribution: Any, reach: float) -> tuple[Floats, Floats]:
    lowest = -reach if np.isinf(distribution.support()[0]) else -30
    grid = np.linspace(np.arcsinh(lowest), np.arcsinh(reach), _STEPS)
    logit = np.sinh(grid)
    below, above = 1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))
    values = np.concatenate(
        [distribution.ppf(below[logit < 0]), distribution.isf(above[logit >= 0])]
    )
    chances = below * above * np.cosh(grid) * (grid[1] - grid[0])
    # Across a gap in the support, each side must get exactly its own share.
    steps = np.diff(values)
    for at in 1 + np.flatnonzero(steps[1:-1] > 10 * (steps[:-2] + steps[2:])):
        if min(below[at], above[at]) > 1e-9:
            shift = distribution.cdf(values[at] + steps[at] / 2) - chances[: at + 1].sum()
            chances[at : at + 2] += shift, -shift
    return values, chances


def _discrete(distribution: Any) -> tuple[Floats, Floats]:
    family = getattr(distribution, "dist", distribution)
    if hasattr(family, "xk"):  # Made from a table, whose values need not be whole.
        shift = distribution.support()[0] - family.xk[0]
        return np.asarray(family.xk + shift, float), np.asarray(family.pk, float)
    first, last = float(distribution.ppf(1e-14)), distribution.support()[1]
    values = first + np.arange(min(_WHOLE_VALUES, last - first + 1))
    chances = distribution.pmf(values)
    if 1 - chances.sum() < 1e-12:
        return values[chances > 1e-30], chances[chances > 1e-30]
    # The support is too wide to list: go on in strides that each stand for a run of values.
    reach = min(last - values[-1], max(1e3 * (distribution.mean() - first), 1e9))
    strides = np.geomspace(_WHOLE_VALUES, _WHOLE_VALUES + reach, _WHOLE_VALUES) - _WHOLE_VALUES
    strides = np.append(strides, (reach - strides).clip(0)) if np.isfinite(last) else strides
    edges = values[-1] + np.unique(np.rint(strides))
    middles = (edges[:-1] + 1 + edges[1:]) / 2
    rest = np.maximum(-np.diff(_survival(distribution, edges, 1 - chances.sum())), 0)
    return np.concatenate([values, middles]), np.concatenate([chances, rest])


def _survival(distribution: Any, edges: Floats, beyond: float) -> Floats:
    """P(X > edge). SciPy sums the whole support for some families, so integrate their mass."""
    import scipy.stats

    family = type(getattr(distribution, "dist", distribution))
    if family._cdf is not scipy.stats.rv_discrete._cdf:
        return distribution.sf(edges)
    ends = distribution.pmf(edges[:-1] + 1) + distribution.pmf(edges[1:])
    return beyond - np.concatenate([[0], np.cumsum(np.diff(edges) * ends / 2)])
