"""What speaks for each role of a column. A point makes a thing about e times as likely."""

from typing import NamedTuple

import numpy as np

from tryouts.tables.cells.lists import separator_of
from tryouts.tables.guess.shape import Column
from tryouts.tables.vocabulary import Role


class Points(NamedTuple):
    item: float
    task: float
    result: float
    cost: float
    weight: float


# fmt: off
_EVIDENCE = {
    #                     item  task result cost weight
    "any":         Points(   0,    0,    0,    0,    1),
    "names":       Points( 1.5,    0,    0,    0,    0),
    "numbers":     Points(  -3, -0.5,    0,    0,    0),
    "code":        Points(-1.5,  0.5,   -6,   -5,   -5),
    "dates":       Points(  -6,   -1,   -9,    0,    0),
    "money":       Points(  -6,   -6,   -2,    4,   -5),
    "constant":    Points(  -4,    0,   -3,   -3,   -5),
    "few kinds":   Points(  -1,    0,    0,    0,    0),
    "gaps":        Points(  -4,   -2,    0,    0,    0),
    "zeros":       Points(   0,    0,  0.5,   -4,   -3),
    "0 or 1":      Points(  -6,   -2,    1,   -2,   -2),
    "up to 100":   Points(   0,    0,    1,    0,    0),
    "ages":        Points(   0,    0,   -2,   -1,   -3),
    "small count": Points(   0,    0,    0, -1.5,    0),
    "round":       Points(   0,   -1,    0,  1.5,    0),
    # Within the candidates, where they have several rows:
    "steady":      Points(   0,    0,   -7,    1,    0),
    "unsteady":    Points(   0,    0,    0, -4.5,    0),
    "merit":       Points(   0,    0,    1,    0,    0),
    "level":       Points(   0,    0,    0,    6,    0),
    "crossed":     Points(   0,    4,   -4,   -4,    0),
}
# fmt: on
_LABELS = (Role.CANDIDATE, Role.TASK, Role.TIME, Role.GROUP, Role.ROW, Role.REMARK, Role.PRICE)
"""The rivals of a label. An id or an email is no amount, but may well name someone."""


def weigh(column: Column, item: Column | None = None) -> Points:
    """Its points for each role: those of its cells, and those of its heading."""
    facts = _facts(column) | (_facts_within(column, item) if item and item.repeats else {})
    cells = sum(degree * np.array(_EVIDENCE[fact]) for fact, degree in facts.items())
    words = [role.points(column.name, _LABELS) for role in (Role.CANDIDATE, Role.TASK)]
    words += [role.points(column.name) for role in (Role.RESULT, Role.PRICE, Role.WEIGHT)]
    return Points(*(cells + np.array(words)))


def as_item(column: Column, labels: list[Column]) -> float:
    """Less for a group, such as a club, of which finer labels are the members."""
    finer = [one for one in labels if len(one.labels) > 1.2 * len(column.labels)]
    members = [one for one in finer if one.holds_names or (one.repeats and not one.is_numeric)]
    is_group = any(column.steadiness(one) > 0.9 and not one.is_date for one in members)
    return weigh(column).item + 0.5 * (column.at == 0) - 2.5 * is_group


def _facts(column: Column) -> dict[str, float]:
    """How far each holds, from 0 to 1."""
    figures = column.figures if column.is_numeric else np.array([np.nan])
    is_round = column.is_numeric and not (column.is_whole and (figures % 5).any())
    return {
        "any": True,
        "names": column.holds_names,
        "numbers": column.is_numeric,
        "code": column.is_code,
        "dates": column.is_date,
        "money": column.is_money,
        "constant": len(column.labels) == 1 < column.filled and not column.is_binary,
        "few kinds": len(column.labels) <= 4 and column.filled > 6,
        "gaps": column.filled < 0.8 * len(column.cells),
        "zeros": (figures <= 0).mean() > 0.1,
        "0 or 1": column.is_binary,
        "up to 100": figures[-1] <= 100,
        "ages": column.is_whole and 16 <= figures[0] <= figures[-1] <= 70 and not is_round,
        "small count": 0 if is_round else 1 if figures[-1] <= 20 else (figures[-1] <= 100) / 2,
        "round": is_round and not column.is_code,
    }


def _facts_within(column: Column, item: Column) -> dict[str, float]:
    least = 0.3 if len(column.labels) > 2 else 0.6  # Some always pass, and some always fail.
    steady = float(np.clip((column.steadiness(item) - least) / 0.4, 0, 1))
    explained = column.explained_by(item)
    return {
        "steady": steady,
        "unsteady": 1 - steady,
        "merit": min(4 * explained, 1),  # Candidates differ in their results.
        "level": (1 - steady) * explained,  # A cost for each run differs far more.
        "crossed": crossed(column, item),
    }


def crossed(column: Column, item: Column) -> float:
    """How surely it names tasks, judges or times: candidates share each, and meet it about once."""
    if holds_lists(column) or (holds_lists(item) and not column.repeats):
        return 0.75
    _, pairs, by_chance = column.pairs(item)
    unrepeated, filled = pairs / column.filled, column.fill(item)
    is_named = Role.TASK.strength(column.name) or Role.TIME.strength(column.name)
    if not column.is_numeric or column.is_code or is_named:
        holds = unrepeated >= 0.9 or (filled >= 0.9 and len(column.labels) > 5)
    else:  # Results, too, seldom repeat within a candidate, but they fill few of the pairs.
        holds = (unrepeated >= 0.9 and filled >= 0.6) or (unrepeated == 1 and filled >= 0.25)
    if not (holds and item.repeats and pairs > len(column.labels)):
        return 0
    return float(np.clip((pairs - by_chance) / 4, 0.25, 1))


def holds_lists(column: Column) -> bool:
    return not column.is_numeric and separator_of(column.labels) is not None
