"""Check values against what the objective can take, and convert them once."""

from dataclasses import dataclass, replace

import numpy as np

from tryouts.data.candidates import CandidateSet
from tryouts.data.scenarios import with_zeros
from tryouts.data.validation import check_values, owner
from tryouts.errors import DataError, plural
from tryouts.messages import Note, note, setting
from tryouts.objectives.base import Valuation

_NOTABLE_TAIL = 0.01
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Clipped:
    """How many values were moved into the objective's range."""

    raised: int = 0
    lowered: int = 0
    has_positive: bool = False
    """Some value is above 0."""
    zeros: int = 0
    """Cells with no result that count as 0, where lower is better."""
    tail: float = 0.0
    """The largest share of a normal distribution that was moved. Its values are not counted."""

    def __bool__(self) -> bool:
        return bool(self.raised or self.lowered or self.tail)

    def __add__(self, other: "Clipped") -> "Clipped":
        return Clipped(
            self.raised + other.raised,
            self.lowered + other.lowered,
            self.has_positive or other.has_positive,
            self.zeros + other.zeros,
            max(self.tail, other.tail),
        )

    def notes(self, objective: Valuation) -> list[Note]:
        notes = []
        if self.raised:
            raised = plural(self.raised, "negative value")
            notes.append(note(f"{raised} counted as 0 for {objective}.", code="clipped"))
        if self.raised and not self.has_positive and objective.places:
            worthless = note(
                "No value is above 0, so every team is worth 0. If they were negated because lower "
                "is better, give them as they are, with the objective min or ",
                setting("lower_is_better", True),
                ".",
                code="nothing_positive",
            )
            notes.append(worthless)
        if self.zeros:
            flattery = (
                f"Lower is better, so counting {plural(self.zeros, 'empty cell')} as 0 flatters "
                "whoever has them. If they are runs that never ended, fill in a time limit."
            )
            notes.append(note(flattery, code="zeros_flatter"))
        if self.lowered:
            lowered, limit = plural(self.lowered, "value"), f"{objective.ceiling:g}"
            notes.append(note(f"{lowered} above {limit} counted as {limit}.", code="clipped"))
        if self.tail >= _NOTABLE_TAIL:
            outside = (
                f"Up to {self.tail:.0%} of a candidate's normal distribution lies outside the "
                f"range of {objective}, and counted as the nearest limit."
            )
            notes.append(note(outside, code="clipped"))
        return notes


def admit(
    candidates: CandidateSet, objective: Valuation, clip: bool
) -> tuple[CandidateSet, Clipped]:
    stored = len(candidates.outcomes.values)
    if objective.lower_is_better and objective.places and candidates.scenarios is not None:
        filled = with_zeros(candidates.outcomes, candidates.scenarios)
        extent = check_values(filled, candidates.ids)
        candidates = replace(candidates, outcomes=filled, extent=extent)
    outcomes, (lowest, highest) = candidates.outcomes, candidates.extent
    floor = -np.inf if objective.negatives == "counts" and not clip else 0.0
    values, clipped = (
        outcomes.values,
        Clipped(has_positive=highest > 0, zeros=len(outcomes.values) - stored),
    )
    if lowest < floor or highest > objective.ceiling:
        low, high = values < floor, values > objective.ceiling
        refused = high if objective.negatives == "zero" else low | high
        if candidates.is_normal:  # Only a mean out of range is the user's to settle.
            means = outcomes.spread(outcomes.means)
            refused = refused & (
                (means < floor - _ROUNDING) | (means > objective.ceiling + _ROUNDING)
            )
        if not clip and refused.any():
            at = int(refused.argmax())
            found = means[at] if candidates.is_normal else values[at]
            limit = objective.ceiling
            allowed = "of 0 or more" if np.isinf(limit) else f"from 0 to {limit:g}"
            raise DataError(
                f"The objective {objective} takes values {allowed}; "
                f'"{owner(outcomes, candidates.ids, at)}" has {found:g}. Use ',
                setting("clip", True),
                " to move such values to the nearest limit, or use another objective.",
                code="out_of_range",
            )
        values = np.clip(values, floor, objective.ceiling)
        if candidates.is_normal:
            clipped = replace(clipped, tail=float(outcomes.expect(low | high).max()))
        else:
            clipped = replace(clipped, raised=int(low.sum()), lowered=int(high.sum()))
    values = objective.convert(values)
    if values is outcomes.values:
        return candidates, clipped
    extent = (float(values.min(initial=np.inf)), float(values.max(initial=-np.inf)))
    return replace(candidates, outcomes=outcomes.with_values(values), extent=extent), clipped
