"""Tables that stand one under another are refused as such, and not for some cell."""

import io

import pytest
from books import KINDS, Sheet
from said import refused

import tryouts

FIRST = "GOODS\ncode;fee;likes\n1;40;3\n2;30;4\n3;50;5\n"
SECOND = {
    "as wide": ("BALLOTS\nwho;born;pick\n7;1990;x\n8;1991;y\n", 7),
    "of the same shape": ("\nwho;born;pick\n7;1990;1\n8;1991;2\n", 7),
    "with no gap": ("who;town;born\nida;Ulm;1990\nudo;Hof;1991\n", 6),
    "wider": ("BALLOTS\nwho;born;town;pick\n7;1990;Ulm;1\n", 7),
    "narrower": ("BALLOTS\nwho;born\n7;1990\n", 7),
}


@pytest.mark.parametrize(("second", "line"), SECOND.values(), ids=SECOND)
def test_the_error_gives_the_line_of_the_second_header(second, line):
    with refused("second_header", f"line {line}:", "born"):
        tryouts.read(io.StringIO(FIRST + second), item="code", value="likes", cost="fee")


@pytest.mark.parametrize("second", ["as wide", "with no gap", "wider"])
def test_with_no_column_named(second):
    text, line = SECOND[second]
    with refused("second_header", f"line {line}:"):
        tryouts.read(io.StringIO(FIRST + text))


def test_in_a_workbook():
    rows = [line.split(";") for line in (FIRST + SECOND["as wide"][0]).splitlines()]
    with refused("second_header", "row 7:"):
        tryouts.read(io.BytesIO(KINDS["xlsx"](Sheet("A", rows))), item="code", value="likes")


def test_a_row_of_words_is_no_header():
    text = "item,value\nana,1\nben,absent\ncai,2\n"
    with refused("not_a_number", "line 3"):
        tryouts.read(io.StringIO(text))
    apart = text.replace("ben", "\nben")
    assert tryouts.read(io.StringIO(apart), empty="absent").ids.tolist() == ["ana", "cai"]
    with refused("second_header", "line 4:", "empty="):
        tryouts.read(io.StringIO(apart))
