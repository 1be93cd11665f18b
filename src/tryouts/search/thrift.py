"""Spend less for the same worth: drop idle members, and swap in cheaper equals."""

from dataclasses import replace

import numpy as np

from tryouts.search.base import Setup, Solution
from tryouts.search.instance import Instance
from tryouts.search.tolerances import EQUAL
from tryouts.search.work import CALL, Effort
from tryouts.support.arrays import Floats, Ints

_NOISE = 1e-15
"""The rounding in a difference of two worths, as a share of the origin."""
_DOUBT = 1e3
"""Where gains are only approximate, a member is tried whose loss seems so many times too high."""
_DOUBTFUL_TRIES = 4
"""They are tried from the least loss up, until so many have had to stay."""
_ONE_BY_ONE = 32
"""Up to so many members are tried singly."""
_TOGETHER = 1.5
"""A batch may lose so many times the sum of its members' own losses."""
_SWAPS_TRIED = 3
_OVERRUN = 4
"""No swap is tried where valuing the team once takes so many times the work allowed."""


def equal_within(instance: Instance) -> float:
    return EQUAL * instance.magnitude + _NOISE * abs(instance.origin)


def drop_idle(instance: Instance) -> bool:
    """Until no member can leave without breaking a rule or lowering the worth; True if any did.

    A first look rules out most members at once. The rest leave in batches that double while they
    succeed, so a team of thousands that needs a dozen is valued some dozens of times.
    """
    size = len(instance.incumbent)
    while len(team := instance.incumbent):
        _drop(instance, *_suspects(instance, slight=equal_within(instance) / size))
        if len(instance.incumbent) == len(team):
            break
    return len(instance.incumbent) < size


def _suspects(instance: Instance, *, slight: float) -> tuple[Ints, Floats]:
    """Those who may be idle, and their losses, from the least.

    Losses below `slight` tie, and the dearest of those members comes first.
    """
    worth, constraints, team = instance.worth, instance.constraints, instance.incumbent
    if not (free := constraints.can_leave(team)).any():
        return team[free], np.zeros(0)
    losses = worth.losses(team) if len(team) > _ONE_BY_ONE else worth.least_losses(team)
    is_suspect = free & (losses <= equal_within(instance) * (1 if worth.exact_gains else _DOUBT))
    suspects, losses = team[is_suspect], losses[is_suspect].clip(0)
    order = np.lexsort((-constraints.budget.fractions[suspects], losses * (losses > slight)))
    return suspects[order], losses[order]


def _drop(instance: Instance, suspects: Ints, losses: Floats) -> None:
    size, floor = len(instance.incumbent), -np.inf if instance.target is None else instance.target
    batch, tries = len(suspects) if len(suspects) > _ONE_BY_ONE else 1, _DOUBTFUL_TRIES
    while len(suspects) and tries:
        rest = np.setdiff1d(instance.incumbent, suspects[:batch], assume_unique=True)
        # Each may lose a little, as long as they are not standing in for one another.
        equal = equal_within(instance)
        allowance = equal + _TOGETHER * losses[1:batch].clip(max=equal).sum()
        if _settle_for(instance, rest, max(instance.value - allowance, floor)):
            suspects, losses, batch = suspects[batch:], losses[batch:], batch * 2
        elif batch > 1:
            batch = min(batch, len(suspects)) // 2 or 1
        elif size > max(_ONE_BY_ONE, len(instance.incumbent)):
            return  # Those who left have made the rest matter more, so look again.
        else:
            suspects, losses, tries = suspects[1:], losses[1:], tries - (losses[0] > equal)


def without_idle(solution: Solution, setup: Setup, target: float | None = None) -> Solution:
    """The same for a finished team. Given a target, anyone is idle whom that does not need."""
    members, model = solution.members, setup.model
    if setup.rules.lineup or not len(members):
        return solution
    constraints = setup.rules.constraints(members, solution.budget)
    instance = Instance(model.worth(members), None, constraints, orientation=model.orientation)
    instance.consider(np.arange(len(members)))
    if target is None:
        drop_idle(instance)
    else:
        for member in np.argsort(-members.costs, kind="stable"):
            _settle_for(instance, instance.incumbent[instance.incumbent != member], target)
    if len(instance.incumbent) == len(members):
        return solution
    team = solution.team[instance.incumbent]
    fewer = Solution.of(solution.shortlist, team, setup=setup, budget=solution.budget)
    return replace(solution, team=team, members=fewer.members, appraisal=fewer.appraisal)


def swap_cheaper(instance: Instance, least: float, effort: Effort) -> bool:
    """Drop or replace members, dearest first, while the worth stays at `least`; True if any."""
    worth, constraints, first = instance.worth, instance.constraints, instance.incumbent
    units = constraints.budget.units
    by_cost = np.argsort(units, kind="stable")
    for member in first[np.argsort(-units[first], kind="stable")]:
        if not effort or len(first) * worth.join_effort > _OVERRUN * effort.work:
            break
        if member in constraints.locked:
            continue
        rest = instance.incumbent[instance.incumbent != member]
        cheaper = by_cost[(units[by_cost] < units[member]) & ~np.isin(by_cost, rest)]
        cheaper = cheaper[constraints.can_join(rest, cheaper)]
        effort.spend(len(rest) * worth.join_effort + len(cheaper) * worth.effort + 12 * CALL)
        state = worth.state(rest)
        short = least - worth.total(state)
        if short <= 0 and _settle_for(instance, rest, least):
            continue
        enough = cheaper[worth.gains(state, cheaper) >= short] if len(cheaper) else cheaper
        for newcomer in enough[:_SWAPS_TRIED]:
            if _settle_for(instance, np.sort(np.append(rest, newcomer)), least):
                break
    return instance.incumbent is not first


def _settle_for(instance: Instance, team: Ints, least: float) -> bool:
    if not instance.constraints.allows(team) or (value := instance.worth.value(team)) < least:
        return False
    instance.incumbent, instance.value = team, value
    return True
