"""One number for each candidate, or one for a team that is already chosen."""

import warnings
from collections.abc import Iterable

from tryouts import money
from tryouts.arrays import Floats, Id
from tryouts.candidates import Candidates, check_candidates, rows_of, subset
from tryouts.errors import TryoutsWarning
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.scoring.admission import admit
from tryouts.scoring.appraiser import APPROXIMATE, Appraiser
from tryouts.search.rules import check_items


def scores(
    candidates: Candidates,
    *,
    budget: float,
    objective: ObjectiveLike,
    estimator: str = "exact",
    seed: int = 0,
    clip: bool = False,
) -> Floats:
    """Replication test scores (the paper's r_i), in the candidates' order.

    A score is the worth of as many independent copies of a candidate as the budget buys. It is
    0 for a candidate who costs more than the budget, and infinite for a free one.
    """
    appraiser = Appraiser(resolve(objective), estimator, seed)
    admitted = _admitted(check_candidates(candidates), appraiser, clip)
    return appraiser.scores(admitted, money.check_budget(budget))


def evaluate(
    candidates: Candidates,
    items: Iterable[Id],
    *,
    objective: ObjectiveLike,
    estimator: str = "exact",
    seed: int = 0,
    clip: bool = False,
) -> float:
    """The expected worth of these candidates together, on their raw observations."""
    appraiser = Appraiser(resolve(objective), estimator, seed)
    team = subset(candidates, rows_of(check_candidates(candidates), check_items(items)))
    value, exact = appraiser.value(_admitted(team, appraiser, clip))
    if not exact:
        warnings.warn(APPROXIMATE, TryoutsWarning, stacklevel=2)
    return value


def _admitted(candidates: Candidates, appraiser: Appraiser, clip: bool) -> Candidates:
    admitted, clipped = admit(candidates, appraiser.objective, clip)
    for note in clipped.notes(appraiser.objective):
        warnings.warn(note, TryoutsWarning, stacklevel=3)
    return admitted
