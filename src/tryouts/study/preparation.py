"""From a data set to the candidates as the objective takes them, and the model of their results."""

from dataclasses import dataclass, replace

from tryouts.constraints.catalogue import Catalogue
from tryouts.data.candidates import CandidateSet
from tryouts.data.dataset import DataSet
from tryouts.data.shards import InMemory, Shards
from tryouts.errors import OptionError, listing
from tryouts.messages import Note, note, warning
from tryouts.models import ageing
from tryouts.models.admission import Clipped, admit
from tryouts.models.base import Model
from tryouts.models.kinds import model_for
from tryouts.results.teams import Luck
from tryouts.results.units import Units
from tryouts.search.methods import method_named
from tryouts.settings.decision import Decision
from tryouts.shrinkage.base import Declined
from tryouts.study.doubts import dataset_notes
from tryouts.study.terms import valuation
from tryouts.tables.cells.attributes import TableNumbers


@dataclass(frozen=True, kw_only=True)
class Prepared:
    """All that does not depend on the goal or the rules."""

    data: DataSet
    shards: Shards[CandidateSet]
    """The candidates as the objective takes them."""
    catalogue: Catalogue
    model: Model
    sample: CandidateSet
    """A fair one of all the candidates."""
    luck: Luck
    notes: tuple[Note, ...]
    units: Units


def prepare(data: DataSet, decision: Decision) -> Prepared:
    objective, time, method = valuation(decision), data.facts.time, method_named(decision.method)
    if method.needs_memory and data.whole is None:
        raise OptionError(
            f"The method {method.name} needs every candidate in memory. Use auto or tsg.",
            code="unsupported",
        )
    ageing.check_half_life(decision.half_life, time)
    clip = decision.clip  # A cluster is sent whatever the next line names.
    admitted = data.shards.map(lambda part: admit(part, objective, clip))
    shards = admitted.map(lambda pair: pair[0])
    clipped = sum(admitted.collect(lambda pair: pair[1]), Clipped())
    notes = [*dataset_notes(data, objective), *clipped.notes(objective)]

    like = shards.collect(lambda part: part.take(slice(0, 0)))[0]
    everyone = shards
    if like.traits:
        shards = everyone.map(CandidateSet.tried)
    model = model_for(like, objective, estimator=decision.estimator, seed=decision.seed)
    model = model.covering(shards)
    if time is not None:
        recency = ageing.recency_of(_whole(shards), model, decision.half_life)
        notes += ageing.note_on(recency, time, model, decision.half_life)
        whole, model = ageing.aged(_whole(shards), model, recency)
        shards = InMemory([whole])

    sample, luck = model.sample(shards), Luck()
    if _wants_shrinkage(decision, model):
        fitted = model.fit(sample)
        if isinstance(fitted, Declined):
            luck = Luck(f"not applied: {fitted.reason}", why_not=fitted.reason)
            if decision.shrinkage == "auto":
                text = f"Shrinkage was asked for and not applied: {fitted.reason}."
                notes.append(warning(text, code="no_shrinkage"))
            elif not sample.known and sample.outcomes.varies():
                text = f"The records are taken at face value, luck and all: {fitted.reason}."
                notes.append(note(text, code="face_value"))
        else:
            model, luck = fitted, Luck(str(fitted.posterior), is_allowed_for=True)
    if like.traits and model.posterior is not None:
        shards = everyone
    elif like.traits:
        notes.append(_without_predictors(_whole(everyone), luck))
    return Prepared(
        data=data,
        shards=shards,
        catalogue=catalogue_of(data, shards),
        model=model,
        sample=sample,
        luck=luck,
        notes=(*notes, *model.notes),
        units=Units.of(data.facts, objective, sample),
    )


def catalogue_of(data: DataSet, shards: Shards[CandidateSet]) -> Catalogue:
    """Of those in the `shards`, who lack any newcomers that could not be predicted."""
    facts = data.facts
    if data.whole is not None and data.whole.traits:
        kept = {item for ids in shards.collect(lambda part: part.ids.tolist()) for item in ids}
        facts = replace(facts, left_out=facts.left_out | (set(data.whole.ids) - kept))
    return Catalogue(shards, facts, TableNumbers(facts.decimal, facts.typed))


def _whole(shards: Shards[CandidateSet]) -> CandidateSet:
    """Times and predictors are only ever read into memory."""
    return CandidateSet.concatenate(shards.collect(lambda part: part))


def _wants_shrinkage(decision: Decision, model: Model) -> bool:
    """Unasked, the paper's methods and its estimator stay as the paper has them."""
    if decision.shrinkage is None:
        return method_named(decision.method).optimises and model.shrinks_unasked
    if decision.shrinkage == "auto" and not model.takes_posterior:
        raise OptionError(
            f"Shrinkage fits distributions, which the {model.estimator} estimator cannot use. Use "
            "the exact estimator, or turn shrinkage off.",
            code="unsupported",
        )
    return decision.shrinkage == "auto"


def _without_predictors(everyone: CandidateSet, luck: Luck) -> Note:
    newcomers = sorted(everyone.ids[everyone.outcomes.counts == 0].tolist(), key=str)
    lost = f" Left out for having no results: {listing(newcomers, 5)}." if newcomers else ""
    return warning(
        f"The predictors were not used. They work through shrinkage, which is {luck.in_words}.",
        lost,
        code="predictors_unused",
    )
