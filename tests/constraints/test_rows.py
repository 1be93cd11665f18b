"""Rows are exact, and what the search asks of them agrees with plain enumeration."""

from fractions import Fraction

import naive
import numpy as np
import pytest

from tryouts.constraints.feasibility import feasible_team
from tryouts.constraints.rows import Block
from tryouts.constraints.system import Budget, Constraints
from tryouts.support.arrays import indices


def one_row(coefficients, *, low=-np.inf, high=np.inf):
    size = len(coefficients)
    limits = np.array([low], float), np.array([high], float)
    block = Block(np.zeros(size, np.int64), np.array(coefficients, float), *limits)
    return Constraints(Budget.of(np.zeros(size), 1), blocks=(block,))


@pytest.mark.parametrize(
    ("coefficients", "limits", "allowed"),
    [
        pytest.param([0.1, 0.2], {"high": 0.3}, True, id="floats would exceed"),
        pytest.param([0.1, 0.7], {"low": 0.8}, True, id="floats would fall short"),
        pytest.param([1e20, 1e-20], {"high": 1e20}, False, id="beyond int64"),
        pytest.param([5, -5], {"low": 0, "high": 0}, True, id="signs cancel"),
        pytest.param([1, 1], {"high": 1.999}, False, id="a finer limit"),
    ],
)
def test_totals_are_exact(coefficients, limits, allowed):
    assert one_row(coefficients, **limits).allows(indices([0, 1])) == allowed


@pytest.mark.parametrize("seed", range(40))
def test_propagation_and_feasibility_agree_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    coefficients = (rng.integers(-20, 21, 6) / 10).tolist()
    low = int(rng.integers(-30, 30)) / 10
    high = round(low + int(rng.integers(0, 8)) / 10, 1)
    constraints = one_row(coefficients, low=low, high=high)

    def meets(team):
        total = sum((naive.money(coefficients[i]) for i in team), Fraction())
        return naive.money(low) <= total <= naive.money(high)

    allowed = [team for team in naive.teams(6) if meets(team)]
    assert [team for team in naive.teams(6) if constraints.allows(indices(team))] == allowed
    assert (feasible_team(constraints, np.ones(6)) is None) == (not allowed)
    possible = constraints.propagate(chosen=indices([0]), free=np.arange(1, 6))
    for team in (team for team in allowed if 0 in team):
        assert possible[[i - 1 for i in team[1:]]].all()
