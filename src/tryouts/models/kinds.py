"""The one place that asks which kind of results the candidates have."""

from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import TableFacts
from tryouts.data.dependence import LikelyScenario
from tryouts.errors import OptionError, check_choice, check_count
from tryouts.messages import Note, setting, warning
from tryouts.models.base import Model
from tryouts.models.batches import Batches
from tryouts.models.independent import Independent, KnownDistributions
from tryouts.models.scenarios import SharedScenarios
from tryouts.objectives.base import Valuation

_OF_OBSERVATIONS = {kind.estimator: kind for kind in (Independent, Batches)}


def model_of_observations(objective: Valuation, *, estimator: str, seed: int) -> Model:
    check_choice(setting("estimator"), estimator, list(_OF_OBSERVATIONS))
    return _OF_OBSERVATIONS[estimator](objective, check_count(setting("seed"), seed))


def model_for(like: CandidateSet, objective: Valuation, *, estimator: str, seed: int) -> Model:
    """The model for candidates such as these."""
    plain = model_of_observations(objective, estimator=estimator, seed=seed)
    if are_plain_observations(like):
        return plain
    if isinstance(plain, Batches):
        raise OptionError(
            "The batch estimator needs plain lists of observations; got "
            f"{'distributions' if like.known else 'scenarios'}. Use the exact estimator.",
            code="unsupported",
        )
    if like.scenarios is None or like.known:
        return KnownDistributions(objective, plain.seed)
    return SharedScenarios(objective, plain.seed, is_sample=like.scenarios.is_sample)


def are_plain_observations(candidates: CandidateSet) -> bool:
    return candidates.scenarios is None and not candidates.known


def ignored_dependence(facts: TableFacts, objective: Valuation) -> LikelyScenario | None:
    """Where the reader saw that independence is the wrong model. A sum does not care."""
    return facts.likely_scenario if objective.curvature else None


def dataset_notes(facts: TableFacts, objective: Valuation) -> list[Note]:
    if (likely := ignored_dependence(facts, objective)) is None:
        return list(facts.notes)
    doubt = warning(
        f'Results move together along "{likely.column}" (correlation {likely.correlation:.2f}), '
        "but candidates are taken as independent, which overstates a team's worth. If it names "
        "shared tasks, select with ",
        setting("scenario", likely.column),
        ".",
        code="results_move_together",
    )
    return [doubt, *facts.notes]
