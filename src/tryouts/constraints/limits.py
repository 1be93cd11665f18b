"""Limits on the team's total of a numeric column, or of its costs."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tryouts.constraints.base import Restriction, span_in_words
from tryouts.constraints.catalogue import Catalogue
from tryouts.constraints.rows import Block
from tryouts.data.candidates import CandidateSet
from tryouts.data.validation import LARGEST
from tryouts.errors import DataError, OptionError, RuleError
from tryouts.support.arrays import Id

_MISSING = ("", "None", "nan")
"""An empty cell, and what a frame's missing values become as text."""


@dataclass(frozen=True)
class Limit(Restriction):
    """Its ends stay text until it is located, since they are spelt as the table spells numbers."""

    column: str
    span: str
    low: float = -math.inf
    high: float = math.inf
    numbers: Mapping[str, float] | None = None
    """What each cell stands for; None for a limit on the cost."""

    @classmethod
    def parse(cls, text: object) -> Self:
        column, _, span = (part.strip() for part in str(text).rpartition("="))
        is_sound = span.strip(". ") and span.count("..") <= 1 and "..." not in span
        if not (isinstance(text, str) and is_sound and column[-1:] not in ("", "<", ">", "=")):
            raise OptionError(
                f'A limit is COL=LOW..HIGH, with either end optional, or COL=TOTAL; got "{text}".',
                code="bad_rule",
            )
        return cls(column, span)

    def __str__(self) -> str:
        return f"limit {self.column}={self.span}"

    @property
    def in_words(self) -> str:
        ends = [end.strip() for end in self.span.split("..")]
        return f"a total {self.column} of {span_in_words(ends[0], ends[-1])}"

    @property
    def columns(self) -> tuple[str, ...]:
        return () if self.numbers is None else (self.column,)

    @property
    def is_floor(self) -> bool:
        low = self.span.split("..")[0]
        return "-" not in low.lower().partition("e")[0] and any(
            digit in low for digit in "123456789"
        )

    def located(self, catalogue: Catalogue) -> Self:
        ends = self.span.split("..")
        low, high = (
            catalogue.numbers.amount(end, f"Each end of the {self}") if end.strip() else open_end
            for end, open_end in ((ends[0], -math.inf), (ends[-1], math.inf))
        )
        if low > high:
            raise RuleError(
                f"A limit's low end cannot exceed its high end; got {self}.", code="bad_rule"
            )
        limit = replace(self, low=low, high=high)
        if catalogue.is_cost(self.column):
            return limit
        limit = replace(limit, column=catalogue.attribute(self.column, self))
        return replace(limit, numbers=limit._read(catalogue.owners(limit.column), catalogue))

    def _read(self, owners: dict[str, Id], catalogue: Catalogue) -> dict[str, float]:
        cells = sorted(owners)

        def where(at: int) -> str:
            return f'The {self} needs numbers. "{self.column}" of "{owners[cells[at]]}"'

        if empty := [at for at, cell in enumerate(cells) if cell.strip() in _MISSING]:
            raise DataError(
                f"{where(empty[0])} is empty. Fill it in, or exclude the candidate.",
                code="empty_cell",
            )
        numbers = catalogue.numbers.column(cells, where, self.column)
        if vast := [at for at, number in enumerate(numbers) if abs(number) > LARGEST]:
            raise DataError(
                f"{where(vast[0])} is beyond {LARGEST:g}. Correct it.", code="not_a_number"
            )
        found = dict(zip(cells, numbers, strict=True))
        # The search for colliding rules may let the excluded back in, so their cells are read too.
        spare = sorted(catalogue.cells(self.column) - {*cells, *_MISSING})
        with contextlib.suppress(DataError):
            theirs = catalogue.numbers.column(spare, str, self.column)
            for cell, number in zip(spare, theirs, strict=True):
                found[cell] = number or 0.0
        exceeds_one = any(1 < abs(end) < math.inf for end in (self.low, self.high))
        has_signs = any("%" in cell for cell in cells)
        if has_signs and exceeds_one and "%" not in self.span:
            raise OptionError(
                f'"{self.column}" holds percentages, so a limit on it needs a % too; got {self}. '
                "Write 60% for sixty in a hundred.",
                code="mixed_units",
            )
        if not has_signs and "%" in self.span and max(map(abs, numbers), default=0) > 1:
            raise OptionError(
                f'"{self.column}" holds plain numbers, in which 60% would be 0.6; got {self}. '
                "Drop the %.",
                code="mixed_units",
            )
        return found

    def blocks(self, candidates: CandidateSet) -> list[Block]:
        terms = candidates.costs
        if (numbers := self.numbers) is not None:
            cells = candidates.attributes[self.column]
            terms = np.array([numbers.get(cell, 0.0) for cell in cells], float)
        return [Block.single(terms, low=self.low, high=self.high)]
