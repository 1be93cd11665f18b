"""The table of settings, in groups by the first stage that each affects.

The flags, the help, the keys of a decision's file, the page's controls and docs/settings.md all
follow from it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from tryouts.settings import kinds
from tryouts.settings.declaring import Section, Setting, Stage, declare
from tryouts.settings.kinds import AMOUNT, COLUMN, COLUMNS, IDS, SWITCH, choice, count, number

COST_RULES = ("mean", "median", "last", "max")

# The commands that take a setting.
_SELECT = ("select",)
_SEARCHES = ("select", "frontier", "backtest")
_VALUATIONS = (*_SEARCHES, "scores", "evaluate")
_READERS = (*_VALUATIONS, "plan")
_ALL = (*_READERS, "stream")

# fmt: off


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Where the table is."""

    files: Any = declare(
        kinds.PATHS, Section.USUAL, _ALL, "The tables of results, or folders of them.", flag="")
    on_disk: bool = declare(
        SWITCH, Section.SCALE, ("select", "frontier"),
        "Keep the table on disk, as very large ones are anyway.")
    # Not kept, since a scheduler can run code here, and a file from someone else must not.
    scheduler: str | None = declare(
        kinds.text("ADDRESS"), Section.SCALE, ("select", "frontier"),
        "Have this Dask cluster read and score the files.", is_kept=False)
    checkpoint: str | None = declare(
        kinds.PATH, Section.SCALE, ("stream",), "Save the state here, and resume from it.")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The keywords of `tryouts.read`."""

    item: Any = declare(
        COLUMNS, Section.USUAL, _READERS,
        "The column of ids.", "Repeat where only two tell candidates apart.  [default: item]",
        label="Names")
    value: Any = declare(
        COLUMNS, Section.USUAL, _READERS,
        "The column of results.",
        "For a row for each candidate, repeat it or give a pattern such as 'week*'.  "
        "[default: value]",
        label="Results")
    cost: str | None = declare(
        COLUMN, Section.USUAL, _READERS, "The column of costs.", "[default: cost]",
        label="Costs")
    costs: Any = declare(
        kinds.PRICES, Section.MEANING, _READERS, "Take the costs from a second table.",
        label="A file of costs")
    unit_cost: bool = declare(
        SWITCH, Section.MEANING, _READERS, "Each candidate costs 1.",
        label="Each candidate costs 1")
    cost_rule: str | None = declare(
        choice(*COST_RULES), Section.MEANING, _READERS,
        "Which cost to use where it varies between a candidate's rows.", label="If a cost varies")
    scenario: str | None = declare(
        COLUMN, Section.USUAL, _VALUATIONS,
        "The column of tasks that candidates share.", "In a wide table, the word 'columns'.",
        label="Shared task")
    time: str | None = declare(
        COLUMN, Section.USUAL, _READERS,
        "The column of dates or numbers that orders results.",
        "In a wide table, the word 'columns'.",
        label="Date or week")
    transpose: bool = declare(
        SWITCH, Section.MEANING, _READERS, "Each column is a candidate, and each row a task.",
        label="Each column is a candidate")
    item_from: str | None = declare(
        choice("file", "folder"), Section.MEANING, _READERS,
        "Each file holds one candidate's results, and it or its folder has their name.",
        label="Names from the path")
    spread: str | None = declare(
        COLUMN, Section.MEANING, _READERS,
        "The column of standard deviations, where each row has a mean and not a result.",
        label="Standard deviation")
    combine: str | None = declare(
        choice("sum", "mean", "max"), Section.MEANING, _READERS,
        "Make one result of a candidate's rows in one scenario or at one time.",
        label="Several rows for one task or time")
    only_priced: bool = declare(
        SWITCH, Section.MEANING, _READERS, "Leave out whoever has no cost, or TBC for one.",
        label="Leave out whoever has no cost")
    weight: str | None = declare(
        COLUMN, Section.MEANING, _VALUATIONS, "The column of each scenario's weight.",
        label="Weight of each task")
    missing: str | float | None = declare(
        kinds.GAP, Section.MEANING, _VALUATIONS,
        "Where a candidate has no result in a scenario: a number that it counts as, or zero; mean "
        "for the candidate's own; or drop, to leave the scenario out.  "
        "[default: estimate it; with shrinkage off, mean]",
        label="A gap counts as")
    hits: bool = declare(
        SWITCH, Section.MEANING, _VALUATIONS,
        "The table lists only successes, and every other pair of candidate and task is 0.",
        "It needs no column of results. A cell may list several candidates or tasks.",
        label="Only successes are listed")
    words: Any = declare(
        kinds.WORDS, Section.MEANING, _READERS,
        "A result that is written as a word, such as Approved=1; repeat for more.",
        flag="word", label="Results in words")
    predictors: Any = declare(
        kinds.texts("COL"), Section.MEANING, _SEARCHES,
        "A column that may foretell results, such as minutes or a projection; repeat for more.",
        flag="predictor")
    sheet: str | int | None = declare(
        kinds.SHEET, Section.SPELLING, _READERS, "A workbook's sheet, by name or number from 1.",
        label="Sheet")
    empty: Any = declare(
        kinds.texts("TEXT"), Section.SPELLING, _READERS,
        "One more spelling of a missing value, such as DNP; repeat for more.",
        label="Words for a missing result")
    decimal: str | None = declare(
        choice("point", "comma"), Section.SPELLING, _READERS, "The decimal mark, to settle 1,200.",
        label="Decimal mark")
    date_order: str | None = declare(
        choice("dmy", "mdy", "ymd"), Section.SPELLING, _READERS,
        "The order of day, month and year, to settle 05/03/2024.", label="Order in dates")
    encoding: str | None = declare(
        kinds.text("NAME"), Section.SPELLING, _READERS, "A text file's encoding, such as cp1250.",
        label="Encoding")
    separator: str | None = declare(
        kinds.text("SIGN"), Section.SPELLING, _READERS,
        "What stands between a text file's cells, such as ';' or tab.", label="Separator")


@dataclass(frozen=True, kw_only=True)
class Fitting:
    """What a team is worth, and what is expected of each candidate."""

    objective: Any = declare(
        kinds.text("SPEC"), Section.USUAL, _ALL, "What a team is worth, such as sum or max.",
        label="What counts")
    lower_is_better: bool = declare(
        SWITCH, Section.MEANING, _VALUATIONS, "Turn max, top:R or sum round, for times or errors.",
        label="Lower results are better")
    clip: bool = declare(
        SWITCH, Section.MEANING, _ALL, "Move values that the objective cannot take into its range.",
        label="Move results that are out of range into it")
    method: str = declare(
        choice("auto", "tsg", "celf", "exact"), Section.METHOD, _SEARCHES,
        "auto is quick and gives a bound; exact proves the optimum; tsg and celf are the paper's "
        "algorithm and its baseline.",
        default="auto")
    shrinkage: str | None = declare(
        choice("auto", "off"), Section.METHOD, _SEARCHES,
        "Discount lucky records.  [default: auto; off for tsg and celf]")
    half_life: float | None = declare(
        number("SPAN"), Section.METHOD, _VALUATIONS,
        "With a time, a result this much older counts half: days for dates, inf for no decay.  "
        "[default: chosen from the data; inf for scores and evaluate]")
    estimator: str = declare(
        choice("exact", "batch"), Section.METHOD, (*_VALUATIONS, "stream"),
        "Use every observation, or the paper's disjoint batches.", default="exact")
    seed: int = declare(
        count(), Section.METHOD, (*_VALUATIONS, "stream"), "Seed for anything random.", default=0)


@dataclass(frozen=True, kw_only=True)
class Choosing:
    """The goal and the rules."""

    budget: Any = declare(
        AMOUNT, Section.USUAL, (*_SEARCHES, "scores", "plan", "stream"),
        "The most that the team may cost.", label="Budget")
    target: Any = declare(
        AMOUNT.named("WORTH"), Section.USUAL, ("select", "backtest"),
        "Pick the cheapest team that reaches this, as 80%.", label="Target")
    budgets: Any = declare(
        kinds.AMOUNTS, Section.USUAL, ("frontier",),
        "The highest budget; or repeat it to list them all.", flag="budget")
    from_: Any = declare(
        AMOUNT, Section.QUESTIONS, ("frontier",), "The lowest budget.  [default: one step]")
    steps: int | None = declare(
        count(1, 1000), Section.QUESTIONS, ("frontier",), "How many budgets.  [default: 20]")
    items: Any = declare(
        IDS, Section.USUAL, ("evaluate",), "A member of the team; repeat for more.", flag="member")
    include: Any = declare(
        IDS, Section.RULES, _SEARCHES, "Lock a candidate in; repeat for more.", label="Lock in")
    exclude: Any = declare(
        IDS, Section.RULES, _SEARCHES, "Leave one out; repeat for more.", label="Drop")
    min_size: int | None = declare(
        count(), Section.RULES, _SEARCHES, "The fewest members that the team may have.",
        label="Fewest members")
    max_size: int | None = declare(
        count(), Section.RULES, _SEARCHES, "The most members that the team may have.",
        label="Most members")
    quotas: Any = declare(
        kinds.QUOTAS, Section.RULES, _SEARCHES,
        "position:GK=2, position:DEF=3..5, or club=..3 for every group; repeat for more.",
        flag="quota", label="Quota")
    slots: Any = declare(
        kinds.texts("COL:GROUPS"), Section.RULES, (*_SEARCHES, "evaluate"),
        "A place that one member fills: pos:QB, pos:RB/WR=2 for two, or pos:*@1.5 for anyone, at "
        "1.5 times their result; repeat for more.",
        flag="slot", label="Slot")
    limits: Any = declare(
        kinds.texts("COL=LOW..HIGH"), Section.RULES, _SEARCHES,
        "Bound the team's total of a column: Own=..60, or cost=9..; repeat for more.", flag="limit")
    together: Any = declare(kinds.PAIRS, Section.RULES, _SEARCHES, "Pick both or neither.")
    apart: Any = declare(kinds.PAIRS, Section.RULES, _SEARCHES, "Do not pick both.")
    current: Any = declare(
        kinds.ROSTER, Section.RULES, _SEARCHES,
        "Today's team: an id on each line, or the CSV or JSON that select wrote.")
    max_changes: int | None = declare(
        count(), Section.RULES, _SEARCHES, "The most members that may be new to it.")
    rules: Any = declare(
        kinds.RULES, Section.RULES, _SEARCHES, "Any other linear rules on who is picked.", flag="")
    scores: Any = declare(
        kinds.SCORES, Section.METHOD, _SELECT, "Your own scores, for the method tsg.", flag="")
    time_limit: float | None = declare(
        number("SECONDS"), Section.METHOD, _SEARCHES, "Stop the method exact after this.")
    tests: int = declare(
        count(), Section.USUAL, ("plan",), "Say how to spend this many more observations.",
        default=0, flag="next")
    high: float | None = declare(
        number("VALUE"), Section.MEANING, ("plan",),
        "The most that a result can be.  [default: the highest seen]")
    epsilon: float = declare(
        number("SHARE"), Section.METHOD, ("plan",),
        "By how much a leader's score may fall short of an outsider's.", default=0.1)
    delta: float = declare(
        number("CHANCE"), Section.METHOD, ("plan",), "The risk that a certificate is wrong.",
        default=0.05)


@dataclass(frozen=True, kw_only=True)
class Asking:
    """The questions that follow a team."""

    why: Any = declare(
        IDS, Section.QUESTIONS, _SELECT,
        "The best team with this outsider in, or this member out; repeat for more.", label="Why?")
    alternatives: int | None = declare(
        count(), Section.QUESTIONS, _SELECT, "Also this many next teams.", label="Alternatives")
    differ: int | None = declare(
        count(1).named("K"), Section.QUESTIONS, _SELECT,
        "Each alternative has this many members that each earlier team lacks.  [default: 1]")
    exposure: float | None = declare(
        number("SHARE"), Section.QUESTIONS, _SELECT,
        "No one is in more than this share of the teams.")
    forecast: bool = declare(
        SWITCH, Section.QUESTIONS, _SELECT, "Also forecast new results, and rate each pick.")


@dataclass(frozen=True, kw_only=True)
class Showing:
    """What is printed and written."""

    report: Any = declare(
        kinds.PATH.named("FILE.html"), Section.USUAL, ("select", "backtest"),
        "Also write a page to hand on.", is_kept=False)
    save: Any = declare(
        kinds.PATH.named("FILE.toml"), Section.USUAL, _ALL,
        "Also write the decision, for tryouts run.", is_kept=False)
    details: bool = declare(
        SWITCH, Section.OUTPUT, ("select", "stream"),
        "Also show test scores, theorems and the model.", is_kept=False)
    format: str = declare(
        choice("table", "json", "csv"), Section.OUTPUT, _ALL, "How to print the result.",
        default="table", is_kept=False)


# fmt: on


def _declared(group: Any, stage: Stage) -> Iterator[Setting]:
    for field in fields(group):
        name, declared = field.name.removesuffix("_"), dict(field.metadata)
        if declared["flag"] is None:
            declared["flag"] = name.replace("_", "-")
        yield Setting(
            name=name, attribute=field.name, default=field.default, stage=stage, **declared
        )


_STAGES = {
    Inputs: Stage.READING,
    Reading: Stage.READING,
    Fitting: Stage.FITTING,
    Choosing: Stage.CHOOSING,
    Asking: Stage.ASKING,
    Showing: Stage.SHOWING,
}
SETTINGS = {one.name: one for group, stage in _STAGES.items() for one in _declared(group, stage)}


def names_in(*groups: Any) -> list[str]:
    return [field.name.removesuffix("_") for group in groups for field in fields(group)]
