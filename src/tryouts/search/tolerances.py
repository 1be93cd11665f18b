"""The search's tolerances. Each is a share of the `magnitude` of the incumbent's value."""

OPTIMAL = 1e-4
"""A team is called optimal when the bound is this close. It is HiGHS's own default gap."""
STRICT = 1e-6
"""A gap this small is as good as closed: HiGHS and the quadrature leave about as much."""
ROUNDING = 1e-9
"""Two ways to compute one worth agree this closely: quadrature, the worst, errs by 1e-10."""
EQUAL = 1e-9
"""Teams this close are of equal worth, so the cheaper is the better buy."""
TIE = 1e-10
"""Teams this close are equally good, so neither a move nor a branch is spent between them."""
LEAST_COST = 1e-12
"""This one is a share of the budget. It stands in for a cost of 0 in a ratio."""

_CANCELLED, _AT_ZERO = 1e-13, 1e-2
"""A value below the first share of its terms counts as 0, and has the second as its magnitude."""


def magnitude(value: float, terms: float) -> float:
    """The size of a value, in the user's units, that is a sum of terms of this total size.

    Where they cancel to 0, a share of the value would be no tolerance at all.
    """
    return abs(value) if abs(value) > _CANCELLED * terms else _AT_ZERO * terms
