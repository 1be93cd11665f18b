"""Rules, and lower being better, among few enough candidates to list every team."""

import itertools

import pytest
from pytest import approx

import tryouts

NAMES = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo"]
POINTS = dict(zip(NAMES, [50, 44, 27, 38, 31, 18], strict=True))
COSTS = dict(zip(NAMES, [9, 8, 5, 7, 6, 3], strict=True))
OWNED = dict(zip(NAMES, [45, 40, 10, 15, 20, 5], strict=True))
POSITIONS = dict(zip(NAMES, ["G/F", "G", "G", "F", "F/C", "C"], strict=True))
CLUBS = dict(zip(NAMES, ["reds", "reds", "blues", "blues", "reds", "blues"], strict=True))
BUDGET = 21
SECONDS = {
    "steady": [30, 30, 30, 30],
    "sprinter": [2, 600, 3, 600],
    "grinder": [600, 8, 600, 20],
    "old": [40, 600, 50, 600],
}


def players():
    columns = {"pos": POSITIONS, "club": CLUBS, "owned": OWNED}
    return tryouts.Candidates(
        [[points] for points in POINTS.values()],
        list(COSTS.values()),
        NAMES,
        attributes={name: list(cells.values()) for name, cells in columns.items()},
    )


def solvers():
    return tryouts.Candidates.from_matrix(list(SECONDS.values()), [1, 1, 2, 1], list(SECONDS))


def pick(**options):
    return tryouts.select(players(), budget=BUDGET, objective="sum", shrinkage="off", **options)


def total(column, team):
    return sum(column[name] for name in team)


def reds(team):
    return sum(CLUBS[name] == "reds" for name in team)


def best_points(allows):
    teams = (set(team) for size in range(7) for team in itertools.combinations(NAMES, size))
    return max(total(POINTS, t) for t in teams if total(COSTS, t) <= BUDGET and allows(t))


@pytest.mark.parametrize(
    ("rule", "allows"),
    [
        ({"min_size": 4}, lambda team: len(team) >= 4),
        ({"limits": ["owned=..50"]}, lambda team: total(OWNED, team) <= 50),
        ({"limits": ["cost=18..19"]}, lambda team: 18 <= total(COSTS, team) <= 19),
        ({"limits": ["owned=65"]}, lambda team: total(OWNED, team) == 65),
        ({"together": [("Ada", "Bo")]}, lambda team: ("Ada" in team) == ("Bo" in team)),
        ({"apart": [("Ada", "Di")]}, lambda team: not team >= {"Ada", "Di"}),
        ({"quotas": {"club": {"reds": 0}}}, lambda team: reds(team) == 0),
        (
            {"current": ["Bo", "Flo"], "max_changes": 1},
            lambda team: len(team - {"Bo", "Flo"}) <= 1,
        ),
        (
            {"rules": [tryouts.Rule({"Bo": 2, "Cy": 1, "Ed": 1}, low=3, high=3, name="three")]},
            lambda team: 2 * ("Bo" in team) + ("Cy" in team) + ("Ed" in team) == 3,
        ),
    ],
)
def test_a_rule(rule, allows):
    team = pick(**rule)
    assert allows(set(team.items))
    assert team.value == approx(best_points(allows))
    assert team.value < best_points(lambda _: True)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_slots_and_a_captain(method):
    def fits(guard, big, _):
        return "G" in POSITIONS[guard] and POSITIONS[big] != "G"

    def points(guard, big, captain):
        return POINTS[guard] + POINTS[big] + 1.5 * POINTS[captain]

    lineups = [
        lineup
        for lineup in itertools.permutations(NAMES, 3)
        if fits(*lineup) and total(COSTS, lineup) <= BUDGET and reds(lineup) <= 2
    ]
    best = max(lineups, key=lambda lineup: points(*lineup))
    slots = ["pos:G", "pos:F/C=1", "pos:*@1.5"]
    team = pick(slots=slots, quotas=["club=..2"], method=method)
    assert (team.items, team.value) == (sorted(best), approx(points(*best)))
    assert tryouts.evaluate(players(), best, objective="sum", slots=slots) == approx(team.value)

    guard = next(member for member in team.members if member.item == best[0])
    assert guard.slot == "pos:G"
    assert dict(guard.attributes) == {"pos": POSITIONS[best[0]], "club": CLUBS[best[0]]}
    assert team.to_frame().columns[7] == "slot"
    assert set(team.to_frame().columns[8:10]) == {"pos", "club"}


def test_a_current_team():
    team = pick(current=["Bo", "Di", "Flo", "Gone"], max_changes=1, max_size=2)
    assert (team.items, team.joins) == (["Ada", "Bo"], ["Ada"])
    assert team.leaves == ["Di", "Flo", "Gone"]
    assert team.gain == approx(50 - 38 - 18)


def test_rules_that_collide():
    with pytest.raises(tryouts.RuleError):
        pick(slots=["pos:C=2"], limits=["owned=..20"])


def test_the_papers_method_refuses_a_rule():
    with pytest.raises(tryouts.OptionError):
        pick(method="tsg", min_size=2)


def test_the_lowest_result_counts():
    """Steady and old would never finish first, so they are not bought."""
    team = tryouts.select(solvers(), budget=5, objective="min", shrinkage="off")
    assert (team.items, team.cost) == (["grinder", "sprinter"], 3)
    assert team.value == approx((2 + 8 + 3 + 20) / 4)
    assert (team.bound, team.upper_bound) == (approx(8.25, rel=1e-4), None)
    assert team.lower_is_better and team.optimal and team.guarantee is None


def test_lower_is_better():
    low = {"objective": "max", "lower_is_better": True}
    team = tryouts.select(solvers(), target=20, current=["steady"], shrinkage="off", **low)
    assert (team.items, team.value) == (["sprinter", "steady"], approx((2 + 30 + 3 + 30) / 4))
    assert team.gain == approx(30 - 16.25)
    assert tryouts.evaluate(solvers(), ["old", "grinder"], **low) == approx((40 + 8 + 50 + 20) / 4)
    assert tryouts.scores(solvers(), budget=2, **low) == approx([30, 301.25, 307, 322.5])
    steps = tryouts.frontier(solvers(), budgets=[1, 3], shrinkage="off", **low).steps
    assert [step.bound for step in steps] == approx([30, 8.25], rel=1e-4)
    assert [step.upper_bound for step in steps] == [None, None]


def test_the_lowest_total():
    team = pick(lower_is_better=True, min_size=2)
    assert (team.items, team.value) == (["Cy", "Flo"], approx(27 + 18))
