"""The one place that asks which kind of results the candidates have."""

from tryouts.data.candidates import CandidateSet
from tryouts.errors import OptionError, check_choice, check_count
from tryouts.messages import setting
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
