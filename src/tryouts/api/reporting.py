"""Gather all that the report shows."""

from dataclasses import replace
from typing import Any

from tryouts.api.answers import Answers
from tryouts.api.backtests import Backtest
from tryouts.api.forecasts import RESAMPLES
from tryouts.api.frontiers import Frontier, trace
from tryouts.api.questions import Why
from tryouts.api.study import Study
from tryouts.api.team import Team
from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError
from tryouts.goals.frontier import spaced
from tryouts.search.optimiser import Auto
from tryouts.support.progress import Stop
from tryouts.views import report as report_page

_BUDGETS = 8
"""The frontier has so many steps, from half the team's budget to half as much again."""


def report(found: Answers, *, command: str | None = None, study: Study | None = None) -> str:
    """The page. `study` is the team's own, where it is to report progress or be stopped."""
    team, basis = found.team, found.team._basis
    if basis.ignores_dependence:  # A forecast and a frontier would only repeat the overstatement.
        return report_page.report(found, None, command)
    if study is None and basis.inquiry is not None:
        study = basis.inquiry.study
    if found.forecast is None and basis.sample is not None:
        forecast = basis.forecast(RESAMPLES, Stop()) if study is None else study.forecast(team)
        found = replace(found, forecast=forecast)
    return report_page.report(found, None if study is None else _frontier(study, team), command)


def checked(team: Team, alternatives: Any, why: Any, backtest: Any) -> Answers:
    """What a user passed to `Team.report`."""
    others, whys = one_or_several(alternatives), one_or_several(why)
    for keyword, given, kind, example in (
        ("alternatives", others, Team, "team.alternatives(3)"),
        ("why", whys, Why, '[team.why("ana")]'),
        ("backtest", [backtest] * (backtest is not None), Backtest, "tryouts.backtest(...)"),
    ):
        if strays := [one for one in given if not isinstance(one, kind)]:
            raise OptionError(
                f"A report takes answers, as in {keyword}={example}; got {strays[0]!r}."
            )
    return Answers(
        team, None, alternatives if isinstance(alternatives, list) else others, whys, backtest
    )


def _frontier(study: Study, team: Team) -> Frontier:
    quick = replace(study, setup=replace(study.setup, method=Auto), time_limit=None)
    own = team.budget if team.target is None else team.cost
    even = spaced(own / 2, own * 1.5, _BUDGETS + 1)
    if (study.sample.costs == 1).all():  # Half a head buys nothing.
        even = [float(round(budget)) for budget in spaced(1, 2 * own + 1, _BUDGETS)]
    others = [float(f"{budget:.3g}") for budget in even if abs(budget - own) > own / 100]
    return trace(quick, [*others, own], starts=[team.items])
