"""What to expect of a team on new results."""

import numpy as np

from tryouts.errors import OptionError, check_count
from tryouts.inference import forecast as inference
from tryouts.messages import note, texts, warning
from tryouts.results.questions import ForecastRecord
from tryouts.study.choice import Choice
from tryouts.support.progress import Stop
from tryouts.support.text import names

RESAMPLES = 100
_NINE_IN_TEN = [0.05, 0.95]
_OVERSTATED = warning(
    "Results move together, and this forecast takes them as independent, so it is too good.",
    code="results_move_together",
)


def forecast(choice: Choice, stop: Stop, resamples: int = RESAMPLES) -> ForecastRecord:
    if choice.sample is None:
        raise OptionError(
            "A forecast needs the candidates that a stream drops. Use select.", code="unsupported"
        )
    outlook = inference.forecast(
        choice.solution,
        choice.setup,
        sample=choice.sample,
        resamples=check_count("resamples", resamples, 2),
        stop=stop,
    )
    notes = [_OVERSTATED] if choice.ignores_dependence else []
    if certain := outlook.taken_as_certain:
        text = (
            f"One result shows nothing of luck, so the forecast takes {names(certain)} as certain. "
            "If such results can vary, it is too hopeful and its interval too narrow."
        )
        notes.append(note(text, code="taken_as_certain"))
    low, high = np.quantile(outlook.worths, _NINE_IN_TEN).tolist()
    floor, ceiling = np.quantile(outlook.outings, _NINE_IN_TEN, method="inverted_cdf").tolist()
    worths = choice.setup.model.orientation.shown(outlook.worths)  # It is its own inverse.
    return ForecastRecord(
        mean=outlook.mean,
        low=min(low, outlook.mean),
        high=max(high, outlook.mean),
        floor=floor,
        ceiling=ceiling,
        picks=outlook.picks,
        warnings=texts(notes),
        chance=choice.goal.chance(worths),
        locked=list(choice.setup.rules.include),
        notes=notes,
        outings=outlook.outings,
        units=choice.units,
    )
