"""Values as text that is safe to show anywhere."""

import math
from collections.abc import Sequence
from typing import Any


def finite(record: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity."""
    return {k: None if isinstance(v, float) and math.isinf(v) else v for k, v in record.items()}


def visible(text: object) -> str:
    """With control characters spelt out, so that a terminal or a page cannot obey them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def names(items: Sequence[object], most: int = 8) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(visible, items[:most])) + rest


def changes(joins: Sequence[object], leaves: Sequence[object]) -> str:
    sides = (("+", joins), ("-", leaves))
    return "; ".join(f"{sign} {names(items, 4)}" for sign, items in sides if items)
