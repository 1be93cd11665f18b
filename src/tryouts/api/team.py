"""A team as users hold it, with the questions that they can ask of it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from tryouts.api.results import Backtest, Forecast, Result, warn
from tryouts.data.validation import one_or_several
from tryouts.errors import OptionError
from tryouts.messages import as_keywords, texts
from tryouts.results.answers import Answers
from tryouts.results.provenance import Provenance
from tryouts.results.questions import AlternativesRecord, WhyRecord
from tryouts.results.teams import TeamRecord
from tryouts.study.dossier import Dossier
from tryouts.study.forecasts import RESAMPLES, forecast
from tryouts.support.arrays import Id
from tryouts.support.progress import Stop
from tryouts.support.saving import check_target, save
from tryouts.views import members, questions, report, teams, terminal
from tryouts.views.tables import BREAK


@dataclass(frozen=True)
class Team(TeamRecord, Result):
    """What `select` returns. Values and bounds are under the fitted model.

    Its frame has a row for each member.
    """

    _view = teams.VIEW
    _dossier: Dossier = field(repr=False, compare=False)
    _provenance: Provenance | None = field(default=None, repr=False, compare=False)

    @classmethod
    def _of(cls, record: Dossier, provenance: Provenance | None) -> Self:
        return cls(**vars(record.choice.record), _dossier=record, _provenance=provenance)

    @property
    def _record(self) -> Answers:
        return replace(self._dossier.asked, team=self)

    def __str__(self) -> str:
        """Without the swaps, which take a search."""
        found = self._dossier.for_brief()
        parts = teams.decision(found)
        if found.alternatives or found.whys:
            parts += [BREAK, *teams.further_answers(found)]
        return "\n".join(terminal.lines(self._with_notes(parts)))

    def _repr_html_(self) -> str:
        return self._html(self._dossier.for_charts())

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints of it. An infinite score is None."""
        is_derived = self._provenance is None
        return members.document(self, as_keywords) if is_derived else super().to_dict()

    def forecast(self, *, resamples: int = RESAMPLES) -> Forecast:
        """What to expect on new results, and which picks are safe. It takes a few seconds."""
        return Forecast(**vars(forecast(self._dossier.choice, Stop(), resamples)))

    def alternatives(self, count: int, *, differ: int = 1, exposure: float = 1.0) -> "Alternatives":
        """The next `count` teams, best first; for a target, cheapest first.

        Against each earlier team, each has at least `differ` new members. No one who is not locked
        in stands in more than the share `exposure` of all the teams, this one too, rounded up.
        Unless `current` was given, their `joins`, `leaves` and `gain` are against this team.
        """
        inquiry = self._dossier.inquiry_for("Finding alternatives")
        found = inquiry.alternatives(count, differ=differ, exposure=exposure)
        warn(found.notes)
        return Alternatives(found)

    def why(self, item: Id) -> "Why":
        """The best team with this outsider in, or this member out, and the price that decides."""
        found = self._dossier.inquiry_for("Asking why").why(item)
        return Why(**vars(replace(found, team=found.team and _derived(found.team))))

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        alternatives: Sequence["Team"] | None = None,
        why: Sequence["Why"] = (),
        backtest: Backtest | None = None,
    ) -> None:
        """Write the page of `--report`: a brief to hand on, with charts and a forecast.

        It also shows whichever answers it is given, from `alternatives`, `why` and `backtest`.
        """
        check_target(path)
        found = self._dossier
        if alternatives is not None:
            others = _checked("alternatives", alternatives, Team, "team.alternatives(3)")
            notes = alternatives.notes if isinstance(alternatives, Alternatives) else []
            found = found.adding(alternatives=AlternativesRecord(self, others, notes))
        if whys := _checked("why", why, Why, '[team.why("ana")]'):
            found = found.adding(whys=whys)
        if backtest is not None:
            _checked("backtest", [backtest], Backtest, "tryouts.backtest(...)")
            found = found.adding(backtest=backtest)
        save(path, report.report(found.for_report(), as_keywords).encode())


class Alternatives(list[Team], Result):
    """A list of teams, best first, which prints as a table. Its frame has a row for each."""

    _view = questions.ALTERNATIVES

    def __init__(self, found: AlternativesRecord) -> None:
        super().__init__(map(_derived, found.teams))
        self._first, self.notes, self.warnings = found.first, found.notes, texts(found.notes)

    @property
    def _record(self) -> AlternativesRecord:
        return AlternativesRecord(self._first, self, self.notes)


@dataclass(frozen=True)
class Why(WhyRecord, Result):
    """What `Team.why` returns. Its frame has one row."""

    team: Team | None
    _view = questions.WHY


def _derived(team: TeamRecord) -> Team:
    return Team._of(Dossier.of_derived(team), None)


def _checked(keyword: str, given: Any, kind: type, example: str) -> list[Any]:
    listed = one_or_several(given)
    if strays := [one for one in listed if not isinstance(one, kind)]:
        raise OptionError(
            f"A report takes answers, as in {keyword}={example}; got {strays[0]!r}.",
            code="bad_value",
        )
    return listed
