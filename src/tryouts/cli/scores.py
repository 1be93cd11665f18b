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
    from tryouts.support.text import finite
    from tryouts.views import answers, sentences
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
    used = sentences.columns_used(origin.columns)
    units = Units.of(dataset_of(candidates).facts, valuation, everyone)

    def record() -> dict[str, Any]:
        rows = zip(*columns.values(), strict=True)
        listed = [finite(dict(zip(columns, row, strict=True))) for row in rows]
        about = {"budget": budget, "objective": objective, "estimator": estimator}
        return about | {"scores": listed, "columns": origin.columns, "warnings": notes}

    output.show(
        shape,
        record=record,
        cells=lambda: columns,
        parts=lambda: [*doubts_in(notes), answers.scores(columns, units), used],
        beside_csv=[used],
        all_notes=notes,
    )
