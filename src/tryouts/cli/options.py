"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from tryouts.cli import wildcards


def _choice(*names: str) -> click.Choice:
    return click.Choice(names, case_sensitive=False)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


option = click.option
budget = option(
    "--budget", required=True, metavar="AMOUNT", help="The most that the team may cost."
)
budget_or_target = _together(
    option("--budget", metavar="AMOUNT", help="The most that the team may cost."),
    option("--target", metavar="WORTH", help="Pick the cheapest team that reaches this, as 80%."),
)
report = option("--report", metavar="FILE.html", help="Also write a page to hand on.")
details = option("--details", is_flag=True, help="Also show test scores, theorems and the model.")
objective = _together(
    option("--objective", required=True, metavar="SPEC", help="What a team is worth; see below."),
    option(
        "--clip", is_flag=True, help="Move values that the objective cannot take into its range."
    ),
)
direction = option(
    "--lower-is-better", is_flag=True, help="Turn max, top:R or sum round, for times or errors."
)
estimator = option(
    "--estimator",
    type=_choice("exact", "batch"),
    default="exact",
    show_default=True,
    help="Use every observation, or the paper's disjoint batches.",
)
seed = option("--seed", default=0, metavar="N", show_default=True, help="Seed for anything random.")
output_format = option(
    "--format", "shape", type=_choice("table", "json", "csv"), default="table", show_default=True,
    help="How to print the result.",
)  # fmt: skip
table = _together(
    click.argument("files", nargs=-1, required=True, metavar="FILE...", callback=wildcards.files),
    option(
        "--item",
        metavar="COL",
        multiple=True,
        help="The column of ids; repeat where only two tell candidates apart.  [default: item]",
    ),
    option(
        "--item-from",
        type=_choice("file", "folder"),
        help="Each file holds one candidate's results, and it or its folder has their name.",
    ),
    option("--transpose", is_flag=True, help="Each column is a candidate, and each row a task."),
    option(
        "--value",
        metavar="COL",
        multiple=True,
        help="The column of results. For a row for each candidate, repeat it or give a pattern "
        "such as 'week*'.  [default: value]",
    ),
    option("--cost", metavar="COL", help="The column of costs.  [default: cost]"),
    option("--costs", metavar="FILE", help="Take the costs from a second table."),
    option("--unit-cost", is_flag=True, help="Each candidate costs 1."),
    option("--only-priced", is_flag=True, help="Leave out whoever has no cost, or TBC for one."),
    option(
        "--cost-rule",
        type=_choice("mean", "median", "last", "max"),
        help="Which cost to use where it varies between a candidate's rows.",
    ),
    option(
        "--time",
        metavar="COL",
        help="The column of dates or numbers that orders results; in a wide table, the word "
        "'columns'.",
    ),
    option(
        "--date-order",
        type=_choice("dmy", "mdy", "ymd"),
        help="The order of day, month and year, to settle 05/03/2024.",
    ),
    option(
        "--combine",
        type=_choice("sum", "mean", "max"),
        help="Make one result of a candidate's rows in one scenario or at one time.",
    ),
    option(
        "--spread",
        metavar="COL",
        help="The column of standard deviations, where each row has a mean and not a result.",
    ),
    option(
        "--empty",
        metavar="TEXT",
        multiple=True,
        help="One more spelling of a missing value, such as DNP; repeat for more.",
    ),
    option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number from 1."),
    option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250."),
    option("--decimal", type=_choice("point", "comma"), help="The decimal mark, to settle 1,200."),
)
predictors = option(
    "--predictor", "predictors", multiple=True, metavar="COL",
    help="A column that may foretell results, such as minutes or a projection; repeat for more.",
)  # fmt: skip


def half_life(default: str) -> Callable[[Any], Any]:
    return option(
        "--half-life",
        type=float,
        metavar="SPAN",
        help="With --time, a result this much older counts half: days for dates, inf for no "
        f"decay.  [default: {default}]",
    )


scenarios = _together(
    option(
        "--scenario",
        metavar="COL",
        help="The column of tasks that candidates share; in a wide table, the word 'columns'.",
    ),
    option("--weight", metavar="COL", help="The column of each scenario's weight."),
    option(
        "--missing",
        type=_choice("mean", "zero", "drop"),
        help="Where a candidate has no result in a scenario: use its own mean, use 0, or drop the "
        "scenario.  [default: estimate it; with shrinkage off, mean]",
    ),
)
search = _together(
    option(
        "--method",
        type=_choice("auto", "tsg", "celf", "exact"),
        default="auto",
        show_default=True,
        help="auto is quick and gives a bound; exact proves the optimum; tsg and celf are the "
        "paper's algorithm and its baseline.",
    ),
    estimator,
    option(
        "--shrinkage",
        type=_choice("auto", "off"),
        help="Discount lucky records.  [default: auto; off for tsg and celf]",
    ),
    half_life("chosen from the data"),
    predictors,
    option("--time-limit", type=float, metavar="SECONDS", help="Stop the method exact after this."),
    seed,
)
slots = option(
    "--slot", "slots", multiple=True, metavar="COL:GROUPS",
    help="A place that one member fills: pos:QB, pos:RB/WR=2 for two, or pos:*@1.5 for anyone, "
    "at 1.5 times their result; repeat for more.",
)  # fmt: skip
rules = _together(
    option("--include", multiple=True, metavar="ID", help="Lock a candidate in; repeat for more."),
    option("--exclude", multiple=True, metavar="ID", help="Leave one out; repeat for more."),
    option("--min-size", type=int, metavar="N", help="The fewest members that the team may have."),
    option("--max-size", type=int, metavar="N", help="The most members that the team may have."),
    option(
        "--quota",
        "quotas",
        multiple=True,
        metavar="RULE",
        help="position:GK=2, position:DEF=3..5, or club=..3 for every group; repeat for more.",
    ),
    option(
        "--limit",
        "limits",
        multiple=True,
        metavar="COL=LOW..HIGH",
        help="Bound the team's total of a column: Own=..60, or cost=9..; repeat for more.",
    ),
    slots,
    option("--together", nargs=2, multiple=True, metavar="ID ID", help="Pick both or neither."),
    option("--apart", nargs=2, multiple=True, metavar="ID ID", help="Do not pick both."),
    option(
        "--current",
        metavar="FILE",
        help="Today's team: an id on each line, or the CSV or JSON that select wrote.",
    ),
    option("--max-changes", type=int, metavar="N", help="The most members that may be new to it."),
)


selection = _together(objective, direction, table, scenarios, search, rules)
placement = _together(
    option(
        "--on-disk", is_flag=True, help="Keep the table on disk, as very large ones are anyway."
    ),
    option(
        "--scheduler", metavar="ADDRESS", help="Have this Dask cluster read and score the files."
    ),
)
