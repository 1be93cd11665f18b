"""The made-up table of the demo."""

import random
from collections.abc import Iterator

HEADER = ("item", "value", "cost")
# Name, fee, usual mark, and in how many of the trials the design is brilliant instead.
_DESIGNERS = [
    ("steady-ana", 240, 72, 0),
    ("steady-ben", 250, 71, 0),
    ("steady-cai", 230, 68, 0),
    ("steady-dev", 260, 74, 0),
    ("steady-eva", 400, 78, 0),
    ("bold-finn", 240, 36, 9),
    ("bold-gia", 250, 34, 10),
    ("bold-hal", 230, 30, 8),
    ("bold-ida", 350, 40, 9),
    ("novice-jo", 190, 45, 0),
    ("novice-kim", 200, 50, 1),
    ("novice-lou", 180, 41, 0),
]
_TRIALS = 30


def rows() -> Iterator[tuple[str, int, int]]:
    chance = random.Random(0)
    for name, fee, usual, brilliant in _DESIGNERS:
        marks = [95] * brilliant + [usual] * (_TRIALS - brilliant)
        for mark in sorted(marks, key=lambda _: chance.random()):
            yield name, mark + round(10 * chance.random() - 5), fee
