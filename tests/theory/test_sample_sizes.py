import math

import numpy as np
import pytest

import tryouts
from tryouts import Candidates, theory

TERMS = {"replicas": 4, "high": 2, "delta": 0.05}


def test_values_worked_by_hand():
    # ln 40 = 3.688879 and ln 4000 = 8.294050. With 4 replicas of at most 2, the norms are
    # 2 and 2 for max, 8 and 2 for sum, and sqrt 8 and sqrt 2 for sqrt.
    one = TERMS | {"score": 1, "epsilon": 0.1}
    assert theory.proposition1(objective="max", **one) == 2952  # 4 * 4 * 50 * ln 40 = 2951.1
    assert theory.proposition2(objective="max", **one) == 11808  # 16 * 4 * 50 * ln 40 = 11804.4
    assert theory.proposition1(objective="sum", **one) == 47220  # 4 * 64 * 50 * ln 40 = 47217.7
    assert theory.curvature_bound(objective="sum", mean=1, epsilon=0.1, **TERMS) == 740  # 737.8
    many = TERMS | {"candidates": 100}
    assert theory.proposition3(objective="sqrt", cutoff=2, epsilon=0.1, **many) == 13272  # 13270.5
    assert theory.proposition4(objective="max", gap=0.2, **many) == 6636  # 16 * 50 * ln 4000


def test_where_no_number_suffices():
    one = TERMS | {"objective": "max", "epsilon": 0.1}
    assert (
        theory.proposition1(score=0, **one) == theory.proposition2(score=1e-300, **one) == math.inf
    )
    assert theory.proposition1(score=1, **one | {"high": math.inf}) == math.inf
    assert theory.curvature_bound(mean=1, **one) == math.inf
    assert theory.proposition4(objective="max", gap=0, candidates=9, **TERMS) == math.inf
    assert (
        theory.proposition1(score=1, **one | {"high": math.inf, "objective": "saturating:1"}) == 740
    )


@pytest.mark.parametrize("formula", [theory.proposition1, theory.proposition2])
def test_simulated_error_rates_of_a_score(formula):
    size = formula(objective="max", replicas=1, high=1, score=0.5, epsilon=0.2, delta=0.2)
    coins = np.random.default_rng(0).random((4000, size)) < 0.5
    scores = tryouts.scores(
        Candidates(coins, [1] * 4000), budget=1, objective="max", estimator="batch"
    )
    assert 0 < np.mean(np.abs(scores - 0.5) > 0.1) <= 0.2


def test_simulated_error_rates_of_a_ranking():
    chances, rng = np.array([0.8, 0.6, 0.4, 0.39]), np.random.default_rng(0)
    terms = {"objective": "max", "replicas": 1, "high": 1, "candidates": 4, "delta": 0.2}
    for size in (
        theory.proposition3(cutoff=0.6, epsilon=0.2, **terms),
        theory.proposition4(gap=0.2, **terms),
    ):
        order = np.argsort(-rng.binomial(size, chances, (4000, 4)), axis=1)
        assert np.mean((order[:, :2] != [0, 1]).any(axis=1)) <= 0.2
