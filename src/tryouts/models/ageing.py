"""Let recent results count for more, where a time was read."""

import math
from dataclasses import replace

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import TimeColumn, fair_sample
from tryouts.data.history import History
from tryouts.data.outcomes import Outcomes
from tryouts.data.scenarios import seen
from tryouts.data.shards import InMemory
from tryouts.errors import OptionError, check_between
from tryouts.messages import COL, Note, note, setting
from tryouts.models.base import Model
from tryouts.shrinkage.recency import Recency, choose_half_life, decay, times_of


def recency_of(candidates: CandidateSet, model: Model, half_life: float | None) -> Recency | None:
    """With this half-life, or with None the one that the data choose. None is no decay."""
    if not model.takes_posterior and half_life not in (None, math.inf):
        raise OptionError(
            f"The {model.estimator} estimator cannot weigh results by their age; got a half-life "
            f"of {half_life:g}. Use the exact estimator, or drop the half-life.",
            code="unsupported",
        )
    timeline, is_chosen = _timeline(candidates), half_life is None
    if not (model.takes_posterior and np.ptp(times := times_of(timeline))):
        return None
    if half_life is None:
        half_life = choose_half_life(fair_sample(InMemory([timeline])))
    return None if math.isinf(half_life) else Recency(float(times.max()), half_life, is_chosen)


def aged(
    candidates: CandidateSet, model: Model, recency: Recency | None
) -> tuple[CandidateSet, Model]:
    """A scenario's age goes into its weight. A result's own is left to the model."""
    if recency is None:
        return candidates, model
    if (scenarios := candidates.scenarios) is None:
        return candidates, replace(model, recency=recency)
    assert scenarios.times is not None
    weights = scenarios.weights * decay(scenarios.times.max() - scenarios.times, recency.half_life)
    return replace(candidates, scenarios=replace(scenarios, weights=weights / weights.sum())), model


def _timeline(candidates: CandidateSet) -> CandidateSet:
    """As plain results with times. What a scenario does to everyone alike is no sign of form."""
    if (scenarios := candidates.scenarios) is None:
        return candidates.tried()
    assert scenarios.times is not None
    real = seen(candidates.outcomes)
    at = real.column_index
    difficulty = np.bincount(at, real.values) / np.bincount(at).clip(1)
    outcomes, history = (
        Outcomes(real.values - difficulty[at], real.offsets),
        History(scenarios.times[at]),
    )
    return replace(candidates, outcomes=outcomes, scenarios=None, history=history)


def note_on(
    recency: Recency | None, time: TimeColumn, model: Model, half_life: float | None
) -> list[Note]:
    if recency is not None:
        shown = float(f"{recency.half_life:.2g}") if recency.is_chosen else recency.half_life
        unit = f" {'day' if shown == 1 else 'days'}" if time.holds_dates else f' in "{time.name}"'
        source = ", which predicted the table's own later results best" if recency.is_chosen else ""
        half = f"the half-life is {shown:g}{unit}{source}"
        return [note(f"Recent results count for more: {half}.", code="decay")]
    if half_life is not None:
        return []
    if model.takes_posterior:
        reason = ": along the time, they predict no worse"
    else:
        reason = f", as the {model.estimator} estimator needs"
    return [note(f"Old results count as much as recent ones{reason}.", code="no_decay")]


def check_half_life(half_life: float | None, time: TimeColumn | None) -> None:
    if half_life is None:
        return
    half_life = check_between(setting("half_life"), half_life, 0, math.inf, "(]")
    if half_life < math.inf and time is None:
        raise OptionError(
            "A half-life needs the time of each result; got none. Read the table with ",
            setting("time", COL),
            ", or drop the half-life.",
            code="missing_setting",
        )
