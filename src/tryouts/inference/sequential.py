"""A ranking by test score while results come in, and the accuracy that they certify."""

from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes
from tryouts.data.validation import LARGEST
from tryouts.errors import OptionError, check_between
from tryouts.inference.confidence import ConfidenceSequence
from tryouts.inference.sketches import Sketches
from tryouts.messages import setting
from tryouts.objectives.base import Valuation
from tryouts.ranking.scored import ranked
from tryouts.support import money
from tryouts.support.arrays import Array, Floats, Ints, settled
from tryouts.theory.guarantees import Conditions


class Estimates(NamedTuple):
    """Every candidate's estimated test score, and an interval for the true one."""

    scores: Floats
    low: Floats
    high: Floats


class Boundary(NamedTuple):
    """The contested candidates, best first, cut where the budget runs out."""

    leaders: Ints
    """Those who fit in rank order."""
    cutoff: Ints
    """The first who does not fit, or nobody if all do."""
    rest: Ints


class SequentialRanking:
    """The state of a testing campaign. `allocation.next_tests` says how to go on with it.

    Only the *contested* candidates need tests: a free one ranks first, and an unaffordable one
    last. Each gets an equal share of `delta`, so that with a chance of 1 - delta all their
    intervals hold, at all times.
    """

    def __init__(
        self,
        ids: Array,
        costs: Floats,
        *,
        budget: float,
        objective: Valuation,
        high: float,
        epsilon: float,
        delta: float,
        seed: int = 0,
    ) -> None:
        """`high` is the most that a result can be, and `epsilon` the accuracy that is sought."""
        if not objective.diminishing_returns:
            raise OptionError(
                f"A certificate holds under the paper's conditions, and {objective} does not "
                "declare them. If it meets them, use diminishing_returns=True.",
                code="unsupported",
            )
        high = check_between(setting("high"), high, 0, LARGEST, "(]")
        self.epsilon = check_between(setting("epsilon"), epsilon, 0, 1, "()")
        self.delta = check_between(setting("delta"), delta, 0, 1, "()")
        self.ids, self.costs, self.objective, self._seed = ids, costs, objective, seed
        self._budget = money.exact(budget)
        self.copies = np.minimum(money.replicas(costs, budget), LARGEST)
        self.contested = contested = np.flatnonzero((costs > 0) & (costs <= budget))
        self.counts = np.zeros(len(ids), np.int64)

        # Values are divided by this limit. If it converts to 0, so do they, and any other serves.
        limit = float(objective.convert(np.array([min(high, objective.ceiling)]))[0]) or 1.0
        risk = self.delta / max(len(contested), 1)
        self._intervals = ConfidenceSequence(objective, high=limit, risk=risk, seed=seed)
        self._sketches = Sketches(len(ids))
        untested = np.where(costs == 0, np.inf, 0.0)
        most = untested.copy()
        most[contested] = objective.alike(np.full(len(contested), limit), self.copies[contested])
        self.estimates = Estimates(scores=untested, low=untested.copy(), high=most)
        """With the certified intervals."""

    def update(self, rows: Ints, records: list[Floats]) -> None:
        """Replace these candidates' records, whose values the objective has converted."""
        self.counts[rows] = [len(record) for record in records]
        keep = np.isin(rows, self.contested) & (self.counts[rows] > 0)
        rows, records = rows[keep], [records[at] for at in np.flatnonzero(keep)]
        if not len(rows):
            return
        estimates = self.estimates
        estimates.scores[rows] = self._scores(Outcomes.from_rows(records), rows)
        estimates.low[rows], estimates.high[rows] = self._intervals(records, self.copies[rows])
        for row, record in zip(rows, records, strict=True):
            self._sketches.update(row, record)

    def approximate_estimates(self) -> Estimates:
        """With narrower intervals that certify nothing. Every contested record must have begun."""
        rows = self.contested
        bands = self._sketches.bands(rows, self.counts[rows])
        scores, low, high = (column.copy() for column in self.estimates)
        scores[rows] = self._scores(bands.central, rows)
        low[rows] = self._scores(bands.worst, rows)
        high[rows] = self._scores(bands.best, rows)
        return Estimates(scores, low, high)

    def _scores(self, outcomes: Outcomes, rows: Ints) -> Floats:
        return self.objective.exact_scores(outcomes, self.copies[rows], self._seed)

    def order(self) -> Ints:
        """Everyone, best first. The unaffordable come last."""
        keys = np.where(self.copies == 0, -1, settled(self.estimates.scores))
        return ranked(keys, self.ids, np.arange(len(keys)))

    def cut(self, scores: Floats | None = None) -> Boundary:
        """By the estimated scores, unless others are given."""
        keys = settled(self.estimates.scores if scores is None else scores)
        order = ranked(keys, self.ids, self.contested)
        fitting = money.fitting_prefix(self.costs[order], self._budget)
        return Boundary(order[:fitting], order[fitting : fitting + 1], order[fitting + 1 :])

    def accuracy(self) -> float:
        """The least epsilon at which the ranking is certified top-set accurate; 1 if at none.

        That needs r[i] >= (1 - epsilon) r[j] of the true scores r, for each leader i against
        every other j, and for the cutoff i against the rest. It follows if
        low[i] >= (1 - epsilon) high[j].
        """
        leaders, cutoff, rest = self.cut()
        if not len(cutoff):
            return 0.0
        low, high = self.estimates.low, self.estimates.high
        best_of_rest = high[rest].max(initial=0.0)
        return max(
            _shortfall(low[leaders].min(), max(best_of_rest, high[cutoff[0]])),
            _shortfall(low[cutoff[0]], best_of_rest),
        )

    def theorems(self) -> dict[int, float]:
        """The factors of Theorems 1-4 at the certified accuracy."""
        cut = self.cut()
        head = self.costs[np.concatenate([cut.leaders, cut.cutoff])]
        curvature, free = self.objective.curvature, bool((self.costs == 0).any())
        costs, budget = self.costs[self.contested], float(self._budget)
        return Conditions.of(costs, head, budget, curvature, free).factors(self.accuracy())


def _shortfall(low: float, high: float) -> float:
    """The least epsilon >= 0 with low >= (1 - epsilon) * high."""
    return float(max(0, 1 - low / high)) if high else 0.0
