"""Seasons, rounds within periods, and months with a short year are times."""

from datetime import date

import polars as pl
import pytest
from said import refused

import tryouts
from tryouts.tables.cells.times import read_times


def times(cells):
    found = read_times(pl.Series(cells.split(",")), lambda at: f"cell {at}")
    return found.times.to_list(), found.holds_dates


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        ("2040_02,2040_01,2040_10", [2, 1, 10]),
        ("2041_1,2040_22,2040_21,2041_2", [23, 22, 21, 24]),
        ("2040-11,2040-12,2040-13,2041-01", [11, 12, 13, 14]),
        ("2040_0,2040_1,2041_0", [0, 1, 2]),
        ("R2 2041,R9 2040", [11, 9]),
        ("2040H2,2041H1", [2, 3]),
        ("S1E9,S2E1,s1e10", [9, 11, 10]),
        ("Season 2 Round 1,Season 1 Round 4", [5, 4]),
        ("2023-24,2022-23", [2023, 2022]),
        ("2011-12,2012-13,1999-00", [2011, 2012, 1999]),
        ("2023/2024,2021/22", [2023, 2021]),
        ("99/00,00/01", [1999, 2000]),
        ("Season 2023\u201324,Season 2024\u201325", [2023, 2024]),
        ("2023-24 GW38,2024-25 GW1", [38, 39]),
    ],
)
def test_seasons_and_rounds_are_counted(cells, numbers):
    assert times(cells) == (numbers, False)


@pytest.mark.parametrize("cells", ["Jan-24,Oct-23", "Jan '24,October 23", "Q1-24,Q4 23"])
def test_a_short_year(cells):
    days = [(day - date(1970, 1, 1)).days for day in (date(2024, 1, 1), date(2023, 10, 1))]
    assert times(cells) == (days, True)


@pytest.mark.parametrize(
    "cells",
    [
        "Jan 24,Jan 31,Feb 07",
        "5/3,6/3",
        "10:30,11:00",
        "2024-03,2024-04,2024-31",
        "2040_01,2040 R2",
        "2040_01,soon",
    ],
)
def test_what_may_be_something_else_is_refused(cells):
    with refused("bad_time"):
        times(cells)


def test_a_file_for_each_round(tmp_path):
    for name, turn, cost in [("a", "2041_01", 3), ("b", "2040_09", 1), ("c", "2040_10", 2)]:
        (tmp_path / f"{name}.csv").write_text(f"heat,item,value,cost\n{turn},ida,{cost},{cost}\n")
    found = tryouts.read(tmp_path, time="heat")
    assert (found.observations("ida").tolist(), found.costs.tolist()) == ([1, 2, 3], [3])
