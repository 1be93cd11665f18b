"""Answer the page's requests. Its runner repeats only the work that a change has made stale."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from tryouts.data.dataset import DataSet
from tryouts.errors import TryoutsError, plural
from tryouts.messages import remarks_in, warnings_in
from tryouts.settings.decision import Decision
from tryouts.settings.declaring import Section, Stage
from tryouts.study.dossier import Dossier
from tryouts.study.runner import Runner
from tryouts.study.sources import request_of
from tryouts.study.terms import valuation
from tryouts.tables.cells.escapes import csv_blocks
from tryouts.views import charts, markup, report, tables, teams
from tryouts.web import preview
from tryouts.web.controls import CONTROLS, Refusal, as_labels, beside
from tryouts.web.form import Form
from tryouts.web.jobs import Job
from tryouts.web.uploads import EXAMPLE, Uploads

_GUESSES = 3
"""A suggestion may settle one doubt, and bring out the next."""


def _shown(seen: preview.Glance, outcome: DataSet | Refusal) -> dict[str, Any]:
    if isinstance(outcome, Refusal):
        return vars(seen) | {"error": str(outcome), "control": outcome.control}
    notes = [one.spelt(as_labels) for one in outcome.facts.notes]
    return vars(seen) | {"about": preview.about(outcome), "notes": notes}


class Desk:
    """Its methods must run one at a time."""

    def __init__(self, uploads: Uploads) -> None:
        self.uploads, self._runner = uploads, Runner(may_spill=False)

    def guess(self, form: Form, job: Job) -> dict[str, Any]:
        """As `columns`, once the reader's own suggestions are taken."""
        outcome = self._attempt(form, job)
        for _ in range(_GUESSES):
            offers = outcome.offers if isinstance(outcome, Refusal) else ()
            if offers and (offered := preview.suggested(offers[0].settings)):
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
        found = self._team(form, job).for_brief()
        brief = report.brief(found)
        brief = brief._replace(team=preview.with_remarks(self._data(form, job), brief.team))
        locked = form.flags.get("include", ())
        html = markup.render("app_team.html", as_labels, brief=brief, locked=locked)
        return {"html": html, "command": self._command(form), "budget": found.team.budget}

    def more(self, form: Form, job: Job) -> dict[str, Any]:
        """What follows it on the page."""
        found, data = self._answers(form, job).for_charts(), self._data(form, job)
        late = [note for note in warnings_in(found.notes) if note not in found.team.notes]
        swaps = [
            preview.with_remarks(data, part) if isinstance(part, tables.TextTable) else part
            for part in teams.swaps(found)
        ]
        sections = [
            report.Section("", late),
            *report.further_questions(found),
            report.Section("What else came close?", swaps),
            report.Section("", charts.field(found)),
            report.Section("Notes", remarks_in(found.notes)),
        ]
        shown, locked = [one for one in sections if one.parts], form.flags.get("include", ())
        return {"html": markup.render("app_more.html", as_labels, sections=shown, locked=locked)}

    def report(self, form: Form, job: Job) -> dict[str, Any]:
        found = self._answers(form, job)
        with beside("download"):
            return {"text": report.report(found.for_report(), as_labels, self._command(form))}

    def csv(self, form: Form, job: Job) -> dict[str, Any]:
        cells = teams.VIEW.cells(self._team(form, job).asked)
        return {"text": "".join(csv_blocks(list(cells), zip(*cells.values(), strict=True)))}

    def _decision(self, form: Form, stage: Stage) -> Decision:
        if not form.files:
            raise Refusal("Choose a file first, or take the example.", "files")
        files = [self.uploads[key] for key in form.files]
        costs = None if form.costs is None else self.uploads[form.costs]
        with beside("files"):
            return Decision.of("select", {"files": files, "costs": costs, **form.settings(stage)})

    def _data(self, form: Form, job: Job) -> DataSet:
        self._runner.stop = job.is_stale
        job.begin("Reading the table")
        with beside("files"):
            return self._runner.data(self._decision(form, Stage.READING))

    def _attempt(self, form: Form, job: Job) -> DataSet | Refusal:
        try:
            return self._data(form, job)
        except Refusal as refusal:
            return refusal

    def _glance(self, form: Form, outcome: DataSet | Refusal) -> preview.Glance:
        data = None if isinstance(outcome, Refusal) else outcome
        with suppress(TryoutsError, Refusal):  # The outcome says what is wrong.
            decision = self._decision(form, Stage.READING)
            return preview.Glance.at(decision.files[0], request_of(decision), data)
        return preview.Glance()

    def _team(self, form: Form, job: Job) -> Dossier:
        """Stage by stage, so that each error stands beside the controls of its own."""
        data, runner = self._data(form, job), self._runner
        decision = self._decision(form, Stage.CHOOSING)
        with beside("objective"):
            valuation(decision)
        with beside("rules"):
            runner.terms(decision)
        job.begin(f"Weighing the records of {plural(len(data.whole or ()), 'candidate')}")
        with beside("objective"):
            runner.prepared(decision)
        with beside("budget"):
            decision.check_needs()
            runner.goal(decision)
        job.begin("Searching for the team")
        has_rules = any(CONTROLS[flag].section is Section.RULES for flag in form.flags)
        with beside("rules" if has_rules else "target"):
            return runner.team(decision)

    def _answers(self, form: Form, job: Job) -> Dossier:
        self._team(form, job)
        job.begin("Looking at other teams")
        with beside("why"):
            return self._runner.answers(self._decision(form, Stage.ASKING))

    def _command(self, form: Form) -> str:
        costs = None if form.costs is None else self.uploads[form.costs].name
        if form.files == (EXAMPLE,):
            return f"tryouts example | {form.command(['-'], costs)}"
        return form.command([self.uploads[key].name for key in form.files], costs)
