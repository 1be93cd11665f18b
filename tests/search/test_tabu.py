"""Tabu search against exhaustive search, and its running sums against fresh ones."""

import naive
import numpy as np
import pytest
import scipy.sparse
from scipy.spatial.distance import cdist

import tryouts
from tryouts.constraints.rows import Block
from tryouts.constraints.system import Budget, Constraints
from tryouts.data.scenarios import from_grid
from tryouts.search import tabu
from tryouts.search.instance import Instance
from tryouts.search.tabu import TabuSearch
from tryouts.search.work import Effort
from tryouts.support.arrays import indices
from tryouts.support.progress import Stop
from tryouts.worth.facility_location import FacilityLocation

SIZE, WIDTH = 10, 15


def problem(seed, places, *, sparse, rules="none", size=SIZE):
    """An instance with no team yet, and a plain function for a team's worth. Cells often tie."""
    rng = np.random.default_rng(seed)
    values = rng.integers(1, 6, (size, WIDTH)) * (rng.random((size, WIDTH)) < 0.5) * 1.0
    grid = scipy.sparse.csr_matrix(values) if sparse else values
    cells, scenarios, _ = from_grid(grid, rng.random(WIDTH), None)
    worth = FacilityLocation(cells, scenarios.weights, places)
    blocks = {
        "none": (),
        "locked": (),
        "quotas": (Block.counting(np.arange(size) % 3, rows=3, low=1, high=1),),
        "signed": (Block.single(rng.integers(-3, 4, size) * 1.0, low=0, high=2),),
    }[rules]
    locked = indices([0] if rules == "locked" else [])
    constraints = Constraints(Budget.of(rng.integers(0, 6, size) * 1.0, 10), locked, blocks)

    def plain(team):
        return np.sort(values[list(team)], axis=0)[-places:].sum(axis=0) @ scenarios.weights

    return Instance(worth, worth, constraints), plain


def search_of(instance):
    return TabuSearch(instance, instance.worth, np.arange(len(instance.constraints)))


@pytest.mark.parametrize("places", [1, 2, 3])
@pytest.mark.parametrize("sparse", [False, True])
def test_the_running_gains_and_losses_are_the_true_ones(places, sparse):
    instance, plain = problem(places, places, sparse=sparse, rules="signed")
    search, team = search_of(instance), {1, 4}
    walk = search.walk_from(indices(sorted(team)))
    for flipped in np.random.default_rng(0).integers(0, SIZE, 60).tolist():
        tabu._flip(search.cells, search.rows, walk, flipped)
        team ^= {flipped}
        changes = [plain(team ^ {i}) - plain(team) for i in range(SIZE)]
        assert np.where(walk.chosen, -walk.losses, walk.gains) == pytest.approx(changes, abs=1e-12)
        assert walk.tally[0] == pytest.approx(plain(team), abs=1e-12)
        activity = instance.constraints.with_budget.activity(indices(sorted(team)))
        assert walk.activity.tolist() == activity.tolist()


@pytest.mark.parametrize("places", [1, 2])
@pytest.mark.parametrize("rules", ["none", "locked", "quotas", "signed"])
@pytest.mark.parametrize("seed", range(4))
def test_it_goes_from_the_worst_team_to_the_best_by_allowed_ones(places, rules, seed):
    instance, plain = problem(seed, places, sparse=seed % 2, rules=rules)
    allowed = [team for team in naive.teams(SIZE) if instance.constraints.allows(indices(team))]
    instance.consider(indices(min(allowed, key=plain)))
    consider, offered = instance.consider, []
    instance.consider = lambda team: (offered.append(tuple(team.tolist())), consider(team))
    for attempt in range(4):
        search_of(instance).run(Effort(1e7), seed=attempt)
    assert instance.value == pytest.approx(max(map(plain, allowed)))
    assert set(offered) <= set(map(tuple, allowed))


def test_it_does_nothing_once_stopped_or_at_its_target():
    for stop, target in ((Stop(requested=lambda: True), None), (Stop(), 0.0)):
        instance, _ = problem(0, 1, sparse=False)
        instance.target = target
        instance.consider(indices())
        search_of(instance).run(Effort(1e9, stop), seed=0)
        assert not len(instance.incumbent)


def test_rows_beyond_64_bits_are_left_to_the_other_stages():
    huge = Block.single(np.array([1e-15, 1e15]), low=0, high=1)
    assert not TabuSearch.takes(Constraints(Budget.of(np.ones(2), 1), blocks=(huge,)))


def test_auto_repeats_and_a_proof_begins_with_its_team_and_bound(monkeypatch):
    rng = np.random.default_rng(0)
    candidates = tryouts.Candidates.from_matrix(
        (rng.random((340, 340)) < 0.05) * 1.0, rng.integers(10, 20, 340), weights=rng.random(340)
    )
    auto, again = (tryouts.select(candidates, budget=150, objective="max") for _ in range(2))
    monkeypatch.setattr("tryouts.search.prover.Prover._prove", lambda self: None)
    exact = tryouts.select(candidates, budget=150, objective="max", method="exact")
    assert auto.items == again.items == exact.items
    assert auto.bound == again.bound == exact.bound


def test_auto_finds_the_medians_that_exact_proves():
    points = np.random.default_rng(0).random((120, 2))
    candidates = tryouts.Candidates.from_matrix(cdist(points, points), np.ones(120))
    auto, exact = (
        tryouts.select(candidates, budget=30, objective="min", method=method)
        for method in ("auto", "exact")
    )
    assert exact.optimal
    assert auto.value == pytest.approx(exact.value, rel=1e-3)
