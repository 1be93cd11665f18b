"""The commands that make or check a decision."""

from dataclasses import dataclass
from functools import cached_property

from tryouts.settings.declaring import Setting
from tryouts.settings.table import SETTINGS


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    details: str
    example: str
    needs: tuple[tuple[str, ...], ...]
    """One setting of each of these sets must be given."""
    is_streaming: bool = False
    """It reads one file, or else standard input, and after Ctrl-C it answers from what it has."""

    @cached_property
    def settings(self) -> dict[str, Setting]:
        return {name: one for name, one in SETTINGS.items() if self.name in one.commands}


_TABLE = (("files",), ("objective",))
_COMMANDS = (
    Command(
        "select",
        "Pick the best team, or the cheapest for a target.",
        "FILE holds past results: a row for each, with the columns item, value and cost, or a row "
        "for each candidate. It may be CSV, a workbook, Parquet or JSON, or - for standard input.",
        "tryouts select trials.csv --budget 1000 --objective max",
        needs=(*_TABLE, ("budget", "target")),
    ),
    Command(
        "scores",
        "Rank candidates by test score.",
        "A score is the worth of as many copies of a candidate as the budget buys.",
        "tryouts scores trials.csv --budget 1000 --objective max",
        needs=(*_TABLE, ("budget",)),
    ),
    Command(
        "evaluate",
        "Say what a team of your own is worth.",
        "The worth is on the raw observations, with no allowance for luck.",
        "tryouts evaluate trials.csv --member bold-gia --objective max",
        needs=(*_TABLE, ("items",)),
    ),
    Command(
        "frontier",
        "Show what each budget buys, and who joins or leaves.",
        "Budgets too low to meet the rules are left out, with a note.",
        "tryouts frontier trials.csv --budget 1500 --steps 6 --objective max",
        needs=(*_TABLE, ("budget", "budgets")),
    ),
    Command(
        "backtest",
        "Check whether teams deliver what select promises.",
        "Teams are chosen on some of the results and judged on the others: forward in time with "
        "--time, else on held-out scenarios with --scenario, else on random halves. The table is "
        "read into memory. With --report, the page shows today's team and this check of it.",
        "tryouts backtest trials.csv --budget 1000 --objective max",
        needs=(*_TABLE, ("budget", "target")),
    ),
    Command(
        "plan",
        "Say whether the results suffice, and whom to test.",
        "Run the tests that --next lists, append their results to the table, and plan again.",
        "tryouts plan trials.csv --budget 1000 --objective max --next 40",
        needs=(*_TABLE, ("budget",)),
    ),
    Command(
        "stream",
        "Pick a team in one pass, holding only the leaders.",
        'FILE, or standard input, has a line of JSON for each candidate, such as {"item": "a", '
        '"cost": 3, "values": [1, 2]}. Ctrl-C prints the team so far.',
        "tryouts stream arrivals.jsonl --budget 10 --objective max",
        needs=(("objective",), ("budget",)),
        is_streaming=True,
    ),
)
COMMANDS = {command.name: command for command in _COMMANDS}
