"""A team's own tables: its members, the nearest swaps, and those who just missed it."""

import math
from collections.abc import Sequence

from tryouts.constraints.quotas import Quota
from tryouts.results.questions import ForecastRecord, Swap
from tryouts.results.teams import Member, TeamRecord, seats
from tryouts.support.arrays import Id
from tryouts.support.text import names
from tryouts.views.tables import Column, TextTable, figures, text

_MEANINGS = {
    "expected": "the result to expect from now on",
    "adds": "what the team would lose without that member",
    "saves": "how much higher the team's result would be without that member",
    "score": "the test score: the worth of as many copies of a candidate as the budget buys",
    "pick rate": "how often the candidate would be picked with other luck in the past results",
}
_SAME = 1e-9
_MOST_GROUPS_SHARE = 0.6
"""A column groups the team only if it has at most so many groups for each member."""


def picked(
    team: TeamRecord, forecast: ForecastRecord | None = None, *, with_scores: bool = False
) -> TextTable:
    rules, units = team.context.rules, team.context.units
    group, by, slots = _in_groups(team)
    columns = [text("picked", (one.item for one in group))]
    if slots:
        columns.append(text("slot", slots))
    columns += _figures(team, group, with_scores=with_scores)
    if any(abs(one.adds - one.adjusted_mean) > _SAME * abs(one.adds) for one in group):
        title = "saves" if team.lower_is_better else "adds"
        if not (team.lower_is_better and team.context.is_additive):
            columns.append(figures(title, (one.adds for one in group), units.worth))
    if forecast is not None and has_pick_rates(team):
        columns.append(Column("pick rate", [_pick_rate(one, forecast) for one in group]))
    if team.joins:
        columns.append(text("change", ("new" if one.item in team.joins else "" for one in group)))
    grouped_by = 1 + rules.columns.index(by) if by else 1 if slots else None
    return TextTable(columns, [one.item for one in group], grouped_by)


def has_pick_rate(member: Member) -> bool:
    """Resampling cannot change a record of one result, so it would make that pick look safe."""
    return member.observations != 1


def has_pick_rates(team: TeamRecord) -> bool:
    return any(map(has_pick_rate, team.members))


def _pick_rate(member: Member, forecast: ForecastRecord) -> str:
    if member.item in forecast.locked:
        return "locked"
    return f"{forecast.picks.get(member.item, 0):.0%}" if has_pick_rate(member) else "unknown"


def just_missed(team: TeamRecord) -> TextTable:
    group = team.near_misses
    ids = text("just missed", (one.item for one in group))
    return TextTable([ids, *_figures(team, group, with_scores=True)])


def swaps(team: TeamRecord, found: Sequence[Swap]) -> TextTable:
    units = team.context.units
    costs = [one.cost for one in found]

    def marked(joins: list[Id]) -> str:
        return names([f"{item} (keep)" if item in (team.leaves or ()) else item for item in joins])

    columns = [
        text("swap in", (marked(one.joins) for one in found)),
        text("swap out", (names(one.leaves) or "nobody" for one in found)),
        *([figures(units.cost_name, costs, units.cost, signed=True)] if any(costs) else []),
        figures("result", (one.worth for one in found), units.worth, signed=True),
    ]
    return TextTable(columns, [one.joins[0] for one in found])


def legend(table: TextTable) -> list[str]:
    """What those of its columns mean that do not explain themselves."""
    titles = [column.title for column in table.columns if not column.is_text and column.cells]
    return [f'"{title}" is {_MEANINGS[title]}.' for title in titles if title in _MEANINGS]


def _figures(team: TeamRecord, group: Sequence[Member], *, with_scores: bool) -> list[Column]:
    units, named = team.context.units, team.context.rules.columns
    columns = [text(name, (one.attributes[name] for one in group)) for name in named]
    if not units.counts_heads:
        columns.append(figures("cost", (one.cost for one in group), units.cost))
    if not team.context.omits_zeros and any(one.observations not in (None, 1) for one in group):
        columns.append(figures("results", (one.observations for one in group)))
    columns.append(figures("average", (one.mean for one in group), units.result))
    adjusted = figures("expected", (one.adjusted_mean for one in group), units.result)
    if adjusted.cells != columns[-1].cells:
        columns.append(adjusted)
    if with_scores:
        columns.append(figures("score", (one.score for one in group), units.worth))
    return columns


def _in_groups(team: TeamRecord) -> tuple[list[Member], str | None, list[str]]:
    """The members in the order of their slots or their groups; the groups' column; the slots."""
    members, rules = team.members, team.context.rules
    if slots := rules.lineup.slots:
        seat = seats(team)
        members = sorted(members, key=lambda one: seat[one.item])
        return members, None, [slots[seat[one.item]].title for one in members]
    quotas = [rule for rule in rules.restrictions if isinstance(rule, Quota)]
    for quota in sorted(quotas, key=lambda one: one.group is None):
        column = quota.attribute
        cells = sorted({one.attributes[column] for one in members})
        if quota.group is not None or len(cells) <= math.floor(_MOST_GROUPS_SHARE * len(members)):
            order = [*(one.group for one in quotas if one.attribute == column), *cells]
            return sorted(members, key=lambda one: order.index(one.attributes[column])), column, []
    return members, None, []
