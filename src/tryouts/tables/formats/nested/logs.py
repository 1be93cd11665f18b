"""Where the records lie in an object, such as the log of an evaluation.

The object may be one record, or hold one for each key. Or the records are in a list or an object
somewhere inside it, beside metadata: `{"model": "a", "config": {...}, "results": [...]}`.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from tryouts.errors import DataError, listing
from tryouts.messages import setting
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.table import MOST_NESTING, SAMPLE_ROWS, folded, wanted_among

KEY = "key"
"""The column of an object's keys, where these are not the candidates."""
_USUAL_NAMES = {"results", "data", "records", "rows", "samples", "scores"}
"""They settle which of several parts holds the records."""
_MOST_DEPTH = 4
"""How far inside the object records are sought."""

Object = Mapping[Any, Any]
Path = tuple[Any, ...]


class Found(NamedTuple):
    records: Sequence[Any]
    path: str = ""
    unread: Sequence[str] = ()


def leaves(record: Object, prefix: str = "", depth: int = 1) -> dict[str, Any]:
    """The fields that are not objects, by their dotted names."""
    found = {}
    for key, cell in record.items():
        if not isinstance(cell, Mapping):
            found[f"{prefix}{key}"] = cell
        elif depth < MOST_NESTING:
            found |= leaves(cell, f"{prefix}{key}.", depth + 1)
    return found


def _is_list_of_records(cell: Any) -> bool:
    return isinstance(cell, list) and bool(cell) and isinstance(cell[0], Mapping)


def _is_numbers(cell: Any) -> bool:
    numbers = cell if isinstance(cell, list) else [cell]
    return all(one is None or isinstance(one, int | float) for one in numbers)


def _dotted(path: Path) -> str:
    return ".".join(map(str, path))


class _Part:
    """A list or an object that may hold the records."""

    def __init__(self, path: Path, content: Object | list[Any], wanted: Collection[str]) -> None:
        self.path, self.content, self.wanted = path, content, wanted
        cells = content.values() if isinstance(content, Mapping) else content
        self.objects = [cell for cell in cells if isinstance(cell, Mapping)]
        title = folded(str(path[-1])) if path else ""
        self.is_asked_for = bool(path) and bool(wanted_among([_dotted(path)], wanted))
        self.is_usual = self.is_asked_for or title in _USUAL_NAMES

    @cached_property
    def columns(self) -> Counter[str]:
        """How many of the first records have each."""
        return Counter(name for one in islice(self.objects, SAMPLE_ROWS) for name in leaves(one))

    @cached_property
    def matches(self) -> set[str]:
        plain = [self._value_name] * self.is_usual
        return wanted_among(self.columns if self.objects else plain, self.wanted)

    @property
    def is_uniform(self) -> bool:
        """Whether it is mostly records, and most of these have a column in common."""
        shared = max(self.columns.values(), default=0)
        return shared > 1 and 2 * shared > min(len(self.content), SAMPLE_ROWS)

    @property
    def _value_name(self) -> str:
        return _dotted(self.path) if self.is_asked_for else "value"

    def records(self, keys: str) -> Found:
        """`keys` names the column for an object's keys."""
        if isinstance(self.content, list):
            return Found(self.content, _dotted(self.path))
        records, unread, value = [], [], self._value_name
        for key, cell in self.content.items():
            if isinstance(cell, Mapping):
                records.append({keys: key, **cell})
            elif not self.objects or (value in self.columns and _is_numbers(cell)):
                records.append({keys: key, value: cell})
            else:
                unread.append(_dotted((*self.path, key)))
        return Found(records, _dotted(self.path), unread)


def find_records(name: str, whole: Object, hints: Hints) -> Found:
    root = _Part((), whole, hints.wanted)
    if root.is_uniform and root.matches:
        return root.records(_keys(root, whole, hints))
    parts = list(_parts(whole, (), hints.wanted))
    most = max((len(part.matches) for part in (root, *parts)), default=0)
    if _is_one_record(whole, parts, most, hints):
        return Found([whole])
    if most:
        likely = [part for part in parts if len(part.matches) == most]
    else:
        likely = [] if root.is_uniform else [one for one in parts if _stands_out(one, root)]
    if not likely:
        return root.records(_keys(root, whole, hints))
    likely = [part for part in likely if part.is_usual] or likely
    nearest = min(len(part.path) for part in likely)
    likely = [part for part in likely if len(part.path) == nearest]
    if len(likely) == 1:
        found = likely[0].records(_keys(likely[0], whole, hints))
        return _with_metadata(found, whole, likely[0].path, hints)
    return _grouped(name, whole, likely, hints)


def _parts(whole: Object, path: Path, wanted: Collection[str]) -> Iterator[_Part]:
    for key, cell in whole.items():
        if _is_list_of_records(cell):
            yield _Part((*path, key), cell, wanted)
        elif isinstance(cell, Mapping) and cell:
            part = _Part((*path, key), cell, wanted)
            if part.objects or (part.is_usual and all(map(_is_numbers, cell.values()))):
                yield part
            if len(path) + 1 < _MOST_DEPTH and not (part.is_uniform and part.matches):
                yield from _parts(cell, part.path, wanted)


def _stands_out(part: _Part, root: _Part) -> bool:
    """With no wanted name to go by."""
    if part.is_usual or isinstance(part.content, list):
        return True
    return part.is_uniform and len(root.objects) < len(root.content)


def _is_one_record(whole: Object, parts: Sequence[_Part], most: int, hints: Hints) -> bool:
    """Whether its own fields have more of the wanted names than any records inside it."""
    fields = [key for key, cell in leaves(whole).items() if not _is_list_of_records(cell)]
    own = wanted_among(fields, hints.wanted)
    if any(len(part.matches) == most and part.matches - own for part in parts if part.objects):
        return False
    if not hints.is_one_candidate:
        return len(own) > max(most, 1) or (len(own) > 1 and not any(p.matches for p in parts))
    is_keyed = KEY in set(map(folded, hints.wanted)) - own
    return not is_keyed and len(own - {"cost"}) > 0 and len(own) > most


def _keys(part: _Part, whole: Object, hints: Hints) -> str:
    """An object's keys are the candidates, unless something else is."""
    is_named = "item" in part.columns or (bool(part.path) and isinstance(whole.get("item"), str))
    is_asked_for = KEY in map(folded, hints.wanted) and KEY not in part.columns
    has_own_ids = is_asked_for and "item" not in hints.wanted
    return KEY if hints.is_one_candidate or is_named or has_own_ids else "item"


def _grouped(name: str, whole: Object, likely: Sequence[_Part], hints: Hints) -> Found:
    """Records for each key of one object: `{"ana": [...], "ben": [...]}`."""
    path, parent = likely[0].path[:-1], whole
    for key in path:
        parent = parent[key]
    siblings = {part.path[-1] for part in likely if part.path[:-1] == path}
    filled = sum(isinstance(cell, Mapping | list) and bool(cell) for cell in parent.values())
    if not len(siblings) == len(likely) == filled:
        raise DataError(
            f"{name} has several parts that may hold the records: "
            f"{listing(_dotted(part.path) for part in likely)}. Name a column of the right one "
            "with ",
            setting("value"),
            ", or save that part as a file of its own.",
            code="several_tables",
        )
    outer = _keys(likely[0], whole, hints)
    inner = "subkey" if outer == KEY else KEY
    records, unread = [], [_dotted((*path, key)) for key in parent if key not in siblings]
    for part in likely:
        found = part.records(inner)
        unread += found.unread
        records += [
            {outer: part.path[-1], **one} if isinstance(one, Mapping) else one
            for one in found.records
        ]
    return _with_metadata(Found(records, _dotted(path), unread), whole, path, hints)


def _with_metadata(found: Found, whole: Object, path: Path, hints: Hints) -> Found:
    """Beside the records, a wanted field that they lack holds for them all. The rest is unread."""
    beside: dict[str, Any] = {}
    for depth, step in enumerate(path):
        beside |= {_dotted((*path[:depth], key)): one for key, one in whole.items() if key != step}
        whole = whole[step]
    own = _Part((), list(found.records), hints.wanted).matches
    lacking = set(map(folded, hints.wanted)) - own
    shared = {
        key: cell
        for key, cell in leaves(beside).items()
        if folded(key) in lacking and not isinstance(cell, list)
    }
    records = found.records
    if shared:
        records = [{**one, **shared} if isinstance(one, Mapping) else one for one in records]
    return Found(
        records, found.path, [*(key for key in beside if key not in shared), *found.unread]
    )
