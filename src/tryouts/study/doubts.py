"""What a table's figures may not mean, given what the team is to be worth."""

from tryouts.data.dataset import DataSet
from tryouts.data.dependence import LikelyScenario
from tryouts.data.gaps import Gaps, likely_failures
from tryouts.messages import N, Note, setting, warning
from tryouts.objectives.base import Valuation

GAPS_IN_DOUBT = ("only_hits", "cut_off", "lists_failures")
"""The codes of the warnings under which no team is proved."""


def ignored_dependence(data: DataSet, objective: Valuation) -> LikelyScenario | None:
    """Where the reader saw that independence is the wrong model. A sum does not care."""
    return data.facts.likely_scenario if objective.curvature else None


def dataset_notes(data: DataSet, objective: Valuation) -> list[Note]:
    """The doubts, and then the reader's own notes."""
    doubts = []
    if data.whole is not None:
        gaps = likely_failures(data.whole, lower_is_better=objective.lower_is_better)
        doubts += [_on_gaps(gaps, is_table=data.facts.columns is not None)] if gaps else []
    if (likely := ignored_dependence(data, objective)) is not None:
        doubts.append(
            warning(
                f'Results move together along "{likely.column}" (correlation '
                f"{likely.correlation:.2f}), but candidates are taken as independent, which "
                "overstates a team's worth. If it names shared tasks, select with ",
                setting("scenario", likely.column),
                ".",
                code="results_move_together",
            )
        )
    return [*doubts, *data.facts.notes]


def _on_gaps(gaps: Gaps, *, is_table: bool) -> Note:
    if gaps is Gaps.ONLY_HITS:
        return warning(
            "Every recorded result is the same, and each gap was filled with it, so all candidates "
            "look alike. If only successes are listed, use ",
            setting("hits", True) if is_table else setting("missing", "zero"),
            ".",
            code="only_hits",
        )
    return warning(
        "The gaps look like failures that were not recorded, yet each was filled as if the "
        "candidate had done as usual there. Say what a failure counts as with ",
        setting("missing", N),
        "; or, if the gaps were only not tried, use ",
        setting("missing", "mean"),
        ".",
        code="cut_off",
    )
