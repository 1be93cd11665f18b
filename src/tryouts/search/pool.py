"""The teams of a plain sum from the best down, by enumerating ever wider bands below the bound.

One enumeration finds thousands of teams in the time that a search takes to prove one.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tryouts.search.base import Question, Solution
from tryouts.search.enumeration import teams_above
from tryouts.search.lagrangian import lagrangian_bound
from tryouts.search.listing import Listing
from tryouts.search.tolerances import OPTIMAL, ROUNDING
from tryouts.search.work import Effort
from tryouts.support.arrays import Id, settled
from tryouts.support.progress import Stop

_WIDENING = 1.25
"""The teams in a band grow exponentially with its width, so it grows slowly."""


def teams_in_order(
    listing: Listing,
    question: Question,
    is_wanted: Callable[[Sequence[Id]], bool],
    *,
    work: float,
    stop: Stop,
) -> Iterator[Solution]:
    """Among equals, the cheapest first. It ends where a band takes more than the work, or could
    hold a team with an unlisted member."""
    instance, earlier = listing.instance(question), question.narrows
    if instance.relaxation is None or not instance.is_linear or not earlier or not earlier.solution:
        return
    if (dual := lagrangian_bound(instance, instance.relaxation, Effort())) is None:
        return
    gains, budget, best = (
        instance.relaxation.additive,
        instance.constraints.budget,
        earlier.solution,
    )
    width = max(dual.bound - best.value, OPTIMAL * best.magnitude, OPTIMAL * np.abs(gains).max())
    seen: set[bytes] = set()
    cutoff, floor = np.inf, max(earlier.unlisted, gains.clip(max=0).sum() - width)
    while cutoff > floor and width and not stop.is_due:
        cutoff, width = max(dual.bound - width, floor), width * _WIDENING
        if (teams := teams_above(instance, dual, cutoff, work=work)) is None:
            return
        teams = [team for team in teams if team.tobytes() not in seen]
        seen.update(team.tobytes() for team in teams)
        values = settled([gains[team].sum() for team in teams])
        costs = [budget.fractions[team].sum() for team in teams]
        for team in map(teams.__getitem__, np.lexsort((costs, -values)).tolist()):
            if is_wanted(listing.items(team)) and instance.constraints.allows(team):
                instance.incumbent, instance.value = team, instance.worth.value(team)
                found = listing.solution(instance, question.budget, dual.reduced_costs)
                margin = (listing.setup.model.error + ROUNDING) * found.magnitude
                yield found.bounded_by(found.value + margin)
