"""The stream's buffer: the best scores, up to the first candidate who overflows the budget."""

from typing import NamedTuple

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from said import noted, refused

import tryouts
from tryouts import Candidates, Stream


class Arrival(NamedTuple):
    item: str | int
    values: list[float]
    cost: float


def streamed(*arrivals, budget=10, objective="max"):
    stream = Stream(budget=budget, objective=objective)
    for arrival in arrivals:
        stream.add(arrival.item, arrival.values, arrival.cost)
    return stream


def test_a_better_arrival_replaces_the_one_who_overflows():
    """The paper's pseudo-code goes wrong here, and in the next test."""
    stream = streamed(
        Arrival("a", [9], cost=3),
        Arrival("b", [8], cost=3),
        Arrival("c", [7], cost=3),
        Arrival("d", [1], cost=3),
        Arrival("e", [2], cost=9),
    )
    assert stream.items == ["a", "b", "c", "e"]


def test_a_dear_leader_pushes_others_out():
    stream = streamed(
        Arrival("a", [1], cost=4), Arrival("b", [2], cost=4), Arrival("c", [9], cost=9)
    )
    assert stream.items == ["c", "b"]
    assert len(stream) == 2
    assert stream.result().items == ["c"]


def test_an_empty_stream_picks_nobody():
    assert streamed().result().items == []


def test_the_unaffordable_are_dropped_with_a_note():
    stream = streamed(Arrival("a", [1], cost=11), budget=10)
    assert len(stream) == 0
    assert noted(stream.result(), "nobody_fits", "11")


def test_everyone_is_picked_where_everyone_fits():
    stream = streamed(
        Arrival("a", [1], cost=0.1),
        Arrival("b", [1], cost=0.2),
        Arrival(3, [0], cost=0),
        budget=0.3,
    )
    assert stream.result().items == [3, "a", "b"]


random_arrivals = st.builds(
    Arrival,
    item=st.integers(0, 12),
    values=st.lists(st.integers(0, 3), min_size=1, max_size=2),
    cost=st.integers(0, 12),
)


@given(
    arrivals=st.lists(random_arrivals, max_size=14),
    random=st.randoms(),
    objective=st.sampled_from(["max", "sum", "sqrt"]),
)
def test_order_merging_and_repeats_leave_the_same_buffer(arrivals, random, objective):
    whole = streamed(*arrivals, objective=objective)
    random.shuffle(arrivals)
    cut = random.randint(0, len(arrivals))
    merged = streamed(*arrivals[cut:], objective=objective)
    merged.merge(streamed(*arrivals[: cut + 2], objective=objective))  # Two arrive twice.
    team = whole.result()
    assert merged.items == whole.items
    assert merged.result() == team
    assert len(set(team.items)) == len(team.items)
    assert team.cost <= 10


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("objective", ["sum", "max", "sqrt", "top:2"])
def test_chunks_keep_the_prefix_the_memory_bound_and_the_guarantee(objective, seed):
    rows, costs, budget = naive.instance(seed, objective, size=9, most=2)
    stream = Stream(budget=budget, objective=objective)
    for chunk in (slice(4, 9), slice(0, 4)):
        stream.extend(Candidates(rows[chunk], costs[chunk], ids=range(9)[chunk]))
        assert len(stream) <= 2 * budget / min(costs)
    scores = tryouts.scores(Candidates(rows, costs), budget=budget, objective=objective)
    assert stream.items == naive.prefix(naive.ranking(scores, costs, budget), costs, budget)

    def worth(team):
        return naive.expectation(naive.OBJECTIVES[objective], [rows[i] for i in team])

    team = stream.result()
    assert team.value >= team.guarantee * naive.optimum(worth, costs, budget) * (1 - 1e-9)


@pytest.mark.parametrize(
    "other", [{"budget": 9}, {"objective": "sum"}], ids=["budget", "objective"]
)
def test_a_stream_with_other_settings_is_not_merged(other):
    stream = streamed(Arrival("a", [1], cost=1))
    with refused("conflicting_settings", *other, kind=tryouts.OptionError):
        stream.merge(streamed(**other))
    assert stream.items == ["a"]


def test_two_functions_of_one_name_are_told_apart():
    with refused("conflicting_settings", "functions", kind=tryouts.OptionError):
        streamed(objective=lambda x: x.max()).merge(streamed(objective=lambda x: x.sum()))


def test_a_bad_arrival_leaves_the_buffer_whole():
    stream = streamed(Arrival("a", [1], cost=1))
    with refused("bad_result", '"b"', kind=tryouts.DataError):
        stream.add("b", [np.nan], cost=1)
    assert stream.items == ["a"]
