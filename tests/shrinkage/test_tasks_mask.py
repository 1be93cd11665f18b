"""Which cells were really seen, and the candidates on some of their scenarios."""

import numpy as np
import pytest

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap
from tryouts.data.candidates import CandidateSet
from tryouts.data.scenarios import among, seen

GRID = np.array([[1, np.nan, 3, 8], [4, 5, np.nan, np.nan], [np.nan, 6, np.nan, 2]])


def held(grid, **options):
    return unwrap(Candidates.from_matrix(grid, [1] * len(grid), **options))


def test_the_mask_follows_its_rows():
    whole = held(GRID)
    mixed = CandidateSet.concatenate([whole.take(np.array([2, 0])), whole.take(slice(1, 2))])
    real = seen(mixed.outcomes)
    assert real.values.tolist() == [6, 2, 1, 3, 8, 4, 5]
    assert real.columns.tolist() == [1, 3, 0, 2, 3, 0, 1]
    assert real.counts.tolist() == [2, 3, 2]


@pytest.mark.parametrize("missing", [None, "mean", "zero"])
def test_some_scenarios_are_as_if_read_alone(missing):
    weights, columns = np.array([1.0, 2, 3, 4]), np.array([0, 1, 2])
    some = among(held(GRID, missing=missing, weights=weights), columns)
    alone = held(GRID[:, columns], missing=missing, weights=weights[columns])
    assert some.outcomes.fingerprints() == alone.outcomes.fingerprints()
    assert seen(some.outcomes).fingerprints() == seen(alone.outcomes).fingerprints()
    assert some.scenarios.weights == pytest.approx(alone.scenarios.weights)
    assert some.extent == alone.extent


def test_one_with_no_result_on_them_is_left_out():
    assert among(held(GRID), np.array([0, 2])).ids.tolist() == [0, 1]


@pytest.mark.parametrize("objective", ["sum", "min"])
def test_a_member_shows_what_was_really_seen(objective):
    everyone = Candidates.from_matrix(GRID, [1] * 3)
    team = tryouts.select(everyone, budget=3, objective=objective, include=[0, 1, 2])
    shown = {member.item: (member.observations, member.mean) for member in team.members}
    assert shown == {0: (3, 4), 1: (2, 4.5), 2: (2, 4)}
