"""The charts, as records for the templates to draw. Each is left out where it would say nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tryouts.results.answers import Answers
from tryouts.results.frontiers import FrontierRecord
from tryouts.results.questions import ForecastRecord
from tryouts.results.teams import TeamRecord
from tryouts.results.units import Notation
from tryouts.support.arrays import Floats
from tryouts.support.text import visible
from tryouts.views import sentences
from tryouts.views.plotting import HEIGHT, Axis, Label, Point, Segment, labels, round_step

_MOST_POINTS, _MOST_NAMED, _MOST_BARS = 400, 25, 20
_WIDTHS = {"narrow": 280, "middle": 560, "wide": 700}
"""Widths of a plot, in pixels, for which its names are laid out."""
_MOST_LISTED_OUTCOMES, _BINS = 10, 30
_SHARE = Notation(is_percent=True)
_KINDS = {"picked": "picked", "near": "just missed", "other": "others"}


class Bin(NamedTuple):
    left: float
    right: float
    top: float


@dataclass(frozen=True, kw_only=True)
class Plot:
    title: str
    across: str
    up: str
    x: Axis
    y: Axis
    points: Sequence[Point] = ()
    segments: Sequence[Segment] = ()
    bins: Sequence[Bin] = ()
    key: Sequence[tuple[str, str]] = ()
    """Each kind of mark that is drawn, with its meaning."""
    caption: str = ""
    height = HEIGHT

    @property
    def labels(self) -> dict[str, list[Label]]:
        points = self.points[::-1]  # The last are drawn on top, and are named first.
        return {
            name: labels(points, self.segments, width=width, letters=max(width // 25, 14))
            for name, width in _WIDTHS.items()
        }


class Bar(NamedTuple):
    name: str
    figure: str
    length: float
    """As a percentage of the longest."""
    kind: str = "picked"


@dataclass(frozen=True, kw_only=True)
class Bars:
    title: str
    bars: Sequence[Bar]
    key: Sequence[tuple[str, str]] = ()
    caption: str = ""


Chart = Plot | Bars


class _Candidate(NamedTuple):
    name: str
    cost: float
    mean: float
    kind: str


def field(found: Answers) -> list[Chart]:
    """The team among the other candidates."""
    team = found.team
    everyone, units = _candidates(found), team.context.units
    if len(everyone) < 2:
        return []
    if len({one.cost for one in everyone}) == 1:
        return [_ranking(team, everyone)]
    is_few, count = len(everyone) <= _MOST_NAMED, len(everyone)
    everyone = everyone if is_few else _leading(team, everyone)
    cut = "Candidates far behind the team are not drawn. " if len(everyone) < count else ""
    x = Axis((one.cost for one in everyone), units.cost, is_upright=False, may_be_log=True)
    y = Axis((one.mean for one in everyone), units.result, is_upright=True)
    points = [
        Point(
            x(one.cost),
            y(one.mean),
            one.kind,
            one.name if at < _MOST_NAMED and (is_few or one.kind != "other") else "",
        )
        for at, one in enumerate(everyone)
    ]
    plot = Plot(
        title="The team among the other candidates",
        across="cost (logarithmic scale)" if x.is_log else "cost",
        up=f"expected {units.result_name}",
        x=x,
        y=y,
        points=points[::-1],
        key=_key(everyone),
        caption=cut + _beyond_averages(team),
    )
    return [plot]


def _leading(team: TeamRecord, everyone: list[_Candidate]) -> list[_Candidate]:
    """A crowd of the weak would leave the team no room."""
    sign = -1 if team.lower_is_better else 1
    if not (named := [sign * one.mean for one in everyone if one.kind != "other"]):
        return everyone
    floor = min(named) - (max(named) - min(named)) / 3 - abs(min(named)) / 20
    return [one for one in everyone if sign * one.mean >= floor]


def _candidates(found: Answers) -> list[_Candidate]:
    members = [
        _Candidate(visible(one.item), one.cost, one.adjusted_mean, "picked")
        for one in found.team.members[:_MOST_POINTS]
    ]
    return members + [
        _Candidate(visible(one.item), one.cost, one.mean, "near" if one.is_near else "other")
        for one in found.rivals
    ]


def _ranking(team: TeamRecord, everyone: list[_Candidate]) -> Bars:
    """Where all cost the same, a plot against cost would be one line."""
    sign, units = 1 if team.lower_is_better else -1, team.context.units
    shown = sorted(everyone, key=lambda one: (one.kind == "other", sign * one.mean))[:_MOST_BARS]
    shown.sort(key=lambda one: sign * one.mean)
    means = [one.mean for one in shown]
    rows = zip(shown, units.result.column(means), _lengths(means), strict=True)
    return Bars(
        title=f"Expected {units.result_name} of each leading candidate",
        bars=[Bar(one.name, figure, length, one.kind) for one, figure, length in rows],
        key=_key(shown),
        caption=_beyond_averages(team),
    )


def _lengths(values: Sequence[float]) -> list[float]:
    low, high = min(0, *values), max(0, *values)
    return [round(100 * (value - low) / (high - low or 1), 1) for value in values]


def _key(shown: Sequence[_Candidate]) -> list[tuple[str, str]]:
    return [pair for pair in _KINDS.items() if any(one.kind == pair[0] for one in shown)]


def _beyond_averages(team: TeamRecord) -> str:
    """Why a member may look worse here than someone who was passed over."""
    sign = -1 if team.lower_is_better else 1
    if team.context.is_additive or not any(
        sign * rival.adjusted_mean > sign * member.adjusted_mean and rival.cost <= member.cost
        for member in team.members
        for rival in team.near_misses
    ):
        return ""
    how = "by sometimes excelling" if team.context.is_independent else "where the others fail"
    return f"An average is not all that counts here: a member can earn a place {how}."


def attempts(forecast: ForecastRecord) -> list[Chart]:
    """How the team's result varies from one attempt to the next."""
    outings, units = forecast.outings, forecast.units
    values, counts = np.unique(_settled(outings), return_counts=True)
    if len(values) == 1 or (units.worth.is_percent and values.tolist() == [0, 1]):
        return []
    title = "What one occasion may bring"
    if len(values) > _MOST_LISTED_OUTCOMES:
        return [_histogram(title, forecast)]
    shares = (counts / len(outings)).tolist()
    rows = zip(
        units.worth.column(values.tolist()), _SHARE.column(shares), _lengths(shares), strict=True
    )
    caption = f"Each possible {units.worth_name}, with its share of occasions."
    return [Bars(title=title, bars=[Bar(*row) for row in rows], caption=caption)]


def _settled(values: Floats) -> Floats:
    """So that those which differ only by rounding are equal."""
    unit = round_step(float(np.abs(values).max()) or 1.0)
    return (values / unit).round(12) * unit


def _histogram(title: str, forecast: ForecastRecord) -> Plot:
    edges, shares = _binned(forecast.outings)
    x = Axis([*edges.tolist(), forecast.mean], forecast.units.worth, is_upright=False)
    y = Axis([0, shares.max()], _SHARE, is_upright=True)
    beyond = (forecast.outings < edges[0]) | (forecast.outings > edges[-1])
    ends = ["The end bars also count those beyond them."] if beyond.any() else []
    bins = zip(pairwise(edges.tolist()), shares.tolist(), strict=True)
    return Plot(
        title=title,
        across=forecast.units.worth_name,
        up="share of occasions",
        x=x,
        y=y,
        bins=[Bin(x(left), x(right), y(share)) for (left, right), share in bins if share],
        segments=[Segment((x(forecast.mean), 0), (x(forecast.mean), HEIGHT), "limit")],
        key=[("limit", "the average")],
        caption=" ".join([*sentences.single_outings(forecast), *ends]),
    )


def _binned(outings: Floats) -> tuple[Floats, Floats]:
    """The farthest few share the end bins, so that a heavy tail does not flatten the rest."""
    low, floor, ceiling, high = np.quantile(outings, [0.002, 0.05, 0.95, 0.995])
    if span := ceiling - floor:
        low, high = max(low, floor - span), min(high, ceiling + span)
    distinct = np.unique(_settled(outings.clip(low, high)))
    # Results on a lattice get whole steps to a bin, or the bins would alternate in height.
    step = np.diff(distinct).min() if len(distinct) > 1 else abs(high) / 10 or 1.0
    width = round_step((high - low + step) / _BINS)
    if step > width / _BINS:
        width = step * math.ceil((high - low) / step / _BINS + 1e-9)
    edges = low - step / 2 + width * np.arange(int((high - low + step / 2) / width) + 2)
    shares = np.histogram(outings.clip(low, high), edges)[0] / len(outings)
    return edges.clip(min(low, 0), None), shares


def budgets(frontier: FrontierRecord, team: TeamRecord | None = None) -> list[Chart]:
    """The expected result at each budget."""
    steps, units = frontier.steps, frontier.units
    if len({step.value for step in steps}) < 2:
        return []
    lines = {"found": [(step.budget, step.value) for step in steps]}
    if not all(step.optimal for step in steps):
        lines["limit"] = [(step.budget, step.bound) for step in steps if step.bound is not None]
    x = Axis((step.budget for step in steps), units.cost, is_upright=False)
    y = Axis((value for line in lines.values() for _, value in line), units.worth, is_upright=True)
    segments = [
        Segment(start, end, kind)
        for kind, line in lines.items()
        for start, end in pairwise((x(budget), y(value)) for budget, value in line)
    ]
    points = [Point(x(step.budget), y(step.value), "step") for step in steps]
    points += [Point(x(_spend(team)), y(team.value), "picked", "this team")] if team else []
    has_limit = any(segment.kind == "limit" for segment in segments)
    plot = Plot(
        title="What another budget would buy",
        across="budget",
        up=f"expected {units.worth_name}",
        x=x,
        y=y,
        points=points,
        segments=segments,
        key=[("found", "the best team found"), ("limit", "no team does better")]
        if has_limit
        else [],
        caption=_neighbours(frontier, team) if team else "",
    )
    return [plot]


def _spend(team: TeamRecord) -> float:
    return team.context.goal.spend(team.cost)


def _neighbours(frontier: FrontierRecord, team: TeamRecord) -> str:
    lower = [step for step in frontier.steps if step.budget < _spend(team)][-2:][:1]
    higher = [step for step in frontier.steps if step.budget > _spend(team)][:2][-1:]
    cost, worth = frontier.units.cost, frontier.units.worth
    return " ".join(
        f"A budget of {cost(step.budget)} would give {worth(step.value)}."
        for step in lower + higher
    )
