"""When no team is allowed: a smallest set of rules that collide."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.errors import RuleError
from tryouts.messages import Mention, Part, warnings_in
from tryouts.support import money

_MOST_SOLVES, _MOST_SUBSETS = 300, 200_000
"""Beyond these, a set of which no rule can be spared must do, though a smaller one may exist."""
_MOST_NAMED = 20


class _Clause(NamedTuple):
    """One thing that the user could loosen."""

    label: tuple[Part, ...]
    kind: str
    subject: object = None


def _naming(kind: str, item: object) -> _Clause:
    return _Clause((Mention({kind: None}, is_word=True), f' "{item}"'), kind, item)


def conflict(rules: Rules, everyone: CandidateSet, budget: float) -> RuleError:
    """The error for rules that no team of `everyone` meets within the budget."""
    clauses = [
        *(_naming("include", item) for item in rules.include),
        *(_naming("exclude", item) for item in rules.exclude),
        *(_Clause((str(slot),), "slot", at) for at, slot in enumerate(rules.lineup.slots)),
        *(_Clause((str(rule),), "row", at) for at, rule in enumerate(rules.restrictions)),
        _Clause((f"budget {money.show(budget)}",), "budget"),
    ]

    def can_be_met(kept: Sequence[int]) -> bool:
        def subjects(kind: str) -> tuple:
            return tuple(clauses[at].subject for at in sorted(kept) if clauses[at].kind == kind)

        waived = frozenset(range(len(rules.lineup.slots))) - set(subjects("slot"))
        some = Rules(
            include=subjects("include"),
            exclude=subjects("exclude"),
            restrictions=tuple(rules.restrictions[at] for at in subjects("row")),
            lineup=replace(rules.lineup, waived=waived),
        )
        return some.witness(everyone, budget if subjects("budget") else None) is not None

    labels = [clauses[at].label for at in smallest_conflict(len(clauses), can_be_met)]
    if len(labels) > _MOST_NAMED:
        labels[_MOST_NAMED // 2 : -_MOST_NAMED // 2] = [(f"{len(labels) - _MOST_NAMED:,} more",)]
    named = [part for label in labels for part in ("; ", *label)][1:]
    if len(labels) == 1:
        problem = ["No team of these candidates meets the rule: ", *named, ". Loosen it."]
    else:
        problem = ["No team meets these rules together: ", *named, ". Loosen one."]
    doubts = [one.framed(" ") for one in warnings_in(rules.notes)]  # One may be the cause.
    return RuleError(*problem, *doubts, code="conflicting_rules")


def smallest_conflict(count: int, can_be_met: Callable[[Sequence[int]], bool]) -> list[int]:
    """Of `count` rules that cannot all be met, the fewest that cannot.

    The deletion filter gives a set of which none can be spared. Smaller sets are then tried in
    turn. One that can be met is grown as far as it will go, which rules out all its subsets.
    """
    solves = 0

    def met(kept: Sequence[int]) -> bool:
        nonlocal solves
        solves += 1
        return can_be_met(kept)

    everything = list(range(count))
    spared = _grown([], everything[::-1], lambda gone: not met(_without(everything, gone)))
    irreducible, satisfiable, solves = _without(everything, spared), list[set[int]](), 0
    smaller = (itertools.combinations(everything, size) for size in range(1, len(irreducible)))
    for subset in itertools.islice(itertools.chain(*smaller), _MOST_SUBSETS):
        if solves > _MOST_SOLVES:
            break
        if not any(known.issuperset(subset) for known in satisfiable):
            if not met(subset):
                return list(subset)
            satisfiable.append(set(_grown(list(subset), _without(everything, subset), met)))
    return irreducible


def _grown(kept: list[int], rest: list[int], holds: Callable[[list[int]], bool]) -> list[int]:
    """`kept`, with each of `rest` in turn that leaves `holds` true. Halving spares most calls."""
    if not rest or holds(kept + rest):
        return kept + rest
    if len(rest) == 1:
        return kept
    half = len(rest) // 2
    return _grown(_grown(kept, rest[:half], holds), rest[half:], holds)


def _without(rules: list[int], gone: Sequence[int]) -> list[int]:
    return sorted(set(rules) - set(gone))
