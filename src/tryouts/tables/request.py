"""What the user asked of the reader."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tryouts.data.scenarios import MISSING_RULES
from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError, check_choice
from tryouts.tables.dates import DATE_ORDERS
from tryouts.tables.formats.base import Hints
from tryouts.tables.numbers import DECIMALS

COST_RULES = ("mean", "median", "last", "max")
COLUMNS = "columns"
"""As the scenario or the time of a wide table: each column of values is one."""


@dataclass(frozen=True)
class Request:
    """The options of `tryouts.read`."""

    item: str | None = None
    value: str | Sequence[str] | None = None
    cost: str | None = None
    costs: Any = None
    unit_cost: bool = False
    cost_rule: str | None = None
    scenario: str | None = None
    weight: str | None = None
    missing: str | None = None
    time: str | None = None
    date_order: str | None = None
    predictors: str | Sequence[str] | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for option, choices in (
            ("cost_rule", COST_RULES),
            ("missing", MISSING_RULES),
            ("decimal", DECIMALS),
            ("date_order", DATE_ORDERS),
        ):
            if getattr(self, option) is not None:
                check_choice(f"--{option.replace('_', '-')}", getattr(self, option), choices)
        if self.unit_cost and (self.cost is not None or self.costs is not None):
            raise OptionError("Give only one of --cost, --costs and --unit-cost; got several.")
        for option in ("weight", "missing"):
            if getattr(self, option) is not None and self.scenario is None:
                raise OptionError(f"--{option} is about scenarios. Add --scenario COL, or drop it.")
        if self.date_order is not None and self.time is None:
            raise OptionError("--date-order is about times. Add --time COL, or drop it.")
        object.__setattr__(self, "predictors", tuple(one_or_several(self.predictors)))
        if self.predictors and self.scenario is not None:
            raise OptionError(
                "Predictors are for candidates whose results are independent; got --scenario too. "
                "Drop --predictor or --scenario."
            )

    @property
    def predictor_names(self) -> list[str]:
        return list(map(str, self.predictors or ()))

    @property
    def has_history(self) -> bool:
        """Whether more than a value is kept from each row."""
        return self.time is not None or bool(self.predictors)

    @property
    def needs_memory(self) -> bool:
        return self.has_history or self.scenario is not None

    @property
    def values(self) -> list[str]:
        if self.value is None or isinstance(self.value, str | int):
            return [] if self.value is None else [str(self.value)]
        return list(map(str, self.value))

    @property
    def hints(self) -> Hints:
        names = [self.item or "item", *(self.values or ["value", "values"]), self.cost or "cost"]
        wanted = [str(name) for name in (*names, self.scenario, self.time) if name]
        return Hints(wanted=wanted, sheet=self.sheet, encoding=self.encoding)
