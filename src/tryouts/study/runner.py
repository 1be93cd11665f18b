"""The one way from a decision to its answers, for the library, the command and the page.

    table -> prepared -> team -> answers

Each stage keeps its last result, so a changed decision repeats only the work that is stale.
"""

from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from tryouts.data.dataset import DataSet
from tryouts.data.validation import check_items
from tryouts.errors import OptionError
from tryouts.goals.goal import Goal
from tryouts.messages import N, setting
from tryouts.results.provenance import Provenance
from tryouts.settings.decision import Decision
from tryouts.settings.declaring import Stage
from tryouts.study.aims import Amounts
from tryouts.study.dossier import Dossier
from tryouts.study.forecasts import forecast
from tryouts.study.inquiry import Inquiry
from tryouts.study.preparation import Prepared, prepare
from tryouts.study.provenance import provenance_of
from tryouts.study.study import Study
from tryouts.study.terms import Terms
from tryouts.support.progress import Stop, Stopped, never

if TYPE_CHECKING:
    from tryouts.tables.cells.numbers import Spelling

T = TypeVar("T")
_OF_ALTERNATIVES = ("differ", "exposure")


class _Table(NamedTuple):
    data: DataSet
    costs: "Spelling | None"


class Runner(ExitStack):
    """As a context manager, it closes any cluster that it reached. Use it from one thread."""

    def __init__(self, data: DataSet | None = None, *, may_spill: bool = True) -> None:
        """Given `data`, it reads no files. `may_spill` lets a large table go to disk unasked."""
        super().__init__()
        self.stop: Callable[[], bool] = never
        """Once it is true, the work in hand raises `Stopped`, and nothing of it is kept."""
        self._given, self._may_spill = data, may_spill
        self._last: dict[str, tuple[dict[str, Any], Any]] = {}

    def data(self, decision: Decision) -> DataSet:
        return self._table(decision).data

    def amounts(self, decision: Decision) -> Amounts:
        return Amounts(decision, self._table(decision).costs)

    def terms(self, decision: Decision) -> Terms:
        return self._kept("terms", decision, Stage.CHOOSING, lambda: Terms.of(decision))

    def prepared(self, decision: Decision) -> Prepared:
        return self._kept(
            "prepared", decision, Stage.FITTING, lambda: prepare(self.data(decision), decision)
        )

    def study(self, decision: Decision) -> Study:
        terms = self.terms(decision)  # First, so that a slip does not wait for a large file.
        return Study.of(self.prepared(decision), terms, self.stop)

    def goal(self, decision: Decision) -> Goal:
        return self.amounts(decision).goal(self.data(decision))

    def team(self, decision: Decision) -> Dossier:
        def choose() -> Dossier:
            self.terms(decision)
            goal = self.goal(decision)
            inquiry = Inquiry.of(self.study(decision), goal, decision.scores)
            self._check_stop()
            return Dossier.of(inquiry.choice, inquiry)

        return self._kept("team", decision, Stage.CHOOSING, choose).heeding(self.stop)

    def answers(self, decision: Decision) -> Dossier:
        """The team, with whatever else the decision asks about it."""
        found = self._kept("answers", decision, Stage.ASKING, lambda: self._ask(decision))
        return found.heeding(self.stop)

    def provenance(self, decision: Decision) -> Provenance:
        return provenance_of(decision, self.data(decision).trail)

    def _table(self, decision: Decision) -> _Table:
        if self._given is not None:
            return _Table(self._given, None)

        def read() -> _Table:
            from tryouts.study import sources  # On use: a choice among arrays needs no Polars.

            data, origin = sources.read(decision, self, may_spill=self._may_spill)
            return _Table(data, origin.money)

        return self._kept("table", decision, Stage.READING, read)

    def _ask(self, decision: Decision) -> Dossier:
        shaping = {name: one for name, one in decision.given.items() if name in _OF_ALTERNATIVES}
        if shaping and decision.alternatives is None:
            raise OptionError(
                setting(next(iter(shaping))),
                " is about alternatives. Add ",
                setting("alternatives", N),
                ", or drop it.",
                code="missing_setting",
            )
        if items := check_items(decision.why):  # A misspelt id should not wait for the search.
            catalogue = self.study(decision).prepared.catalogue
            catalogue.costs(catalogue.as_stored(items))
        found = self.team(decision)
        if decision.alternatives is not None:
            inquiry = found.inquiry_for("Finding alternatives")
            found = found.adding(
                alternatives=inquiry.alternatives(decision.alternatives, **shaping)
            )
        if items:
            found = found.adding(whys=list(map(found.inquiry_for("Asking why").why, items)))
        if decision.forecast:
            found = found.adding(forecast=forecast(found.choice, Stop(requested=self.stop)))
        self._check_stop()
        return found

    def _check_stop(self) -> None:
        """A search that was stopped gives the best so far, which must not be kept."""
        if self.stop():
            raise Stopped

    def _kept(self, name: str, decision: Decision, stage: Stage, make: Callable[[], T]) -> T:
        key = decision.up_to(stage)
        if name not in self._last or not _are_same(self._last[name][0], key):
            self._last[name] = key, make()
        return self._last[name][1]


def _are_same(ours: dict[str, Any], theirs: dict[str, Any]) -> bool:
    """A dict compares its values by identity first, so an array or a frame equals itself."""
    try:
        return ours == theirs
    except (TypeError, ValueError):  # Two arrays have no single answer.
        return False
