"""A message names an option as the command's flag. A caller of the library gets its keyword."""

import re
from collections.abc import Callable

_SWITCHES = {"clip", "lower-is-better", "only-priced", "transpose", "unit-cost"}
_LISTS = {"limit": "limits", "predictor": "predictors", "quota": "quotas", "slot": "slots"}
_NO_KEYWORD = {"on-disk", "scheduler"}
_PROSE = (
    "also and are as can cannot changes does for gives has if in is leaves makes may must names "
    "needs of on only or reads says settles takes the to too turns was where which with would"
).replace(" ", "|")
"""After a flag, these words go on with the sentence, and any other is the flag's value."""
_VALUE = rf"""'[^']*'|"[^"]*"|(?!(?:{_PROSE})\b|--)[^\s,;:()]*[^\s,;:().]"""
_FLAG = re.compile(rf"--(?:({'|'.join(_SWITCHES)})\b|([a-z][a-z-]+)(?: ({_VALUE}))?)")
_RUN = re.compile(rf'"[^"]*"|(?<![\w/-])(?P<flags>{_FLAG.pattern}(?: {_FLAG.pattern})*)')
"""Flags in a row. Text in double quotes is the user's own, and is matched only to be skipped."""


Flags = dict[str, list[str]]
"""Each flag without its dashes, and its values as they were written. A switch has "True"."""


def with_keywords(message: str) -> str:
    """`Pass --cost-rule mean` becomes `Pass cost_rule="mean"`."""
    return reworded(message, _keywords)


def reworded(message: str, words: Callable[[Flags], str | None]) -> str:
    """With other words for each run of flags. Where `words` gives None, the run stays."""
    return _RUN.sub(lambda run: (run["flags"] and words(_parsed(run[0]))) or run[0], message)


def flags_in(message: str) -> Flags:
    return _parsed(" ".join(run[0] for run in _RUN.finditer(message) if run["flags"]))


def _parsed(flags: str) -> Flags:
    given: Flags = {}
    for switch, name, value in _FLAG.findall(flags):
        given.setdefault(switch or name, []).append("True" if switch else value)
    return given


def _keywords(given: Flags) -> str | None:
    if _NO_KEYWORD & set(given):
        return None
    arguments = []
    for name, written in given.items():
        values = written if name in _SWITCHES else list(map(_literal, written))
        is_list = len(values) > 1 or (name in _LISTS and values[0])
        value = f"[{', '.join(values)}]" if is_list else values[0]
        arguments.append(f"{_LISTS.get(name, name).replace('-', '_')}={value}")
    return ", ".join(arguments)


def _literal(value: str) -> str:
    if re.fullmatch(r"|COL|FILE|N|NAME|inf|[\d.]+", value):
        return value
    if value[0] in "'\"":
        return f'"{value[1:-1]}"'
    return "|".join(f'"{choice}"' for choice in value.split("|"))
