"""A header of two rows, in which the upper names groups of columns: `score` over `2023, 2024`."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from itertools import zip_longest
from typing import NamedTuple

from tryouts.errors import DataError, listing
from tryouts.messages import setting
from tryouts.tables.formats.headers import filled_cells, header_rows
from tryouts.tables.formats.table import folded
from tryouts.tables.vocabulary import Role

Row = Sequence[str]


class GroupedHeader(NamedTuple):
    upper_at: int
    """The lower row is the next."""
    names: list[str]
    """Such as "score 2023"."""
    groups: list[str]
    """For each column, its group, or else nothing."""

    def check_chosen(self, where: str, wanted: Collection[str]) -> None:
        """Refuse to guess which group holds the results, and to pool them all."""
        if not self._grouped:
            return
        asked = {folded(name) for name in wanted}
        is_open = "values" in asked and not {"value", "values"} & set(map(folded, self.names))
        lower = [name[len(group) :] for name, group in self._grouped]
        names_lower_row = any(fnmatchcase(folded(name), one) for name in lower for one in asked)
        is_chosen = any(
            fnmatchcase(folded(name), one) for name, _ in self._grouped for one in asked - {"*"}
        )
        if "*" in asked or (not is_chosen and (is_open or names_lower_row)):
            groups = list(dict.fromkeys(group for _, group in self._grouped))
            raise DataError(
                f"{where}: the header has two rows, and the upper one groups the columns into "
                f"{listing(groups)}, which may measure different things. Name the group of "
                "results (or each of several), as with ",
                setting("value", self._pattern(groups)),
                code="grouped_header",
            )

    @property
    def _grouped(self) -> list[tuple[str, str]]:
        return [pair for pair in zip(self.names, self.groups, strict=True) if pair[1]]

    def _pattern(self, groups: list[str]) -> str:
        sizes = Counter(self.groups)
        wide = [group for group in groups if sizes[group] > 1] or groups
        group = next((one for one in wide if Role.RESULT.fits(one)), wide[0])
        takes_others = sum(folded(name).startswith(folded(group)) for name in self.names)
        return re.sub(r"[\[?*]", r"[\g<0>]", group) + (" *" if takes_others > sizes[group] else "*")


def grouped_header(rows: Sequence[Row], at: int, wanted: Collection[str]) -> GroupedHeader | None:
    """`rows[at]` was taken for the header. It may be the lower of two rows, or the upper."""
    asked = {folded(name) for name in wanted}
    if at > 0 and (joined := _joined(rows, at - 1, asked)):
        return joined
    if at + 1 < len(rows):
        # A row of results would have its id under the first name.
        has_id = next((lower for upper, lower in _pairs(rows, at) if upper), True)
        if not has_id and (joined := _joined(rows, at, asked)):
            return joined
    span = header_rows(list(map(filled_cells, rows)), at)
    if len(span) == 1:
        return None
    names = [lower or upper for upper, lower in _pairs(rows, span.start)]
    return GroupedHeader(span.start, names, groups=[""] * len(names))


def _pairs(rows: Sequence[Row], upper_at: int) -> list[tuple[str, str]]:
    """Each column's upper and lower cell."""
    pairs = zip_longest(rows[upper_at], rows[upper_at + 1], fillvalue="")
    return [(upper.strip(), lower.strip()) for upper, lower in pairs]


def _joined(rows: Sequence[Row], upper_at: int, asked: set[str]) -> GroupedHeader | None:
    """None unless the lower row repeats a name, and the upper tells the repeats apart."""
    pairs = _pairs(rows, upper_at)
    counts = Counter(lower for _, lower in pairs if lower)
    repeated = {_shape(name) for name, count in counts.items() if count > 1}
    names, groups, last = [], [], ""
    for upper, lower in pairs:
        last = upper or last  # A merged cell is saved once, over the first of its columns.
        group = last if _shape(lower) in repeated else upper
        if not lower or (folded(lower) in asked and counts[lower] == 1) or upper == lower:
            group = ""
        names.append(f"{group} {lower}" if group else lower or upper)
        groups.append(group)
    twins = {
        (group, lower) for group, (_, lower) in zip(groups, pairs, strict=True) if counts[lower] > 1
    }
    tells_apart = len(twins) == sum(count for count in counts.values() if count > 1)
    spans = Counter(filter(None, groups))
    if not (twins and tells_apart and all(group for group, _ in twins) and max(spans.values()) > 1):
        return None
    return GroupedHeader(upper_at, names, groups)


def _shape(name: str) -> str:
    return re.sub(r"\d+", "#", name)
