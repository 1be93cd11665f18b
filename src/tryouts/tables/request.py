"""What the user asked of the reader."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tryouts.data.scenarios import MISSING_RULES
from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError, check_choice
from tryouts.tables.dates import DATE_ORDERS
from tryouts.tables.formats.base import Hints
from tryouts.tables.numbers import DECIMALS, MISSING

COST_RULES = ("mean", "median", "last", "max")
COMBINE_RULES = ("sum", "mean", "max")
PATH_PARTS = ("file", "folder")
COLUMNS = "columns"
"""As the scenario or the time of a wide table: each column of values is one."""


@dataclass(frozen=True)
class Request:
    """The options of `tryouts.read`."""

    item: str | Sequence[str] | None = None
    item_from: str | None = None
    value: str | Sequence[str] | None = None
    cost: str | None = None
    costs: Any = None
    unit_cost: bool = False
    only_priced: bool = False
    cost_rule: str | None = None
    scenario: str | None = None
    weight: str | None = None
    missing: str | None = None
    time: str | None = None
    date_order: str | None = None
    predictors: str | Sequence[str] | None = None
    combine: str | None = None
    spread: str | None = None
    transpose: bool = False
    empty: str | Sequence[str] | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for option, choices in (
            ("cost_rule", COST_RULES),
            ("combine", COMBINE_RULES),
            ("item_from", PATH_PARTS),
            ("missing", MISSING_RULES),
            ("decimal", DECIMALS),
            ("date_order", DATE_ORDERS),
        ):
            if getattr(self, option) is not None:
                check_choice(f"--{option.replace('_', '-')}", getattr(self, option), choices)
        for option in ("item", "predictors", "empty"):
            object.__setattr__(self, option, tuple(one_or_several(getattr(self, option))))
        self._check_rivals()
        self._check_needs()

    def _check_rivals(self) -> None:
        if self.unit_cost and (self.cost is not None or self.costs is not None):
            raise OptionError("Give only one of --cost, --costs and --unit-cost; got several.")
        if bool(self.items) + bool(self.item_from) + self.transpose > 1:
            raise OptionError(
                "The ids come from only one of --item, --item-from and --transpose; got several."
            )
        if self.predictors and self.has_scenarios:
            raise OptionError(
                "Predictors are for candidates whose results are independent; got shared tasks "
                f"too. Drop --predictor or {'--transpose' if self.transpose else '--scenario'}."
            )
        if self.spread is not None and (self.has_scenarios or self.has_history):
            raise OptionError(
                "With --spread, each row is a distribution and not a past result, so it has no "
                "scenario, time or predictor. Drop one or the other."
            )

    def _check_needs(self) -> None:
        for option in ("weight", "missing"):
            if getattr(self, option) is not None and not self.has_scenarios:
                raise OptionError(f"--{option} is about scenarios. Add --scenario COL, or drop it.")
        if self.date_order is not None and self.time is None:
            raise OptionError("--date-order is about times. Add --time COL, or drop it.")
        if self.combine is not None and self.time is None and not self.has_scenarios:
            raise OptionError(
                "--combine makes one result of a candidate's rows in one scenario or at one time. "
                "Add --scenario COL or --time COL, or drop it."
            )

    @property
    def items(self) -> list[str]:
        return list(map(str, self.item or ()))

    @property
    def empty_words(self) -> frozenset[str]:
        """The user's spellings of a missing value."""
        return frozenset(str(word).strip().lower() for word in self.empty or ())

    @property
    def missing_words(self) -> frozenset[str]:
        return MISSING | self.empty_words

    @property
    def is_priced_elsewhere(self) -> bool:
        return self.costs is not None or self.unit_cost

    @property
    def has_scenarios(self) -> bool:
        return self.scenario is not None or self.transpose

    @property
    def predictor_names(self) -> list[str]:
        return list(map(str, self.predictors or ()))

    @property
    def has_history(self) -> bool:
        """Whether more than a value is kept from each row."""
        return self.time is not None or bool(self.predictors)

    @property
    def needs_memory(self) -> bool:
        return self.has_history or self.has_scenarios

    @property
    def values(self) -> list[str]:
        if self.value is None or isinstance(self.value, str | int):
            return [] if self.value is None else [str(self.value)]
        return list(map(str, self.value))

    @property
    def hints(self) -> Hints:
        ids = [] if self.item_from else self.items or ["item"]
        cost = self.cost if self.costs is None else None  # Otherwise it is the other table's.
        names = [*ids, *(self.values or ["value", "values"]), cost or "cost"]
        if self.transpose:  # There, such names may start rows.
            names = self.values
        return Hints(
            wanted=[str(name) for name in (*names, self.scenario, self.time) if name],
            sheet=self.sheet,
            encoding=self.encoding,
            is_priced=self.is_priced_elsewhere or self.cost is not None,
            is_one_candidate=self.item_from is not None,
        )
