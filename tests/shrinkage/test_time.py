"""Weights by age, the choice of a half-life, predictors and newcomers."""

import itertools
import math
import pickle

import numpy as np
import polars as pl
import pytest
from said import noted, refused
from sweeps import some

import tryouts
from tryouts.api.candidates import unwrap
from tryouts.shrinkage import profiles
from tryouts.shrinkage.recency import Origins, Recency, choose_half_life, percentiles, ranked

SUM = {"budget": 5, "objective": "sum"}


def season(seed, *, size=120, weeks=24, memory=1.0, noise=1.0):
    """Rows, and each candidate's true mean in the week after. Means drift unless `memory` is 1."""
    rng = np.random.default_rng(seed)
    means = [rng.normal(size=size)]
    for _ in range(weeks):
        means.append(memory * means[-1] + (1 - memory**2) ** 0.5 * rng.normal(size=size))
    table = pl.DataFrame({
        "item": np.tile([f"c{i:03}" for i in range(size)], weeks),
        "week": np.repeat(np.arange(weeks), size),
        "value": 10 + np.concatenate(means[:-1]) + noise * rng.normal(size=size * weeks),
        "hint": np.concatenate(means[:-1]) + 0.2 * rng.normal(size=size * weeks),
        "junk": rng.normal(size=size * weeks),
    })  # fmt: skip
    return table, dict(zip(table["item"][:size], 10 + means[-1], strict=True))


def timed(table, **options):
    return tryouts.read(table, time="week", **options)


def true_worth(team, truth):
    return sum(truth[item] for item in team.items)


class TestWeights:
    TABLE = pl.DataFrame({"item": [*"aaabbb"], "week": [1, 2, 3] * 2, "value": [9, 1, 1, 1, 2, 4]})

    @pytest.mark.parametrize("method", ["auto", "exact", "tsg", "celf"])
    def test_a_weight_halves_with_each_half_life(self, method):
        team = tryouts.select(
            timed(self.TABLE), budget=1, objective="sum", half_life=1, method=method
        )
        assert team.items == ["b"]
        assert team.value == pytest.approx((1 / 4 + 2 / 2 + 4) / 1.75)
        assert team.members[0].mean == pytest.approx(7 / 3)

    def test_an_infinite_one_is_no_decay(self):
        team = tryouts.select(timed(self.TABLE), budget=1, objective="sum", half_life=math.inf)
        assert (team.items, team.value) == (["a"], pytest.approx(11 / 3))

    def test_scenarios_take_the_weights(self):
        candidates = timed(self.TABLE, scenario="week")
        worth = tryouts.evaluate(candidates, ["a", "b"], objective="max", half_life=1)
        assert worth == pytest.approx((9 / 4 + 2 / 2 + 4) / 1.75)

    def test_a_record_too_old_for_a_float_keeps_its_mean(self):
        table = pl.DataFrame({"item": [*"aab"], "week": [0, 1, 10**6], "value": [2, 5, 1]})
        assert tryouts.evaluate(timed(table), ["a"], objective="sum", half_life=1) == pytest.approx(
            4
        )

    @pytest.mark.parametrize(
        ("reading", "options", "code", "fact"),
        [
            ({}, {"half_life": 2}, "missing_setting", "time="),
            ({"time": "week"}, {"half_life": 0}, "bad_value", "half_life"),
            ({"time": "week"}, {"half_life": 2, "estimator": "batch"}, "unsupported", "batch"),
        ],
    )
    def test_what_cannot_be_honoured_is_refused(self, reading, options, code, fact):
        with refused(code, fact, kind=tryouts.OptionError):
            tryouts.select(tryouts.read(self.TABLE, **reading), **SUM, **options)

    def test_an_old_record_is_less_evidence_than_a_new_one(self):
        table, _ = season(0, memory=0.9)
        rows = {
            "item": ["old"] * 6 + ["new"] * 6,
            "week": [*range(6), *range(18, 24)],
            "value": [12.0] * 12,
        }
        candidates = timed(pl.concat([table, pl.DataFrame(rows)], how="diagonal_relaxed"))
        team = tryouts.select(
            candidates, budget=2, objective="sum", include=["old", "new"], half_life=3
        )
        adjusted = {member.item: member.adjusted_mean for member in team.members}
        assert 9.5 < adjusted["old"] < 10.6 < 11 < adjusted["new"] < 12


class TestTheHalfLife:
    def test_there_is_none_where_nothing_drifts(self):
        chosen = [choose_half_life(unwrap(timed(season(seed)[0]))) for seed in range(12)]
        assert sum(map(math.isinf, chosen)) >= 11

    def test_it_is_shorter_where_form_fades_sooner(self):
        quick, slow = (choose_half_life(unwrap(timed(season(0, memory=m)[0]))) for m in (0.7, 0.97))
        assert quick < slow < math.inf

    def test_under_drift_the_promise_holds_and_the_team_is_better(self):
        figures = []
        for seed in range(8):
            table, truth = season(seed, memory=0.9)
            ours, blind = (tryouts.select(c, **SUM) for c in (timed(table), tryouts.read(table)))
            figures.append([ours.value, true_worth(ours, truth), true_worth(blind, truth)])
        promised, delivered, blindly = np.mean(figures, axis=0) - 50
        assert promised == pytest.approx(delivered, rel=0.25)
        assert delivered > blindly + 1


def test_an_example_is_what_the_table_would_have_said_at_its_origin():
    table = season(0, size=12, weeks=9)[0].sample(fraction=0.7, seed=0)
    table = table.with_columns(
        cost=pl.col("junk").abs(), hint=pl.when(pl.col("junk") < 1).then("hint")
    )
    whole = unwrap(timed(table, predictors="hint"))
    origins, pooled = Origins(whole), percentiles(whole.outcomes.values)
    examples = profiles.forward(origins, Recency(8, 2, True, pooled))
    at = 0
    for week in range(8):
        past = unwrap(timed(table.filter(pl.col("week") <= week), predictors="hint"))
        then = profiles.today(past, Recency(week, 2, True, pooled))
        for item, value in table.filter(week=week + 1).sort("item").select("item", "value").rows():
            if item not in past.ids:
                continue
            ours = np.flatnonzero(
                (whole.ids[examples.owners] == item) & np.isclose(examples.targets, value)
            )
            theirs, at = past.ids.tolist().index(item), at + 1
            for name in ("evidence", "totals", "costs", "form", "ranks"):
                assert getattr(examples.profiles, name)[ours[0]] == pytest.approx(
                    getattr(then, name)[theirs]
                )
            hint = examples.profiles.predictors["hint"][ours[0]]
            assert hint == pytest.approx(then.predictors["hint"][theirs], nan_ok=True)
    assert at == len(examples.targets) > 30


class TestPredictors:
    @staticmethod
    def gains(predictors, **reading):
        found = []
        for seed in range(6):
            table, truth = season(seed, weeks=6, noise=3)
            plain, told = (
                tryouts.select(tryouts.read(table, predictors=p, **reading), **SUM)
                for p in (None, predictors)
            )
            found.append(
                [
                    true_worth(told, truth) - true_worth(plain, truth),
                    told.value - true_worth(told, truth),
                ]
            )
        return np.mean(found, axis=0)

    @pytest.mark.parametrize("reading", [{}, {"time": "week"}])
    def test_a_good_one_helps_and_the_promise_holds(self, reading):
        gain, excess = self.gains(["hint", "junk"], **reading)
        assert gain > 2
        assert abs(excess) < 1.5

    def test_a_useless_one_does_no_harm(self):
        assert self.gains("junk")[0] > -0.2
        assert (
            self.gains(
                "junk",
                time="week",
            )[0]
            > -0.2
        )

    def test_a_copy_of_the_results_does_not_pass_for_merit(self):
        table = season(0, weeks=4, noise=3)[0].with_columns(copy="value")
        plain, told = (
            tryouts.select(tryouts.read(table, predictors=p), **SUM) for p in (None, "copy")
        )
        assert told.value == pytest.approx(plain.value, rel=0.03)

    def test_a_group_counts(self):
        table, truth = season(0, weeks=3, noise=3)
        tiers = {item: "high" if mean > 10.5 else "low" for item, mean in truth.items()}
        table = table.with_columns(tier=pl.col("item").replace_strict(tiers))
        team = tryouts.select(tryouts.read(table, predictors="tier"), **SUM)
        assert {tiers[item] for item in team.items} == {"high"}
        assert 'predicted with "tier"' in team.shrinkage


class TestNewcomers:
    @staticmethod
    def candidates(**reading):
        table = season(0, weeks=8, memory=0.9)[0]
        rows = pl.DataFrame({"item": ["rookie", "dud"], "week": [8, 8], "hint": [2.5, -2.5]})
        return tryouts.read(
            pl.concat([table, rows], how="diagonal_relaxed"), predictors="hint", **reading
        )

    @pytest.mark.parametrize("reading", [{}, {"time": "week"}])
    @pytest.mark.parametrize(
        ("objective", "best"), [("sum", "rookie"), ("max", "rookie"), ("min", "dud")]
    )
    def test_one_is_judged_by_the_predictors(self, reading, objective, best):
        team = tryouts.select(self.candidates(**reading), budget=8, objective=objective)
        assert set(team.items) & {"rookie", "dud"} == {best}
        member = next(one for one in team.members if one.item == best)
        assert (member.observations, member.mean) == (0, None)
        assert team.forecast(resamples=2).mean == pytest.approx(team.value)
        assert pickle.loads(pickle.dumps(team)).to_dict() == team.to_dict()

    def test_without_shrinkage_they_are_left_out_with_a_note(self):
        team = tryouts.select(self.candidates(), **SUM, shrinkage="off", exclude=["dud"])
        assert "rookie" not in team.items
        assert noted(team, "predictors_unused", "rookie")


@pytest.mark.parametrize("seed", some(range(12), 6))
def test_the_bound_holds_for_the_fitted_model(seed):
    rng = np.random.default_rng(seed)
    table = season(seed, size=13, weeks=int(rng.integers(2, 9)), memory=0.7)[0].sample(
        fraction=0.8, seed=seed
    )
    values = [pl.col("value"), (pl.col("value") > 10).cast(int), (pl.col("value") - 10).exp()][
        seed % 3
    ]
    candidates = timed(table.with_columns(value=values), predictors=[None, "hint"][seed % 2])
    objective = ["sum", "max", "sqrt", "top:2"][seed % 4]
    team = tryouts.select(
        candidates, budget=2, objective=objective, half_life=[None, 2][seed % 5 > 1]
    )
    model, everyone = team._dossier.choice.setup.model, unwrap(candidates)
    pairs = itertools.combinations(range(len(everyone)), 2)
    best = max(model.value(everyone.take(np.array(pair))) for pair in pairs)
    assert team.value == pytest.approx(best, rel=1e-6)
    assert team.bound >= best * (1 - 1e-9)


def test_a_rare_result_ranks_with_the_common_one_beside_it():
    values = np.repeat([-1.0, 0.0, 2.0, 6.0], [1, 120, 59, 20])
    below, blank, some, many = ranked(np.unique(values), percentiles(values))
    assert below == blank < some < many
