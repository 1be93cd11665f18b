"""Whether the gaps in a table of shared tasks are likely to be failures that nobody wrote down."""

from enum import Enum, auto

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import seen, split_cells
from tryouts.support.arrays import Ints

_MOSTLY_EMPTY = 0.4
"""With this share of gaps, the best of a team is often a gap, so their meaning decides."""
_LEAST_Z = 2
"""Standard deviations above chance. A needless warning costs less than a false proof."""


class Gaps(Enum):
    ONLY_HITS = auto()
    """Every recorded result is the same."""
    CUT_OFF = auto()
    """Lower is better, and the high results seem to be missing."""


def likely_failures(candidates: CandidateSet, *, lower_is_better: bool) -> Gaps | None:
    """None also where the user has said what a gap means."""
    scenarios = candidates.scenarios
    if scenarios is None or scenarios.missing is not None or candidates.outcomes.filled is None:
        return None
    real = seen(candidates.outcomes)
    if real.values.min() == real.values.max():
        return Gaps.ONLY_HITS
    return Gaps.CUT_OFF if lower_is_better and _looks_cut_off(real, len(scenarios)) else None


def _looks_cut_off(real: Outcomes, width: int) -> bool:
    """A limit on time or distance takes most from the tasks and candidates that are slow or far."""
    if len(split_cells(real)) <= (1 - _MOSTLY_EMPTY) * len(real) * width:
        return True
    ascending = np.sort(real.values)
    ranks = ascending.searchsorted(real.values) + ascending.searchsorted(real.values, "right")
    z = [_fewer_where_higher(groups, ranks) for groups in (real.owners, real.column_index)]
    return max(*z, sum(z) / np.sqrt(2)) > _LEAST_Z


def _fewer_where_higher(groups: Ints, ranks: Ints) -> float:
    """Minus the correlation of each group's count and mean rank, as Fisher's z."""
    counts = np.bincount(groups)
    means, counts = np.bincount(groups, ranks)[counts > 0] / counts[counts > 0], counts[counts > 0]
    if not np.ptp(counts) or not np.ptp(means) or len(counts) < 4:
        return 0.0
    correlation = np.corrcoef(counts, means)[0, 1].clip(-0.99, 0.99)
    return float(-np.arctanh(correlation) * np.sqrt(len(counts) - 3))
