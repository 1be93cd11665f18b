"""Random mixtures of all the rules, against exhaustive search."""

import itertools
import re

import naive
import pytest
from cases import FORCED_SHORTLIST, SEEDS
from mixtures import LOWER, mixture
from said import refused
from sweeps import some

import tryouts

OBJECTIVES = ["sum", "max", "top:2", "sqrt", "capped:1.5", "success", *LOWER]
MORE_SEEDS = range(2 * len(SEEDS))


def check_sound(problem, team, allowed):
    """It is allowed, rightly valued, rightly bounded, and has no idle member."""
    items, sign = tuple(team.items), problem.sign
    assert items in allowed
    assert team.value == pytest.approx(allowed[items], rel=1e-8, abs=1e-12)
    best = problem.best(allowed.values())
    assert sign * team.bound >= sign * best - 1e-12
    if team.optimal:
        assert team.value == pytest.approx(best, rel=1e-4, abs=1e-12)
    for fewer in itertools.combinations(items, len(items) - 1) if items else ():
        if fewer in allowed:
            assert sign * (allowed[items] - allowed[fewer]) > 0.9e-9 * abs(allowed[items])


def check_cheapest_of_the_best(problem, team, allowed):
    best = problem.best(allowed.values())
    assert team.optimal
    assert team.value == pytest.approx(best, rel=1e-6, abs=1e-12)
    equals = [one for one, worth in allowed.items() if abs(worth - team.value) <= 1e-11]
    assert problem.cost(team.items) <= min(map(problem.cost, equals))


def answered(objective, *, size=8, seeds=None, **options):
    """Problems that have an allowed team, with the answer and all allowed teams' worths."""
    for seed in some(MORE_SEEDS, 4) if seeds is None else seeds:
        problem = mixture(seed, objective, size=size)
        if allowed := problem.allowed():
            yield problem, problem.study(**options).best(problem.budget), allowed
        else:
            with refused("conflicting_rules", kind=tryouts.RuleError):
                problem.study(**options).best(problem.budget)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_finds_the_cheapest_of_the_best_teams(objective):
    for problem, team, allowed in answered(objective):
        check_sound(problem, team, allowed)
        check_cheapest_of_the_best(problem, team, allowed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_is_sound_on_a_forced_shortlist(objective):
    for problem, team, allowed in answered(objective, size=10, limits=FORCED_SHORTLIST):
        check_sound(problem, team, allowed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_exact_reaches_past_a_forced_shortlist(objective):
    options = {"method": "exact", "limits": FORCED_SHORTLIST}
    for problem, team, allowed in answered(objective, size=10, **options):
        check_sound(problem, team, allowed)
        check_cheapest_of_the_best(problem, team, allowed)


@pytest.mark.parametrize("objective", ["sum", "max", "min", "lowest sum"])
def test_a_frontier_has_a_step_wherever_a_team_is_allowed(objective):
    for seed in some(SEEDS, 6):
        problem = mixture(seed, objective)
        if not problem.allowed():
            continue
        budgets = sorted({round(problem.budget * share, 1) for share in (0.2, 0.4, 0.7, 1)})
        teams = problem.study(method="exact", limits=FORCED_SHORTLIST).frontier(budgets)
        assert [team.budget for team in teams] == [b for b in budgets if problem.allowed(b)]
        for team in teams:
            check_sound(problem, team, problem.allowed(team.budget))
            check_cheapest_of_the_best(problem, team, problem.allowed(team.budget))


@pytest.mark.parametrize("objective", ["sum", "max", "lowest sum"])
def test_each_member_is_shown_in_a_slot_that_it_fits(objective):
    seated = (s for s in MORE_SEEDS if (one := mixture(s, objective)).slots and one.allowed())
    lineups = list(answered(objective, seeds=some(seated, 3)))
    assert lineups
    for problem, team, _ in lineups:
        slot_of = {member.item: member.slot for member in team.members}
        worths = [
            problem.seated_worth(order)
            for order in itertools.permutations(team.items)
            if all(
                slot_of[i] == name and i in fits
                for i, (name, fits, _) in zip(order, problem.slots, strict=True)
            )
        ]
        assert problem.best(worths) == pytest.approx(team.value)


def test_an_error_names_a_smallest_set_of_rules_that_collide():
    checked = 0
    for seed in some(range(8 * len(SEEDS)), 24):
        problem = mixture(seed, "max", rate=0.5, slot_rate=0)
        if problem.allowed():
            continue
        with refused("conflicting_rules", kind=tryouts.RuleError) as error:
            problem.study(limits=FORCED_SHORTLIST).best(problem.budget)
        if not (named := re.search(r"rule(?:s together)?: (.*)\. Loosen", str(error.value))):
            continue
        tests = dict(problem.tests)
        tests[f"budget {problem.budget:g}"] = lambda t, p=problem: naive.fits(p.costs, t, p.budget)
        met = [{rule for rule in tests if tests[rule](team)} for team in naive.teams(8)]
        rules = set(named[1].split("; "))
        assert rules <= set(tests)
        assert not any(rules <= some for some in met)
        for fewer in itertools.combinations(tests, len(rules) - 1):
            assert any(set(fewer) <= some for some in met)
        checked += 1
    assert checked


@pytest.mark.parametrize("objective", ["sum", "max", "min", "lowest sum"])
def test_shrinkage_and_forecasts_keep_to_the_rules(objective):
    for seed in some((0, 1, 8, 9), 2):  # Those with independent results.
        problem = mixture(seed, objective, size=12)
        if allowed := problem.allowed():
            team = problem.study(shrinkage="auto").best(problem.budget)
            assert tuple(team.items) in allowed
            assert set(team.forecast(resamples=3).picks) <= set(itertools.chain(*allowed))
