"""A team, with the answers to whatever else was asked about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tryouts.api.members import as_columns
from tryouts.api.results import Columns
from tryouts.goals.averages import by_averages
from tryouts.support.arrays import not_in
from tryouts.support.doubts import as_plain_text
from tryouts.views.answers import shortfall

if TYPE_CHECKING:
    from tryouts.api.backtests import Backtest
    from tryouts.api.forecasts import Forecast
    from tryouts.api.questions import Why
    from tryouts.api.team import Team

_TEAM_COLUMNS = ("team_cost", "team_value", "team_bound", "loss", "joins", "leaves")
_ABOUT_EACH_ROW = ("answer", *_TEAM_COLUMNS, "break_even")


@dataclass(frozen=True)
class Answers:
    team: "Team"
    forecast: "Forecast | None" = None
    alternatives: "Sequence[Team] | None" = None
    whys: "Sequence[Why]" = ()
    backtest: "Backtest | None" = None

    @property
    def notes(self) -> list[str]:
        answers = [self.team, self.alternatives, *self.whys, self.backtest]
        return list(dict.fromkeys(n for one in answers for n in getattr(one, "warnings", ())))

    def baseline(self) -> float | None:
        """The worth of the best averages for their cost. None where that is no fair comparison."""
        basis, setup = self.team._basis, self.team._basis.setup
        is_unfair = setup.rules.restrict or self.team.target is not None or basis.ignores_dependence
        if is_unfair or self.team.lower_is_better or basis.inquiry is None:
            return None
        plain = by_averages(basis.inquiry.study.shards, setup, self.team.budget)
        return setup.model.value(plain.in_id_order())

    def to_dict(self) -> dict[str, Any]:
        others = self.alternatives
        return self.team.to_dict() | {
            "warnings": as_plain_text(self.notes),
            "forecast": self.forecast and self.forecast.to_dict(),
            "alternatives": None if others is None else [one.to_dict() for one in others],
            "why": [why.to_dict() for why in self.whys] or None,
        }

    def to_columns(self) -> Columns:
        """A row for each member. With several teams, more columns say whose, and how that does."""
        teams: list[tuple[str, Team | None, Why | None]] = [("best", self.team, None)]
        teams += [
            (f"alternative {at}", one, None) for at, one in enumerate(self.alternatives or (), 1)
        ]
        teams += [(f"why {why.item}", why.team, why) for why in self.whys]
        members = [member for _, team, _ in teams if team for member in team.members]
        rates = {}
        if self.forecast is not None:
            rates["pick_rate"] = [self.forecast.picks.get(one.item, 0.0) for one in members]
        cells = as_columns(members, rates, reserved=_ABOUT_EACH_ROW)
        if self.alternatives is None and not self.whys:
            return cells
        rows, table = zip(*cells.values(), strict=True), []
        for title, team, why in teams:
            about = [title, *self._figures(team), why and why.break_even]
            own = [next(rows) for _ in team.members] if team else []
            table += [[*row, *about] for row in own or [(None,) * len(cells)]]
        return dict(
            zip([*cells, *_ABOUT_EACH_ROW], map(list, zip(*table, strict=True)), strict=True)
        )

    def _figures(self, team: "Team | None") -> list[Any]:
        if team is None:
            return [None] * len(_TEAM_COLUMNS)
        moves = not_in(team.items, self.team.items), not_in(self.team.items, team.items)
        return [
            team.cost,
            team.value,
            team.bound,
            shortfall(team, self.team),
            *moves,
        ]
