"""Where the names of columns leave a doubt, suggest the options that were most likely meant."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from tryouts.errors import DataError, listing
from tryouts.messages import Mention, Part, setting
from tryouts.tables.cells.numbers import are_numerals
from tryouts.tables.columns.patterns import matching, results_among
from tryouts.tables.formats.table import folded
from tryouts.tables.guess import signs
from tryouts.tables.guess.marks import find_marks, side_by_side
from tryouts.tables.guess.survey import Survey
from tryouts.tables.request import COLUMNS, Request

_PLACEHOLDERS = {"-", "\u2013", "\u2014", "?", "tbc", "tbd", "pending", "absent", "no show"}
_MOST_NAMED = 20
"""More columns of results are left to a pattern, since no one would type them."""


class UnclearColumnsError(DataError):
    """Its `offer` holds the settings that were most likely meant."""

    problem: tuple[Part, ...] = ()
    may_be_a_log = False
    """No column is named like a candidate, as in a file with the results of only one."""

    @classmethod
    def offering(cls, *problem: Part, offer: Mention) -> Self:
        needs = " What it most likely needs is "
        error = cls(*problem, needs, offer, code="unclear_columns", offer=offer)
        error.problem = problem
        return error


@dataclass
class Guess(Survey):
    """Everything that the table seems to need, so that the first suggestion already runs."""

    request: Request
    values: list[int]
    priced: bool

    def check_settled(self) -> None:
        """Raise, with a suggestion, if the ids, the results or the costs are in doubt."""
        header, table = self.header, self.header.table.name
        roles = {"ids": not self.items, "results": not self.values}
        problem: tuple[Part, ...]
        if lacking := " and the ".join(role for role, is_lacking in roles.items() if is_lacking):
            problem = (
                f"{table}: the names do not tell which columns hold the {lacking}. Its columns "
                f"are {header.columns()}.",
            )
        elif not self.priced and (prices := header.prices()):
            problem = (
                f'{table} has no column "cost", but "{header.names[prices[0]]}" looks like a '
                "price. Use ",
                setting("unit_cost", True),
                " if each candidate is to cost 1.",
            )
        else:
            return
        offered, remark = self._offered()
        if not offered:
            needs = " It needs a column of ids and a column of numbers."
            raise DataError(*problem, needs, code="missing_column")
        error = UnclearColumnsError.offering(*problem, *remark, offer=Mention(offered))
        error.problem, error.may_be_a_log = problem, self._may_be_a_log
        raise error

    @property
    def _may_be_a_log(self) -> bool:
        if self.items:  # The keys of a JSON object arrive under the name "item".
            return not self.request.items and ".json" in self.header.table.name
        plain = [at for at in self.free if not signs.names_rows(self.header.names[at])]
        return self.best(plain, signs.ITEMS[:2]) is None and not self.request.item_from

    def _offered(self) -> tuple[dict[str, Any], list[Part]]:
        """The settings, and a remark on them."""
        names = self.header.names
        offered: dict[str, Any] = {}
        turned = " Its rows look like tasks, and its columns like candidates."
        if (row := self._price_row) is not None:
            return {"transpose": True, "cost": row}, [turned]
        if self._is_transposed:
            offered["transpose"] = True
            varies = any(self.cells(at).drop_nulls().n_unique() > 1 for at in self._prices)
            if varies and not self.request.cost_rule:
                offered["cost_rule"] = "mean"
            return offered, [turned]
        item = self.items[0] if self.items else self._item()
        values, cost = self._values(item), self._cost()
        if item is None or not values:
            return {}, []
        if cost is None and not self.priced and self.values and self.values[0] not in values:
            cost = self.values[0]  # A column called "value" beside the points is what they cost.
        ids, omitted = self.with_other_parts(item), list[int]()
        if not self.items:
            offered["item"] = _one_or_list([names[at] for at in ids])
        if values != self.values:
            wanted, omitted = self._wanted(values, {*ids, cost})
            offered["value"] = _one_or_list(wanted)
        if cost is not None:
            offered["cost"] = names[cost]
        elif not self.priced and self.header.prices():
            offered["unit_cost"] = True
        offered |= self._arrangement(item, values, self._own_cost if cost is None else cost)
        # On a shared task, a dash may as well mean a failure.
        has_tasks = "scenario" in offered or self.request.scenario is not None
        if len(values) > 1 and not has_tasks and (cells := self._placeholders(values)):
            offered["empty"] = _one_or_list(cells)
        if (spread := self._spread(item, values)) is not None:
            return offered | {"spread": names[spread]}, []
        if omitted:
            others = listing(names[at] for at in omitted)
            return offered, [f" These do not look like results: {others}."]
        if signs.is_lower_better(names[values[0]]):
            return offered, [" If lower results are better, use the objective min."]
        if len(values) == 1 and not self.values and len(self.numeric) > 1 + (cost is not None):
            several = " For several columns of results, repeat "
            return offered, [several, setting("value"), ", or give ", setting("value", "*"), "."]
        return offered, []

    @property
    def _price_row(self) -> str | None:
        """Where no column is a price: a row that is, among rows of marks."""
        header, request = self.header, self.request
        if self.priced or request.items or request.values or header.prices():
            return None
        if (row := header.price_row(0)) is None or not self.is_unique(0):
            return None
        labels = header.labels(0)  # The row may also be a person called Price.
        marks = sum(signs.is_mark(label) or signs.names_rows(label) for label in labels)
        lists_marks = 2 * marks >= len(labels) and self.best([0], signs.ITEMS) is None
        return row if lists_marks or self.towers(row) else None

    @property
    def _is_transposed(self) -> bool:
        texts = [at for at in self.free if at not in self.numeric]
        is_open = not self.items and not self.request.values and len(self.numeric) > 1
        if not is_open or len(texts) > 1 or self.best(self.numeric, signs.RESULTS) is not None:
            return False
        first = texts[0] if texts else self.free[0]
        return bool(signs.TASKS.search(self.words[first])) and self.is_unique(first)

    def _item(self) -> int | None:
        """By its name; or a finer id, where no task or time explains why that one repeats."""
        texts = [at for at in self.free if at not in self.numeric]
        labels = (signs.TASKS, signs.TIMES, signs.GROUPS)
        plain = [at for at in self.free if not any(s.search(self.words[at]) for s in labels)]
        if self.best([at for at in plain if at in texts], [signs.TRADES]) is not None:
            plain = [at for at in plain if not signs.JUDGES.search(self.words[at])]
        named = self.best([at for at in plain if at in texts], signs.ITEMS)
        named = self.best(plain, signs.ITEMS) if named is None else named
        parts = self.id_parts
        if parts and (named in (None, *parts) or (named not in texts and self.is_unique(parts[0]))):
            return parts[0]
        first = [at for at in plain if at in texts][:1]
        if named not in texts and self.best(first, [signs.TRADES]) is not None:
            return first[0]
        if named is None:
            likely = [at for at in plain if not signs.is_no_result(self.header.names[at])]
            likely = [at for at in texts if at in likely] or texts or self.free[:1]
            return max(likely, key=lambda at: self.cells(at).n_unique(), default=None)
        if (
            self.is_unique(named)
            or self.along(named, signs.TASKS)
            or self.along(named, signs.TIMES)
        ):
            return named
        finer = self.best([at for at in plain if self.is_unique(at)], signs.ITEMS)
        cost = self._cost()
        return (
            finer if finer is not None and cost is not None and self.varies(cost, named) else named
        )

    def _values(self, item: int | None) -> list[int]:
        if self.request.values:
            return self.values
        named = self._named_values(item)
        if item is None or self.request.spread or not self.is_unique(item):
            numeric = self._plausible(item)
            return named or (self._unlabelled(numeric) or numeric)[:1]
        marks = find_marks(self.header, self.with_other_parts(item), self.values)
        return self._with_marks(named, marks) if named else self._unnamed_values(item, marks)

    def _named_values(self, item: int | None) -> list[int]:
        if len(self.values) > 1 or (self.items and self.values):
            return self.values
        tiers = signs.RESULTS[:2] if self.values else signs.RESULTS
        named = self.best(self._figures(item), tiers)
        return self.values if named is None else [named]

    def _with_marks(self, named: list[int], marks: list[int]) -> list[int]:
        """A series takes in the marks after it, and a score those that it is among or sums up."""
        names = self.header.names
        if len(named) > 1:
            more = [at for at in marks if at > named[0] or signs.is_mark(names[at])]
            return sorted({*named, *more}) if set(named) & set(marks) else named
        if not marks or not signs.is_mark(names[named[0]]):
            return named
        return marks if results_among(self.header, sorted({*marks, *named})) == marks else named

    def _unnamed_values(self, item: int, marks: list[int]) -> list[int]:
        """With a row for each candidate: every column, unless some may be labels or verdicts."""
        numeric = self._plausible(item)
        if marks:
            numeric = [at for at in numeric if are_numerals(self.written(at)).any()]
            numeric = [at for at in numeric if not signs.is_rate(self.header.names[at])]
            numeric = side_by_side(self.header, numeric)
        rest = self._unlabelled(numeric)
        return numeric if rest == numeric else marks or (rest or numeric)[:1]

    def _figures(self, item: int | None) -> list[int]:
        names, prices = self.header.names, [*self.header.prices(), *self._prices]
        numeric = [at for at in self.numeric if at != item and at not in prices]
        return [at for at in numeric if not signs.is_no_result(names[at])] or numeric

    def _plausible(self, item: int | None) -> list[int]:
        return results_among(self.header, self._figures(item))

    def _unlabelled(self, places: list[int]) -> list[int]:
        labels = (signs.TASKS, signs.TIMES, signs.ITEMS[-1])
        return [at for at in places if not any(s.search(self.words[at]) for s in labels)]

    def _wanted(self, values: list[int], taken: set[int | None]) -> tuple[list[str], list[int]]:
        """What to give as `value`: `*`, or names if it would take too much, with what they omit."""
        header = self.header
        if len(values) == 1:
            return [header.names[values[0]]], []
        places = sorted(at for at in (*matching(header, "*"), *self.values) if at not in taken)
        matched = results_among(header, places)
        omitted = [at for at in matched if at not in values and self._is_no_result(at)]
        names = [header.names[at] for at in matched if at not in omitted]
        can_be_named = 0 < len(names) <= _MOST_NAMED and len(set(names)) == len(names)
        return (names, omitted) if omitted and can_be_named else (["*"], [])

    def _is_no_result(self, at: int) -> bool:
        """One number among words keeps a column, so that reading it points to the words."""
        if at not in self.free or at in self.numeric:
            return at in self.numeric
        cells = self.written(at)
        return len(cells) > 0 and not are_numerals(cells).any()

    def _placeholders(self, values: list[int]) -> list[str]:
        """What people type for a mark that was not given."""
        cells = {cell.strip() for at in values[:_MOST_NAMED] for cell in self.written(at)}
        return sorted(cell for cell in cells if cell.lower() in _PLACEHOLDERS)

    def _spread(self, item: int, values: list[int]) -> int | None:
        """A standard deviation beside each candidate's one mean."""
        request = self.request
        if request.spread or request.needs_memory or len(values) > 1 or not self.is_unique(item):
            return None
        named = self.best([at for at in self.numeric if at not in values], [signs.SPREAD])
        is_full = named is not None and self.cells(named).count() >= self.cells(values[0]).count()
        return named if is_full else None

    def _cost(self) -> int | None:
        return next(iter(self._prices), None)

    @cached_property
    def _prices(self) -> list[int]:
        """By their names; or else the one column of money beside what are plainly results."""
        if self.priced:
            return []
        if named := self.header.prices():
            return [at for at in named if at in self.numeric] or [*filter(self.has_amounts, named)]
        names = self.header.names
        figures = self._unlabelled([at for at in self.numeric if not signs.is_no_result(names[at])])
        quotes = [at for at in figures if signs.QUOTES.search(self.words[at])]
        money = quotes or list(filter(self.has_currency, figures))
        if len(money) != 1 or self.best(money, signs.RESULTS) is not None:
            return []
        others = [at for at in figures if at not in money]
        has_results = bool(quotes and others) or self.best(others, signs.RESULTS) is not None
        return money if has_results or self.values else []

    @property
    def _own_cost(self) -> int | None:
        """The column that was already taken for the costs."""
        places = self.header.places.get(folded(str(self.request.cost or "cost")))
        return places[0] if places and not self.request.is_priced_elsewhere else None

    def _arrangement(self, item: int, values: list[int], cost: int | None) -> dict[str, str]:
        """The settings that say what a candidate's several rows or columns are."""
        request, names, offered = self.request, self.header.names, {}
        is_open = request.scenario is None and not (request.predictors or request.spread)
        tasks = [at for at in self.along(item, signs.TASKS) if self.is_shared(at, item)]
        if request.item_from:  # This file shows only one candidate.
            tasks = self.along(item, signs.TASKS) or self.along(item, signs.ROWS)
        tasks = [at for at in tasks if not self.counts(at)]
        if is_open and tasks:
            offered["scenario"] = names[tasks[0]]
        elif is_open and len(values) > 1 and signs.NUMBERED_TASK.fullmatch(self.words[values[0]]):
            offered["scenario"] = COLUMNS
        if cost is not None and not (request.cost_rule or request.time) and self.varies(cost, item):
            times = (
                []
                if tasks
                else [at for at in self.along(item, signs.TIMES) if at not in (*values, cost)]
            )
            offered |= {"time": names[times[0]]} if times else {"cost_rule": "mean"}
        return offered


def _one_or_list(names: list[str]) -> str | list[str]:
    return names[0] if len(names) == 1 else names
