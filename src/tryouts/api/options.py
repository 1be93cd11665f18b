"""The options of `select` that do not depend on the budget, checked against one another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from tryouts.constraints.base import Restriction
from tryouts.constraints.limits import Limit
from tryouts.constraints.linear import newcomers, parse_apart, parse_rules, parse_together
from tryouts.constraints.lineup import Lineup
from tryouts.constraints.quotas import Size, head_count, parse_quotas
from tryouts.constraints.rules import Rules
from tryouts.constraints.slots import Slot
from tryouts.data.validation import check_items, one_or_several
from tryouts.errors import OptionError, RuleError, check_between, check_choice, listing, plural
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import ObjectiveLike, resolve_either
from tryouts.search.methods import method_named


@dataclass(frozen=True, kw_only=True)
class Options:
    objective: ObjectiveLike
    lower_is_better: bool = False
    method: str = "auto"
    estimator: str = "exact"
    shrinkage: str | None = None
    half_life: float | None = None
    seed: int = 0
    clip: bool = False
    time_limit: float | None = None
    include: Any = None
    exclude: Any = None
    min_size: int | None = None
    max_size: int | None = None
    quotas: Any = None
    limits: Any = None
    slots: Any = None
    together: Any = None
    apart: Any = None
    current: Any = None
    max_changes: int | None = None
    rules: Any = None

    def __post_init__(self) -> None:
        method = method_named(self.method)
        if self.shrinkage is not None:
            check_choice("shrinkage", self.shrinkage, ("auto", "off"))
        if self.time_limit is not None:
            check_between("time_limit", self.time_limit, 0, math.inf)
            if not method.proves:
                raise OptionError(
                    f"Only the method exact takes a time limit; {self.method} stops by itself. "
                    "Use exact, or drop the limit."
                )

    @classmethod
    def of(cls, function: str, keywords: dict[str, Any]) -> Self:
        """For a function that passes on whatever keywords it is given."""
        if unknown := set(keywords) - {field.name for field in fields(cls)}:
            raise OptionError(
                f"{function} takes the options of select, but for scores; got {listing(unknown)}."
            )
        return cls(**keywords)

    def valuation(self) -> Valuation:
        return resolve_either(self.objective, self.lower_is_better)

    def parsed_rules(self, objective: Valuation) -> Rules:
        current = None if self.current is None else check_items(self.current)
        rules = Rules(
            include=check_items(self.include),
            exclude=check_items(self.exclude),
            restrictions=tuple(self._restrictions(current)),
            lineup=parse_lineup(self.slots, objective),
            current=current,
        )
        if both := [item for item in rules.include if item in rules.exclude]:
            raise RuleError(f"No one can be both included and excluded; got {listing(both)}.")
        optimises = method_named(self.method).optimises
        if rules.restrict and not optimises:
            raise OptionError(
                f"The method {self.method} honours the budget and exclude, but not include, sizes, "
                "quotas or other rules. Use auto or exact."
            )
        if not objective.lower_is_better:
            return rules
        if objective.places != 1 and not optimises:
            raise OptionError(
                f"Where lower is better, {objective} needs a least size, which the method "
                f"{self.method} cannot honour. Use auto or exact."
            )
        return _with_least_size(rules, objective)

    def _restrictions(self, current: tuple | None) -> list[Restriction]:
        found: list[Restriction] = [*parse_quotas(self.quotas)]
        if self.min_size is not None:
            size = head_count("min_size", self.min_size)
            found.append(Size(f"min size {size}", low=size))
        if self.max_size is not None:
            size = head_count("max_size", self.max_size)
            found.append(Size(f"max size {size}", high=size))
        found += map(Limit.parse, _texts("limits", self.limits, "Own=..60"))
        found += [
            *parse_together(self.together),
            *parse_apart(self.apart),
            *parse_rules(self.rules),
        ]
        if self.max_changes is not None:
            if current is None:
                raise OptionError("max_changes counts from today's team; give that with current.")
            changes = head_count("max_changes", self.max_changes)
            rule = newcomers(f"max changes {changes}", current, high=changes)
            found.append(replace(rule, words=f"at most {plural(changes, 'new member')}"))
        return found


def _texts(option: str, given: Any, example: str) -> list[Any]:
    if isinstance(given, Mapping):
        raise OptionError(f'{option} takes a list of strings, such as ["{example}"]; got a dict.')
    return one_or_several(given)


def parse_lineup(slots: Any, objective: Valuation) -> Lineup:
    lineup = Lineup(tuple(map(Slot.parse, _texts("slots", slots, "pos:RB=2"))))
    if lineup.is_weighted and not objective.is_additive:
        weighted = next(slot for slot in lineup.slots if slot.weight != 1)
        raise OptionError(
            f"A slot's weight needs the objective sum; got {objective} with the {weighted}. Drop "
            "the weight, or use sum."
        )
    return lineup


def _with_least_size(rules: Rules, objective: Valuation) -> Rules:
    """Where lower is better, nobody at all would be the best team."""
    if objective.is_additive and not (rules.lineup or any(r.is_floor for r in rules.restrictions)):
        raise OptionError(
            "Where lower is better, sum needs a rule that sets the team's size, or the smallest "
            "team would win; got none. Add --min-size N, slots, or a quota with a floor."
        )
    places = objective.places or 1
    label = f"at least {plural(places, 'member')}, for the objective {objective}"
    least = Size(label, low=places, is_implied=True)
    return replace(rules, restrictions=(*rules.restrictions, least))
