"""What rules out the unlisted, each against the slow and obvious way."""

import numpy as np
import pytest
from cases import FORCED_SCREEN, SEEDS, case, checked_team
from studies import study_of
from sweeps import some

import tryouts
from tryouts import Candidates
from tryouts.constraints.rows import Block
from tryouts.search.dominance import dominated

RNG = np.random.default_rng(0)
LEVELS = RNG.uniform(0.1, 1, (400, 1))
RECORDS = {
    "one shape": RNG.exponential(LEVELS, (400, 12)) / 10,
    "unequal risk": (LEVELS * (1 + RNG.choice([0.02, 1], (400, 1)) * RNG.uniform(-1, 1, (400, 40))))
    / 2,
    "yes or no": (RNG.random((400, 12)) < LEVELS) * 1.0,
}


@pytest.mark.parametrize("shrinkage", ["auto", "off"])
@pytest.mark.parametrize("records", RECORDS)
@pytest.mark.parametrize(
    "objective", ["sum", "max", "min", "top:3", "sqrt", "log", "ces:2", "capped:2", "success"]
)
def test_a_screened_slope_is_never_below_the_exact_one(objective, records, shrinkage):
    candidates = Candidates(RECORDS[records], 1 + 3 * LEVELS[:, 0])
    study = study_of(candidates, objective=objective, shrinkage=shrinkage)
    model, (everyone,) = study.setup.model, study.prepared.shards.parts
    _, relaxation, relaxer, screener = model.formulate(everyone.take(slice(0, 50)), 160)
    for size in (0, 2, 20):
        points = relaxation.tangent_points((np.arange(50) < size) * 0.9)
        exact = relaxer(everyone).plane(points).slopes
        assert (screener(everyone, model.digest(everyone), points) >= exact * (1 - 1e-9)).all()


@pytest.mark.parametrize("objective", ["sum", "max", "sqrt", "top:2", "capped:1.5"])
def test_exact_finds_the_optimum_through_the_screen(objective):
    for seed in some(SEEDS, 3):
        if team := checked_team(
            case(seed, objective, size=11), method="exact", limits=FORCED_SCREEN
        ):
            assert team.optimal


@pytest.mark.parametrize("seed", range(10))
def test_dominance_agrees_with_comparing_every_pair(seed):
    rng = np.random.default_rng(seed)
    values, costs, kinds = rng.integers(0, 6, (3, 40)) // [[1], [1], [3]]
    block = Block.counting(kinds, rows=2, low=0, high=9)

    def beats(j, i):
        is_as_good = kinds[j] == kinds[i] and costs[j] <= costs[i] and values[j] >= values[i]
        return is_as_good and (costs[j], -values[j], j) < (costs[i], -values[i], i)

    expected = [costs[i] + sum(costs[j] for j in range(40) if beats(j, i)) > 9 for i in range(40)]
    assert dominated(values * 1.0, costs * 1.0, [block], 9).tolist() == expected


def test_a_pair_who_score_poorly_are_found_and_proved():
    rng = np.random.default_rng(0)
    values, costs = (
        np.r_[8, 4, rng.uniform(9.5, 10, 3000)],
        np.r_[55, 45, rng.uniform(56, 57, 3000)],
    )
    team = tryouts.select(Candidates(values[:, None], costs), budget=100, objective="sum")
    assert (team.value, team.optimal) == (12, True)


def test_more_candidates_do_not_give_a_worse_team():
    costs = np.random.default_rng(0).integers(30, 101, 5000)
    few, many = (
        tryouts.select(Candidates(some[:, None] ** 1.2, some), budget=137, objective="sum")
        for some in (costs[:1000], costs)
    )
    assert many.value == pytest.approx(few.value)
    assert many.optimal
