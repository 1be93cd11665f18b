"""The page's controls. Each stands for a flag of `tryouts select`, and none names a path."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from tryouts.errors import TryoutsError
from tryouts.keywords import Flags, flags_in, reworded
from tryouts.support.doubts import Doubt

Stage = Literal["reading", "fitting", "choosing", "asking"]
"""A change to a control repeats the work of its stage, and of those after it."""


class Control(NamedTuple):
    label: str
    stage: Stage
    kind: Literal["text", "texts", "switch", "count"] = "text"


CONTROLS = {
    "item": Control("Names", "reading", "texts"),
    "value": Control("Results", "reading", "texts"),
    "cost": Control("Costs", "reading"),
    "unit-cost": Control("Each candidate costs 1", "reading", "switch"),
    "cost-rule": Control("If a cost varies", "reading"),
    "scenario": Control("Shared task", "reading"),
    "time": Control("Date or week", "reading"),
    "transpose": Control("Each column is a candidate", "reading", "switch"),
    "item-from": Control("Names from the path", "reading"),
    "spread": Control("Standard deviation", "reading"),
    "combine": Control("Several rows for one task or time", "reading"),
    "only-priced": Control("Leave out whoever has no cost", "reading", "switch"),
    "sheet": Control("Sheet", "reading"),
    "empty": Control("Words for a missing result", "reading", "texts"),
    "decimal": Control("Decimal mark", "reading"),
    "date-order": Control("Order in dates", "reading"),
    "encoding": Control("Encoding", "reading"),
    "objective": Control("What counts", "fitting"),
    "lower-is-better": Control("Lower results are better", "fitting", "switch"),
    "clip": Control("Move results that are out of range into it", "fitting", "switch"),
    "budget": Control("Budget", "choosing"),
    "target": Control("Target", "choosing"),
    "include": Control("Lock in", "choosing", "texts"),
    "exclude": Control("Drop", "choosing", "texts"),
    "min-size": Control("Fewest members", "choosing", "count"),
    "max-size": Control("Most members", "choosing", "count"),
    "quota": Control("Quota", "choosing", "texts"),
    "slot": Control("Slot", "choosing", "texts"),
    "why": Control("Why?", "asking", "texts"),
    "alternatives": Control("Alternatives", "asking", "count"),
}
_LABELS = {name: one.label for name, one in CONTROLS.items()} | {"costs": "A file of costs"}
_IN_A_CONFLICT = re.compile(r'(?<=[:;] )(include|exclude)(?= ")')
_PLACEHOLDER = re.compile(r"|True|[A-Z]+|.*\|.*")


class Refusal(Exception):
    """A message, and the control beside which it belongs."""

    def __init__(self, message: str, control: str) -> None:
        super().__init__(message)
        self.control = control


@contextmanager
def beside(control: str) -> Iterator[None]:
    """An error goes beside the first control that it names, or else beside this one."""
    try:
        yield
    except TryoutsError as error:
        named = (name for name in flags_in(error.for_command) if name in _LABELS)
        raise Refusal(with_labels(error.for_command), next(named, control)) from error


def with_labels(message: str) -> str:
    """`Pass --cost-rule mean` becomes `Use "If a cost varies" (mean)`."""
    text = reworded(message, _labelled)
    text = text.replace("Pass \u201c", "Use \u201c").replace("pass \u201c", "use \u201c")
    text = _IN_A_CONFLICT.sub(lambda rule: _LABELS[rule[0]].lower(), text)
    return Doubt(text) if isinstance(message, Doubt) else text


def _labelled(flags: Flags) -> str | None:
    if not _LABELS.keys() >= flags.keys():
        return None
    words = []
    for name, values in flags.items():
        shown = ", ".join(one.strip("'\"") for one in values if not _PLACEHOLDER.fullmatch(one))
        words.append(f"\u201c{_LABELS[name]}\u201d" + f" ({shown})" * bool(shown))
    return ", ".join(words)
