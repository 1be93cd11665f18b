"""Seeded problems under random mixtures of all the rules, each rule with a plain test beside it."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import naive
import numpy as np
from cases import KINDS, of_kind
from studies import study_of

import tryouts

POSITIONS = ["A", "B", "C", "A/B", "B/C"]
LOWER = {"min": ("max", 1), "lowest:2": ("top:2", 2), "lowest sum": ("sum", 1)}
"""Each with the objective that it turns round, and its least size."""


@dataclass
class Mixture:
    candidates: tryouts.Candidates
    costs: list
    budget: float
    options: dict
    tests: dict[str, Callable]
    """Each rule but the slots and the budget, by the words that an error has for it."""
    slots: list[tuple[str, set, float]]
    """A name, the candidates who fit and a weight, for each seat."""
    plain_worth: Callable
    sign: int
    """-1 where lower is better."""

    def worth(self, team):
        """In the best seats; None if there are none."""
        team = tuple(team)
        if not self.slots:
            return self.plain_worth(team)
        if len(team) != len(self.slots):
            return None
        seatings = [
            order
            for order in itertools.permutations(team)
            if all(i in fits for i, (_, fits, _) in zip(order, self.slots, strict=True))
        ]
        totals = (self.seated_worth(order) for order in seatings)
        return max(totals, key=lambda total: self.sign * total, default=None)

    def seated_worth(self, order):
        weights = [weight for _, _, weight in self.slots]
        if set(weights) == {1}:
            return self.plain_worth(tuple(sorted(order)))
        return sum(w * self.plain_worth((i,)) for i, w in zip(order, weights, strict=True))

    def cost(self, team):
        return sum(naive.money(self.costs[i]) for i in team)

    def allowed(self, budget=None):
        """The worth of every allowed team."""
        room = naive.money(self.budget if budget is None else budget)
        return {team: worth for team, worth in self._ruled.items() if self.cost(team) <= room}

    @functools.cached_property
    def _ruled(self):
        teams = naive.teams(len(self.costs))
        worths = {t: self.worth(t) for t in teams if all(test(t) for test in self.tests.values())}
        return {team: worth for team, worth in worths.items() if worth is not None}

    def best(self, worths):
        return max(worths, key=lambda worth: self.sign * worth)

    def study(self, *, limits=None, **options):
        options = {"shrinkage": "off", **self.options, **options}
        return study_of(self.candidates, work=limits, **options)


@functools.lru_cache(512)
def mixture(seed, objective, *, size=8, rate=0.22, slot_rate=0.45):
    """Each rule is in force with the chance `rate`. Most candidates have a double."""
    rng = np.random.default_rng([seed, size])
    kind = KINDS[seed // 2 % len(KINDS)]
    turned, least = LOWER.get(objective, (objective, 0))
    rows = _rows(rng, size, kind, signed=bool(least or objective == "sum") and seed % 3 == 0)
    costs = (rng.integers(0 if seed % 5 == 0 else 1, 9, size) / rng.choice([1, 10])).tolist()
    cells = {
        "pos": rng.choice(POSITIONS, size).tolist(),
        "club": ["x", *rng.choice(["x", "y", "z"], size - 1).tolist()],
        "load": (rng.integers(-2, 6, size) / 10).tolist(),
    }
    for double in range(size // 2, size) if seed % 2 else ():
        original = int(rng.integers(1, size // 2))
        for column in (rows, costs, *cells.values()):
            column[double] = column[original]
    f = naive.OBJECTIVES[turned] if not least else _lowest(turned, least)
    candidates, worth = of_kind(kind, f, rows, costs, attributes=cells)
    budget = round(sum(costs) * rng.choice([0.3, 0.5, 1.1]), 1)
    options, tests = _rules(rng, costs, cells, rate)
    slots = (
        _slots(rng, cells, options, weighted=turned == "sum") if rng.random() < slot_rate else []
    )
    if least:
        if turned == "sum" and not slots:
            options["min_size"] = options.get("min_size", 2)
            tests[f"min size {options['min_size']}"] = lambda t: len(t) >= options["min_size"]
        words = (
            f"{least} member{'s' * (least > 1)}, for the objective {turned.replace('max', 'min')}"
        )
        tests[f"at least {words}"] = lambda team: len(team) >= least
    options |= {"objective": turned, "lower_is_better": bool(least)}
    return Mixture(candidates, costs, budget, options, tests, slots, worth, -1 if least else 1)


def _lowest(turned, places):
    return sum if turned == "sum" else lambda values: sum(sorted(values)[:places])


def _rows(rng, size, kind, *, signed):
    """Mostly from a few values, so that teams tie and members are idle."""
    levels = np.round(rng.random(4), rng.choice([1, 12])) * [0, 1, 1, 1]
    levels = (levels if rng.random() < 0.7 else np.array([0.0, 1.0])) - 0.5 * signed
    counts = rng.integers(1, 3, size) if kind == "independent" else [6] * size
    return [rng.choice(levels, count).tolist() for count in counts]


def _rules(rng, costs, cells, rate):
    options, tests, size = {}, {}, len(costs)

    def sometimes(keyword, value, label, test, chance=rate):
        if rng.random() < chance:
            is_list = isinstance(value, list)
            options[keyword] = options.get(keyword, []) + value if is_list else value
            tests[label] = test

    def total(column, team):
        return sum(naive.money(column[i]) for i in team)

    def clubs(team):
        return Counter(cells["club"][i] for i in team)

    a, b = rng.permutation(size)[:2].tolist()
    sometimes("include", [a], f'include "{a}"', lambda team: a in team)
    sometimes("exclude", [b], f'exclude "{b}"', lambda team: b not in team)
    low, high, each = rng.integers([1, 2, 1], [4, 5, 3]).tolist()
    sometimes("min_size", low, f"min size {low}", lambda team: len(team) >= low)
    sometimes("max_size", high, f"max size {high}", lambda team: len(team) <= high)
    text = f"club=..{each}"
    sometimes("quotas", [text], f"quota {text}", lambda t: max([0, *clubs(t).values()]) <= each)
    sometimes("quotas", ["club:x=1.."], "quota club:x=1..", lambda team: clubs(team)["x"] >= 1)
    floor, cap = sorted(naive.money(end) for end in rng.integers(-1, 9, 2) / 10)
    text = f"load={float(floor)}..{float(cap)}"
    sometimes("limits", [text], f"limit {text}", lambda t: floor <= total(cells["load"], t) <= cap)
    spend = round(sum(costs) / 4, 1)
    text = f"cost={spend}.."
    sometimes("limits", [text], f"limit {text}", lambda t: total(costs, t) >= naive.money(spend))
    for _ in range(2):
        c, d = rng.permutation(size)[:2].tolist()
        pair = f'"{c}" and "{d}"'
        both = functools.partial(lambda c, d, team: (c in team) == (d in team), c, d)
        sometimes("together", [(c, d)], f"together {pair}", both)
        c, d = rng.permutation(size)[:2].tolist()
        not_both = functools.partial(lambda c, d, team: c not in team or d not in team, c, d)
        sometimes("apart", [(c, d)], f'apart "{c}" and "{d}"', not_both)
    today, changes = rng.permutation(size)[:3].tolist(), int(rng.integers(0, 3))
    label = f"max changes {changes}"
    sometimes("max_changes", changes, label, lambda t: len(set(t) - set(today)) <= changes)
    if "max_changes" in options:
        options["current"] = today
    terms, least = (rng.integers(-3, 4, size) / 10).tolist(), int(rng.integers(-2, 3)) / 10
    rule = tryouts.Rule(dict(enumerate(terms)), low=least, name="own")
    sometimes("rules", [rule], 'rule "own"', lambda t: total(terms, t) >= naive.money(least))
    return options, tests


def _slots(rng, cells, options, *, weighted):
    known = sorted({group for cell in cells["pos"] for group in cell.split("/")})
    choices = [f"pos:{groups}" for groups in (*known, "/".join(known[:2]), "*")] + ["club:x"]
    seats, options["slots"] = [], []
    for name in rng.choice(choices, rng.integers(1, 4)).tolist():
        column, groups = name.split(":")
        count = 1 + int(rng.random() < 0.3 and len(seats) < 2)
        weight = float(rng.choice([0, 1, 1, 1.5])) if weighted else 1.0
        options["slots"].append(f"{name}={count}@{weight:g}" if weighted else f"{name}={count}")
        wanted = set(groups.split("/"))
        fits = {i for i, cell in enumerate(cells[column]) if wanted & {"*", *cell.split("/")}}
        seats += [(name, fits, weight)] * count
    return seats
