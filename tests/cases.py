"""Small seeded selection problems, each with its right answer by exhaustive search."""

import functools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import naive
import numpy as np
import pytest
import scipy.sparse
from said import refused
from studies import study_of
from sweeps import seeds

import tryouts
from tryouts import Candidates
from tryouts.api.candidates import unwrap, wrap
from tryouts.data.dataset import DataSet, TableFacts
from tryouts.search.work import WorkLimits

SEEDS = seeds(12)
KINDS = ["independent", "dense", "sparse", "repeated"]
FORCED_SHORTLIST = WorkLimits(whole=0, leaders=1, promising=1, pricing_rounds=1, packers=0)
FORCED_SCREEN = replace(FORCED_SHORTLIST, scored_candidates=0)


@dataclass
class Case:
    candidates: Candidates
    objective: str
    costs: list
    budget: float
    rules: dict
    """As options of `select`."""
    allowed: Callable
    """The same rules, as a plain test of a team."""
    worth: Callable

    def optimum(self, budget=None):
        budget = self.budget if budget is None else budget
        return naive.optimum(self.worth, self.costs, budget, self.allowed)

    def study(self, *, limits=None, **options):
        options |= {"objective": self.objective, "shrinkage": "off", **self.rules}
        return study_of(self.candidates, work=limits, **options)


def case(seed, objective, *, kind="independent", size=8, ruled=None):
    """Two seeds in three have rules, unless `ruled` says otherwise."""
    rows, costs, budget = naive.instance(seed, objective, size, width=6 * (kind != "independent"))
    if objective == "sum" and seed % 3 == 0:
        rows = [[value - 0.4 for value in row] for row in rows]
    if seed % 5 == 0:
        costs[0] = 0
    rules, sides, allowed = _quotas(seed, size)
    if not (seed % 3 > 0 if ruled is None else ruled):
        rules, allowed = {}, lambda team: True
    candidates, worth = of_kind(
        kind, naive.OBJECTIVES[objective], rows, costs, attributes={"side": sides}
    )
    return Case(candidates, objective, costs, budget, rules, allowed, worth)


def of_kind(kind, f, rows, costs, *, attributes):
    """Candidates with these rows, and the worth of a tuple of them."""
    weights = np.arange(6.0)
    if kind == "independent":
        candidates = Candidates(rows, costs, attributes=attributes)
        worth = functools.partial(naive.expectation, f)
    elif kind == "repeated":
        candidates = _two_results_in_each_of_three_tasks(rows, costs, attributes)

        def worth(some):
            return np.mean([naive.expectation(f, [row[j::3] for row in some]) for j in range(3)])
    else:
        matrix = scipy.sparse.csr_array(rows) if kind == "sparse" else np.array(rows)
        candidates = Candidates.from_matrix(matrix, costs, weights=weights, attributes=attributes)
        worth = functools.partial(naive.side_by_side, f, weights=weights)
    return candidates, functools.cache(lambda team: worth([rows[i] for i in team]))


def _two_results_in_each_of_three_tasks(rows, costs, attributes):
    table = [
        {"item": str(i), "task": j % 3, "value": value, "cost": costs[i]}
        | {name: str(cells[i]) for name, cells in attributes.items()}
        for i, row in enumerate(rows)
        for j, value in enumerate(row)
    ]
    read = unwrap(tryouts.read(table, scenario="task"))
    return wrap(DataSet.in_memory(replace(read, ids=read.ids.astype(int)), TableFacts()))


def _quotas(seed, size):
    rng = np.random.default_rng(seed)
    sides = ["a", "b", *rng.choice(["a", "b", "c"], size - 2)]
    include, exclude = ([i] * (rng.random() < 0.3) for i in rng.permutation(size)[:2].tolist())
    most, each, low = int(rng.integers(1, 5)), int(rng.integers(1, 3)), int(rng.integers(0, 3))

    def allowed(team):
        counts = Counter(sides[i] for i in team)
        named = set(include) <= set(team) and not set(exclude) & set(team)
        within = counts["a"] >= low and max([0, *counts.values()]) <= each
        return named and len(team) <= most and within

    quotas = [f"side:a={low}..", f"side=..{each}"]
    rules = {"include": include, "exclude": exclude, "max_size": most, "quotas": quotas}
    return rules, sides, allowed


def checked_team(problem, **options):
    """The team, once it is seen to be allowed, rightly valued and rightly bounded."""
    best = problem.optimum()
    if best is None:
        with refused("conflicting_rules", kind=tryouts.RuleError):
            problem.study(**options).best(problem.budget)
        return None
    team = problem.study(**options).best(problem.budget)
    assert naive.fits(problem.costs, team.items, problem.budget)
    assert problem.allowed(team.items)
    assert team.value == pytest.approx(problem.worth(tuple(team.items)), rel=1e-8, abs=1e-15)
    assert team.upper_bound >= best - 1e-12 * abs(best)
    if team.optimal:
        assert team.value == pytest.approx(best, rel=1e-4, abs=1e-15)
    return team
