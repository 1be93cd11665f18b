"""A decision: one command, and a value for every setting."""

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from tryouts.errors import OptionError, check_choice, check_count, suggestion
from tryouts.messages import Part, setting
from tryouts.settings.commands import COMMANDS
from tryouts.settings.declaring import Setting, Stage
from tryouts.settings.table import (
    SETTINGS,
    Asking,
    Choosing,
    Fitting,
    Inputs,
    Reading,
    Showing,
)


@dataclass(frozen=True, kw_only=True)
class Decision(Showing, Asking, Choosing, Fitting, Reading, Inputs):
    """Choices and counts are checked here. All else is checked by the logic that uses it."""

    command: str = "select"
    origin: Path | None = None
    """The file that it was read from."""

    def __post_init__(self) -> None:
        for name, value in self.given.items():
            check_value(SETTINGS[name], value)

    @classmethod
    def of(cls, command: str, given: Mapping[str, Any], origin: Path | None = None) -> Self:
        """From settings by name."""
        # Settings are read more than once, and an iterator would be empty by the second time.
        values: dict[str, Any] = {
            SETTINGS[name].attribute: list(value) if _is_one_pass(name, value) else value
            for name, value in given.items()
        }
        return cls(command=command, origin=origin, **values)

    @cached_property
    def given(self) -> dict[str, Any]:
        """The settings that are not at their defaults, by name."""
        values = ((one, getattr(self, one.attribute)) for one in SETTINGS.values())
        return {one.name: value for one, value in values if not is_default(one, value)}

    def up_to(self, stage: Stage) -> dict[str, Any]:
        """All that the work of this stage depends on."""
        return {name: value for name, value in self.given.items() if SETTINGS[name].stage <= stage}

    def check_needs(self, *, but_for: Collection[str] = ()) -> None:
        """That it has what its command cannot do without."""
        for names in COMMANDS[self.command].needs:
            if self.given.keys().isdisjoint(names) and names[0] not in but_for:
                raise _lacking(names)


def _is_one_pass(name: str, value: Any) -> bool:
    return isinstance(value, Iterator) and not hasattr(value, "read") and name != "scores"


def is_default(declared: Setting, value: Any) -> bool:
    return type(value) is type(declared.default) and value == declared.default


def check_value(declared: Setting, value: Any) -> None:
    kind, named = declared.kind, setting(declared.name)
    is_written = declared.stage is Stage.SHOWING and kind.is_path
    if (kind.is_switch and isinstance(value, str)) or (
        is_written and not isinstance(value, str | os.PathLike)
    ):
        raise OptionError(named, f" takes {kind.in_words}; got {value!r}.", code="bad_value")
    if kind.is_choice:
        check_choice(named, value, kind.choices)
    if kind.least is not None:
        count = check_count(named, value, kind.least)
        if kind.most is not None and count > kind.most:
            raise OptionError(
                named, f" must be at most {kind.most:,}; got {count:,}.", code="bad_value"
            )


def _lacking(names: tuple[str, ...]) -> OptionError:
    if names == ("files",):
        return OptionError("Give the file of a table of results; got none.", code="missing_setting")
    parts: list[Part] = ["Give ", setting(names[0])]
    # A frontier's budget and budgets are one flag.
    if len({SETTINGS[name].flag for name in names}) > 1:
        parts += [", ", setting(names[1]), " or both; got neither."]
    else:
        parts += ["; got none."]
    return OptionError(*parts, code="missing_setting")


def check_names(taker: str, names: Collection[str], known: Collection[str]) -> None:
    """Refuse a keyword or a key that is not among the known, and offer the nearest."""
    for name in names:
        if name in known:
            continue
        by_flag = [one for one in known if one in SETTINGS and SETTINGS[one].flag == name]
        hint = f' Did you mean "{by_flag[0]}"?' if by_flag else suggestion(name, known)
        if name in SETTINGS and not by_flag:
            hint = " Leave it out."
        raise OptionError(f'{taker} has no setting "{name}".{hint}', code="unknown_setting")
