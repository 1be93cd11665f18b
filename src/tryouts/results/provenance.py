"""What made an answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tryouts.support.trail import Input


@dataclass(frozen=True)
class Provenance:
    settings: Mapping[str, Any] = field(default_factory=dict)
    """As in a decision's file."""
    inputs: tuple[Input, ...] = ()
