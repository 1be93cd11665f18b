"""The types of the public functions' keywords, so that a checker can catch a slip."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Protocol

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
