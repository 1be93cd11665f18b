"""Targets, alternatives and whys under random rules, against exhaustive search."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import naive
import pytest
from cases import FORCED_SHORTLIST, SEEDS
from mixtures import mixture
from said import refused
from sweeps import some

import tryouts
from tryouts.api.candidates import unwrap, wrap
from tryouts.data.dataset import DataSet, TableFacts

OBJECTIVES = ["sum", "max", "top:2", "sqrt", "min", "lowest sum"]
SEARCHES = [
    pytest.param({}, id="auto"),
    pytest.param({"method": "exact", "limits": FORCED_SHORTLIST}, id="exact on a shortlist"),
]
UNLIMITED = 1000
pytestmark = pytest.mark.filterwarnings("ignore::tryouts.TryoutsWarning")


def problems(objective, count=2):
    found = (mixture(seed, objective, size=7, rate=0.15, slot_rate=0.25) for seed in SEEDS)
    return some((problem for problem in found if problem.allowed()), count)


def reaching(problem, target, budget=UNLIMITED):
    allowed = problem.allowed(budget).items()
    return {team: worth for team, worth in allowed if problem.sign * (worth - target) > -1e-11}


def a_target(problem):
    """The worth of some team, so that the cheapest may sit right on it."""
    worths = sorted(problem.allowed().values(), key=lambda worth: problem.sign * worth)
    return worths[len(worths) * 2 // 3]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_target_gets_the_best_of_the_cheapest_teams(objective, search):
    for problem in problems(objective):
        teams = reaching(problem, target := a_target(problem))
        least = min(map(problem.cost, teams))
        team = problem.study(**search).best(None, target=target)
        assert tuple(team.items) in teams
        assert problem.cost(team.items) == least
        assert team.optimal
        assert team.least_cost <= team.cost == team.budget
        best = problem.best(worth for one, worth in teams.items() if problem.cost(one) == least)
        assert team.value == pytest.approx(best, rel=1e-4, abs=1e-12)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_first_swap_is_the_best_team_with_an_outsider(objective):
    for problem in problems(objective):
        team, allowed = problem.study().best(problem.budget), problem.allowed()
        own = set(team.items)
        others = {one: worth for one, worth in allowed.items() if set(one) - own}
        for swap in team._dossier._swaps:
            other = tuple(sorted(own - set(swap.leaves) | set(swap.joins)))
            assert others[other] == pytest.approx(team.value + swap.worth, abs=1e-9)
        if others and not any(own < set(one) for one in others):
            best = problem.best(others.values())
            assert team.value + team._dossier._swaps[0].worth == pytest.approx(
                best, rel=1e-4, abs=1e-9
            )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_least_cost_holds_when_work_runs_short(objective):
    starved = replace(FORCED_SHORTLIST, scale=1e-9, costly_probes=1, swapping=0)
    for problem in problems(objective):
        teams = reaching(problem, target := a_target(problem))
        try:
            team = problem.study(limits=starved).best(None, target=target)
        except tryouts.RuleError as error:
            assert error.code == "unreachable_target"
            assert "was found" in str(error)  # It must not claim that there is none.
            continue
        assert tuple(team.items) in teams
        assert team.least_cost <= min(map(problem.cost, teams)) + 1e-12


@pytest.mark.parametrize("objective", ["sum", "max", "min"])
def test_a_target_beyond_reach_gives_the_most_that_can_be_reached(objective):
    for problem in problems(objective):
        best = problem.best(problem.allowed().values())
        with refused("unreachable_target", "can be reached", kind=tryouts.RuleError) as error:
            problem.study().best(problem.budget, target=best + problem.sign * 0.01)
        stated = float(str(error.value).split(" is ")[1].split(",")[0])
        assert stated == pytest.approx(best, abs=1e-8)


def has_idle_member(problem, team, allowed):
    fewer = (one for one in itertools.combinations(team, max(len(team) - 1, 0)) if one in allowed)
    return bool(team) and any(
        problem.sign * (allowed[team] - allowed[one]) < 1e-11 for one in fewer
    )


def eligible(problem, teams, earlier, *, differ, most):
    counts = Counter(itertools.chain(*earlier))
    spent = {i for i in counts if counts[i] >= most} - set(problem.options.get("include", ()))
    return [
        team
        for team in teams
        if all(len(set(team) - set(one)) >= differ and not set(team) > set(one) for one in earlier)
        and spent.isdisjoint(team)
    ]


@pytest.mark.parametrize(("differ", "exposure"), [(1, 1), (2, 0.5)])
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_each_alternative_is_the_best_that_is_left(objective, search, differ, exposure):
    for problem in problems(objective, 1):
        allowed, first = problem.allowed(), problem.study(**search).best(problem.budget)
        lean = [team for team in allowed if not has_idle_member(problem, team, allowed)]
        earlier, rules = [first.items], {"differ": differ, "most": math.ceil(exposure * 5)}
        others = first.alternatives(4, differ=differ, exposure=exposure)
        for other in others:
            left = eligible(problem, lean, earlier, **rules)
            best = problem.best(allowed[team] for team in left)
            assert tuple(other.items) in left
            assert other.value == pytest.approx(best, rel=1e-4, abs=1e-12)
            assert problem.sign * (other.bound - best) > -1e-12
            earlier.append(other.items)
        assert len(others) == 4 or not eligible(problem, lean, earlier, **rules)


@pytest.mark.parametrize("objective", ["sum", "max", "min"])
def test_alternatives_for_a_target_are_the_next_cheapest(objective):
    for problem in problems(objective):
        teams = reaching(problem, target := a_target(problem))
        lean = [
            t
            for t in teams
            if not t or teams.keys().isdisjoint(itertools.combinations(t, len(t) - 1))
        ]
        first = problem.study().best(None, target=target)
        earlier = [first.items]
        for other in first.alternatives(3):
            left = eligible(problem, teams, earlier, differ=1, most=4)
            assert tuple(other.items) in left
            assert problem.cost(other.items) <= min(
                (problem.cost(team) for team in left if team in lean), default=math.inf
            )
            earlier.append(other.items)


def is_picked_at(problem, item, price, target):
    """By solving again, exactly, with only this price changed."""
    held = unwrap(problem.candidates)
    costs = held.costs.copy()
    costs[held.ids == item] = price
    repriced = replace(
        problem, candidates=wrap(DataSet.in_memory(replace(held, costs=costs), TableFacts()))
    )
    try:
        return item in repriced.study(method="exact").best(problem.budget, target=target).items
    except tryouts.RuleError:
        return False


@pytest.mark.parametrize("has_target", [False, True])
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_why_gives_the_best_team_the_other_way_and_the_price_that_decides(
    objective, search, has_target
):
    for at, problem in some(enumerate(problems(objective, len(SEEDS))), 2):
        target, item = a_target(problem) if has_target else None, at % 7
        teams = reaching(problem, target, problem.budget) if has_target else problem.allowed()
        first = problem.study(**search).best(problem.budget, target=target)
        why = first.why(item)
        turned = [team for team in teams if (item in team) != (item in first.items)]
        assert (why.team is None) == (not turned)
        if turned and has_target:
            assert problem.cost(why.team.items) == min(map(problem.cost, turned))
        elif turned:
            best = problem.best(teams[team] for team in turned)
            assert why.loss == pytest.approx(problem.sign * (first.value - best), abs=1e-6)
        if turned:
            assert tuple(why.team.items) in turned
        if why.break_even is None:
            assert not is_picked_at(problem, item, 0.001, target)
        else:
            below = float(max(naive.money(why.break_even) - naive.money(0.001), 0))
            spends_all = any("cost" in limit for limit in problem.options.get("limits", ()))
            assert spends_all or is_picked_at(problem, item, below, target)
            assert not is_picked_at(problem, item, why.break_even + 0.001, target)
