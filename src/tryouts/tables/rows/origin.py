"""What reading some tables showed, apart from their rows: columns, spellings and notes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from tryouts.data.dataset import Account, TableFacts, Tally
from tryouts.data.dependence import LikelyScenario
from tryouts.data.scenarios import gaps_are_results
from tryouts.errors import DataError, OptionError, plural
from tryouts.messages import COL, FILE, Note, note, setting, warning
from tryouts.tables.cells.numbers import Spelling
from tryouts.tables.formats.ledger import Ledger, Reason
from tryouts.tables.request import COLUMNS, Request
from tryouts.tables.rows.grouping import PriceList, Skipped
from tryouts.tables.rows.records import Records
from tryouts.tables.rows.sifting import ID_JOINT


@dataclass(frozen=True)
class Origin:
    name: str
    columns: dict[str, Any]
    spellings: dict[str, Spelling]
    ledger: Ledger
    some_ids: frozenset[str]
    """Enough to find the column that holds them in a table of costs."""
    notes: tuple[Note, ...]
    files: frozenset[str]
    """The names of those that were read as this one table."""

    @classmethod
    def of(cls, records: Records) -> "Origin":
        table, notes = records.table, (*records.table.notes, *records.layout.notes)
        if table.guessed_encoding:
            guess = note(
                table.name,
                f" is not UTF-8 and was read as {table.guessed_encoding}. If names look wrong, "
                "use ",
                setting("encoding"),
                ".",
                code="guessed_encoding",
            )
            notes = (guess, *notes)
        ledger, ids = table.ledger + records.sieve.ledger, records.some_ids()
        files = frozenset(table.files or [table.name])
        return cls(table.name, _columns(records), records.spellings, ledger, ids, notes, files)

    @classmethod
    def joined(cls, origins: Sequence["Origin"]) -> "Origin":
        first, spellings = origins[0], dict(origins[0].spellings)
        for other in origins[1:]:
            if (first.columns["cost"] is None) != (other.columns["cost"] is None):
                raise DataError(
                    f"Either every table has a column of costs or none has; {first.name} and "
                    f"{other.name} differ. Add the column, or use ",
                    setting("costs", FILE),
                    ".",
                    code="missing_column",
                )
            for role, theirs in other.spellings.items():
                ours = spellings.get(role, Spelling())
                ours.check_same_measure(theirs, f"{first.name} and {other.name}")
                spellings[role] = ours | theirs
        return replace(
            first,
            spellings=spellings,
            ledger=sum((origin.ledger for origin in origins), Ledger()),
            some_ids=frozenset().union(*(origin.some_ids for origin in origins)),
            notes=_once_each(origins),
        )

    def priced(self, prices: "Prices | None", request: Request) -> "Origin":
        if prices is not None:
            return replace(
                self,
                columns=self.columns | {"cost": prices.origin.columns["cost"]},
                spellings=prices.origin.spellings
                | self.spellings
                | {"cost": prices.origin.spellings["cost"]},
                ledger=self.ledger + prices.origin.ledger,
                notes=self.notes + prices.origin.notes,
            )
        if self.columns["cost"] is None and request.only_priced:
            raise OptionError(
                setting("only_priced", True),
                " leaves out whoever has no cost, but no costs were read. Name them with ",
                setting("cost", COL),
                " or ",
                setting("costs", FILE),
                ", or drop it.",
                code="missing_setting",
            )
        if self.columns["cost"] is None and not request.unit_cost:
            alike = "No costs were given, so each candidate costs 1 and any budget is a head count."
            return self.noting(warning(alike, code="no_costs"))
        return self

    def noting(self, *notes: Note) -> "Origin":
        return replace(self, notes=self.notes + notes)

    def facts(
        self,
        request: Request,
        *,
        notes: Sequence[Note] = (),
        skipped: Skipped,
        hint: LikelyScenario | None,
        tally: Tally | None = None,
    ) -> TableFacts:
        # Where a gap counts as a result, none was skipped.
        ledger = (
            self.ledger.without(Reason.EMPTY) if gaps_are_results(request.gaps) else self.ledger
        )
        account = tally and Account(
            tally=tally,
            columns=self.columns,
            weight=request.weight,
            cost_rule=request.cost_rule,
            is_transposed=request.transpose,
            lists_hits=request.hits,
        )
        facts = TableFacts(
            notes=(*self.notes, *ledger.notes(), *skipped.notes(), *notes),
            columns=self.columns,
            account=account,
            likely_scenario=hint,
            currency=self.money.currency or _sign_in(self.columns["cost"]),
            result_currency=self.spellings["value"].currency,
            in_percent=self.spellings["value"].in_percent,
            decimal=request.decimal or self.money.decimal or self.spellings["value"].decimal,
            typed=frozenset(name for name, one in self.spellings.items() if one.is_typed),
        )
        return skipped.recorded_in(facts)

    @property
    def money(self) -> Spelling:
        return self.spellings.get("cost") or Spelling(self.spellings["value"].decimal)


@dataclass(frozen=True)
class Prices:
    items: pl.DataFrame
    origin: Origin

    @property
    def listed(self) -> PriceList:
        return PriceList(self.origin.name, self.items)


def _sign_in(heading: object) -> str | None:
    """The currency of a heading such as "Fee (£)". With "£m" the figures are not pounds."""
    found = re.search(r"[ (\[](\W)[)\]]?$", heading) if isinstance(heading, str) else None
    return found[1] if found and unicodedata.category(found[1]) == "Sc" else None


def _columns(records: Records) -> dict[str, Any]:
    layout, request = records.layout, records.request
    item = ID_JOINT.join(map(records.name, layout.items))
    values = [records.name(at) for at in layout.values if at not in layout.cost_columns]
    cost = layout.cost_row
    if (at := next(iter(layout.cost_columns), layout.cost)) is not None:
        cost = records.name(at)
    are_past = bool(values) and request.is_priced_elsewhere
    scenario = request.scenario or (COLUMNS if request.hits else None)
    if layout.scenario is not None:
        scenario = records.name(layout.scenario)
    columns = {
        "item": "the header" if layout.owners else item,
        "value": None if layout.lists_hits else values[0] if len(values) == 1 else values,
        "cost": None if are_past else cost,
        "scenario": item if layout.owners else scenario,
    }
    return columns if layout.spread is None else columns | {"spread": records.name(layout.spread)}


def _once_each(origins: Sequence[Origin]) -> tuple[Note, ...]:
    """A note that several tables have, but for their names, stands once.

    Such a note has its table's name as a part of its own.
    """
    alike: dict[Note, list[Note]] = {}
    for origin in origins:
        for one in origin.notes:
            parts = (p for p in one.parts if not (isinstance(p, str) and p in origin.files))
            alike.setdefault(replace(one, parts=tuple(parts)), []).append(one)
    return tuple(
        first
        if first in rest or not rest
        else first.framed(after=f" So too in {plural(len(rest), 'more file')}.")
        for first, *rest in alike.values()
    )
