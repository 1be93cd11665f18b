"""The answers to the questions that follow a team: what else, and why not."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from tryouts.api.results import Columns, Result, public_fields
from tryouts.api.team import Team
from tryouts.support.arrays import Id
from tryouts.views import answers
from tryouts.views.tables import Part


class Alternatives(list[Team], Result):
    """A list of teams, best first, which prints as a table. Its frame has a row for each."""

    def __init__(self, teams: Iterable[Team], first: Team, warnings: list[str]) -> None:
        super().__init__(teams)
        self._first, self.warnings = first, warnings

    def _cells(self) -> Columns:
        names = ("cost", "value", "bound", "optimal", "items", "joins", "leaves", "gain")
        return {name: [getattr(team, name) for team in self] for name in names}

    def _parts(self) -> list[Part]:
        return answers.alternatives(self._first, self)


@dataclass(frozen=True)
class Why(Result):
    """What `Team.why` returns. Its frame has one row."""

    item: Id
    team: Team | None
    """The best team with this outsider in, or this member out. None if the rules allow none."""
    loss: float | None
    """The worth that this gives up."""
    joins: list[Id]
    leaves: list[Id]
    break_even: float | None
    """The highest cost at which the candidate is picked, with the fitted model held fixed. None if
    it is picked at no cost, or at any."""
    warnings: list[str]
    _first: Team = field(repr=False, compare=False)
    _cost: float = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--why` adds to the JSON."""
        return public_fields(self) | {"team": self.team and self.team.to_dict()}

    def _cells(self) -> Columns:
        names = ("item", "loss", "joins", "leaves", "break_even")
        return {name: [getattr(self, name)] for name in names}

    def _parts(self) -> list[Part]:
        return answers.whys([self])
