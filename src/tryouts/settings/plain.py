"""The values of settings as plain data, which TOML and JSON can both hold."""

import math
import numbers
import os
import re
from collections.abc import Collection, Iterator, Mapping, Set, Sized
from decimal import Decimal
from fractions import Fraction
from typing import Any

from tryouts.settings import kinds
from tryouts.settings.declaring import Setting
from tryouts.settings.spelling import as_texts
from tryouts.settings.table import SETTINGS

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,11})(\.[0-9]{1,2})?|-?0\.[0-9]{1,12}")
"""No table's convention changes it, unlike 1.200, and a float holds it exactly."""
_MOST_LISTED = 10_000
"""A longer list is data rather than a setting, and would swamp an answer."""


class NotPlainError(Exception):
    """Its text says what the value is."""


def plain(declared: Setting, value: Any) -> Any:
    kind = declared.kind
    if kind.is_switch:
        return bool(value)
    if kind is kinds.QUOTAS and isinstance(value, Mapping):
        value = list(_quotas(value))
    if kind is kinds.WORDS:
        value = as_texts(value)
    found = _plain(value)
    if not kind.accepts(found):
        raise NotPlainError(type(value).__name__)
    if not kind.repeats:
        return _amount(found) if kind.is_amount else found
    listed = found if isinstance(found, list) else [found]
    if kind.is_amount:
        return list(map(_amount, listed))
    return listed[0] if kind.is_singular and len(listed) == 1 else listed


def described(given: Mapping[str, Any]) -> dict[str, Any]:
    """For the record of how an answer was made. What is not plain is named, as `<function>`."""
    found = {}
    for name, value in given.items():
        if not SETTINGS[name].is_kept:
            continue
        try:
            if getattr(value, "ndim", 1) and isinstance(value, Sized) and len(value) > _MOST_LISTED:
                raise NotPlainError(f"{type(value).__name__} of {len(value):,}")
            found[name] = _finite(plain(SETTINGS[name], value))
        except NotPlainError as error:
            found[name] = f"<{error}>"
    return found


def _plain(value: Any) -> Any:
    match value:
        case str():
            return str(value)
        case bool():
            return value
        case os.PathLike():
            return os.fspath(value)
        case numbers.Integral():
            return int(value)
        case numbers.Real() | Decimal() if not isinstance(value, Fraction):
            number = float(str(value))  # A float32 0.1 means 0.1.
            return int(number) if number.is_integer() and abs(number) < 1e15 else number
        case Mapping():
            return {str(key): _plain(one) for key, one in value.items()}
        case Set():
            return sorted(map(_plain, value), key=str)
        case Collection() if getattr(value, "ndim", 1) == 0:
            return _plain(value.item())  # type: ignore[attr-defined]
        case Collection() if not hasattr(value, "columns"):
            return list(map(_plain, value))
    if hasattr(value, "coefficients"):  # A Rule, whose coefficients may be a pandas Series.
        arguments = vars(value) | {"coefficients": dict(value.coefficients.items())}
        return _plain({name: one for name, one in arguments.items() if one is not None})
    raise NotPlainError("function" if callable(value) else type(value).__name__)


def _quotas(quotas: Mapping[Any, Any]) -> Iterator[str]:
    """As they are typed, since TOML has no None for an open end."""
    for column, rule in quotas.items():
        if ":" in str(column):
            raise NotPlainError("dict")
        for group, span in rule.items() if isinstance(rule, Mapping) else [(None, rule)]:
            if isinstance(span, tuple | list) and len(span) == 2:
                span = f"{span[0] or 0}..{'' if span[1] is None else span[1]}"
            yield f"{column}={span}" if group is None else f"{column}:{group}={span}"


def _amount(value: Any) -> Any:
    is_number = isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value)
    return _plain(float(value)) if is_number else value


def _finite(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _finite(one) for key, one in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
