"""A team, with the answers to whatever else was asked about it."""

from collections.abc import Sequence
from dataclasses import dataclass

from tryouts.messages import Note
from tryouts.results.backtests import BacktestRecord
from tryouts.results.frontiers import FrontierRecord
from tryouts.results.questions import AlternativesRecord, ForecastRecord, Rival, Swap, WhyRecord
from tryouts.results.teams import TeamRecord


@dataclass(frozen=True)
class Answers:
    """Each part but the team takes work, so a study fills in only those that are to be shown."""

    team: TeamRecord
    forecast: ForecastRecord | None = None
    alternatives: AlternativesRecord | None = None
    whys: Sequence[WhyRecord] = ()
    backtest: BacktestRecord | None = None
    baseline: float | None = None
    """The worth of the best averages for their cost, where that is a fair comparison."""
    swaps: Sequence[Swap] = ()
    rivals: Sequence[Rival] = ()
    frontier: FrontierRecord | None = None

    @property
    def notes(self) -> list[Note]:
        """A forecast's own are shown with it."""
        answers = [self.team, self.alternatives, *self.whys, self.backtest]
        return list(dict.fromkeys(note for one in answers if one for note in one.notes))
