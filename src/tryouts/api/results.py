"""What every result can do: print itself, show in a notebook, and become a frame."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from tryouts.errors import MissingExtraError
from tryouts.support.doubts import as_plain_text
from tryouts.views import markup, terminal
from tryouts.views.charts import Chart
from tryouts.views.tables import Part

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Columns = dict[str, list[Any]]


class Result(ABC):
    warnings: list[str]

    @abstractmethod
    def _cells(self) -> Columns: ...

    @abstractmethod
    def _parts(self) -> Sequence[Part]: ...

    def _charts(self) -> list[Chart]:
        return []

    def _with_notes(self, parts: Sequence[Part]) -> list[Part]:
        return [*parts, *(note for note in self.warnings if note not in parts)]

    def __str__(self) -> str:
        return "\n".join(terminal.lines(self._with_notes(self._parts())))

    def _repr_html_(self) -> str:
        return markup.notebook([*self._with_notes(self._parts()), *self._charts()])

    def to_frame(self) -> "pl.DataFrame":
        """The rows as a Polars frame."""
        import polars as pl  # On use: a selection from arrays never needs it.

        return pl.DataFrame(self._cells(), strict=False)

    def to_pandas(self) -> "pd.DataFrame":
        """The rows as a pandas frame. It needs pandas, and nothing else."""
        try:
            import pandas as pd
        except ImportError as error:
            raise MissingExtraError(
                "to_pandas needs pandas, which is missing. Install it with: pip install pandas"
            ) from error
        return pd.DataFrame(self._cells())


def columns_of(kind: Any, records: Sequence[Any]) -> Columns:
    """Dataclass records of one kind, with a column for each field."""
    return {f.name: [getattr(record, f.name) for record in records] for f in fields(kind)}


def public_fields(record: Any) -> dict[str, Any]:
    """Those of a dataclass, for JSON."""
    found = {f.name: getattr(record, f.name) for f in fields(record) if f.name[0] != "_"}
    return found | {"warnings": as_plain_text(record.warnings)}
