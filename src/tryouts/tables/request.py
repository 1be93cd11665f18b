"""What the user asked of the reader."""

from dataclasses import dataclass
from typing import Any

from tryouts.data.scenarios import gap_rule
from tryouts.data.validation import LARGEST, one_or_several
from tryouts.errors import OptionError
from tryouts.messages import COL, setting
from tryouts.settings.decision import check_value, is_default
from tryouts.settings.spelling import as_texts
from tryouts.settings.table import SETTINGS, Reading
from tryouts.tables.cells.numbers import MISSING
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.text.separators import given_separator
from tryouts.tables.vocabulary import PLACEHOLDERS

COLUMNS = "columns"
"""As the scenario or the time of a wide table: each column of values is one."""


@dataclass(frozen=True, kw_only=True)
class Request(Reading):
    """The settings for reading, checked against one another."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not is_default(SETTINGS[name], value):
                check_value(SETTINGS[name], value)
        for name in ("item", "predictors", "empty"):
            object.__setattr__(self, name, tuple(one_or_several(getattr(self, name))))
        object.__setattr__(self, "missing", gap_rule(self.missing))
        object.__setattr__(self, "words", _numbers_of(self.words))
        self._check_rivals()
        self._check_needs()

    def _check_rivals(self) -> None:
        if self.unit_cost and (self.cost is not None or self.costs is not None):
            raise OptionError(
                "Give only one of ",
                setting("cost"),
                ", ",
                setting("costs"),
                " and ",
                setting("unit_cost", True),
                "; got several.",
                code="conflicting_settings",
            )
        if bool(self.items) + bool(self.item_from) + bool(self.transpose) > 1:
            raise OptionError(
                "The ids come from only one of ",
                setting("item"),
                ", ",
                setting("item_from"),
                " and ",
                setting("transpose", True),
                "; got several.",
                code="conflicting_settings",
            )
        if self.hits and self.missing not in (None, "zero"):
            raise OptionError(
                "With ",
                setting("hits", True),
                ", a gap counts as 0; got ",
                setting("missing", self.missing),
                " too. Drop one of them.",
                code="conflicting_settings",
            )
        if self.predictors and self.has_scenarios:
            raise OptionError(
                "Predictors are for candidates whose results are independent; got shared tasks "
                "too. Drop ",
                setting("predictors"),
                " or ",
                setting("transpose" if self.transpose else "hits" if self.hits else "scenario"),
                ".",
                code="conflicting_settings",
            )
        if self.spread is not None and (self.has_scenarios or self.has_history):
            raise OptionError(
                "With ",
                setting("spread"),
                ", each row is a distribution and not a past result, so it has no scenario, time "
                "or predictor. Drop one or the other.",
                code="conflicting_settings",
            )

    def _check_needs(self) -> None:
        for name in ("weight", "missing"):
            if getattr(self, name) is not None and not self.has_scenarios:
                raise OptionError(
                    setting(name),
                    " is about scenarios. Add ",
                    setting("scenario", COL),
                    ", or drop it.",
                    code="missing_setting",
                )
        if self.date_order is not None and self.time is None:
            raise OptionError(
                setting("date_order"),
                " is about times. Add ",
                setting("time", COL),
                ", or drop it.",
                code="missing_setting",
            )
        if self.combine is not None and self.time is None and not self.has_scenarios:
            raise OptionError(
                setting("combine"),
                " makes one result of a candidate's rows in one scenario or at one time. Add ",
                setting("scenario", COL),
                " or ",
                setting("time", COL),
                ", or drop it.",
                code="missing_setting",
            )

    @property
    def items(self) -> list[str]:
        return list(map(str, self.item or ()))

    @property
    def empty_words(self) -> frozenset[str]:
        """The user's spellings of a missing value."""
        return frozenset(str(word).strip().lower() for word in self.empty or ())

    @property
    def missing_words(self) -> frozenset[str]:
        """Among hits, a dash can only mean that there is none."""
        return MISSING | self.empty_words | (PLACEHOLDERS if self.hits else set())

    @property
    def is_priced_elsewhere(self) -> bool:
        return self.costs is not None or self.unit_cost

    @property
    def has_scenarios(self) -> bool:
        return self.scenario is not None or self.transpose or self.hits

    @property
    def gaps(self) -> str | float | None:
        """The rule for a scenario in which a candidate has no result."""
        return "zero" if self.hits else self.missing

    @property
    def predictor_names(self) -> list[str]:
        return list(map(str, self.predictors or ()))

    @property
    def has_history(self) -> bool:
        """Whether more than a value is kept from each row."""
        return self.time is not None or bool(self.predictors)

    @property
    def needs_memory(self) -> bool:
        return self.has_history or self.has_scenarios

    @property
    def values(self) -> list[str]:
        if self.value is None or isinstance(self.value, str | int):
            return [] if self.value is None else [str(self.value)]
        return list(map(str, self.value))

    @property
    def hints(self) -> Hints:
        ids = [] if self.item_from else self.items or ["item"]
        cost = self.cost if self.costs is None else None  # Otherwise it is the other table's.
        names = [*ids, *(self.values or ["value", "values"]), cost or "cost"]
        if self.transpose:  # There, such names may start rows.
            names = self.values
        return Hints(
            wanted=[str(name) for name in (*names, self.scenario, self.time) if name],
            sheet=self.sheet,
            encoding=self.encoding,
            separator=given_separator(self.separator),
            is_priced=self.is_priced_elsewhere or self.cost is not None,
            is_one_candidate=self.item_from is not None,
            has_ticks=self.hits,
        )


def _numbers_of(words: Any) -> dict[str, float]:
    """From a dict or from texts such as "Won=1", by word in lower case."""
    found: dict[str, float] = {}
    for text in as_texts(words or ()):
        word, _, number = (part.strip().lower() for part in text.rpartition("="))
        try:
            is_sound = bool(word) and found.setdefault(word, float(number)) == float(number)
        except ValueError:
            is_sound = False
        if not is_sound or not abs(found[word]) <= LARGEST:
            raise OptionError(
                setting("words"),
                f' gives each word one number, as in Approved=1 or Half=0.5; got "{text}".',
                code="bad_value",
            )
    return found
