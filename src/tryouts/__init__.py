"""Given each candidate's price and past results, which group should I buy with this budget?"""

import importlib
from typing import TYPE_CHECKING, Any

from tryouts.errors import (
    AuditionError,
    ClusterError,
    DataError,
    MissingExtraError,
    OptionError,
    RuleError,
    TryoutsError,
    TryoutsWarning,
)

if TYPE_CHECKING:
    from tryouts import objectives, theory
    from tryouts.auditions import Audition, audition
    from tryouts.candidates import Candidates
    from tryouts.evidence.forecast import Forecast
    from tryouts.frontiers import Frontier, Step, frontier
    from tryouts.measures import evaluate, scores
    from tryouts.planning import Plan, Standing, plan
    from tryouts.result import Member, Team
    from tryouts.scale.scanning import scan
    from tryouts.selection import select
    from tryouts.streaming.stream import Stream
    from tryouts.tables.reading import read

__version__ = "1.0.0"
__all__ = [
    "Audition",
    "AuditionError",
    "Candidates",
    "ClusterError",
    "DataError",
    "Forecast",
    "Frontier",
    "Member",
    "MissingExtraError",
    "OptionError",
    "Plan",
    "RuleError",
    "Standing",
    "Step",
    "Stream",
    "Team",
    "TryoutsError",
    "TryoutsWarning",
    "audition",
    "evaluate",
    "frontier",
    "objectives",
    "plan",
    "read",
    "scan",
    "scores",
    "select",
    "theory",
]

# Names load on first use, so that `tryouts --help` does not wait for Numba and Polars.
_HOMES = {
    "Frontier": "frontiers",
    "Step": "frontiers",
    "frontier": "frontiers",
    "scan": "scale.scanning",
    "Stream": "streaming.stream",
    "Audition": "auditions",
    "audition": "auditions",
    "Plan": "planning",
    "Standing": "planning",
    "plan": "planning",
    "Candidates": "candidates",
    "Forecast": "evidence.forecast",
    "Member": "result",
    "Team": "result",
    "evaluate": "measures",
    "read": "tables.reading",
    "scores": "measures",
    "select": "selection",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"tryouts.{_HOMES[name]}"), name)
    if name in __all__:
        return importlib.import_module(f"tryouts.{name}")
    raise AttributeError(f"module 'tryouts' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
