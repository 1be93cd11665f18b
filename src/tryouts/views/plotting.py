"""Axes, and names beside points.

Across, a place is a percentage of the plot's width; down, it is in pixels. So a chart fills any
column, and its text keeps its size.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tryouts.results.units import Notation

HEIGHT = 280
_LOG_FROM = 30
"""Costs that span a greater ratio go on a logarithmic axis."""
_LETTER, _LINE, _DOT = 7.0, 14, 5
"""In pixels: the width of a letter, the height of a name, and the room round a point."""
_WIDE_LETTERS = 0x2E80
"""From here on, Unicode is mostly East Asian."""
_REACHES = (8, 20, 34, 50, 70)
_WAYS = ((1, 0), (-1, 0), (1, -0.8), (-1, -0.8), (1, 0.8), (-1, 0.8), (0, -1.3), (0, 1.3))
_SUFFIXES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))
_LEAST_ABRIDGED = 1e5


class Tick(NamedTuple):
    at: float
    label: str


def round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    unit = 10.0 ** math.floor(math.log10(least))
    return next(unit * size for size in (1, 2, 5, 10, 20) if unit * size >= least)


class Axis:
    def __init__(
        self,
        values: Iterable[float],
        scale: Notation,
        *,
        is_upright: bool,
        may_be_log: bool = False,
    ) -> None:
        known = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = min(known), max(known)
        self.scale, self.is_upright = scale, is_upright
        self.is_log = may_be_log and low > 0 and high > _LOG_FROM * low
        start, end = self._warped(low), self._warped(high)
        pad = (end - start) * 0.05 if end - start > 1e-9 * abs(end) else abs(end) * 0.5 or 1.0
        self.start, self.end = start - pad, end + pad
        if not self.is_log and low >= 0:
            self.start = max(self.start, 0.0)

    def _warped(self, value: float) -> float:
        return math.log10(value) if self.is_log else value

    def __call__(self, value: float) -> float:
        share = min(max((self._warped(value) - self.start) / (self.end - self.start), 0), 1)
        return round(HEIGHT * (1 - share) if self.is_upright else 100 * share, 2)

    def ticks(self) -> list[Tick]:
        values = self._powers() if self.is_log else self._steps()
        values = [
            value for value in values if not self.scale.is_percent or value <= 1 or self.end > 1.1
        ]
        return [Tick(self(value), self._label(value)) for value in values]

    def _steps(self) -> list[float]:
        step = round_step((self.end - self.start) / 6)
        counts = range(math.ceil(self.start / step), math.floor(self.end / step) + 1)
        return [float(f"{count * step:.12g}") for count in counts]

    def _powers(self) -> list[float]:
        decades = self.end - self.start
        powers = range(math.floor(self.start), math.ceil(self.end), math.ceil(decades / 5))
        values = [
            float(f"{m}e{power}") for power in powers for m in ((1, 3) if decades < 3 else (1,))
        ]
        return [value for value in values if self.start <= math.log10(value) <= self.end]

    def _label(self, value: float) -> str:
        if _LEAST_ABRIDGED <= (value if self.is_log else max(-self.start, self.end)) < 1e15:
            for size, suffix in _SUFFIXES if not self.scale.is_percent else ():
                if abs(value) >= size:
                    return self.scale.exact(float(f"{value / size:.12g}")) + suffix
        return self.scale.exact(value)


class Point(NamedTuple):
    x: float
    y: float
    kind: str
    name: str = ""


class Label(NamedTuple):
    """So many pixels from its point."""

    point: Point
    text: str
    right: float
    down: float
    anchor: str
    has_leader: bool


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "_Box") -> bool:
        is_beside = self.right <= other.left or other.right <= self.left
        return not is_beside and self.top < other.bottom and other.top < self.bottom


class Segment(NamedTuple):
    start: tuple[float, float]
    end: tuple[float, float]
    kind: str


def labels(
    points: Sequence[Point], lines: Sequence[Segment], *, width: int, letters: int
) -> list[Label]:
    """In a plot so wide, each name takes the nearest free place. One with none is left out."""
    named, stretch = [point for point in points if point.name], width / 100
    dots = [_round(point.x * stretch, point.y, _DOT) for point in named]
    taken = [
        box for (x0, y0), (x1, y1), _ in lines for box in _along(x0 * stretch, y0, x1 * stretch, y1)
    ]
    placed = []
    for point in named:
        x, y = point.x * stretch, point.y
        text = point.name if len(point.name) <= letters else point.name[: letters - 1] + "\u2026"
        size = _LETTER * sum(1.8 if ord(letter) >= _WIDE_LETTERS else 1 for letter in text)
        for label in _places(point, text):
            left = x + label.right - size * {"start": 0, "middle": 0.5, "end": 1}[label.anchor]
            box = _Box(left, y + label.down - _LINE / 2, left + size, y + label.down + _LINE / 2)
            leader = _along(x, y, x + label.right, y + label.down) if label.has_leader else []
            is_inside = box.left >= 0 and box.right <= width and -_LINE <= box.top <= HEIGHT - _LINE
            is_free = is_inside and not any(map(box.meets, [*dots, *taken]))
            if is_free and not any(part.meets(other) for part in leader for other in taken):
                taken += [box, *leader]
                placed.append(label)
                break
    return placed


def _round(x: float, y: float, radius: float) -> _Box:
    return _Box(x - radius, y - radius, x + radius, y + radius)


def _along(x0: float, y0: float, x1: float, y1: float) -> list[_Box]:
    """Small boxes that stand for a line."""
    count = math.ceil(math.hypot(x1 - x0, y1 - y0) / _DOT) + 1
    shares = (at / count for at in range(1, count))
    return [_round(x0 + share * (x1 - x0), y0 + share * (y1 - y0), 1) for share in shares]


def _places(point: Point, text: str) -> Iterator[Label]:
    """Only a member is worth a leader line."""
    for reach in _REACHES if point.kind == "picked" else _REACHES[:1]:
        for across, down in _WAYS:
            anchor = {1: "start", 0: "middle", -1: "end"}[across]
            shift = round(down * (reach + 5), 1)
            yield Label(point, text, across * reach, shift, anchor, reach > _REACHES[0])
