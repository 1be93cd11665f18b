"""What the page sends: which files, and the state of its controls."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, get_args

from tryouts.api.options import Options
from tryouts.tables.request import Request
from tryouts.web.controls import CONTROLS, Refusal, Stage

_STAGES = get_args(Stage)
_PLURALS = {"quota": "quotas", "slot": "slots"}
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

    def key(self, stage: Stage) -> object:
        """All that the work up to this stage depends on."""
        earlier = _STAGES[: _STAGES.index(stage) + 1]
        flags = [pair for pair in self.flags.items() if CONTROLS[pair[0]].stage in earlier]
        return self.files, self.costs, flags

    def get(self, name: str) -> Any:
        values, kind = self.flags.get(name, ()), CONTROLS[name].kind
        if kind == "texts":
            return list(values)
        if kind == "switch":
            return bool(values)
        if not values or kind == "text":
            return values[-1] if values else None
        if not (values[-1].isdecimal() and len(values[-1]) <= _MOST_DIGITS):
            raise Refusal(f'This takes a whole number, 0 or more; got "{values[-1]}".', name)
        return int(values[-1])

    def request(self, costs: Any) -> Request:
        return Request(costs=costs, **self._keywords("reading"))

    def options(self) -> Options:
        keywords = self._keywords("fitting") | self._keywords("choosing")
        return Options(
            **{key: one for key, one in keywords.items() if key not in ("budget", "target")}
        )

    def _keywords(self, stage: Stage) -> dict[str, Any]:
        names = (name for name, control in CONTROLS.items() if control.stage == stage)
        return {_PLURALS.get(name, name).replace("-", "_"): self.get(name) for name in names}

    def command(self, files: Sequence[str], costs: str | None) -> str:
        """The one that gives the same answer."""
        words = ["tryouts", "select", *files, *["--costs", costs or ""] * (costs is not None)]
        for name, values in self.flags.items():
            if CONTROLS[name].stage == "reading":  # A heading's line break matches a space.
                values = tuple(re.sub(r"\s*[\r\n]\s*", " ", value) for value in values)
            if CONTROLS[name].kind == "switch":
                words.append(f"--{name}")
            else:
                words += [word for value in values for word in (f"--{name}", value)]
        return shlex.join(words)


def _are_texts(values: Any) -> bool:
    """JSON can spell half of a character, which no text holds."""
    return isinstance(values, list) and all(
        isinstance(one, str) and one == one.encode(errors="ignore").decode() for one in values
    )
