"""A forked worker inherits none of the threads that HiGHS and Polars started in its parent."""

import json
import os
import subprocess
import sys

import polars as pl
import pytest

from tryouts.tables.cells.attributes import TableNumbers
from tryouts.tables.cells.numbers import NumberColumn, Spelling, read_amount

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")

PROGRAM = """
import json, os, signal, sys
import highspy, polars, tryouts
from tryouts.support import forks

class WithHelpers(highspy.Highs):  # As on a machine with 8 cores.
    def __init__(self):
        super().__init__()
        self.setOptionValue("threads", 4)

def attempt(name, work):
    try:
        outcome = work()
    except tryouts.TryoutsError as error:
        outcome = [error.code, str(error)]
    print(json.dumps({name: outcome}), flush=True)

def in_child(name, work):
    if not os.fork():
        signal.alarm(100)
        attempt(name, work)
        sys.exit()
    attempt(f"{name}: status", lambda: os.wait()[1])

def read():
    return list(tryouts.read(sys.argv[1]).ids)

def select():
    sides = {"side": list("xxyy"), "age": ["20", "31.5", "22", "23"]}
    four = tryouts.Candidates([[9], [8], [2], [1]], [1] * 4, list("abcd"), attributes=sides)
    rules = {"slots": ["side:x", "side:y"], "limits": ["age=50.."]}
    return tryouts.select(four, budget=3, objective="sum", shrinkage="off", **rules).items

highspy.Highs = WithHelpers
in_child("read first", read)
read(), select()
forks._TRIAL_SECONDS = 0.2
in_child("read", read)
in_child("select", select)
attempt("parent", lambda: [read(), select()])
"""


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    table = tmp_path_factory.mktemp("forks") / "t.csv"
    table.write_text("item,value,cost\na,1,1\n")
    command = [sys.executable, "-c", PROGRAM, table]
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return {name: outcome for line in lines for name, outcome in json.loads(line).items()}


def test_select_works_after_the_parent_has_used_highs_and_polars(outcomes):
    assert outcomes["select"] == ["b", "c"]
    assert outcomes["select: status"] == 0


def test_read_says_to_use_spawn_after_the_parent_has_used_polars(outcomes):
    code, message = outcomes["read"]
    assert code == "forked_process" and "spawn" in message
    assert outcomes["read: status"] == 0


def test_read_works_if_the_parent_only_imported_polars(outcomes):
    assert outcomes["read first"] == ["a"]


def test_the_parent_goes_on_working(outcomes):
    assert outcomes["parent"] == [["a"], ["b", "c"]]


@pytest.mark.parametrize("decimal", [None, "point", "comma"])
def test_a_limits_plain_numbers_are_read_as_a_table_reads_them(decimal):
    numbers = TableNumbers(decimal)
    for text in ["7", "-012", "1.5", "1200.25", "0.125", "0.000", "3.14159"]:
        assert numbers.amount(text, "") == read_amount(text, "", None, Spelling(decimal))
        column = NumberColumn(pl.Series([text]), str).read(
            given=None, clue=decimal, writes_points=True
        )
        assert numbers.column([text], str) == column.to_list()
