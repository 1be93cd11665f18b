"""From a data set to the candidates as the objective takes them, and the model of their results."""

from typing import NamedTuple

from tryouts.api.options import Options
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet
from tryouts.data.shards import InMemory, Shards
from tryouts.errors import OptionError, listing
from tryouts.models import ageing
from tryouts.models.admission import Clipped, admit
from tryouts.models.base import Model
from tryouts.models.choice import dataset_notes, model_for
from tryouts.search.methods import method_named
from tryouts.shrinkage.base import Declined
from tryouts.support.doubts import Doubt


class Prepared(NamedTuple):
    shards: Shards[CandidateSet]
    model: Model
    sample: CandidateSet
    shrinkage: str
    """What was done about luck, in a line."""
    notes: list[str]


def prepare(data: DataSet, options: Options) -> Prepared:
    objective, time = options.valuation(), data.facts.time
    ageing.check_half_life(options.half_life, time)
    admitted = data.shards.map(lambda part: admit(part, objective, options.clip))
    shards = admitted.map(lambda pair: pair[0])
    clipped = sum(admitted.collect(lambda pair: pair[1]), Clipped())
    notes = [*dataset_notes(data.facts, objective), *clipped.notes(objective)]

    like = shards.collect(lambda part: part.take(slice(0, 0)))[0]
    everyone = shards
    if like.traits:
        shards = everyone.map(CandidateSet.tried)
    model = model_for(like, objective, estimator=options.estimator, seed=options.seed)
    model = model.covering(shards)
    if time is not None:
        recency = ageing.recency_of(_whole(shards), model, options.half_life)
        notes += ageing.note_on(recency, time, model, options.half_life)
        whole, model = ageing.aged(_whole(shards), model, recency)
        shards = InMemory([whole])

    sample, shrinkage = model.sample(shards), "off"
    if _wants_shrinkage(options, model):
        fitted = model.fit(sample)
        if isinstance(fitted, Declined):
            shrinkage = f"not applied: {fitted.reason}"
            if options.shrinkage == "auto":
                notes.append(Doubt(f"Shrinkage was asked for and not applied: {fitted.reason}."))
        else:
            model, shrinkage = fitted, str(fitted.posterior)
    if like.traits and model.posterior is not None:
        shards = everyone
    elif like.traits:
        notes.append(Doubt(_without_predictors(_whole(everyone), shrinkage)))
    return Prepared(shards, model, sample, shrinkage, [*notes, *model.notes])


def _whole(shards: Shards[CandidateSet]) -> CandidateSet:
    """Times and predictors are only ever read into memory."""
    return CandidateSet.concatenate(shards.collect(lambda part: part))


def _wants_shrinkage(options: Options, model: Model) -> bool:
    """Unasked, the paper's methods and its estimator stay as the paper has them."""
    if options.shrinkage is None:
        return method_named(options.method).optimises and model.shrinks_unasked
    if options.shrinkage == "auto" and not model.takes_posterior:
        raise OptionError(
            f"Shrinkage fits distributions, which the {model.estimator} estimator cannot use. Use "
            "the exact estimator, or turn shrinkage off."
        )
    return options.shrinkage == "auto"


def _without_predictors(everyone: CandidateSet, shrinkage: str) -> str:
    newcomers = sorted(everyone.ids[everyone.outcomes.counts == 0].tolist(), key=str)
    lost = f" Left out for having no results: {listing(newcomers, 5)}." if newcomers else ""
    return f"The predictors were not used. They work through shrinkage, which is {shrinkage}.{lost}"
