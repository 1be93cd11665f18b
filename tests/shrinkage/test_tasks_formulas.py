"""The closed forms of shrinkage on shared tasks, against holding out one task at a time."""

import numpy as np
import pytest

from tryouts.data.scenarios import from_grid
from tryouts.shrinkage.tasks.factors import fit_factors, held_out
from tryouts.shrinkage.tasks.grid import TaskGrid
from tryouts.shrinkage.tasks.luck import measure_luck, redrawn

SIZE, TASKS = 12, 60
STRENGTHS = np.linspace(0, 1, 101)


def sample(seed):
    rng = np.random.default_rng(seed)
    kinds = 0.5 * rng.standard_normal((3, TASKS))[np.arange(SIZE) % 3]
    matrix = 0.2 * rng.standard_normal((SIZE, 1)) + kinds + rng.standard_normal((SIZE, TASKS))
    grid = TaskGrid.of(*from_grid(matrix, None, None)[:2])
    return matrix, grid, measure_luck(matrix[..., None], grid, np.ones(SIZE))


@pytest.mark.parametrize("seed", range(3))
def test_the_strengths_best_predict_a_held_out_task(seed):
    matrix, _, luck = sample(seed)
    contrasts, projection = matrix - matrix.mean(axis=0), np.eye(SIZE) - 1 / SIZE
    rest = contrasts - contrasts.mean(axis=1, keepdims=True)
    of_means, of_likeness = np.zeros((2, len(STRENGTHS)))
    for task in range(TASKS):
        means, others = np.delete(contrasts, task, 1).mean(axis=1), np.delete(rest, task, 1)
        covariance = others @ others.T / (TASKS - 1)
        target = np.trace(covariance) / (SIZE - 1) * projection
        for at, strength in enumerate(STRENGTHS):
            of_means[at] += (((1 - strength) * means - contrasts[:, task]) ** 2).sum()
            guess = (1 - strength) * covariance + strength * target
            of_likeness[at] += ((guess - np.outer(rest[:, task], rest[:, task])) ** 2).sum()
    assert luck.of_means == pytest.approx(STRENGTHS[of_means.argmin()], abs=0.03)
    assert luck.of_likeness == pytest.approx(STRENGTHS[of_likeness.argmin()], abs=0.03)


def test_redrawn_tasks_keep_their_results_and_shrink_the_means():
    matrix, grid, luck = sample(0)
    new = redrawn(matrix[..., None], grid.weights, luck, 15, np.random.default_rng(0))
    assert (np.sort(new, axis=0) == np.sort(matrix, axis=0).repeat(15, axis=1)).all()
    means = matrix.mean(axis=1)
    mixed = (1 - luck.share) * means + luck.share * new.mean(axis=1)
    assert mixed == pytest.approx(means + luck.of_means * (means.mean() - means), abs=0.005)


def test_a_task_s_factors_are_those_of_the_normal_distribution():
    matrix, rng = sample(1)[0], np.random.default_rng(1)
    seen = rng.random(matrix.shape) < 0.6
    levels, loadings, noise, means, _ = fit_factors(matrix * seen, seen, np.ones(TASKS), rng)
    covariance = loadings @ loadings.T + np.diag(noise)
    for task, known in enumerate(seen.T):
        surprise = np.linalg.solve(covariance[known][:, known], (matrix[:, task] - levels)[known])
        assert means[task] == pytest.approx(loadings[known].T @ surprise, abs=1e-9)


def test_a_held_out_cell_has_no_say_in_its_prediction():
    matrix, seen = sample(2)[0], np.ones((SIZE, TASKS), bool)
    before = held_out(matrix, seen, np.ones(TASKS), np.random.default_rng(0))[0]
    matrix[3, 7] += 10
    after = held_out(matrix, seen, np.ones(TASKS), np.random.default_rng(0))[0]
    assert after[3, 7] == pytest.approx(before[3, 7])
