"""Each line of delimited text is a row, or is counted in a note, or is refused."""

import csv
import io

import pandas as pd
import pytest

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
        "line 3.*line 2 above",
    ),
    "a later header with costs": ("item,value\na,9\nitem,value,cost\nb,1,1\n", "line 2 above"),
    "a first table with other names": ("who,pts,fee\na,9,1\nitem,value,cost\nb,1,1\n", "line 2"),
    "a first table in semicolons": ("item;value\na;9\nitem,value,cost\nb,1,1\n", "line 2"),
    "a late, wider header": (
        "item,value\n" + "a,1\n" * 200 + "item,value,note\nb,1,x\n",
        "line 202: a second header",
    ),
    "another last column": ("item,value,cost\na,9,1\nitem,value,age\nb,1,30\n", "line 3: a second"),
    "other years": ("item,2021,2022\na,9,1\nitem,2023,2024\nb,1,3\n", "line 3: a second"),
    "semicolons": ("day,item,value\nd1,a,1\nd2;b;9\n", "line 3.*commas.*semicolons"),
    "tabs": ("item,value\na,1\nb\t9\n", "line 3.*tabs"),
    "spaces": ("item;value;cost\na;1;1\nAna Li 9 1\n", "line 3.*spaces"),
    "semicolons and a decimal comma": ("day,item,value\nd1,a,1\nd2;b;9,5\n", "line 3"),
    "an open note": ('item,value,note\na,1,"tall\nb,9,ok\nc,2,"fine"\n', "line 2.*never closed"),
    "an open name": ('item,value,"note\na,9,"x"\nb,1,"y"\n', "line 1.*never closed"),
    "an open id": ('item,value,note\n"a,9,"x"\nb,1,y\n', "line 2.*never closed"),
    "a lost opening quote": ('item,value\na,1\nb",9\n', "line 3.*never opened"),
    "ditto marks": ('item,value,club\na,1,X\nb,9,"\nc,2,"\n', "line 3.*look like rows"),
    "a gap under no column": ("item value cost\nana 7 240\nana  240\n", "line 3.*which cell"),
}


@pytest.mark.parametrize(("text", "says"), REFUSED.values(), ids=REFUSED)
def test_rows_that_would_be_lost_are_refused(text, says):
    with pytest.raises(tryouts.DataError, match=says):
        read(text)


NOTED = {
    "titles": ("Trials\n\nSeason,2024\nitem,value\na,1\n", "2 rows above the header", 1),
    "a comment": ("item,value\n# checked, twice, by me\na,1\n", "1 comment", 2),
    "a footer": ("day,item,value\nd1,a,1\n\nEnd\n", "1 line of text", 4),
    "a footer under the ids": ("item,value\na,1\nSource: the league\n", "1 line of text", 3),
    "a header again": ('item,value\n\ufeff"Item", VALUE\na,1\n', "1 row with the header again", 2),
    "years again": ("item,2023,2024\na,1,\nitem,2023,2024\n", "1 row with the header again", 3),
    "Markdown": ("|item|value|\n|:-|--:|\n|a|1|\n", "1 line of dashes", 2),
    "psql": (" item | value\n------+------\n a    |     1\n(1 row)\n", "1 line of dashes", 2),
    "underlined": ("item  value\n----  -----\na     1\n", "1 line of dashes", 2),
    "after two lines in a cell": ('item,value,note\na,1,"x\ny"\n#\n', "1 comment", 4),
}


@pytest.mark.parametrize(("text", "what", "line"), NOTED.values(), ids=NOTED)
def test_other_lines_are_counted(text, what, line):
    candidates = read(text)
    assert results(candidates) == {"a": [1]}
    assert any(what in note and note.endswith(f"line {line}.") for note in candidates.notes)


@pytest.mark.parametrize("block_bytes", [64, 1 << 20])
def test_notes_are_the_same_after_every_pass(block_bytes):
    text = "Title\nitem,value\n" + "a,1\n# no\nitem,value\n" * 50
    table = open_file(File("t", text.encode(), block_bytes), Hints(wanted=["item", "value"]))
    for numeric in ([1], [], [1]):
        list(table.pieces(numeric))
        next(table.pieces(numeric))
        assert table.ledger.notes() == [
            'Passed over 1 row above the header. It is "Title", at t, line 1.',
            'Passed over 50 comments. The first is "# no", at t, line 4.',
            'Passed over 50 rows with the header again. The first is "item,value", at t, line 5.',
        ]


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
        refused = run("select", path, "--budget 1 --objective max", flags)
        assert refused.status == 2
        assert "--value 'score*'" in " ".join(refused.err.split())
    assert results(tryouts.read(path, value="score*")) == {"ana": [10, 12], "ben": [90, 95]}


def test_a_title_over_repeated_names_is_no_second_header():
    assert results(read("Trials,2024\nitem,run,run\na,1,2\n")) == {"a": [1, 2]}


@pytest.mark.parametrize("padding", ["", "," * 1999], ids=["short rows", "padded rows"])
def test_too_many_empty_cells_are_refused(padding, monkeypatch):
    monkeypatch.setattr("tryouts.tables.formats.table.MOST_EMPTY_CELLS", 100_000)
    header = "item," + ",".join(f"r{at}" for at in range(2000))
    with pytest.raises(tryouts.DataError, match="empty cells"):
        tryouts.read(io.StringIO(header + f"\na,1{padding}" * 51))
