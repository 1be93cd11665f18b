"""Hall's rows allow exactly the teams that can be seated, and the library's own rules."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from said import refused
from scipy.optimize import linear_sum_assignment

import tryouts
from tryouts import Candidates, Rule
from tryouts.constraints.conflicts import smallest_conflict


@pytest.mark.parametrize("objective", ["sum", "sqrt"])
@pytest.mark.parametrize("slots", [4, 9], ids=["by Hall's rows", "by a variable for each slot"])
def test_a_lineup_is_the_best_assignment(slots, objective):
    rng = np.random.default_rng(slots)
    fits, values = rng.random((40, slots)) < 0.25, rng.random(40)
    cells = ["/".join(map(str, np.flatnonzero(row))) for row in fits]
    candidates = Candidates(values[:, None], [1] * 40, attributes={"pos": cells})
    wanted = [f"pos:{at}" for at in range(slots)]
    team = tryouts.select(candidates, budget=40, objective=objective, slots=wanted)
    best, _ = linear_sum_assignment(np.where(fits, values[:, None], -1e9), maximize=True)
    assert team.items == sorted(best.tolist())
    assert all(fits[member.item, wanted.index(member.slot)] for member in team.members)
    assert sorted(member.slot for member in team.members) == wanted


def test_evaluate_seats_a_team_for_the_most_worth():
    candidates = Candidates([[3], [5], [4]], [1] * 3, attributes={"pos": ["A", "A", "B"]})
    slots = ["pos:A@2", "pos:*"]
    assert tryouts.evaluate(candidates, [0, 1], objective="sum", slots=slots) == 13
    with refused("conflicting_rules", "2 slots", "3 members", kind=tryouts.RuleError):
        tryouts.evaluate(candidates, [0, 1, 2], objective="sum", slots=slots)


def test_a_rule_can_force_in_someone_far_from_the_shortlist():
    values = np.linspace(2, 1, 5000)[:, None]
    candidates = Candidates(values, [1] * 5000, attributes={"rare": [0] * 4999 + [0.5]})
    team = tryouts.select(candidates, budget=2, objective="sum", limits=["rare=0.5.."])
    assert team.items == [0, 4999]
    assert team.optimal


def test_a_total_between_the_steps_of_a_column_is_refused_without_a_search():
    at = np.arange(100)
    candidates = Candidates(at[:, None], 3 + at % 9, attributes={"x": (10 + at * 137 % 390) / 10})
    with refused("conflicting_rules", ": limit x=77.75.", kind=tryouts.RuleError):
        tryouts.select(candidates, budget=60, objective="sum", limits=["x=77.75"])


def test_fractions_are_exact():
    rule = Rule(dict.fromkeys(range(3), Fraction(1, 3)), low=1)
    candidates = Candidates([[1]] * 3, [1] * 3)
    assert tryouts.select(candidates, budget=3, objective="max", rules=[rule]).items == [0, 1, 2]


@pytest.mark.parametrize("rules", [{"slots": {"pos:A": 2}}, {"limits": {"pos": (0, 1)}}])
def test_a_dict_is_not_taken_for_its_keys(rules):
    candidates = Candidates([[1]], [1], attributes={"pos": [["A", "B"]]})
    assert candidates.attributes["pos"].tolist() == ["A/B"]
    with refused("bad_value", *rules, "dict", kind=tryouts.OptionError):
        tryouts.select(candidates, budget=3, objective="max", **rules)


def test_one_who_needs_another():
    candidates = Candidates([[1], [9], [6]], [1, 1, 1], ids=["a", "b", "c"])
    rule = Rule({"a": 1, "b": -1}, low=0, name="b needs a")
    assert tryouts.select(candidates, budget=2, objective="sum", rules=[rule]).items == ["a", "b"]
    with refused(
        "conflicting_rules", 'include "b"; rule "b needs a"; budget 1', kind=tryouts.RuleError
    ):
        tryouts.select(candidates, budget=1, objective="sum", rules=[rule], include=["b"])


@pytest.mark.parametrize(
    "arguments",
    [
        {"coefficients": {}, "low": 0},
        {"coefficients": {"a": 1}},
        {"coefficients": {"a": float("nan")}, "low": 0},
        {"coefficients": {"a": "1"}, "low": 0},
        {"coefficients": {"a": 1}, "low": 2, "high": 1},
    ],
)
def test_a_senseless_rule_is_refused_when_it_is_made(arguments):
    with refused("bad_rule"):
        Rule(**arguments)


@pytest.mark.parametrize(
    "conflicts", list(itertools.permutations([{0, 1, 2}, {3, 4}, {1, 5, 6}], 2))
)
def test_the_conflict_is_the_smallest_and_not_only_irreducible(conflicts):
    found = smallest_conflict(7, lambda kept: not any(one <= set(kept) for one in conflicts))
    assert set(found) in conflicts
    assert len(found) == min(map(len, conflicts))
