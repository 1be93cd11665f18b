"""tryouts evaluate"""

from typing import Any

import click

from tryouts.cli import options, output


@click.command("evaluate", cls=options.Command, epilog=options.OBJECTIVES)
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
def command(items: tuple[str, ...], estimator: str, clip: bool, shape: str, **given: Any) -> None:
    """Say what a team of your own is worth, on the raw observations."""
    from tryouts.api.candidates import dataset_of, unwrap
    from tryouts.api.measures import evaluate
    from tryouts.models.choice import dataset_notes
    from tryouts.objectives.specs import resolve_either
    from tryouts.support import money
    from tryouts.views import sentences

    objective = resolve_either(given["objective"], given["lower_is_better"])
    candidates, origin = options.load(given)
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
    notes = [*dataset_notes(dataset_of(candidates).provenance, objective), *notes]
    rows = unwrap(candidates).named(items)
    cost, used = float(money.total(rows.costs)), sentences.columns_used(origin.columns)
    if shape == "json":
        team = {"items": rows.ids.tolist(), "cost": cost, "value": value}
        about = {"objective": str(objective), "columns": origin.columns, "warnings": notes}
        output.as_json(team | about)
    elif shape == "csv":
        output.as_csv(["members", "cost", "value"], [(len(rows), cost, value)])
        notes.insert(0, used)
    else:
        worth = sentences.worth(value, str(objective), objective.lower_is_better)
        output.say(f"Team of {len(rows):,}, with {worth}. It costs {money.show(cost)}.", used)
    output.notes(notes)
