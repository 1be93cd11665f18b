"""Records as users hold them: each prints itself, shows in a notebook, and becomes a frame."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

from tryouts.errors import MissingExtraError, TryoutsWarning
from tryouts.messages import Note, as_keywords
from tryouts.results.backtests import BacktestRecord
from tryouts.results.frontiers import FrontierRecord
from tryouts.results.plans import PlanRecord
from tryouts.results.provenance import Provenance
from tryouts.results.questions import ForecastRecord
from tryouts.views import backtests, forecasts, frontiers, markup, plans, terminal
from tryouts.views.tables import Element
from tryouts.views.view import View, about_provenance

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


class Result:
    _view: ClassVar[View[Any]]
    _provenance: Provenance | None = None
    """None for a part of another answer."""

    @classmethod
    def _of(cls, record: Any, provenance: Provenance) -> Self:
        return cls(**vars(record), _provenance=provenance)  # type: ignore[call-arg]

    @property
    def _record(self) -> Any:
        """What its view takes."""
        return self

    def _with_notes(self, parts: Sequence[Element]) -> list[Element]:
        return [*parts, *(note for note in self._record.notes if note not in parts)]

    def __str__(self) -> str:
        return "\n".join(terminal.lines(self._with_notes(self._view.screen(self._record))))

    def _repr_html_(self) -> str:
        return self._html(self._record)

    def _html(self, record: Any) -> str:
        parts = self._with_notes(self._view.screen(record))
        return markup.notebook([*parts, *self._view.charts(record)])

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints of it. An infinite figure is None."""
        found = self._view.document(self._record, as_keywords)
        return found if self._provenance is None else found | about_provenance(self._provenance)

    def to_frame(self) -> "pl.DataFrame":
        """The rows as a Polars frame."""
        import polars as pl  # On use: a selection from arrays never needs it.

        return pl.DataFrame(self._view.cells(self._record), strict=False)

    def to_pandas(self) -> "pd.DataFrame":
        """The rows as a pandas frame. It needs pandas, and nothing else."""
        try:
            import pandas as pd
        except ImportError as error:
            raise MissingExtraError(
                "to_pandas needs pandas, which is missing. Install it with: pip install pandas",
                code="missing_extra",
            ) from error
        return pd.DataFrame(self._view.cells(self._record))


@dataclass(frozen=True)
class Forecast(ForecastRecord, Result):
    """What `Team.forecast` returns. Its frame has a row for each of the `picks`."""

    _view = forecasts.VIEW


@dataclass(frozen=True)
class Frontier(FrontierRecord, Result):
    """What `frontier` returns. Its frame has a row for each step."""

    _view = frontiers.VIEW
    _provenance: Provenance | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Backtest(BacktestRecord, Result):
    """What `backtest` returns. Its frame holds the `rows`."""

    _view = backtests.VIEW
    _provenance: Provenance | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Plan(PlanRecord, Result):
    """What `plan` returns. Its frame holds the `standings`."""

    _view = plans.VIEW
    _provenance: Provenance | None = field(default=None, repr=False, compare=False)


def warn(notes: Iterable[Note], depth: int = 1) -> None:
    """For a public function whose result has no place for notes. It is `depth` calls up."""
    for note in notes:
        warnings.warn(note.text, TryoutsWarning, stacklevel=2 + depth)
