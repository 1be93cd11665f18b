"""Results as data frames."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from tryouts.errors import MissingExtraError
from tryouts.support.doubts import as_plain_text

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Columns = dict[str, list[Any]]


class Tabular(ABC):
    """A result that has rows. Neither library is imported until it is asked for."""

    @abstractmethod
    def _cells(self) -> Columns: ...

    def to_frame(self) -> "pl.DataFrame":
        """The rows as a Polars frame."""
        import polars as pl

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
