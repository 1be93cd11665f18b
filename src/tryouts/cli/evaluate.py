"""tryouts evaluate"""

from typing import Any

import click

from tryouts.cli import inputs, options, output, usage


@click.command("evaluate", cls=usage.Command, epilog=usage.OBJECTIVES)
@click.option(
    "--member", "items", multiple=True, required=True, metavar="ID",
    help="A member of the team; repeat for more.",
)  # fmt: skip
@options.objective
@options.direction
@options.slots
@options.table
@options.scenarios
@options.estimator
@options.half_life("inf")
@options.output_format
def command(items: tuple[str, ...], estimator: Any, clip: bool, shape: str, **given: Any) -> None:
    """Say what a team of your own is worth, on the raw observations.

    \b
    Example:
      tryouts evaluate trials.csv --member steady-ana --member bold-gia --objective max
    """
    from tryouts.api.candidates import dataset_of, unwrap
    from tryouts.api.measures import evaluate
    from tryouts.models.choice import dataset_notes
    from tryouts.objectives.specs import resolve_either
    from tryouts.support import money
    from tryouts.support.doubts import doubts_in
    from tryouts.views import sentences
    from tryouts.views.units import Units

    objective = resolve_either(given["objective"], given["lower_is_better"])
    candidates, origin = inputs.load(given)
    with output.caught_notes() as notes:
        value = evaluate(
            candidates,
            items,
            objective=objective,
            slots=given["slots"],
            estimator=estimator,
            clip=clip,
            half_life=given["half_life"],
        )
    notes = [*dataset_notes(dataset_of(candidates).facts, objective), *notes]
    rows = unwrap(candidates).named(items)
    cost, used = float(money.total(rows.costs)), sentences.columns_used(origin.columns)
    units = Units.of(dataset_of(candidates).facts, objective, unwrap(candidates))
    team = {"items": rows.ids.tolist(), "cost": cost, "value": value, "objective": str(objective)}
    lines = [
        f"Team of {len(rows):,}, for {units.cost(cost)}.",
        f"Expected {units.worth_name}: {units.worth(value)}.",
    ]
    output.show(
        shape,
        record=lambda: team | {"columns": origin.columns, "warnings": notes},
        cells=lambda: {"members": [len(rows)], "cost": [cost], "value": [value]},
        parts=lambda: [*doubts_in(notes), *lines, used],
        beside_csv=[used],
        all_notes=notes,
    )
