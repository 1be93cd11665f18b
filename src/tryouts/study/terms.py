"""A decision's objective, method and rules, parsed and checked against one another.

None of it needs the candidates, so a slip does not wait for a large file.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from tryouts.constraints.base import Restriction
from tryouts.constraints.limits import Limit
from tryouts.constraints.linear import Rule, newcomers, parse_apart, parse_rules, parse_together
from tryouts.constraints.lineup import Lineup
from tryouts.constraints.quotas import Size, head_count, parse_quotas
from tryouts.constraints.rules import Rules
from tryouts.constraints.slots import Slot
from tryouts.data.validation import check_items, one_or_several
from tryouts.errors import OptionError, RuleError, check_between, listing, plural
from tryouts.messages import N, setting
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import resolve_either
from tryouts.search.base import Method
from tryouts.search.methods import method_named
from tryouts.settings.decision import Decision
from tryouts.support.arrays import Id

_OF_A_RULE = ("coefficients", "low", "high", "name")


@dataclass(frozen=True)
class Terms:
    method: type[Method]
    rules: Rules
    time_limit: float | None

    @classmethod
    def of(cls, decision: Decision) -> Self:
        method = method_named(decision.method)
        if decision.time_limit is not None:
            check_between(setting("time_limit"), decision.time_limit, 0, math.inf)
            if not method.proves:
                raise OptionError(
                    f"Only the method exact takes a time limit; {method.name} stops by itself. "
                    "Use exact, or drop the limit.",
                    code="unsupported",
                )
        return cls(method, _rules(decision, method), decision.time_limit)


def valuation(decision: Decision) -> Valuation:
    return resolve_either(decision.objective, decision.lower_is_better)


def _rules(decision: Decision, method: type[Method]) -> Rules:
    objective, current = valuation(decision), _current(decision.current)
    rules = Rules(
        include=check_items(decision.include),
        exclude=check_items(decision.exclude),
        restrictions=tuple(_restrictions(decision, current)),
        lineup=parse_lineup(decision.slots, objective),
        current=current,
    )
    if both := [item for item in rules.include if item in rules.exclude]:
        raise RuleError(
            f"No one can be both included and excluded; got {listing(both)}.",
            code="conflicting_rules",
        )
    if rules.restrict and not method.optimises:
        raise OptionError(
            f"The method {method.name} honours the budget and exclude, but not include, sizes, "
            "quotas or other rules. Use auto or exact.",
            code="unsupported",
        )
    if not objective.lower_is_better:
        return rules
    if objective.places != 1 and not method.optimises:
        raise OptionError(
            f"Where lower is better, {objective} needs a least size, which the method "
            f"{method.name} cannot honour. Use auto or exact.",
            code="unsupported",
        )
    return _with_least_size(rules, objective)


def _current(given: Any) -> tuple[Id, ...] | None:
    if isinstance(given, Path):
        from tryouts.tables.sources.rosters import read_roster  # On use: it loads Polars.

        given = read_roster(str(given))
    return None if given is None else check_items(given)


def _restrictions(decision: Decision, current: tuple[Id, ...] | None) -> list[Restriction]:
    found: list[Restriction] = [*parse_quotas(decision.quotas)]
    if decision.min_size is not None:
        size = head_count(setting("min_size"), decision.min_size)
        found.append(Size(f"min size {size}", low=size))
    if decision.max_size is not None:
        size = head_count(setting("max_size"), decision.max_size)
        found.append(Size(f"max size {size}", high=size))
    found += map(Limit.parse, _texts("limits", decision.limits, "Own=..60"))
    found += [*parse_together(decision.together), *parse_apart(decision.apart)]
    found += parse_rules(_with_tables_read(decision.rules))
    if decision.max_changes is not None:
        if current is None:
            raise OptionError(
                setting("max_changes"),
                " counts from today's team; give that with ",
                setting("current"),
                ".",
                code="missing_setting",
            )
        changes = head_count(setting("max_changes"), decision.max_changes)
        rule = newcomers(f"max changes {changes}", current, high=changes)
        found.append(replace(rule, words=f"at most {plural(changes, 'new member')}"))
    return found


def _with_tables_read(rules: Any) -> list[Any]:
    """A decision's file holds a Rule as a table of its arguments."""
    found = [rules] if isinstance(rules, Mapping) else one_or_several(rules)
    for at, table in enumerate(found):
        if not isinstance(table, Mapping):
            continue
        if "coefficients" not in table or not table.keys() <= set(_OF_A_RULE):
            raise OptionError(
                f"A rule is a tryouts.Rule, or a table of {', '.join(_OF_A_RULE)}; got the keys "
                f"{listing(table)}. In a file, the other settings go above the first [[rules]].",
                code="bad_rule",
            )
        found[at] = Rule(**table)
    return found


def _texts(name: str, given: Any, example: str) -> list[Any]:
    if isinstance(given, Mapping):
        raise OptionError(
            setting(name),
            f' takes a list of strings, such as ["{example}"]; got a dict.',
            code="bad_value",
        )
    return one_or_several(given)


def parse_lineup(slots: Any, objective: Valuation) -> Lineup:
    lineup = Lineup(tuple(map(Slot.parse, _texts("slots", slots, "pos:RB=2"))))
    if lineup.is_weighted and not objective.is_additive:
        weighted = next(slot for slot in lineup.slots if slot.weight != 1)
        raise OptionError(
            f"A slot's weight needs the objective sum; got {objective} with the {weighted}. Drop "
            "the weight, or use sum.",
            code="unsupported",
        )
    return lineup


def _with_least_size(rules: Rules, objective: Valuation) -> Rules:
    """Where lower is better, nobody at all would be the best team."""
    if objective.is_additive and not (rules.lineup or any(r.is_floor for r in rules.restrictions)):
        raise OptionError(
            "Where lower is better, sum needs a rule that sets the team's size, or the smallest "
            "team would win; got none. Add ",
            setting("min_size", N),
            ", slots, or a quota with a floor.",
            code="missing_setting",
        )
    places = objective.places or 1
    label = f"at least {plural(places, 'member')}, for the objective {objective}"
    least = Size(label, low=places, is_implied=True)
    return replace(rules, restrictions=(*rules.restrictions, least))
