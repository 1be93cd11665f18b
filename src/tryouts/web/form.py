"""What the page sends: which files, and the state of its controls."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from tryouts.settings.declaring import Stage
from tryouts.settings.spelling import command_line
from tryouts.web.controls import CONTROLS, Refusal

_MOST_DIGITS = 6


@dataclass(frozen=True)
class Form:
    files: tuple[str, ...]
    """The keys of uploads, as is `costs`."""
    costs: str | None
    flags: Mapping[str, tuple[str, ...]]

    @classmethod
    def parse(cls, sent: Any) -> Self:
        match sent:
            case {"files": list(files), "costs": str() | None as costs, "flags": dict(flags)} if (
                _are_texts(files)
                and flags.keys() <= CONTROLS.keys()
                and all(map(_are_texts, flags.values()))
            ):
                given = {name: tuple(flags[name]) for name in CONTROLS if flags.get(name)}
                return cls(tuple(files), costs, given)
        raise Refusal("This request is not one that the page makes. Reload the page.", "files")

    def settings(self, stage: Stage) -> dict[str, Any]:
        """By name, up to this stage. A slip in a later one must not stop the work before it."""
        flags = (flag for flag in self.flags if CONTROLS[flag].stage <= stage)
        return {CONTROLS[flag].name: self._value(flag) for flag in flags}

    def _value(self, flag: str) -> Any:
        texts, kind = self.flags[flag], CONTROLS[flag].kind
        if kind.is_switch:
            return True
        if kind.repeats:
            return list(texts)
        if kind.types[0] is str:
            return texts[-1]
        with suppress(ValueError):
            if kind.types[0] is float:
                return float(texts[-1])
            if texts[-1].isdecimal() and len(texts[-1]) <= _MOST_DIGITS:
                return int(texts[-1])
        raise Refusal(f'This takes {kind.in_words}, 0 or more; got "{texts[-1]}".', flag)

    def command(self, files: Sequence[str], costs: str | None) -> str:
        """The one that gives the same answer."""
        words = ["tryouts", "select", *files]
        if costs is not None:
            words += ["--costs", costs]
        for name, values in self.flags.items():
            if CONTROLS[name].stage is Stage.READING:  # A heading's line break matches a space.
                values = tuple(re.sub(r"\s*[\r\n]\s*", " ", value) for value in values)
            if CONTROLS[name].kind.is_switch:
                words.append(f"--{name}")
            else:
                words += [word for value in values for word in (f"--{name}", value)]
        return command_line(words)


def _are_texts(values: Any) -> bool:
    """JSON can spell half of a character, which no text holds."""
    return isinstance(values, list) and all(
        isinstance(one, str) and one == one.encode(errors="ignore").decode() for one in values
    )
