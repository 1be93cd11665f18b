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
    from tryouts.api.auditions import Audition, audition
    from tryouts.api.backtests import Backtest, backtest
    from tryouts.api.candidates import Candidates
    from tryouts.api.forecasts import Forecast
    from tryouts.api.frontiers import Frontier, Step, frontier
    from tryouts.api.measures import evaluate, scores
    from tryouts.api.members import Member
    from tryouts.api.planning import Plan, Standing, plan
    from tryouts.api.questions import Why
    from tryouts.api.reading import read, scan
    from tryouts.api.selection import select
    from tryouts.api.stream import Stream
    from tryouts.api.team import Team
    from tryouts.constraints.linear import Rule

__version__ = "1.1.0"
__all__ = [
    "Audition",
    "AuditionError",
    "Backtest",
    "Candidates",
    "ClusterError",
    "DataError",
    "Forecast",
    "Frontier",
    "Member",
    "MissingExtraError",
    "OptionError",
    "Plan",
    "Rule",
    "RuleError",
    "Standing",
    "Step",
    "Stream",
    "Team",
    "TryoutsError",
    "TryoutsWarning",
    "Why",
    "audition",
    "backtest",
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
    "Backtest": "api.backtests",
    "backtest": "api.backtests",
    "Frontier": "api.frontiers",
    "Step": "api.frontiers",
    "frontier": "api.frontiers",
    "Rule": "constraints.linear",
    "Why": "api.questions",
    "scan": "api.reading",
    "Stream": "api.stream",
    "Audition": "api.auditions",
    "audition": "api.auditions",
    "Plan": "api.planning",
    "Standing": "api.planning",
    "plan": "api.planning",
    "Candidates": "api.candidates",
    "Forecast": "api.forecasts",
    "Member": "api.members",
    "Team": "api.team",
    "evaluate": "api.measures",
    "read": "api.reading",
    "scores": "api.measures",
    "select": "api.selection",
}


def _load(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"tryouts.{_HOMES[name]}"), name)
    if name in __all__:
        return importlib.import_module(f"tryouts.{name}")
    raise AttributeError(f"module 'tryouts' has no attribute {name!r}")


if not TYPE_CHECKING:  # A checker that saw it would let any misspelt name pass.
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
