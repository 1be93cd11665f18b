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
from tryouts.version import __version__ as __version__

if TYPE_CHECKING:
    from tryouts import objectives, theory
    from tryouts.api.auditions import Audition, audition
    from tryouts.api.candidates import Candidates
    from tryouts.api.measures import evaluate, plan, scores
    from tryouts.api.reading import read, scan
    from tryouts.api.results import Backtest, Forecast, Frontier, Plan
    from tryouts.api.running import run
    from tryouts.api.selection import backtest, frontier, select
    from tryouts.api.stream import Stream
    from tryouts.api.team import Team, Why
    from tryouts.constraints.linear import Rule
    from tryouts.results.frontiers import Step
    from tryouts.results.plans import Standing
    from tryouts.results.teams import Member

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
    "run",
    "scan",
    "scores",
    "select",
    "theory",
]

# Names load on first use, so that `tryouts --help` does not wait for Numba and Polars.
_HOMES = {
    "api.auditions": ("Audition", "audition"),
    "api.candidates": ("Candidates",),
    "api.measures": ("evaluate", "plan", "scores"),
    "api.reading": ("read", "scan"),
    "api.results": ("Backtest", "Forecast", "Frontier", "Plan"),
    "api.running": ("run",),
    "api.selection": ("backtest", "frontier", "select"),
    "api.stream": ("Stream",),
    "api.team": ("Team", "Why"),
    "constraints.linear": ("Rule",),
    "results.frontiers": ("Step",),
    "results.plans": ("Standing",),
    "results.teams": ("Member",),
}


def _load(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"tryouts.{home}"), name)
    if name in __all__:
        return importlib.import_module(f"tryouts.{name}")
    raise AttributeError(f"module 'tryouts' has no attribute {name!r}")


if not TYPE_CHECKING:  # A checker that saw it would let any misspelt name pass.
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
