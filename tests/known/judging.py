"""Which of the readings on offer is right, judged by the candidates that each really gives."""

import tempfile
from pathlib import Path

import numpy as np

import tryouts
from known.drawing import draw
from known.saving import DIALECTS, save


def offers(source):
    """The keywords of each reading that is offered; or none, if the table is read unasked."""
    try:
        tryouts.read(source)
    except tryouts.DataError as error:
        return [dict(offer.settings.values) for offer in error.offers]
    return [{}]


def is_right(source, keywords, drawn):
    try:
        found = tryouts.read(source, **keywords)
    except tryouts.DataError:
        return False
    ids, tasks = found.ids.tolist(), found._set.scenarios
    if sorted(ids) != sorted(drawn.results):
        return False
    outcomes = found._set.outcomes
    results = [
        outcomes.values[(outcomes.owners == at) & outcomes.observed] for at in range(len(ids))
    ]
    costs = drawn.costs or [dict.fromkeys(ids, 1)]
    return (
        all(
            are_same(sorted(own), sorted(drawn.results[item]))
            for item, own in zip(ids, results, strict=True)
        )
        and any(are_same(found.costs, [own[item] for item in ids]) for own in costs)
        and drawn.tasks in (None, len(tasks or ()))
        and drawn.is_weighted == bool(tasks and np.ptp(tasks.weights))
    )


def are_same(ours, theirs):
    return len(ours) == len(theirs) and np.allclose(ours, theirs)


def verdicts(drawn, dialect):
    """For each reading on offer, best first, whether it is right."""
    with tempfile.TemporaryDirectory() as folder:
        source = save(drawn, Path(folder), dialect)
        return [is_right(source, keywords, drawn) for keywords in offers(source)]


def of_seed(shape, style, seed):
    return verdicts(draw(shape, style, seed), DIALECTS[seed % len(DIALECTS)])
