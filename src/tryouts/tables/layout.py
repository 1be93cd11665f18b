"""Which column is which: what the user asked for, and what the names alone can tell."""

import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from tryouts.errors import DataError, OptionError, check_choice, listing, suggestion
from tryouts.scenarios import MISSING_RULES
from tryouts.tables.numbers import DECIMALS, Column
from tryouts.tables.table import Table, folded

COST_RULES = ("mean", "median", "last", "max")
COLUMNS = "columns"
"""As the scenario of a wide table: each column of values is a scenario."""
_PRICE = re.compile(
    r"(?<![a-z])(costs?|prices?|salary|salaries|wages?|fees?|pay|usd|eur|gbp|preis|prix|precio"
    r"|kosten|(hourly|daily|day)[ _-]?rate)(?![a-z])|^rate$|[$€£]"
)
_RESULT = re.compile(r"score|point|result|solved|correct|rating|quality|value|success|^up$")
_CALENDAR = r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|sun)"


@dataclass(frozen=True)
class Request:
    """The options of `tryouts.read`."""

    item: str | None = None
    value: str | Sequence[str] | None = None
    cost: str | None = None
    costs: Any = None
    unit_cost: bool = False
    cost_rule: str | None = None
    scenario: str | None = None
    weight: str | None = None
    missing: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for option, choices in (
            ("cost_rule", COST_RULES),
            ("missing", MISSING_RULES),
            ("decimal", DECIMALS),
        ):
            if getattr(self, option) is not None:
                check_choice(f"--{option.replace('_', '-')}", getattr(self, option), choices)
        if (self.cost is not None) + (self.costs is not None) + bool(self.unit_cost) > 1:
            raise OptionError("Give only one of --cost, --costs and --unit-cost; got several.")
        for option in ("weight", "missing"):
            if getattr(self, option) is not None and self.scenario is None:
                raise OptionError(f"--{option} is about scenarios. Add --scenario COL, or drop it.")

    @property
    def values(self) -> list[str]:
        if self.value is None or isinstance(self.value, str | int):
            return [] if self.value is None else [str(self.value)]
        return list(map(str, self.value))

    @property
    def wanted(self) -> list[str]:
        names = [self.item or "item", *(self.values or ["value", "values"]), self.cost or "cost"]
        return [str(name) for name in (*names, self.scenario) if name]


@dataclass(frozen=True)
class Layout:
    """Positions of columns. With several `values`, the table is wide."""

    item: int
    values: tuple[int, ...]
    cost: int | None
    scenario: int | None = None
    weight: int | None = None
    others: tuple[int, ...] = ()


class _Header:
    def __init__(self, table: Table) -> None:
        self.table, self.names = table, [name.strip() for name in table.header]
        self.places: dict[str, list[int]] = defaultdict(list)
        for at, name in enumerate(self.names):
            self.places[folded(name)].append(at)
        self.used: set[int] = set()

    @property
    def unused(self) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and at not in self.used]

    def columns(self) -> str:
        return listing([name for name in self.names if name], 80)

    def take(self, name: Any, option: str) -> int | None:
        """The column that the user named, if any."""
        if name is None:
            return None
        places = self.places.get(folded(str(name)), [])
        places = [at for at in places if self.names[at] == name] or places
        if not places:
            raise DataError(
                f'{self.table.name} has no column "{name}" for {option}. Its columns are '
                f"{self.columns()}.{suggestion(name, self.names)}"
            )
        if len(places) > 1:
            raise DataError(
                f'{self.table.name} has {len(places)} columns called "{name}". Rename all but one.'
            )
        self.used.add(places[0])
        return places[0]

    def default(self, name: str) -> int | None:
        places = self.places.get(name, [])
        return self.take(name, f"--{name}") if places and not self.used & set(places) else None

    def take_values(self, pattern: str) -> list[int]:
        if folded(pattern) not in self.places and "*" in pattern:
            found = [
                at for at in self.unused if fnmatchcase(folded(self.names[at]), folded(pattern))
            ]
            if found:
                self.used.update(found)
                return found
        return [self.take(pattern, "--value") or 0]

    def is_numeric(self, at: int) -> bool:
        try:
            Column(self.table.sample[str(at)].head(20), str)
        except DataError:
            return False
        return True

    def prices(self) -> list[int]:
        spaced = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold() for name in self.names]
        return [at for at in self.unused if _PRICE.search(spaced[at])]

    def series(self) -> list[int]:
        """The unused columns that are numbered alike, as `week 1, week 2`, if one set is."""
        kinds = defaultdict(list)
        for at in self.unused:
            name = folded(self.names[at])
            kind = re.sub(
                rf"\d+(st|nd|rd|th)?|{_CALENDAR}(?:[a-z]*(?:day|ber|ary)|ch|il|e|y|ust)?\b|(?<![a-z])[a-z]$",
                "#",
                name,
            )
            if "#" in kind or len(self.places[name]) > 1:
                kinds[kind].append(at)
        found = [places for places in kinds.values() if len(places) > 1 or len(self.unused) == 1]
        found = [places for places in found if not set(places) & set(self.prices())]
        if len(found) != 1:
            return []
        self.used.update(found[0])
        return found[0]


def find_layout(table: Table, request: Request) -> Layout:
    header = _Header(table)
    item, cost = header.take(request.item, "--item"), header.take(request.cost, "--cost")
    by_columns = request.scenario == COLUMNS and COLUMNS not in header.places
    scenario = None if by_columns else header.take(request.scenario, "--scenario")
    weight = header.take(request.weight, "--weight")
    plain = [name for name in request.values if "*" not in name]
    for name in plain:  # Named columns come before defaults, and patterns take what is left.
        header.take(name, "--value")
    if item is None and (item := header.default("item")) is None and header.names[:1] == [""]:
        item = None if header.is_numeric(0) else 0  # A frame's index, saved without a name.
    priced = request.costs is not None or request.unit_cost
    if cost is None and not priced:
        cost = header.default("cost")
    values = list(dict.fromkeys(at for name in request.values for at in header.take_values(name)))
    if not values:
        named = (header.default(name) for name in ("value", "values"))
        values = [
            at for at in [next((at for at in named if at is not None), None)] if at is not None
        ]
        values = values or header.series()
    if item is None or not values:
        raise _cannot_tell(header, item, values, cost is not None or priced)
    if by_columns and len(values) == 1:
        header.take(COLUMNS, "--scenario")
    if cost is None and not priced and (prices := header.prices()):
        name = header.names[prices[0]]
        raise DataError(
            f'{table.name} has no column "cost", but "{name}" looks like a price. Pass --cost '
            f"{shlex.quote(name)} to use it, or --unit-cost to let each candidate cost 1."
        )
    if request.cost_rule and cost is None and request.costs is None:
        raise OptionError("--cost-rule settles costs that vary, and no costs are read. Drop it.")
    if len(values) > 1:
        _check_unnamed(header, item)
    return Layout(item, tuple(values), cost, scenario, weight, tuple(header.unused))


def _check_unnamed(header: _Header, item: int) -> None:
    """In a wide table, numbers under no name are most likely results that would be lost."""
    for at, name in enumerate(header.names):
        filled = not name and at > item and header.table.sample[str(at)].replace("", None).count()
        if filled and header.is_numeric(at):
            raise DataError(
                f"{header.table.name}: column {at + 1} holds numbers and has no name. Name it."
            )


def find_price_layout(table: Table, item_name: str) -> Layout:
    """For a table of costs alone, whose two columns can mostly be told by their contents."""
    header = _Header(table)
    item = header.default(folded(item_name))
    item = header.default("item") if item is None else item
    cost = header.default("cost")
    if cost is None:
        numeric = header.prices() or [at for at in header.unused if header.is_numeric(at)]
        cost = header.take(header.names[numeric[0]], "--costs") if len(numeric) == 1 else None
    if item is None and len(header.unused) == 1:
        item = header.take(header.names[header.unused[0]], "--costs")
    if item is None or cost is None:
        raise DataError(
            f'{table.name} needs the columns "{item_name}" and "cost"; it has {header.columns()}. '
            "Rename them."
        )
    return Layout(item, (), cost, others=tuple(header.unused))


class UnclearColumnsError(DataError):
    """The command adds `flags` to the user's own, to print a whole command to try."""

    flags = ""


def _cannot_tell(header: _Header, item: int | None, values: list[int], priced: bool) -> DataError:
    names, prices = header.names, header.prices()
    numeric = [at for at in header.unused[:200] if header.is_numeric(at)]
    results = [at for at in numeric if at not in prices]
    flags = []
    if item is None:
        texts = [at for at in header.unused if at not in numeric] or header.unused
        flags += ["--item", names[texts[0]] if texts else "COL"]
    if not values:
        likely = [at for at in results if _RESULT.search(folded(names[at]))] or results
        flags += ["--value", names[likely[0]] if likely else "COL"]
    if prices and not priced:
        flags += ["--cost", names[prices[0]]]
    lacking = [
        word for word, known in (("ids", item is not None), ("results", values)) if not known
    ]
    wide = " For a row of results for each candidate, repeat --value, or give --value '*'."
    error = UnclearColumnsError(
        f"{header.table.name}: the names do not tell which columns hold the "
        f"{' and the '.join(lacking)}. Its columns are {header.columns()}."
        f"{wide if len(results) > 1 and not values else ''} Name them, as with "
        f"{shlex.join(flags)}"
    )
    error.flags = shlex.join(flags)
    return error
