"""A forecast, in each way that it is shown."""

from typing import Any

from tryouts.messages import Spelling
from tryouts.results.questions import ForecastRecord
from tryouts.views import charts, sentences
from tryouts.views.view import View, document_of


def _document(found: ForecastRecord, spelling: Spelling) -> dict[str, Any]:
    picks = [{"item": item, "rate": rate} for item, rate in found.picks.items()]
    return document_of(found, spelling) | {"picks": picks}


VIEW = View[ForecastRecord](
    document=_document,
    cells=lambda found: {"item": list(found.picks), "rate": list(found.picks.values())},
    screen=sentences.forecast,
    charts=charts.attempts,
)
