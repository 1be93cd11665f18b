"""Each line of delimited text is a row, or is counted in a note, or is refused."""

import csv
import io
from types import SimpleNamespace

import pandas as pd
import pytest
from said import codes, noted, refused

import tryouts
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.registry import open_file


def read(text, **options):
    return tryouts.read(File("t", text.encode()), **options)


def results(candidates):
    return {item: candidates.observations(item).tolist() for item in candidates.ids.tolist()}


REFUSED = {
    "a later, wider header": (
        "item,value,cost\na,9,1\nitem,value,cost,note\nb,1,1,x\n",
        ["second_header", "line 3:", "line 2"],
    ),
    "a later header with costs": (
        "item,value\na,9\nitem,value,cost\nb,1,1\n",
        ["second_header", "line 2"],
    ),
    "a first table with other names": (
        "who,pts,fee\na,9,1\nitem,value,cost\nb,1,1\n",
        ["second_header", "line 2"],
    ),
    "a first table in semicolons": (
        "item;value\na;9\nitem,value,cost\nb,1,1\n",
        ["second_header", "line 2"],
    ),
    "a late, wider header": (
        "item,value\n" + "a,1\n" * 200 + "item,value,note\nb,1,x\n",
        ["second_header", "line 202:"],
    ),
    "another last column": (
        "item,value,cost\na,9,1\nitem,value,age\nb,1,30\n",
        ["second_header", "line 3:"],
    ),
    "other years": ("item,2021,2022\na,9,1\nitem,2023,2024\nb,1,3\n", ["second_header", "line 3:"]),
    "semicolons": (
        "day,item,value\nd1,a,1\nd2;b;9\n",
        ["bad_row", "line 3", "commas", "semicolons"],
    ),
    "tabs": ("item,value\na,1\nb\t9\n", ["bad_row", "line 3", "tabs"]),
    "spaces": ("item;value;cost\na;1;1\nAna Li 9 1\n", ["bad_row", "line 3", "spaces"]),
    "semicolons and a decimal comma": ("day,item,value\nd1,a,1\nd2;b;9,5\n", ["bad_row", "line 3"]),
    "an open note": (
        'item,value,note\na,1,"tall\nb,9,ok\nc,2,"fine"\n',
        ["bad_quotes", "line 2", "opens"],
    ),
    "an open name": ('item,value,"note\na,9,"x"\nb,1,"y"\n', ["bad_quotes", "line 1", "opens"]),
    "an open id": ('item,value,note\n"a,9,"x"\nb,1,y\n', ["bad_quotes", "line 2", "opens"]),
    "a lost opening quote": ('item,value\na,1\nb",9\n', ["bad_quotes", "line 3", "closes"]),
    "ditto marks": ('item,value,club\na,1,X\nb,9,"\nc,2,"\n', ["bad_quotes", "line 3", "2 lines"]),
    "a gap under no column": (
        "item value cost\nana 7 240\nana  240\n",
        ["bad_row", "line 3", "3 columns"],
    ),
}


@pytest.mark.parametrize(("text", "says"), REFUSED.values(), ids=REFUSED)
def test_rows_that_would_be_lost_are_refused(text, says):
    with refused(*says, kind=tryouts.DataError):
        read(text)


NOTED = {
    "titles": ("Trials\n\nSeason,2024\nitem,value\na,1\n", "above_header", 2, 1),
    "a comment": ("item,value\n# checked, twice, by me\na,1\n", "comment_lines", 1, 2),
    "a footer": ("day,item,value\nd1,a,1\n\nEnd\n", "text_lines", 1, 4),
    "a footer under the ids": ("item,value\na,1\nSource: the league\n", "text_lines", 1, 3),
    "a header again": ('item,value\n\ufeff"Item", VALUE\na,1\n', "repeated_header", 1, 2),
    "years again": ("item,2023,2024\na,1,\nitem,2023,2024\n", "repeated_header", 1, 3),
    "Markdown": ("|item|value|\n|:-|--:|\n|a|1|\n", "dashed_lines", 1, 2),
    "psql": (" item | value\n------+------\n a    |     1\n(1 row)\n", "dashed_lines", 1, 2),
    "underlined": ("item  value\n----  -----\na     1\n", "dashed_lines", 1, 2),
    "after two lines in a cell": ('item,value,note\na,1,"x\ny"\n#\n', "comment_lines", 1, 4),
}


@pytest.mark.parametrize(("text", "code", "count", "line"), NOTED.values(), ids=NOTED)
def test_other_lines_are_counted(text, code, count, line):
    candidates = read(text)
    assert results(candidates) == {"a": [1]}
    assert noted(candidates, code, f" {count} ", f"line {line}.")


@pytest.mark.parametrize("block_bytes", [64, 1 << 20])
def test_notes_are_the_same_after_every_pass(block_bytes):
    text = "Title\nitem,value\n" + "a,1\n# no\nitem,value\n" * 50
    table = open_file(File("t", text.encode(), block_bytes), Hints(wanted=["item", "value"]))
    for numeric in ([1], [], [1]):
        list(table.pieces(numeric))
        next(table.pieces(numeric))
        found = SimpleNamespace(notes=table.ledger.notes())
        assert codes(found) == ["above_header", "comment_lines", "repeated_header"]
        assert noted(found, "above_header", " 1 ", '"Title"', "t, line 1.")
        assert noted(found, "comment_lines", " 50 ", '"# no"', "t, line 4.")
        assert noted(found, "repeated_header", " 50 ", '"item,value"', "t, line 5.")


@pytest.mark.parametrize(
    ("cell", "item"),
    [
        (r'"Ana \"Ace\" Li"', 'Ana "Ace" Li'),
        (r"Ana \"Ace\" Li", 'Ana "Ace" Li'),
        ('"Ana "Ace" Li"', 'Ana "Ace" Li'),
        (r'"disk 5\""', 'disk 5"'),
        (r'"a\\b, \"c\""', r'a\b, "c"'),
        (r"Li\, Ana", "Li, Ana"),
        (r'"C:\runs\"', "C:\\runs\\"),
        ("C:\\runs\\", "C:\\runs\\"),
        ('monitor 27"', 'monitor 27"'),
        ("#7", "#7"),
        ("item", "item"),
        ("-", "-"),
    ],
)
def test_an_odd_id_is_read_as_it_was_meant(cell, item):
    assert results(read(f'item,value\n{cell},1\n"z",2\n')) == {item: [1], "z": [2]}


@pytest.mark.parametrize(
    "text",
    [
        "item    r1  r2\nAna Li  1   2\nTeam 7      30\n",
        "  item  r1  r2\nAna Li   1   2\nTeam 7      30\n",
    ],
    ids=["to the left", "to the right"],
)
def test_a_gap_in_aligned_columns_is_an_empty_cell(text):
    candidates = read(text + text.splitlines()[1].replace("Ana Li", "bertha"), value="r2")
    assert results(candidates) == {"Ana Li": [2], "Team 7": [30], "bertha": [2]}


MARKS = pd.DataFrame({"math": [71, 75, 70], "law": [30, 95, 40]}, index=["ana", "ben", "cai"])


@pytest.mark.parametrize(
    "text",
    [
        MARKS.to_csv(),
        "Marks\n" + MARKS.to_csv(sep=";"),
        MARKS.to_string(),
        MARKS.to_csv(index_label=False, quoting=csv.QUOTE_NONNUMERIC),
        MARKS.to_csv(index_label=False, quoting=csv.QUOTE_NONNUMERIC, sep=" "),
    ],
    ids=["pandas", "under a title", "printed", "R with commas", "R"],
)
def test_a_first_column_with_no_name_holds_the_ids(text):
    assert results(read(text, value="*")) == {"ana": [71, 30], "ben": [75, 95], "cai": [70, 40]}


TWO_ROWS = {
    "repeated": ",,score,score,minutes,minutes\nitem,cost,2023,2024,2023,2024\n",
    "merged": ",,score,,minutes,\nitem,cost,2023,2024,2023,2024\n",
    "names on top": "item,cost,score,,minutes,\n,,2023,2024,2023,2024\n",
}


@pytest.mark.parametrize("header", TWO_ROWS.values(), ids=TWO_ROWS)
def test_a_header_of_two_rows_needs_a_group_to_be_named(header, run, tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(header + "ana,1,10,12,900,800\nben,1,90,95,7,6\n")
    for flags in ("", "--value *"):
        done = run("select", path, "--budget 1 --objective max", flags)
        assert (done.status, done.code) == (2, "grouped_header")
        assert "--value 'score*'" in " ".join(done.err.split())
    assert results(tryouts.read(path, value="score*")) == {"ana": [10, 12], "ben": [90, 95]}


def test_a_title_over_repeated_names_is_no_second_header():
    assert results(read("Trials,2024\nitem,run,run\na,1,2\n")) == {"a": [1, 2]}


@pytest.mark.parametrize("padding", ["", "," * 1999], ids=["short rows", "padded rows"])
def test_too_many_empty_cells_are_refused(padding, monkeypatch):
    monkeypatch.setattr("tryouts.tables.formats.table.MOST_EMPTY_CELLS", 100_000)
    header = "item," + ",".join(f"r{at}" for at in range(2000))
    with refused("too_large", "100,000 empty", kind=tryouts.DataError):
        tryouts.read(io.StringIO(header + f"\na,1{padding}" * 51))
