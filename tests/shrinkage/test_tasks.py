"""Shrinkage on shared tasks, as a user meets it."""

import pickle
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from said import codes, noted

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap
from tryouts.shrinkage.tasks import fitting
from tryouts.shrinkage.tasks.fitting import fit_tasks


def latent(seed, size=10, tasks=40):
    rng = np.random.default_rng(seed)
    skill, ease = 0.4 * rng.standard_normal((size, 1)), 1.5 * rng.standard_normal(tasks)
    return skill + ease + rng.standard_normal((size, tasks))


def with_gaps(matrix, share=0.4, seed=0):
    return np.where(np.random.default_rng(seed).random(matrix.shape) < share, np.nan, matrix)


def candidates(matrix, **options):
    return Candidates.from_matrix(matrix, np.ones(len(matrix)), **options)


def shrunk(matrix, budget=3, objective="max", **options):
    everyone = candidates(matrix, **options)
    return tryouts.select(everyone, budget=budget, objective=objective, shrinkage="auto")


def fitted(matrix, lower_is_better=False, **options):
    return fit_tasks(unwrap(candidates(matrix, **options)), lower_is_better=lower_is_better, seed=0)


def long(matrix):
    items, tasks = np.nonzero(~np.isnan(matrix))
    return pl.DataFrame(
        {"item": [f"c{i}" for i in items], "task": tasks, "value": matrix[items, tasks]}
    )


def from_table(table, **options):
    reading = {name: options.pop(name) for name in ["missing"] if name in options}
    everyone = tryouts.read(table, item="item", value="value", scenario="task", **reading)
    return tryouts.select(everyone, budget=3, objective="max", **options)


class TestTheDefault:
    MATRIX = with_gaps(np.exp(latent(0)))

    def test_a_table_is_a_sample_and_says_so(self):
        team = from_table(long(self.MATRIX))
        assert "missing cells estimated" in team.shrinkage
        assert codes(team).count("tasks_as_sample") == 1
        assert noted(team, "tasks_as_sample", 'shrinkage="off"')

    def test_anything_else_is_the_whole_world(self):
        everyone = candidates(self.MATRIX)
        plain = tryouts.select(everyone, budget=3, objective="max")
        assert plain.value == pytest.approx(
            tryouts.evaluate(everyone, plain.items, objective="max")
        )
        for options in ({"missing": "mean"}, {"shrinkage": "off"}):
            team = from_table(long(self.MATRIX), **options)
            assert (team.shrinkage, team.value) == ("off", pytest.approx(plain.value))
            assert "tasks_as_sample" not in codes(team)

    @pytest.mark.parametrize("missing", ["zero", "mean"])
    def test_a_rule_for_gaps_is_honoured(self, missing):
        own = np.nanmean(self.MATRIX, axis=1, keepdims=True) * (missing == "mean")
        settled = np.where(np.isnan(self.MATRIX), own, self.MATRIX)
        assert fitted(self.MATRIX, missing=missing).table[:, :40] == pytest.approx(settled)

    def test_the_order_of_rows_is_nothing(self):
        table = pl.concat([long(self.MATRIX), long(with_gaps(np.exp(latent(1)), 0.8))])
        first, second = (from_table(table.sample(fraction=1, shuffle=True, seed=s)) for s in (1, 2))
        assert (first.items, first.value) == (second.items, second.value)

    def test_a_pickled_team_forecasts_its_value(self):
        team = pickle.loads(pickle.dumps(from_table(long(self.MATRIX))))
        forecast = team.forecast(resamples=10)
        assert forecast.low < team.value == pytest.approx(forecast.mean)
        assert 0 < min(forecast.picks[item] for item in team.items) < 1

    def test_too_few_tasks_are_declined(self):
        assert noted(shrunk(latent(0, tasks=7)), "no_shrinkage", "8 scenarios")

    def test_too_large_a_table_is_declined(self, monkeypatch):
        monkeypatch.setattr(fitting, "_MOST_CELLS", 1000)
        assert "at most 200 candidate-scenario cells" in shrunk(self.MATRIX).shrinkage


FORMULAS = {
    "sum": lambda rows: rows.sum(axis=0),
    "max": lambda rows: rows.max(axis=0),
    "top:2": lambda rows: np.sort(rows, axis=0)[-2:].sum(axis=0),
    "sqrt": lambda rows: np.sqrt(rows.sum(axis=0)),
    "min": lambda rows: rows.min(axis=0),
}


@pytest.mark.parametrize("objective", FORMULAS)
def test_value_and_bound_against_every_team(objective):
    matrix, sign = with_gaps(np.exp(latent(2, size=8))), -1 if objective == "min" else 1
    team, model = shrunk(matrix, objective=objective), fitted(matrix, objective == "min")
    best = max(
        sign * FORMULAS[objective](model.table[list(members)]) @ model.scenarios.weights
        for members in combinations(range(8), 3)
    )
    assert sign * team.value == pytest.approx(best, rel=1e-4)
    assert sign * team.bound >= best - 1e-9
    forecast = team.forecast(resamples=2)
    assert forecast.low < team.value < forecast.high


def test_slots_weigh_the_fitted_results():
    matrix = with_gaps(np.exp(latent(3, size=6)))
    everyone = candidates(matrix, attributes={"role": ["a"] * 6})
    team = tryouts.select(
        everyone, budget=2, objective="sum", slots=["role:a@2", "role:a"], shrinkage="auto"
    )
    model = fitted(matrix)
    second, first = np.sort(model.table @ model.scenarios.weights)[-2:]
    assert team.value == pytest.approx(2 * first + second)
    forecast = team.forecast(resamples=2)
    assert forecast.low < team.value < forecast.high


@pytest.mark.parametrize("size", [2, 3, 12])
@pytest.mark.parametrize(
    "shape", [lambda z: z > 0, lambda z: z - 1e9, lambda z: np.exp(4 * z), lambda z: 1e-80 * z]
)
def test_only_results_that_occurred_are_made_up(shape, size):
    matrix = with_gaps(shape(latent(4, size)) * 1.0)
    model = fitted(matrix)
    assert np.isin(model.table, matrix).all()
    real = model.table[:, : 40 * model.copies].reshape(size, 40, -1)
    assert ((real == matrix[..., None]) | np.isnan(matrix)[..., None]).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("objective", ["sum", "max", "min"])
@pytest.mark.parametrize("is_binary", [False, True])
def test_a_weak_candidate_tried_on_easy_tasks_does_not_win(is_binary, objective, seed):
    matrix = latent(seed, tasks=150)
    matrix[0] -= 0.6
    is_easy = matrix[1:].mean(axis=0) > 2
    matrix = -matrix if objective == "min" else matrix
    matrix = (matrix > 0) * 1.0 if is_binary else np.exp(matrix / 2)
    matrix[0, ~is_easy] = np.nan
    assert tryouts.select(candidates(matrix), budget=1, objective=objective).items == [0]
    assert shrunk(matrix, 1, objective).items != [0]


@pytest.mark.parametrize("gaps", [0, 0.3])
@pytest.mark.parametrize("factor", [1, 0.9])
@pytest.mark.parametrize("lower_is_better", [False, True])
def test_a_copy_or_a_worse_copy_adds_nothing(lower_is_better, factor, gaps):
    matrix = np.exp(latent(5, tasks=80) / 2)
    matrix[1] = matrix[0] / factor if lower_is_better else matrix[0] * factor
    model = fitted(with_gaps(matrix, gaps), lower_is_better)
    first, copy = model.table[model.rows[:2]] * (-1 if lower_is_better else 1)
    assert (copy <= first).all() or (factor == 1 and (first <= copy).all())


def test_true_specialists_keep_their_worth():
    matrix = np.tile(np.eye(4), 50)
    assert shrunk(matrix, 4).value == pytest.approx(1)
    assert shrunk(with_gaps(matrix), 4).value > 0.85


def test_weights_count_for_fewer_tasks():
    matrix = latent(6, tasks=200) + np.tile(np.eye(2), (5, 100))
    weights = np.arange(200) < 20
    assert fitted(matrix, weights=weights).table == pytest.approx(fitted(matrix[:, :20]).table)
    assert fitted(matrix, weights=0.9 ** np.arange(200)).share > fitted(matrix).share
    assert "count for" in shrunk(matrix, weights=0.3 ** np.arange(200)).shrinkage


@pytest.mark.parametrize(("tasks", "gaps"), [(30, 0), (80, 0.6)])
def test_the_promise_is_kept_and_the_interval_covers(tasks, gaps):
    promised, delivered, covered = [], [], []
    for seed in range(50):
        world = (latent(seed, tasks=4000) > 0.5) * 1.0
        team = shrunk(with_gaps(world[:, :tasks], gaps, seed), 2)
        forecast, truth = team.forecast(resamples=2), world[team.items].max(axis=0).mean()
        promised.append(team.value)
        delivered.append(truth)
        covered.append(forecast.low <= truth <= forecast.high)
    assert np.mean(promised) / np.mean(delivered) == pytest.approx(1, abs=0.05)
    assert 0.8 <= np.mean(covered) <= 0.98


def test_a_team_that_never_failed_may_yet():
    matrix = (latent(7, tasks=20) > -1) * 1.0
    matrix[0] = 1
    forecast = shrunk(matrix).forecast(resamples=2)
    assert forecast.low < forecast.high <= 1
