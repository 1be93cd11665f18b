"""A decision in a TOML file. docs/decisions.md gives the format."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tryouts.errors import DataError, OptionError, suggestion
from tryouts.messages import setting
from tryouts.settings.commands import COMMANDS, Command
from tryouts.settings.decision import Decision, check_names, check_value
from tryouts.settings.plain import NotPlainError, plain
from tryouts.settings.table import SETTINGS

VERSION = 1
_MOST_BYTES, _WIDTH = 16 << 20, 100
_STANDARD_INPUT = "-"
_RIVALS = {"budget": ("budgets",), "budgets": ("budget", "from", "steps")}
"""Two ways to state a frontier's budgets: to give either replaces the other."""


def read(path: str | os.PathLike[str]) -> Decision:
    """Its paths come out as they must be spelt from the working folder."""
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"A decision is read from a path; got {path!r}.", code="bad_value")
    origin, keys = Path(os.path.expanduser(path)), _parsed(os.fspath(path))
    try:
        _check_version(keys.pop("version", None))
        command = _command(keys.pop("command", None))
        check_names(command.name, keys, [*command.settings, "version", "command"])
        for name, value in keys.items():
            _check_key(name, value)
    except OptionError as error:
        raise OptionError(f"{path}: ", error.note, code=error.code) from None
    folder = _folder_of(origin)

    def located(name: str) -> str:
        return name if name == _STANDARD_INPUT else os.path.join(folder, os.path.expanduser(name))

    return Decision.of(command.name, from_front_end(_with_paths(keys, located)), origin)


def from_front_end(given: Mapping[str, Any]) -> dict[str, Any]:
    """In a flag or a file, text for `current` names a file. To `select` it would be one id."""
    is_file = isinstance(given.get("current"), str)
    return {**given, "current": Path(given["current"])} if is_file else dict(given)


def overridden(decision: Decision, given: Mapping[str, Any]) -> Decision:
    """With these settings in place of its own. None takes one away."""
    check_names(decision.command, given, COMMANDS[decision.command].settings)
    replaced = {*given, *(rival for name in given for rival in _RIVALS.get(name, ()))}
    kept = {name: value for name, value in decision.given.items() if name not in replaced}
    fresh = from_front_end({name: value for name, value in given.items() if value is not None})
    return Decision.of(decision.command, kept | fresh, decision.origin)


def _parsed(path: str) -> dict[str, Any]:
    import tomllib  # On use: most runs have no such file.

    try:
        with open(os.path.expanduser(path), "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        code = "no_file" if isinstance(error, FileNotFoundError) else "unreadable_file"
        raise DataError(f"{path} cannot be read: {error.strerror}.", code=code) from error
    try:
        if len(content) > _MOST_BYTES:
            raise ValueError(f"it is over {_MOST_BYTES >> 20} MB")
        is_wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))  # As PowerShell saves text.
        return tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise DataError(
            f"{path} is not a decision in TOML: {error}. Correct it, or write one with ",
            setting("save", "FILE.toml"),
            ". Text goes in quotes, and a Windows path in single quotes.",
            code="bad_decision",
        ) from None


def _check_version(version: Any) -> None:
    if type(version) is int and version > VERSION:
        raise OptionError(
            f"its version is {version}, which is newer than this release reads ({VERSION}). "
            "Upgrade tryouts to run it.",
            code="newer_version",
        )
    if type(version) is not int or version < 1:
        raise OptionError(
            f"a decision needs the line version = {VERSION}; got "
            f"{'none' if version is None else repr(version)}.",
            code="bad_decision",
        )


def _command(name: Any) -> Command:
    if not isinstance(name, str) or name not in COMMANDS:
        raise OptionError(
            f'a decision needs a line such as command = "select", with one of '
            f"{', '.join(COMMANDS)}; got {'none' if name is None else repr(name)}."
            f"{suggestion(name or '', COMMANDS)}",
            code="bad_decision",
        )
    return COMMANDS[name]


def _check_key(name: str, value: Any) -> None:
    declared = SETTINGS[name]
    if not declared.is_kept:
        raise OptionError(
            f'"{name}" says where a decision runs or how it is shown, which its file does not '
            "hold. Leave it out, and give ",
            setting(name),
            " when you run it.",
            code="unknown_setting",
        )
    if not declared.kind.accepts(value) or (declared.kind.is_path and value in ("", {})):
        raise OptionError(
            f'"{name}" takes {declared.kind.in_words}; got {value!r}.', code="bad_value"
        )
    check_value(declared, value)


def written(decision: Decision) -> bytes:
    """What was set, and no defaults, for the file that `save` names."""
    keys = {"version": VERSION, "command": decision.command}
    for name, value in as_filed(decision).items():
        if SETTINGS[name].is_kept:
            keys[name] = _saved(name, value)
    # In TOML, whatever follows a table belongs to it.
    ordered = sorted(keys.items(), key=lambda pair: _is_table(pair[1]))
    return "".join(_lines(name, value) for name, value in ordered).encode()


def _saved(name: str, value: Any) -> Any:
    declared = SETTINGS[name]
    try:
        found = plain(declared, value)
        _lines(name, found).encode()
    except NotPlainError as error:
        what = f"a {error}"
    except UnicodeError:
        what = "text that is not Unicode"
    else:
        paths = found if isinstance(found, list) else [found]
        if not (declared.kind.is_path and _STANDARD_INPUT in paths):
            return found
        what = "standard input or a pipe"
    raise OptionError(
        f'A decision\'s file holds only text, numbers and paths; got {what} for "{name}". Give '
        f"it as {declared.kind.in_words}, or leave out ",
        setting("save"),
        ".",
        code="cannot_save",
    )


def _is_table(value: Any) -> bool:
    return any(isinstance(one, dict) for one in (value if isinstance(value, list) else [value]))


def _lines(name: str, value: Any) -> str:
    """A short list stands on one line, where the writer would give each value a line."""
    import tomli_w

    text = tomli_w.dumps({name: value})
    if _is_table(value):
        return f"\n{text}"
    line = ""
    for row in map(str.strip, text.split("\n")):
        line = line.removesuffix(", ") if row.startswith("]") else line
        line += f"{row} " if row.endswith(",") else row
    return f"{line}\n" if len(line) <= _WIDTH else text


def as_filed(decision: Decision) -> dict[str, Any]:
    """What was set, with paths as its file spells them, if it has or is to have one."""
    if (file := decision.save or decision.origin) is None:
        return decision.given
    folder = Path(_folder_of(file))
    return _with_paths(decision.given, lambda name: _relative(name, folder))


def _folder_of(file: str | os.PathLike[str]) -> str:
    """A link to a decision means the decision, whose data lie beside it."""
    return os.path.dirname(os.path.realpath(file) if os.path.islink(file) else file)


def _with_paths(keys: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    def changed(one: Any) -> Any:
        return change(os.fspath(one)) if isinstance(one, str | os.PathLike) else one

    found = dict(keys)
    for name, value in keys.items():
        if (kind := SETTINGS[name].kind).is_path:
            are_several = kind.repeats and isinstance(value, list | tuple)
            found[name] = list(map(changed, value)) if are_several else changed(value)
    return found


def _relative(name: str, folder: Path) -> str:
    """A file that shares no folder with the decision will not move with it, so it is absolute."""
    path = Path(os.path.expanduser(name))
    if name == _STANDARD_INPUT or _is_pipe(path):
        return _STANDARD_INPUT
    # A link on the way can make the plain route lead elsewhere. The real one never does.
    for full in (os.path.abspath, os.path.realpath):
        start, end = Path(full(folder)), Path(full(path))
        if start.parts[:2] == end.parts[:2] or end.is_relative_to(start):
            route = Path(os.path.relpath(end, start))
            if (folder / route).resolve() == path.resolve():
                return route.as_posix()
    return path.resolve().as_posix()


def _is_pipe(path: Path) -> bool:
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
