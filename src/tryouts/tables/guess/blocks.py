"""Columns that hold results on one scale, and the rows and columns that stand out among them."""

from collections import Counter

import numpy as np

from tryouts.tables.cells import totals
from tryouts.tables.columns.header import stem
from tryouts.tables.guess.shape import Column
from tryouts.tables.vocabulary import Role

TOTAL = -np.inf
"""The points of a column that adds up others."""
_RIVALS = (Role.PRICE, Role.ROW, Role.PERSONAL, Role.FACT, Role.SPREAD, Role.WEIGHT, Role.REMARK)
Series = dict[Column, str | None]
"""What the numbered headings share with others of their kind."""


def odd_rows(columns: list[Column]) -> list[int]:
    """Near the top or the end, those on another scale in most columns, as prices and totals are."""
    numeric = [one.numbers for one in columns if one.is_numeric and not one.is_code]
    if len(numeric) < 2 or len(grid := np.column_stack(numeric)) < 3:
        return []
    found: list[int] = []
    for row in dict.fromkeys([len(grid) - 1, 0, 1, len(grid) - 2]):
        own, rest = grid[row], np.delete(grid, [row, *found], axis=0)
        low, high = np.fmin.reduce(rest, initial=np.inf), np.fmax.reduce(rest, initial=-np.inf)
        is_binary = (np.isin(rest, (0, 1)) | np.isnan(rest)).all(axis=0)
        is_odd = np.where(is_binary, own != 1, (own > 3 * high) | (3 * own < low)) & (own > 0)
        if len(rest) > 1 and is_odd.sum() >= max(0.75 * (~np.isnan(own)).sum(), 2):
            found.append(row)
    return found


def memberships(columns: list[Column], taken: list[Column]) -> dict[Column, float]:
    """For the likeliest set of columns on one scale, each one's points for being a result."""
    numeric = [one for one in columns if one.is_numeric and one.name and not one.is_code]
    plain = [one for one in numeric if Role.RESULT.points(one.name, _RIVALS) > -4]
    # V1, V2, V3 is no series if V1 holds the names.
    labels = [*taken, *(one for one in columns if not one.is_numeric or one.is_code)]
    void = {None, *(stem(one.name) for one in labels)}
    series = {one: stem(one.name) for one in plain if stem(one.name) not in void}

    def is_like(one: Column, other: Column) -> bool:
        low, high = sorted((one.figures[-1], other.figures[-1]))
        are_numbered = len(series) > 2 and series.get(one, "") == series.get(other)
        return are_numbered or high <= 2 * low or _overlap(one, other) > 0.15

    found = []
    sets = dict.fromkeys(tuple(other for other in plain if is_like(one, other)) for one in plain)
    for alike in sorted(sets, key=len, reverse=True)[:3]:
        sums = [one for one in numeric if _is_total(one, alike) or _is_total(one, tuple(plain))]
        block = [one for one in alike if one not in sums]
        order = [one for one in columns if one not in sums]
        found.append(dict.fromkeys(sums, TOTAL) | _evidence(block, order, series))
    return max(found, key=lambda one: sum(max(points, 0) for points in one.values()), default={})


def _evidence(block: list[Column], order: list[Column], series: Series) -> dict[Column, float]:
    if len(block) < 2:
        return {}
    places, everyone = np.array(list(map(order.index, block))), sum(one.ranks for one in block)
    neighbours = np.isin(places - 1, places).astype(int) + np.isin(places + 1, places)
    is_scattered = len(block) > 2 and not np.median(neighbours)
    together = [_fisher_z(one.ranks, everyone - one.ranks) for one in block]
    usual = max((np.median(together) * (len(block) - 2) + 0.5) / (len(block) - 1), 0)
    stems = Counter(series[one] for one in block if one in series)
    numbered = [one for one in block if 2 * stems[series.get(one)] > len(block)]
    found = {}
    for one, beside, z in zip(block, neighbours, together, strict=True):
        others, count = [other for other in block if other is not one], len(one.figures)
        overlap = np.median([_overlap(one, other) for other in others])
        grains = [(other.figures % 1 > 0).mean() for other in (one, *others)]
        tops = [max(abs(np.quantile(other.figures, 0.9)), 1) for other in (one, *others)]
        found[one] = float(
            np.clip(6 * (overlap + count**-0.5 - 0.55), -4, 2)
            - np.clip(2 * abs(np.log2(tops[0] / np.median(tops[1:]))) - 2, 0, 5)
            - abs(grains[0] - np.median(grains[1:])) * min(count / 2, 6)
            + (1 if is_scattered else (-3, 2, 3)[beside])
            # The log likelihood ratio of its correlation: the block's usual one, against none.
            + (1 if one.is_binary else np.clip(max(count - 3, 0) * usual * (z - usual / 2), -3, 2))
            + min(len(numbered), 4) * (1 if one in numbered else -1)
            + min(Role.RESULT.points(one.name, _RIVALS), 2)
            - 4 * (one.is_money and not others[0].is_money)
        )
    return found


def blocks(members: dict[Column, float]) -> dict[tuple[Column, ...], float]:
    """The likeliest, and those with one doubtful column more or less; each with its points."""
    likely = {one: points for one, points in members.items() if points > 0}
    best = 1.5 * min(sum(likely.values()) / max(len(likely), 1), 3) * (1 - 1 / max(len(likely), 1))
    found = {tuple(likely): best}
    for flipped in sorted(members, key=lambda one: abs(members[one]))[:3]:
        block = tuple(one for one in members if (one in likely) != (one is flipped))
        found[block] = best - abs(members[flipped])
    return {block: float(points) for block, points in found.items() if len(block) > 1}


def _overlap(one: Column, other: Column) -> float:
    """1 if either is as likely to be the higher, and 0 if one always is."""
    return 1 - 2 * abs(float(other.ranks_of(one.figures).mean()))


def _fisher_z(one: np.ndarray, other: np.ndarray) -> float:
    correlation = one @ other / (np.sqrt((one @ one) * (other @ other)) or 1)
    return float(np.arctanh(np.clip(correlation, -0.95, 0.95)))


def _is_total(one: Column, among: tuple[Column, ...]) -> bool:
    """The sum, the mean or the best of others. In a few rows, some column is that by chance, so
    there it takes a word."""
    others = [other.numbers for other in among if other is not one]
    if len(others) < 2 or one.is_binary or totals.is_summary_word(one.name):
        return bool(others) and totals.is_summary_word(one.name)
    is_testable = len(one.figures) > 5 or totals.has_summary_word(one.name)
    own, grid = one.numbers[:30], np.column_stack(others)[:30]
    is_extreme = any((own == end.reduce(grid, axis=1)).all() for end in (np.fmax, np.fmin))
    return is_testable and ((is_extreme and len(one.labels) > 3) or totals.sums_up(own, grid))
