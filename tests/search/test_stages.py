"""Each stage of the search alone, with its raw bound, against exhaustive search.

Every stage starts from the worst allowed team, so an incumbent cannot cover for a bad bound.
"""

import naive
import numpy as np
import pytest
from cases import KINDS, SEEDS, case
from sweeps import some

from tryouts.api.candidates import unwrap
from tryouts.constraints.rows import Block
from tryouts.constraints.system import Budget, Constraints
from tryouts.search.branching import BranchAndBound
from tryouts.search.cuts import outer_approximation
from tryouts.search.enumeration import enumerate_core
from tryouts.search.instance import Instance
from tryouts.search.lagrangian import lagrangian_bound
from tryouts.search.work import Effort, WorkLimits
from tryouts.support.arrays import indices
from tryouts.support.progress import Stop

SIZE = 8


def signed_rows(seed):
    """Two rows with decimal coefficients of both signs, and the same as a plain test."""
    rng = np.random.default_rng(seed)
    row, tenths = rng.integers(0, 3, SIZE), rng.integers(-9, 10, SIZE)
    tenths[row == 2] = 0
    low, high = rng.integers(-9, 3, 2), rng.integers(3, 10, 2)

    def allowed(team):
        totals = [sum(tenths[i] for i in team if row[i] == at) for at in (0, 1)]
        return all(low <= totals) and all(totals <= high)

    return Block(row, tenths / 10, low / 10, high / 10), allowed


def instances(objective, kind, seeds=None):
    """Instances, each with the worth of every allowed team. Odd seeds have rows."""
    for seed in seeds or some(SEEDS, 4):
        problem = case(seed, objective, kind=kind, size=SIZE, ruled=False)
        block, allowed = signed_rows(seed) if seed % 2 else (None, problem.allowed)
        fitting = (t for t in naive.teams(SIZE) if naive.fits(problem.costs, t, problem.budget))
        if not (worths := {team: problem.worth(team) for team in fitting if allowed(team)}):
            continue
        candidates = unwrap(problem.candidates).in_id_order()
        worth, relaxation, *_ = problem.study().setup.model.formulate(candidates, 4096)
        budget = Budget.of(candidates.costs, problem.budget)
        instance = Instance(
            worth, relaxation, Constraints(budget, blocks=(block,) if block else ())
        )
        instance.consider(indices(min(worths, key=worths.get)))
        yield instance, worths


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_raw_lagrangian_bound_and_its_reduced_costs_cover_every_team(objective, kind):
    for instance, worths in instances(objective, kind):
        dual = lagrangian_bound(instance, instance.relaxation, Effort(2e6))
        for team, worth in worths.items():
            penalty = np.minimum(dual.reduced_costs[list(team)], 0).sum()
            assert dual.bound + penalty >= worth - 1e-12 * abs(worth)


@pytest.mark.parametrize("objective", naive.OBJECTIVES)
@pytest.mark.parametrize("kind", ["independent", "sparse"])
def test_branching_alone_proves_the_optimum(objective, kind):
    for instance, worths in instances(objective, kind):
        BranchAndBound(instance, np.arange(SIZE), Effort(), WorkLimits()).run(np.zeros(SIZE))
        assert instance.value == pytest.approx(max(worths.values()), rel=1e-8, abs=1e-15)
        assert instance.is_closed(1e-9)


@pytest.mark.parametrize("objective", ["sum", "max", "top:2", "sqrt", "log", "ces:2", "success"])
@pytest.mark.parametrize("kind", ["independent", "sparse"])
def test_cutting_planes_alone_prove_the_optimum(objective, kind):
    is_loose = (objective, kind) == ("top:2", "independent")
    for instance, worths in instances(objective, "dense" if is_loose else kind):
        best = max(worths.values())
        lagrangian_bound(instance, instance.relaxation, Effort(0))
        outer_approximation(
            instance, instance.relaxation, np.arange(SIZE), stop=Stop(), limits=None
        )
        assert instance.value == pytest.approx(best, rel=1e-4, abs=1e-15)
        assert instance.bound >= best - 1e-9 * abs(best)
        assert instance.bound == pytest.approx(best, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("kind", ["independent", "dense"])
def test_enumeration_alone_proves_the_optimum_of_a_sum(kind):
    for instance, worths in instances("sum", kind):
        dual = lagrangian_bound(instance, instance.relaxation, Effort(0))
        enumerate_core(instance, dual, tolerance=1e-10, work=1e6)
        assert instance.value == pytest.approx(max(worths.values()), rel=1e-9, abs=1e-15)
        assert instance.is_closed(1e-9)


def test_a_bound_below_the_incumbent_is_reported_and_not_used():
    instance, worths = next(instances("sqrt", "independent", SEEDS))
    instance.consider(indices(max(worths, key=worths.get)))
    instance.relaxation.weights = instance.relaxation.weights / 2
    with pytest.warns(RuntimeWarning, match="below the worth"):
        assert lagrangian_bound(instance, instance.relaxation, Effort(0)) is None
    assert instance.bound == np.inf


def test_a_solution_does_not_lift_a_low_bound_to_its_value():
    problem = case(0, "sqrt")
    solution = problem.study().best(problem.budget)._dossier.choice.solution
    with pytest.warns(RuntimeWarning, match="below the worth"):
        assert solution.bounded_by(solution.value * (1 - 1e-7)).bound is None


def test_candidates_in_different_rows_are_not_interchangeable():
    instance, _ = next(instances("sum", "independent", SEEDS))
    block = Block.counting(indices([0, 1, 1]), rows=1, low=0, high=0)
    instance.constraints = Constraints(Budget.of(np.ones(3), 2), blocks=(block,))
    instance.fingerprints = lambda variables: ["the same results"] * len(variables)
    assert instance.symmetry_classes(np.arange(3)).tolist() == [0, 1, 1]
