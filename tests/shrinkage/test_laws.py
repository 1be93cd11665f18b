"""What must hold of every fit, whatever the table."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from sweeps import seeds
from textbook import textbook_means

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap
from tryouts.shrinkage import fitting

RESULTS = {
    "marks": lambda rng, merit, count: rng.normal(60 + 8 * merit, 10, count).round(),
    "votes": lambda rng, merit, count: rng.poisson(rng.lognormal(1 + merit / 2, 1, count)) * 1.0,
    "coins": lambda rng, merit, count: (rng.normal(merit / 2, 1, count) > 0) * 1.0,
}


def table(kind, seed):
    """From 6 to 150 candidates with prices that say a little. The first record always varies."""
    rng = np.random.default_rng([seed, len(kind), ord(kind[0])])
    merits = rng.normal(size=rng.choice([6, 10, 30, 150]))
    counts = 1 + rng.poisson(rng.choice([0.1, 2, 8]), len(merits))
    records = [RESULTS[kind](rng, *pair) for pair in zip(merits, counts, strict=True)]
    pooled = np.concatenate(records)
    records[0] = np.append(records[0], [pooled.min(), pooled.max()])
    return records, np.exp(0.1 * merits + rng.normal(1, 0.3, len(merits))).round(2)


def expected(records, costs):
    everyone = unwrap(Candidates(records, costs))
    return fitting.fit(everyone, np.inf).predictive(everyone).means


each_kind, each_seed = (
    pytest.mark.parametrize("kind", RESULTS),
    pytest.mark.parametrize("seed", seeds(6)),
)


@each_kind
@each_seed
def test_a_better_record_of_the_same_length_is_never_expected_to_do_worse(kind, seed):
    records, costs = table(kind, seed)
    model = fitting.fit(unwrap(Candidates(records, costs)), np.inf)
    rng, pooled = np.random.default_rng(seed), np.concatenate(records)
    for length, cost in zip((1, 2, 5, 40), np.quantile(costs, [0, 1, 0.5, 1]), strict=True):
        rising = np.sort(rng.choice(pooled, (50, length)), axis=0)
        means = model.predictive(unwrap(Candidates(rising, [cost] * 50))).means
        assert np.diff(means).min() >= -1e-6 * pooled.std()


@each_kind
@each_seed
def test_raising_a_result_lowers_its_candidate_by_a_tenth_of_the_spread_at_most(kind, seed):
    records, costs = table(kind, seed)
    rng, pooled = np.random.default_rng(seed), np.concatenate(records)
    before = expected(records, costs)
    for who in rng.integers(1, len(records), 4):
        raised = [one.copy() for one in records]
        raised[who][0] = rng.choice(pooled[pooled >= raised[who][0]])
        assert expected(raised, costs)[who] >= before[who] - 0.1 * pooled.std()


@each_kind
@each_seed
def test_names_order_and_units_change_nothing(kind, seed):
    records, costs = table(kind, seed)
    order = np.random.default_rng(seed).permutation(len(records))
    other = expected([records[at][::-1] * 1000 for at in order], (100 * costs[order]).round())
    assert other == pytest.approx(1000 * expected(records, costs)[order], rel=1e-5)


def test_the_promise_moves_at_most_twice_as_far_as_the_textbooks():
    moves = []
    for kind, seed in [(kind, seed) for kind in RESULTS for seed in range(30)]:
        records, costs = table(kind, seed)
        kept = np.ones(len(records), bool)
        kept[1 + np.argsort([one.mean() for one in records[1:]])[len(records) // 2 - 1]] = False
        fewer = [one for one, is_kept in zip(records, kept, strict=True) if is_kept]
        pairs = [
            (expected(records, costs), expected(fewer, costs[kept])),
            (textbook_means(records), textbook_means(fewer)),
        ]
        promises = np.array([[np.sort(means)[-2:].sum() for means in pair] for pair in pairs])
        moves.append(np.abs(np.diff(promises)[:, 0]) / np.concatenate(records).std())
    ours, theirs = np.quantile(moves, 0.95, axis=0)
    assert ours <= 2 * theirs


@pytest.mark.parametrize("seed", seeds(8))
def test_a_few_second_marks_do_not_upset_the_order_of_the_rest(seed):
    rng = np.random.default_rng(seed)
    merits = rng.normal(65, 9, 100)
    marks = [rng.normal(one, 6, 1 + (at < 6)).round() for at, one in enumerate(merits)]
    means = expected(marks, np.ones(100))[6:]
    assert (np.diff(means[np.argsort(np.concatenate(marks[6:]))]) >= -1e-6).all()


def test_one_great_result_does_not_turn_the_allowance_off():
    rng = np.random.default_rng(0)
    votes = [rng.geometric(0.15, 1 + (at % 9 == 0)) * 1.0 for at in range(40)]
    promises = [
        tryouts.select(Candidates(records, [1] * len(records)), budget=3, objective="max").value
        for records in (votes, [*votes, np.array([90.0])])
    ]
    assert promises[0] < promises[1] < 0.75 * 90


@pytest.mark.parametrize("size", [5, 8])
@pytest.mark.parametrize("reading", [{}, {"time": "week"}, {"predictors": "hint"}])
def test_it_applies_from_five_candidates(size, reading):
    rng = np.random.default_rng(size)
    rows = pl.DataFrame({"item": np.arange(6 * size) % size, "week": np.arange(6 * size) // size})
    rows = rows.with_columns(value=rng.normal(50, 10, len(rows)), hint=rng.random(len(rows)))
    candidates = tryouts.read(rows, **reading)
    ours, raw = (
        tryouts.select(candidates, budget=2, objective="sum", shrinkage=one)
        for one in (None, "off")
    )
    assert 2 * rows["value"].mean() - 1 < ours.value < raw.value


def history(seed):
    """Merit drifts from week to week, and a hint follows it."""
    rng, size, weeks = np.random.default_rng(seed), (6, 15, 60)[seed % 3], (4, 12)[seed % 2]
    merits = rng.normal(0, 0.5, (weeks, size)).cumsum(axis=0).ravel()
    values = rng.normal(merits)
    rows = pl.DataFrame({"at": np.arange(size * weeks), "hint": rng.normal(merits, 0.3)})
    return rows.select(
        "hint",
        item=pl.col("at") % size,
        week=pl.col("at") // size,
        value=np.exp(values / 2).round() if seed % 4 > 1 else values,
    )


def fitted(rows, reading):
    candidates = tryouts.read(rows, **reading)
    team = tryouts.select(candidates, budget=1, objective="sum")
    return team._dossier.choice.setup.model, unwrap(candidates)


@each_seed
@pytest.mark.parametrize("reading", [{"time": "week"}, {"predictors": "hint"}], ids=str)
class TestWithATimeOrAPredictor:
    def test_a_better_record_is_not_expected_to_do_worse(self, seed, reading):
        model, everyone = fitted(history(seed), reading)
        rng, values = np.random.default_rng(seed), everyone.outcomes.values
        for _ in range(5):
            raised = values + values.std() * rng.random() * (rng.random(len(values)) < 0.2)
            better = replace(everyone, outcomes=everyone.outcomes.with_values(raised))
            assert (model.means(better) - model.means(everyone)).min() >= -1e-6

    def test_names_order_and_units_change_nothing(self, seed, reading):
        rows = history(seed)
        other = rows.reverse().with_columns(
            pl.col("value") * 100, pl.col("hint") * 3, pl.col("week") * 7, item=99 - pl.col("item")
        )
        ours, theirs = (
            np.sort(model.means(everyone))
            for model, everyone in (fitted(rows, reading), fitted(other, reading))
        )
        assert theirs == pytest.approx(100 * ours, abs=0.01)
