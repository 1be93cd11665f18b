"""What the engine asks of an objective, with a slow and general way to answer each question."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.errors import OptionError
from tryouts.messages import setting
from tryouts.support.arrays import Floats
from tryouts.worth.base import Relaxation, Worth
from tryouts.worth.sampled import SideBySide, Simulated

# Simulation holds a column of draws for each copy: this many take 330 MB.
_MOST_SIMULATED_COPIES = 10_000


class Valuation(ABC):
    """An objective as the engine sees it: the paper's valuation function f.

    An outing is one value from each member. Only `outings` must be defined; the built-in
    objectives replace the other methods with exact and compiled forms. Users never see this
    class: `specs.resolve` makes one from their text, function or `Objective`.
    """

    diminishing_returns: bool = False
    """Whether f meets the paper's conditions, which `Objective` lists."""
    curvature: float = 1.0
    """The paper's alpha: 0 for a sum, and 1 where nothing is known."""
    source: object = None
    """The user's own object or function (for a `Custom`, its function); None if named by text."""

    lower_is_better: bool = False
    """Results are reflected before f sees them: see `models.orientation`."""
    places: int | None = None
    """How many of the members' results count, where that is a fixed number of the best."""
    has_slow_scores: bool = False
    """An exact score can take milliseconds."""
    is_additive: bool = False
    """f is the plain sum."""

    negatives: Literal["counts", "zero", "error"] = "error"
    """Whether a negative value counts as it is, counts as 0, or is refused."""
    ceiling: float = math.inf
    """The largest value that has a meaning."""
    fitted_ceiling: float = math.inf
    """The same, after `convert`."""
    bend: int = 0
    """1 if f is convex in each value, -1 if concave; 0 if that is not known."""

    def __init__(self, spec: str) -> None:
        self.spec = spec

    def __str__(self) -> str:
        return self.spec

    def convert(self, values: Floats) -> Floats:
        """Observations as the methods below take them. This is done once, at the start."""
        return values

    @abstractmethod
    def outings(self, values: Floats) -> Floats:
        """f of each row of a matrix of outings by members."""

    def alike(self, values: Floats, copies: Floats) -> Floats:
        """`f(v, ..., v)` for so many copies of each value `v`."""
        pairs = zip(values.tolist(), map(_simulable, copies), strict=True)
        return np.array([self.outings(np.full((1, count), value))[0] for value, count in pairs])

    def norm(self, high: float, copies: Floats) -> Floats:
        """The paper's ||f||: the most that so many copies are worth if no value exceeds `high`."""
        return self.alike(self.convert(np.full(len(copies), float(high))), copies)

    def batch_scores(self, outcomes: Outcomes, copies: Floats) -> Floats:
        """The mean of f over each row's disjoint batches of `copies` values, in their order."""
        scores = np.empty(len(outcomes))
        for row, size in enumerate(copies.astype(int).tolist()):
            values = outcomes.row(row)[0]
            batches = values[: len(values) // size * size].reshape(-1, size)
            scores[row] = self.outings(batches).mean()
        return scores

    def exact_scores(self, outcomes: Outcomes, copies: Floats, seed: int) -> Floats:
        """Replication test scores: `E f(X_1, ..., X_k)` for `k` independent draws from each row."""
        worth = self.independent(outcomes, seed)
        return np.array([worth.value(np.full(_simulable(k), row)) for row, k in enumerate(copies)])

    def rough_scores(self, outcomes: Outcomes, copies: Floats, seed: int) -> Floats:
        """The same for fitted distributions, whose own error is far above that of a shortcut."""
        return self.exact_scores(outcomes, copies, seed)

    def independent(self, outcomes: Outcomes, seed: int) -> Worth:
        """Teams whose members each draw from their own values."""
        return Simulated(outcomes, self.outings, self.diminishing_returns, seed)

    def paired(self, outcomes: Outcomes, weights: Floats) -> Worth:
        """Teams whose members have one value in each scenario."""
        return SideBySide(outcomes, self.outings, self.diminishing_returns, weights)

    def nodes(self, outcomes: Outcomes, most: int) -> Any:
        """The columns on which `relaxed` serves these candidates best; `most` limits bins."""
        return None

    def relaxed(self, outcomes: Outcomes, nodes: Any) -> Relaxation | None:
        """A model at or above `independent`, if one is known.

        It must be so even on nodes that were made for other candidates: the search takes its
        nodes from a shortlist, and then rules out everyone else on the same columns.
        """
        return None


class BuiltIn(Valuation):
    """An objective of a known form, which meets the paper's conditions."""

    diminishing_returns = True


class BlackBox(Valuation):
    """A user's function of one outing, of which nothing is known but what the user declares."""

    def __init__(self, spec: str, function: Callable[[Floats], float]) -> None:
        super().__init__(spec)
        self.function = function

    def outings(self, values: Floats) -> Floats:
        try:
            # A copy, which the function is free to sort or overwrite.
            worths = np.array([float(self.function(row)) for row in np.array(values)])
        except (TypeError, ValueError) as error:
            raise OptionError(
                f"An objective must take an array of values and return one number: {error}.",
                code="bad_objective",
            ) from error
        if not np.isfinite(worths).all():
            at = int(np.argmin(np.isfinite(worths)))
            raise OptionError(
                f"An objective must return a finite number; got {worths[at]} for {values[at]}.",
                code="bad_objective",
            )
        return worths


def _simulable(copies: float) -> int:
    if copies > _MOST_SIMULATED_COPIES:
        raise OptionError(
            f"Your own objective is scored on at most {_MOST_SIMULATED_COPIES:,} copies of a "
            f"candidate, and the budget buys {copies:,.0f} of one. Raise the smallest costs, or "
            "use a built-in objective or ",
            setting("method", "celf"),
            ".",
            code="unsupported",
        )
    return int(copies)


def on_arrays(function: Callable[[Any], Any], values: Floats) -> Floats:
    """Apply a user's function of one number, whether or not it takes arrays."""
    with contextlib.suppress(TypeError, ValueError):
        if values.size > 1:  # NumPy lets a lone value pass for a number, with a warning.
            result = np.asarray(function(np.array(values)), dtype=float)
            if result.shape == values.shape:
                return result
    one_by_one = [function(value) for value in values.ravel().tolist()]
    return np.array(one_by_one, float).reshape(values.shape)
