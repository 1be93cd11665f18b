"""The distribution of `N`, the number of independent members who exceed a value, at every step.

A member's chance is constant over the span of steps between two of its own values. A segment tree
over the steps splits each span among at most two nodes on each level, and a step's distribution
is the convolution of all that lies on the path down to it. So the work is
`spans * log(steps) * places`. Nothing is divided, and only chances are added, so no digits cancel.

Node `k` on level `d` holds the steps from `k * 2**d` up to `(k + 1) * 2**d`. A distribution is a
row of `P(N = c)` for `c < places`, and then `P(N >= places)`.
"""

from typing import NamedTuple

import numpy as np

from tryouts.data.outcomes import Outcomes, Weighted
from tryouts.support.arrays import Floats, Ints
from tryouts.support.compiled import kernel, short_kernel

_FEW_MEMBERS = 16  # Their spans are so short that it is quicker to do without the tree.


class Spans(NamedTuple):
    """Member `owners[j]` exceeds steps `starts[j]` to `stops[j] - 1` with chance `chances[j]`."""

    owners: Ints
    starts: Ints
    stops: Ints
    chances: Floats


def spans_of(members: Outcomes, steps: Floats) -> Spans:
    """Rows ascend, and each of their values above the first step is a step."""
    owners, starts, stops = np.empty((3, len(members.values)), np.int64)
    chances, ranks = np.empty(len(members.values)), steps.searchsorted(members.values)
    found = _find_spans(members.weighted, ranks, Spans(owners, starts, stops, chances))
    return Spans(owners[:found], starts[:found], stops[:found], chances[:found])


def distributions(members: Outcomes, steps: Floats, places: int) -> Floats:
    """One for each step but the last, which nobody exceeds."""
    count = len(steps) - 1
    nodes = np.zeros((count + 1, places + 1))
    if len(members) <= _FEW_MEMBERS:
        nodes[:, 0] = 1
        _step_by_step(members.weighted, steps, nodes)
    else:
        nodes[0, 0] = 1
        _descend(spans_of(members, steps), count, count.bit_length(), 0, nodes)
    return nodes[:count]


def filled_alone(spans: Spans, widths: Floats, places: int) -> Floats:
    """For each span, the sum over its steps of `width * chance * P(the others leave a place)`.

    This is the reverse-mode derivative of `distributions`. Going up the tree, `room[k, c]` is the
    sum over node `k`'s steps of `width * P(c + those passed so far < places)`.
    """
    count = len(widths)
    levels = [np.eye(1, places + 1)]
    for level in reversed(range(count.bit_length())):
        nodes = np.zeros(((count >> level) + 1, places + 1))
        nodes[: len(levels[-1])] = levels[-1]
        _descend(spans, count, level + 1, level, nodes)
        levels.append(nodes)
    room, filled = np.zeros((count + 1, places + 1)), np.zeros(len(spans.owners))
    room[:count, :places] = widths[:, None]
    for level, parents in enumerate(reversed(levels[:-1])):
        _ascend(spans, level, parents.repeat(2, axis=0), room, filled)
        room = np.add.reduceat(room, np.arange(0, len(room), 2))
    return filled


@kernel
def _find_spans(weighted: Weighted, ranks: Ints, out: Spans) -> int:
    _, offsets, chances = weighted
    owners, starts, stops, reached = out
    found = 0
    for i in range(len(offsets) - 1):
        first, stop, above = offsets[i], offsets[i + 1], 0.0
        for j in range(stop - 1, first - 1, -1):
            if ranks[j] == 0:
                break
            above += chances[j] if len(chances) else 1 / (stop - first)
            start = ranks[j - 1] if j > first else 0
            if start < ranks[j]:
                owners[found], starts[found], stops[found] = i, start, ranks[j]
                reached[found] = min(above, 1.0)
                found += 1
    return found


@short_kernel
def _nodes_of(start: int, stop: int, level: int) -> tuple[int, int]:
    """The nodes on this level that lie within the span while their parents do not, or -1."""
    first, end = (start + (1 << level) - 1) >> level, stop >> level
    if first >= end:
        return -1, -1
    return first if first & 1 else -1, end - 1 if end & 1 else -1


@short_kernel
def _join(nodes: Floats, k: int, p: float) -> None:
    """The Poisson binomial recurrence: a member moves a share `p` of each `P(N = c)` up by one."""
    moved, places = 0.0, nodes.shape[1] - 1
    for c in range(places):
        here = nodes[k, c]
        nodes[k, c], moved = (1 - p) * here + moved, p * here
    nodes[k, places] += moved


@short_kernel
def _step_by_step(weighted: Weighted, steps: Floats, nodes: Floats) -> None:
    values, offsets, chances = weighted
    for i in range(len(offsets) - 1):
        first, j = offsets[i], offsets[i + 1] - 1
        even, p = 1 / (j + 1 - first), 0.0
        for k in range(len(steps) - 2, -1, -1):
            while j >= first and values[j] > steps[k]:
                p = min(p + (chances[j] if len(chances) else even), 1.0)
                j -= 1
            _join(nodes, k, p)


@short_kernel
def _descend(spans: Spans, count: int, top: int, bottom: int, nodes: Floats) -> None:
    """Replace the distributions on level `top` with those on level `bottom`."""
    _, starts, stops, chances = spans
    places = nodes.shape[1] - 1
    for level in range(top - 1, bottom - 1, -1):
        for k in range(count >> level, 0, -1):
            for c in range(places + 1):
                nodes[k, c] = nodes[k >> 1, c]
        for j in range(len(starts)):
            if (stops[j] - starts[j]) >> level == 0:
                continue
            for k in _nodes_of(starts[j], stops[j], level):
                if k >= 0:
                    _join(nodes, k, chances[j])


@short_kernel
def _ascend(spans: Spans, level: int, nodes: Floats, room: Floats, filled: Floats) -> None:
    """Pass the spans on this level. `nodes` start as their parents' distributions.

    The others are those who joined a node before the span, and those in `room`, who came after.
    """
    _, starts, stops, chances = spans
    places, joins = nodes.shape[1] - 1, 0
    span, node = np.empty(2 * len(starts), np.int64), np.empty(2 * len(starts), np.int64)
    for j in range(len(starts)):
        for k in _nodes_of(starts[j], stops[j], level):
            if k >= 0:
                span[joins], node[joins] = j, k
                joins += 1
    before = np.empty((joins, places))
    for at in range(joins):
        for c in range(places):
            before[at, c] = nodes[node[at], c]
        _join(nodes, node[at], chances[span[at]])
    for at in range(joins - 1, -1, -1):
        k, p, left_open = node[at], chances[span[at]], 0.0
        for c in range(places):
            left_open += before[at, c] * room[k, c]
            room[k, c] = (1 - p) * room[k, c] + p * room[k, c + 1]
        filled[span[at]] += p * left_open
