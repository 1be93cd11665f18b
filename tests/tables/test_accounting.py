"""Every row, and every column that a pattern matches, is used, counted in a note, or refused."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from said import codes, noted, refused
from sweeps import seeds, some

import tryouts
from tryouts.tables.formats.files.decoding import File

SEEDS = some(seeds(25), 6)


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


def results(found):
    return {item: found.observations(item).tolist() for item in found.ids}


TWO = {"ana": [71, 75], "ben": [30]}


@pytest.mark.parametrize(
    ("text", "rows", "line"),
    [
        ("item,value\nana,71\nana,75\nana Total,146\nben,30\nben Total,30\nGrand Total,176", 3, 4),
        ("item,value\nana,71\nana,75\nSubtotal,146\nben,30\nSubtotal,30", 2, 4),
        ("item,value\nana,71\nana,75\nana Average,73\nben,30\nben Average,30", 2, 4),
        ("item,value\nTotal,176\nana,71\nana,75\nben,30", 1, 2),
        ("item,value\nana,71\nana,75\nben,30\n\nAverage,58.7\nMax,75\nMedian,71", 3, 6),
        ("item;value\nana;71\nana;75\nben;30\nSumme:;176", 1, 5),
        ("item,week,value\nana,1,71\nana,2,75\nana,Total,146\nben,1,30\nben,Total,30", 2, 4),
        ("team,item,value\nA,ana,71\nA,ana,75\nA Total,,146\nB,ben,30", 1, 4),
        ("item,cost,value\nana,1,71\nana,1,75\nben,2,30\nTOTAL,-,176", 1, 5),
    ],
)
def test_summaries_are_left_out_and_counted(text, rows, line):
    found = read(text)
    assert results(found) == TWO
    assert noted(found, "summary_rows", f" {rows} row", f"line {line}.")


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("item,value\nAlien,8\nTotal Recall,7\nUp,9\nTotal,24", ["Alien", "Total Recall", "Up"]),
        ("item,value\na,4\nmean,4\nb,9", ["a", "mean", "b"]),
        ("item,value\na,4\nMax,4\nTotal,8", ["a", "Max"]),
        ("item,value\na,1\nmean,1\na,0\nmean,1\na,1\nmean,0", ["a", "mean"]),
    ],
)
def test_a_candidate_may_be_named_like_a_summary(text, ids):
    assert read(text).ids.tolist() == ids


def test_a_total_in_the_middle_of_a_large_file_is_found():
    lines = [f"c{row % 7},1" for row in range(30_000)]
    text = "\n".join(["item,value", *lines[:15_000], "Total,15000", *lines[15_000:]])
    found = read(text)
    assert len(found) == 7
    assert noted(found, "summary_rows", " 1 row", "line 15002")


@pytest.mark.parametrize("seed", SEEDS)
def test_totals_added_to_a_random_table_change_nothing(seed):
    rng = np.random.default_rng(seed)
    width, groups = rng.integers(1, 4), rng.integers(1, 5)
    word, fold = [("Total", np.sum), ("Average", np.mean)][seed % 2]
    header = ["item," + ",".join(f"r{at}" for at in range(width))]
    plain, summed, blocks = list(header), list(header), []

    def line(name, figures):
        return ",".join([name, *(f"{figure:.2f}" for figure in figures)])

    for group in range(groups):
        blocks.append(rng.integers(100, 9999, (rng.integers(1, 6), width)) / 100)
        rows = [line(f"c{rng.integers(6)}", row) for row in blocks[-1]]
        plain += rows
        summed += rows + [line(f"g{group} {word}", fold(blocks[-1], axis=0))] * (seed % 3 > 0)
    summed.append(line(word, fold(np.concatenate(blocks), axis=0)))
    damaged = File("t.csv", "\n".join(summed).encode(), block_bytes=int(rng.integers(40, 400)))
    found = tryouts.read(damaged, value="r*")
    assert results(found) == results(read("\n".join(plain), value="r*"))
    assert noted(found, "summary_rows", f" {len(summed) - len(plain)} row")


def test_other_rows_are_counted_with_their_first_line():
    found = read("item,value,note\na,1,\n,,checked\nb,,\n\nb,2,\n,,twice\n")
    assert noted(found, "rows_without_id", "2 rows", '"checked"', "line 3")
    assert noted(found, "empty_values", " 1 ", "line 4")


def test_a_second_header_in_another_order_is_refused():
    with refused("second_header", "line 3", kind=tryouts.DataError):
        read("item,value,cost,age\na,1,2,30\nitem,value,age,cost\nb,1,40,3\n")


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("item,math,law,Total\nana,71,75,146\nben,30,,30", '"Total"'),
        ("item,math,law,avg mark\nana,71,75,73\nben,30,,30", '"avg mark"'),
        ("Unnamed: 0,item,math,law\n0,ana,71,75\n1,ben,30,", '"Unnamed: 0"'),
        (",item,math,law\n0,ana,71,75\n1,ben,30,", "no name"),
        ("X,item,math,law\n1,ana,71,75\n2,ben,30,", '"X"'),
        ("item,club,math,law\nana,A,71,75\nben,B,30,", '"club"'),
        ("item,cost,old price,math,law\nana,1,9,71,75\nben,1,9,30,", '"old price"'),
    ],
)
def test_a_pattern_leaves_out_what_is_no_result(text, left_out):
    found = read(text, value="*")
    assert results(found) == TWO
    assert noted(found, "unread_columns", left_out)


def test_a_pattern_keeps_a_result_that_is_named_like_a_total():
    text = "item,math,total recall,law,Total\nana,1,2,4,7\n"
    assert results(read(text, value="*")) == {"ana": [1, 2, 4]}
    assert results(read(text, value=["*", "Total"])) == {"ana": [1, 2, 4, 7]}


def test_the_index_that_pandas_saves_is_no_result(tmp_path):
    frame = pd.DataFrame({"item": ["ana", "ben"], "a": [71, 30], "b": [75, None]}, index=[900, 4])
    frame.to_parquet(path := tmp_path / "marks.parquet")
    found = tryouts.read(path, value="*")
    assert results(found) == TWO
    assert noted(found, "unread_columns", "index")


@pytest.mark.parametrize("word", ["NA", "N/A", "n/a", "NaN", "null", "NULL", "#N/A", " NA "])
def test_a_word_for_a_missing_value_is_one(word):
    found = read(f"item,value,cost\nana,71.5,1\nana,{word},{word}\nNA,30,1\n")
    assert results(found) == {"ana": [71.5], "NA": [30]}
    assert noted(found, "missing_values", " 1 ", "line 3")


def test_nan_in_a_frame_is_a_missing_value():
    found = tryouts.read(pl.DataFrame({"item": ["a", "a"], "value": [float("nan"), 1.0]}))
    assert results(found) == {"a": [1]}
    assert noted(found, "missing_values", " 1 ", "row 1")


def test_a_missing_cost_beside_a_result_is_refused():
    with refused("not_a_number", 'line 2, column "cost"', kind=tryouts.DataError):
        read("item,value,cost\na,1,NA\n")


def test_the_user_names_more_spellings_of_missing():
    text = "item,r1,r2,r3\nana,71,DNP,75\nben,-,30,-999\n"
    assert results(read(text, empty=["dnp", "-", "-999"])) == TWO
    assert results(read("item,value\na,1\na,-999\n", empty="-999")) == {"a": [1]}


def test_namesakes_get_a_warning_and_a_way_out():
    text = "Pos,Name,cost,Team,value\nWR,Al,3,A,20\nRB,Al,3,B,2\nWR,Bo,3,A,15\nRB,Cy,3,B,9\n"
    assert noted(read(text, item="Name"), "namesakes", '"Al"', 'item=["Name", "Team"]')
    apart = read(text, item=["Name", "Team"])
    team = tryouts.select(
        apart, budget=6, objective="sum", slots=["Pos:WR", "Pos:RB"], quotas=["Team=..1"]
    )
    assert (set(team.items), team.value) == ({"Al / A", "Cy / B"}, 29)
    assert "namesakes" not in codes(apart)


def test_a_transfer_is_no_namesake():
    rows = [f"{name},{'AB'[name == 'a' and week > 2]},1" for week in range(5) for name in "abcd"]
    assert "namesakes" not in codes(read("\n".join(["item,club,value", *rows])))
