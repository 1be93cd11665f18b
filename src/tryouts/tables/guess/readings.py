"""The readings that a table's shape allows. The points of each are the sum of its roles'."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from tryouts.tables.cells import totals
from tryouts.tables.cells.words import success_first
from tryouts.tables.columns.header import is_price_label, stem
from tryouts.tables.columns.transposed import owner_of
from tryouts.tables.guess.blocks import TOTAL
from tryouts.tables.guess.evidence import Points, as_item, crossed, holds_lists, weigh
from tryouts.tables.guess.shape import Column, joined
from tryouts.tables.guess.survey import IMPLAUSIBLE, MOST_OPTIONS, Survey
from tryouts.tables.vocabulary import Role

Results = tuple[tuple[Column, ...], tuple[str, ...], float]
"""Their columns, their two words if any, and their points."""


@dataclass(frozen=True)
class Reading:
    points: float
    item: Column | None
    """None where each of the `values` is a candidate."""
    values: tuple[Column, ...]
    """None at all where each row lists hits."""
    task: Column | None
    weight: Column | None
    cost: Column | None = None
    cost_row: str | None = None
    words: tuple[str, ...] = ()
    """Results that count as 1 and as 0."""


def readings(survey: Survey) -> list[Reading]:
    """Best first."""
    request, found = survey.request, list[Reading]()
    ids = survey.named(*request.items) or ([] if survey.path else survey.named("item"))
    if request.transpose or not (ids or request.item_from or request.has_history):
        found += _by_columns(survey)
    if not request.transpose:
        items = {joined(ids): 0.0} if ids else _items(survey)
        found += [one for item in items for one in _by_rows(survey, item, items[item])]
    worded = [one for one in found if one.words]
    found += [replace(one, points=one.points - 1, words=one.words[::-1]) for one in worded]
    return sorted(found, key=lambda one: -one.points)


def _items(survey: Survey) -> dict[Column, float]:
    """The columns that may name the candidates."""
    labels = [one for one in survey.free if one.is_label and (one.name or not one.is_numeric)]
    roles = (Role.GIVEN_NAME, Role.FAMILY_NAME)
    parts = [next((one for one in labels if role.fits(one.name)), None) for role in roles]
    if parts[0] and parts[1]:
        labels = [*(one for one in labels if one not in parts), joined([parts[0], parts[1]])]
    points = {one: as_item(one, labels) for one in labels}
    found = dict(sorted(points.items(), key=lambda pair: -pair[1])[:MOST_OPTIONS])
    if (path := survey.path) and survey.request.item_from:
        return {path: 0.0}
    if path and not any(path.steadiness(one) == 1 == one.steadiness(path) for one in labels):
        found[path] = 0.5 + 2 * path.holds_names + 2 * (path.name == "folder")
    return found


def _by_rows(survey: Survey, item: Column, start: float) -> Iterator[Reading]:
    """This column names the candidates, each in one row or in several."""
    request = survey.request
    others = [one for one in (*survey.free, survey.path) if one and one.name not in item.names]
    points = {one: weigh(one, item) for one in others}
    amounts = [one for one in others if one.is_numeric and one.name and one.figures[0] >= 0]
    prices = {one: points[one].cost + _as_outsider(survey, one) for one in amounts}
    costs = survey.options(survey.cost, prices if survey.cost else {})
    if None in costs and any(Role.PRICE.fits(one.name) for one in amounts):
        costs[None] = -2
    elif None in costs and survey.has_price_sheet:
        costs[None] = 4
    shared = [one for one in others if crossed(one, item)]
    labels = [one for one in shared if not one.is_numeric or one.is_code]
    # A task's weight is crossed with the candidates only because the task is.
    shared = [
        one for one in shared if one in labels or all(one.steadiness(task) < 1 for task in labels)
    ]
    as_tasks = {one: max(points[one].task, 3 * holds_lists(one), 0.5) for one in shared}
    tasks = survey.options(request.scenario, as_tasks)
    if None in tasks:  # Rows that repeat a name then need a price that goes with it.
        steady = (one.repeats and one.steadiness(item) == 1 < len(one.labels) for one in amounts)
        tasks[None] = 3 * any(steady) if item.repeats else 1.5
    for task, (values, words, evidence) in product(tasks, _results(survey, item, points)):
        if not values and (task is survey.path is not None or request.predictors or request.spread):
            continue
        if not values and not (task.fill(item) < 0.9 if task else holds_lists(item)):
            continue
        total, shares = start + min(tasks[task], 4) + evidence, {}
        if task and task.repeats:
            # Above all where results are 0 or 1, tasks outnumber candidates and weigh alike.
            is_binary = bool(words) or all(one.is_binary for one in values)
            sides = np.clip(np.log2(len(task.labels) / len(item.labels)), -1, 1)
            of_task = [one for one in others if one.steadiness(task) == 1 < len(one.labels)]
            total += sides * (1.5 if is_binary else 0.5) - 6 * any(one in of_task for one in values)
            shares = {
                one: points[one].weight - 1.5 * is_binary for one in amounts if one in of_task
            }
        has_tasks = task is not survey.path and not (request.predictors or request.spread)
        weights = survey.options(request.weight, shares if has_tasks else {})
        for cost, weight in product(costs, weights):
            used = [one for one in (item, task, cost, weight, *values) if one]
            if len(set(used)) == len(used):
                score = total + costs[cost] + weights[weight]
                # With no task or time, nothing explains why a price should change.
                score -= 2 * (1 - cost.steadiness(item)) if cost and not task else 0
                yield Reading(score, item, values, task, weight, cost, words=words)


def _results(survey: Survey, item: Column, points: Mapping[Column, Points]) -> list[Results]:
    """A block, one column of numbers, one of two words, or none."""
    found: list[Results] = []
    is_long = len(item.labels) < 0.7 * item.filled
    for block, own in survey.blocks.items():
        heard = [Role.RESULT.strength(one.name) for one in block if not one.is_binary]
        own += 1 + 2 * float(np.mean(heard or [0])) - 4 * is_long
        found.append((block, _words_of(block), own))
    if survey.request.values:
        return found
    for one in (one for one in points if one.name and one is not survey.path):
        member = survey.members.get(one, 0) - Role.RESULT.strength(one.name)
        own = points[one].result - (6 if member == TOTAL else 0 if is_long else max(member, 0))
        if one.is_numeric:
            found.append(((one,), one.words, own))
        elif item.repeats and len(one.labels) == 2:
            found.append(((one,), success_first(one.cells), own))
    found.append(((), (), 6 if survey.request.hits else -3))
    found = sorted(found, key=lambda one: -one[2])[: 2 * MOST_OPTIONS]
    return [one for one in found if one[2] > IMPLAUSIBLE]


def _by_columns(survey: Survey) -> Iterator[Reading]:
    """Each column of a block is a candidate, and each row a task."""
    for block, total in survey.blocks.items():
        if not block:
            continue
        rest = {one: weigh(one) for one in survey.free if one not in block}
        labels = {one: rest[one].task + (one.at == 0) for one in rest if one.is_label}
        tasks = survey.options(survey.request.scenario, labels)
        named = [one for one in tasks if one and (not one.repeats or len(tasks) == 1)]
        task = max(named, key=tasks.__getitem__, default=None)
        aspect = np.log2(len(block[0].cells) / (len(block) + len(survey.skipped)))
        if all(one.is_binary for one in block):
            total += 1 + 5 * np.sign(aspect)
        else:  # Marks under "Test 1, Test 2" are tries, and few sheets hold dozens of people.
            total += 2 + np.clip(aspect - 2, -1, 1) - 2 * (stem(block[0].name) is not None)
        names = [one.name for one in block]
        owned = [one for one in rest if Role.PRICE.fits(one.name) and owner_of(one.name, names)]
        row, price = _price_row(survey, task) if task and survey.cost else (None, 0)
        total += price + 6 * bool(owned) - 1.5 * max(len(rest) - len(owned) - 2, 0)
        total += Role.TASK.points(task.name) if task else -3.5
        amounts = [one for one in rest if one.is_numeric and one.name and one is not task]
        shares = {one: rest[one].weight + _as_outsider(survey, one) for one in amounts}
        for weight, share in survey.options(survey.request.weight, shares).items():
            yield Reading(total + share, None, block, task, weight, None, row, _words_of(block))


def _words_of(block: tuple[Column, ...]) -> tuple[str, ...]:
    return max((one.words for one in block), default=())


def _as_outsider(survey: Survey, column: Column) -> float:
    """Against a price or a weight that is a total, or is much like the results."""
    member = survey.members.get(column)
    return 0 if member is None else -8 if member == TOTAL else -1 if member > -2 else 0


def _price_row(survey: Survey, task: Column) -> tuple[str | None, float]:
    """The one that is on another scale, or is named for a price; but no total."""
    odd = set(task.cells.gather(survey.odd_rows).drop_nulls())
    named = set(filter(is_price_label, [*task.labels.head(50), *task.labels.tail(50)]))
    rows = [one for one in sorted(odd | named) if not totals.has_summary_word(one)]
    points = {one: 5 * (one in odd) + 3 * (one in named) for one in rows}
    return max(points.items(), key=lambda pair: pair[1], default=(None, 0))
