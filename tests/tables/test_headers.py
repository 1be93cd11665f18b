"""However a header is laid out, no row of results is taken for it."""

import csv
import io

import pytest
from books import KINDS, Sheet
from said import refused

import tryouts

MARKS = ["Knife", "Pastry", "Grill", "Pass"]
ROWS = [
    ["Ana", 130, 17, 12, 15, 19],
    ["Ben", 110, 11, 18, 14, 13],
    ["Cai", 150, 19, 16, 20, 12],
    ["Dev", 120, 13, 11, 17, 16],
]
UPPER, LOWER = ["Name", "Day rate", "Trial scores"], [None, None, *MARKS]
ACROSS, DOWN = [(0, 2, 0, 5)], [(0, 0, 1, 0), (0, 1, 1, 1)]


def with_more(*cells):
    return [[*row, *cells] for row in ROWS]


LAYOUTS = {
    "merged both ways": ([UPPER, LOWER, *ROWS], ACROSS + DOWN),
    "merged across": ([UPPER, LOWER, *ROWS], ACROSS),
    "not merged": ([UPPER, LOWER, *ROWS], []),
    "the group repeated": ([[*UPPER, *UPPER[-1:] * 3], LOWER, *ROWS], []),
    "numbered": ([UPPER, [None, None, 1, 2, 3, 4], *ROWS], ACROSS),
    "under a title": ([["Kitchen trials", "May"], [], UPPER, LOWER, *ROWS], [(2, 2, 2, 5)]),
    "a wider upper row": (
        [[*UPPER, None, None, None, "Permit", "Car"], LOWER, *with_more("Y", "N")],
        ACROSS + DOWN,
    ),
    "names below": ([[None, *UPPER[1:]], ["Name", "Day rate", *MARKS], *ROWS], ACROSS),
    "remarks with no name": ([[*UPPER[:2], *MARKS], *with_more("keen")], []),
    "ids with no name": ([[None, "Day rate", *MARKS], *ROWS], []),
    "years under a title": ([["Trials", "May"], [*UPPER[:2], *range(2021, 2025)], *ROWS], []),
}


def as_csv(sheet):
    text, width = io.StringIO(), max(map(len, sheet.rows))
    csv.writer(text).writerows([*row, *[None] * (width - len(row))] for row in sheet.rows)
    return text.getvalue().encode()


WRITERS = {"csv": as_csv, "xlsx": KINDS["xlsx"], "ods": KINDS["ods"]}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_suggestion_keeps_every_candidate_and_mark(run, tmp_path, layout, kind):
    (path := tmp_path / f"t.{kind}").write_bytes(WRITERS[kind](Sheet("A", *LAYOUTS[layout])))
    first = run(f"select {path} --budget 900 --objective sum --shrinkage off --format json")
    done = run(first.offers[0])
    assert done.status == 0, done.err
    assert sorted(done.json["items"]) == [row[0] for row in ROWS]
    assert done.json["cost"] == sum(row[1] for row in ROWS)
    assert done.json["value"] == pytest.approx(sum(sum(row[2:]) for row in ROWS) / len(MARKS))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_first_row_with_a_gap_is_not_lost(kind):
    rows = [[None, *MARKS, None], ["Ana", 7, None, 5, 9], ["Ben", 6, 8, 4, 3, "keen"]]
    rows.append(["Cai", 2, 9, 5, 6, "late"])
    found = tryouts.read(io.BytesIO(WRITERS[kind](Sheet("A", rows))), value="*")
    assert found.ids.tolist() == ["Ana", "Ben", "Cai"]


@pytest.mark.parametrize("kind", WRITERS)
def test_groups_need_no_merged_cells(kind):
    rows = [["item", "score", None, "minutes"], [None, "a", "b", "a", "b"], ["ana", 7, 8, 90, 80]]
    found = tryouts.read(io.BytesIO(WRITERS[kind](Sheet("A", rows))), value="score*")
    assert found.observations("ana").tolist() == [7, 8]


@pytest.mark.parametrize("kind", WRITERS)
def test_results_with_no_id_are_no_second_header(kind):
    rows = [["item", "run", "run"], [None, 7, 5], ["ana", 7, 8]]
    with refused("empty_cell", "line 2" if kind == "csv" else "row 2", kind=tryouts.DataError):
        tryouts.read(io.BytesIO(WRITERS[kind](Sheet("A", rows))))
