"""tryouts scores"""

from typing import Any

import click

from tryouts.cli import inputs, options, output, usage


@click.command("scores", cls=usage.Command, epilog=usage.OBJECTIVES)
@options.budget
@options.objective
@options.direction
@options.table
@options.scenarios
@options.estimator
@options.half_life("inf")
@options.output_format
def command(objective: str, estimator: Any, clip: bool, shape: str, **given: Any) -> None:
    """Rank candidates by test score.

    A score is the worth of as many copies of a candidate as the budget buys.

    \b
    Example:
      tryouts scores trials.csv --budget 1000 --objective max
    """
    import numpy as np

    from tryouts.api.candidates import dataset_of, unwrap
    from tryouts.api.measures import scores
    from tryouts.models.choice import model_for
    from tryouts.objectives.specs import resolve_either
    from tryouts.ranking.scored import ranked
    from tryouts.support import money
    from tryouts.support.arrays import settled
    from tryouts.support.doubts import doubts_in
    from tryouts.views import sentences, tables
    from tryouts.views.units import Units

    candidates, origin = inputs.load(given | {"objective": objective})
    budget = inputs.amount(given, origin, given["budget"])
    valuation = resolve_either(objective, given["lower_is_better"])
    with output.caught_notes() as notes:
        found = scores(
            candidates,
            budget=budget,
            objective=valuation,
            estimator=estimator,
            clip=clip,
            half_life=given["half_life"],
        )
    notes = [*candidates.notes, *notes]
    order = ranked(
        settled(-found if valuation.lower_is_better else found),
        candidates.ids,
        np.arange(len(candidates)),
    )
    copies = np.array(
        [k if k == np.inf else int(k) for k in money.replicas(candidates.costs, budget)], object
    )
    everyone = unwrap(candidates)
    model = model_for(everyone, valuation, estimator=estimator, seed=0)
    unsorted = {
        "item": candidates.ids,
        "cost": candidates.costs,
        "observations": model.counts(everyone),
        "mean": model.means(everyone),
        "replicas": copies,
        "score": found,
    }
    columns = {name: column[order].tolist() for name, column in unsorted.items()}
    rows, used = zip(*columns.values(), strict=True), sentences.columns_used(origin.columns)
    if shape == "json":
        about = {"budget": budget, "objective": objective, "estimator": estimator}
        listed = {"scores": output.records(list(columns), rows), "columns": origin.columns}
        output.as_json(about | listed | {"warnings": notes})
        output.notes(notes)
    elif shape == "csv":
        output.as_csv(list(columns), rows)
        output.notes([used, *notes])
    else:
        units = Units.of(dataset_of(candidates).provenance, valuation, everyone)
        scales = {"cost": units.cost, "mean": units.result, "score": units.worth}
        shown = [tables.text("item", columns.pop("item"))]
        shown += [tables.figures(name, cells, scales.get(name)) for name, cells in columns.items()]
        output.show([*doubts_in(notes), tables.Table(shown), used], notes)
