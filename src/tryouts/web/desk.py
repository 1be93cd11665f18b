"""Answer the page's requests, repeating only the work that a change has made stale."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from tryouts.api import reporting
from tryouts.api.aims import typed_goal
from tryouts.api.answers import Answers
from tryouts.api.study import Study
from tryouts.api.team import Team
from tryouts.errors import TryoutsError, plural
from tryouts.support import progress
from tryouts.support.doubts import doubts_in, remarks_in
from tryouts.tables import reading
from tryouts.tables.escapes import csv_blocks
from tryouts.tables.formats.books.choice import UnclearSheetError
from tryouts.tables.request import Request
from tryouts.tables.suggestions import UnclearColumnsError
from tryouts.views import answers, charts, markup, tables
from tryouts.views import report as report_page
from tryouts.web import preview
from tryouts.web.controls import Refusal, beside, with_labels
from tryouts.web.form import Form
from tryouts.web.jobs import Job
from tryouts.web.uploads import EXAMPLE, Uploads

T = TypeVar("T")
_GUESSES = 3
"""A suggestion may settle one doubt, and bring out the next."""
_RULES = {"include", "exclude", "min-size", "max-size", "quota", "slot"}


def _offered(error: BaseException | None) -> preview.Settings:
    """The settings that the reader suggests with this error, if any."""
    if isinstance(error, UnclearSheetError):
        return {"sheet": (error.fullest,)}
    return preview.suggested(error.flags) if isinstance(error, UnclearColumnsError) else {}


def _shown(seen: preview.Glance, outcome: reading.Loaded | Refusal) -> dict[str, Any]:
    if isinstance(outcome, Refusal):
        return vars(seen) | {"error": str(outcome), "control": outcome.control}
    notes = list(map(with_labels, outcome.data.facts.notes))
    return vars(seen) | {"about": preview.about(outcome), "notes": notes}


class Desk:
    """Its methods must run one at a time."""

    def __init__(self, uploads: Uploads) -> None:
        self.uploads = uploads
        self._last: dict[str, tuple[object, Any]] = {}

    def guess(self, form: Form, job: Job) -> dict[str, Any]:
        """As `columns`, once the reader's own suggestions are taken."""
        outcome = self._attempt(form, job)
        for _ in range(_GUESSES):
            if isinstance(outcome, Refusal) and (offered := _offered(outcome.__cause__)):
                form = replace(form, flags={**form.flags, **offered})
                outcome = self._attempt(form, job)
        seen = self._glance(form, outcome)
        is_unpriced = form.costs is None and seen.columns and seen.columns["cost"] is None
        if is_unpriced and seen.has_price_sheet and len(form.files) == 1:
            return self.guess(replace(form, costs=form.files[0]), job)
        flags = preview.with_columns_named(
            dict(form.flags), seen, has_costs_file=form.costs is not None
        )
        return _shown(seen, outcome) | {"flags": flags, "costs": form.costs}

    def columns(self, form: Form, job: Job) -> dict[str, Any]:
        """The first rows, with what was read or why it was refused."""
        outcome = self._attempt(form, job)
        return _shown(self._glance(form, outcome), outcome)

    def team(self, form: Form, job: Job) -> dict[str, Any]:
        """The decision alone, which is what a person is waiting for."""
        found = Answers(self._team(form, job))
        brief = report_page.brief(found)
        members = preview.with_remarks(self._loaded(form, job), brief.team)
        brief = brief._replace(doubts=list(map(with_labels, brief.doubts)), team=members)
        locked = form.get("include")
        html = markup.render("app_team.html", brief=brief, locked=locked)
        return {"html": html, "command": self._command(form), "budget": found.team.budget}

    def more(self, form: Form, job: Job) -> dict[str, Any]:
        """What follows it on the page."""
        found = self._answers(form, job)
        team, notes = found.team, list(map(with_labels, found.notes))
        late = [note for note in doubts_in(found.notes) if note not in team.warnings]
        loaded = self._loaded(form, job)
        swaps = [
            preview.with_remarks(loaded, part) if isinstance(part, tables.TextTable) else part
            for part in answers.swaps(team)
        ]
        sections = [
            report_page.Section("", late),
            *report_page.questions(found),
            report_page.Section("What else came close?", swaps),
            report_page.Section("", charts.field(team)),
            report_page.Section("Notes", remarks_in(notes)),
        ]
        shown = [section for section in sections if section.parts]
        return {"html": markup.render("app_more.html", sections=shown, locked=form.get("include"))}

    def report(self, form: Form, job: Job) -> dict[str, Any]:
        found, study = self._answers(form, job), self._study(form, job)
        team = replace(found.team, warnings=list(map(with_labels, found.team.warnings)))
        found = replace(found, team=team)
        with beside("download"):
            return {"text": reporting.report(found, command=self._command(form), study=study)}

    def csv(self, form: Form, job: Job) -> dict[str, Any]:
        cells = Answers(self._team(form, job)).to_columns()
        return {"text": "".join(csv_blocks(list(cells), zip(*cells.values(), strict=True)))}

    def _kept(self, name: str, key: object, make: Callable[[], T]) -> T:
        if name not in self._last or self._last[name][0] != key:
            self._last[name] = key, make()
        return self._last[name][1]

    def _files(self, form: Form) -> list[Any]:
        if not form.files:
            raise Refusal("Choose a file first, or take the example.", "files")
        return [self.uploads[key] for key in form.files]

    def _request(self, form: Form) -> Request:
        return form.request(None if form.costs is None else self.uploads[form.costs])

    def _loaded(self, form: Form, job: Job) -> reading.Loaded:
        def load() -> reading.Loaded:
            job.begin("Reading the table")
            with beside("files"), progress.sent_to(job.hear):
                return reading.load(self._files(form), self._request(form))

        return self._kept("table", form.key("reading"), load)

    def _attempt(self, form: Form, job: Job) -> reading.Loaded | Refusal:
        try:
            return self._loaded(form, job)
        except Refusal as refusal:
            return refusal

    def _glance(self, form: Form, outcome: reading.Loaded | Refusal) -> preview.Glance:
        loaded = None if isinstance(outcome, Refusal) else outcome
        with suppress(TryoutsError, Refusal):  # The outcome says what is wrong.
            return preview.Glance.at(self._files(form)[0], self._request(form), loaded)
        return preview.Glance()

    def _study(self, form: Form, job: Job) -> Study:
        data, options = self._loaded(form, job).data, form.options()

        def fit() -> Study:
            job.begin(f"Weighing the records of {plural(len(data.whole or ()), 'candidate')}")
            return Study.of(data, options, progress=job.hear)

        with beside("objective"):
            objective = options.valuation()
        with beside("rules"):
            rules = options.parsed_rules(objective)
        with beside("objective"):
            fitted = self._kept("study", form.key("fitting"), fit)
        return replace(
            fitted, setup=replace(fitted.setup, rules=rules), stop=job.is_stale, progress=job.hear
        )

    def _team(self, form: Form, job: Job) -> Team:
        def choose() -> Team:
            study, origin = self._study(form, job), self._loaded(form, job).origin
            about = {name: form.get(name) for name in ("decimal", "objective")}
            with beside("budget"):
                budget, target = typed_goal(
                    form.get("budget"), form.get("target"), data=study.data, origin=origin, **about
                )
            job.begin("Searching for the team")
            with beside("rules" if _RULES & form.flags.keys() else "target"):
                team = study.best(budget, target=target)
            job.check()  # A search that was stopped gives the best so far, which must not be kept.
            return team

        return self._kept("team", form.key("choosing"), choose)

    def _answers(self, form: Form, job: Job) -> Answers:
        def ask() -> Answers:
            team, others = self._team(form, job), None
            inquiry = self._study(form, job).inquiry(team)
            job.begin("Looking at other teams")
            with beside("why"):
                whys = [inquiry.why(team, item) for item in dict.fromkeys(form.get("why"))]
                if (count := form.get("alternatives")) is not None:
                    others = inquiry.alternatives(team, count, differ=1, exposure=1.0)
            job.check()
            return Answers(team, None, others, whys)

        return self._kept("answers", form.key("asking"), ask)

    def _command(self, form: Form) -> str:
        costs = None if form.costs is None else self.uploads[form.costs].name
        if form.files == (EXAMPLE,):
            return f"tryouts example | {form.command(['-'], costs)}"
        return form.command([file.name for file in self._files(form)], costs)
