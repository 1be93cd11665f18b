"""The types of the public functions' keywords, so that a checker can catch a slip."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, TypedDict

from tryouts.constraints.linear import Rule
from tryouts.support.arrays import Id

MethodName = Literal["auto", "exact", "tsg", "celf"]
Estimator = Literal["exact", "batch"]
Shrinkage = Literal["auto", "off"]
ItemFrom = Literal["file", "folder"]
CostRule = Literal["mean", "median", "last", "max"]
Missing = Literal["mean", "zero", "drop"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Combine = Literal["sum", "mean", "max"]
DecimalMark = Literal["point", "comma"]
Quotas = Iterable[str] | Mapping[str, Any]


class Frame(Protocol):
    """Of pandas, Polars or Arrow."""

    @property
    def columns(self) -> Any: ...


TableLike = str | os.PathLike[str] | Frame


class SelectOptions(TypedDict, total=False):
    """Those of `select` that `frontier` and `backtest` pass on."""

    lower_is_better: bool
    method: MethodName
    estimator: Estimator
    shrinkage: Shrinkage | None
    half_life: float | None
    seed: int
    clip: bool
    time_limit: float | None
    include: Iterable[Id] | None
    exclude: Iterable[Id] | None
    min_size: int | None
    max_size: int | None
    quotas: Quotas | None
    limits: Iterable[str] | None
    slots: Iterable[str] | None
    together: Iterable[tuple[Id, Id]] | None
    apart: Iterable[tuple[Id, Id]] | None
    current: Iterable[Id] | None
    max_changes: int | None
    rules: Iterable[Rule] | None


class ReadOptions(TypedDict, total=False):
    """Those of `read`, which `scan` passes on."""

    item: str | Sequence[str] | None
    item_from: ItemFrom | None
    value: str | Sequence[str] | None
    cost: str | None
    costs: Any
    unit_cost: bool
    only_priced: bool
    cost_rule: CostRule | None
    scenario: str | None
    weight: str | None
    missing: Missing | None
    time: str | None
    date_order: DateOrder | None
    predictors: str | Sequence[str] | None
    combine: Combine | None
    spread: str | None
    transpose: bool
    empty: str | Sequence[str] | None
    sheet: str | int | None
    encoding: str | None
    decimal: DecimalMark | None
