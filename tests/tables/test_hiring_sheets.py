"""Sheets as an office keeps them: whatever stands around the marks, the suggestion takes those."""

import csv
import shlex

import numpy as np
import pytest

import tryouts

ROWS = 14
MARKS = [
    "Phone screen", "CV", "Interview 1", "Interview 2", "Typing test", "Trial day", "Case study",
    "Communication", "Portfolio", "Culture fit", "Panel score", "Written task", "Presentation",
    "Technical", "Teamwork", "Reference check",
]  # fmt: skip
BEFORE = {
    "Role": lambda at: ["Admin", "Sales", "Stores"][at % 3],
    "Phone": lambda at: f"07700 9001{at:02}",
    "Email": lambda at: f"person{at}@example.org",
    "Date applied": lambda at: f"2025-03-{at + 1:02}",
    "Years exp.": lambda at: at * 7 % 12,
    "Age": lambda at: 22 + at * 5 % 30,
    "Notice (weeks)": lambda at: at % 5 * 2,
    "Hours per week": lambda at: [40, 20, 37.5][at % 3],
    "Days available": lambda at: 1 + at % 5,
    "Languages": lambda at: 1 + at % 4,
    "Distance (km)": lambda at: 3 + at * 11 % 40,
}
AFTER = {
    "Average": lambda marks: round(np.mean(marks), 1),
    "Total": sum,
    "Total score": sum,
    "Overall rating": lambda marks: round(np.mean(marks), 1),
    "Rank": lambda marks: 1 + sum(marks) % ROWS,
    "Refs OK?": lambda marks: ["Y", "N", "pending"][sum(marks) % 3],
    "Shortlisted": lambda marks: ["Yes", "No"][sum(marks) % 2],
    "Notes": lambda marks: ["", "keen", "4 weeks notice", ""][sum(marks) % 4],
}


def some(rng, names, count):
    return [list(names)[at] for at in sorted(rng.choice(len(names), count, replace=False))]


def sheet(seed):
    """Its rows, with the header first, and the names of its marks."""
    rng = np.random.default_rng(seed)
    number = some(rng, ["No.", "#", "Ref", "ID"], rng.integers(2))
    name, cost = rng.choice(["Applicant", "Name", "Candidate"]), rng.choice(["Salary", "Day rate"])
    before, after = some(rng, BEFORE, rng.integers(5)), some(rng, AFTER, rng.integers(4))
    marks, top = some(rng, MARKS, rng.integers(3, 7)), rng.choice([5, 10, 100])
    rows = [[*number, name, *before, cost, *marks, *after]]
    for at in range(ROWS):
        own = rng.integers(top // 3, top + 1, len(marks)).tolist()
        if rng.random() < 0.1:
            own[rng.integers(len(own))] = rng.choice(["-", "n/a", ""])
        given = [mark for mark in own if isinstance(mark, int)]
        facts, sums = [BEFORE[one](at) for one in before], [AFTER[one](given) for one in after]
        price = f"£{rng.integers(200, 400)}"
        rows.append([*[at + 1] * len(number), f"Person {at}", *facts, price, *own, *sums])
    return rows, marks


@pytest.mark.parametrize("seed", range(30))
def test_the_suggestion_takes_every_mark_and_nothing_else(run, tmp_path, seed):
    rows, marks = sheet(seed)
    with (path := tmp_path / "sheet.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    refused = run(f"scores {path} --budget 900 --objective sum --format json")
    done = run(shlex.split(refused.err.split("Try: tryouts ")[1]))
    assert done.status == 0, (rows[0], done.err)
    assert done.json["columns"]["value"] == marks, ", ".join(rows[0])


def test_a_column_with_a_slip_is_named_among_those_left_out(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "item,week 1,week 2,final\na,1,2,3\nb,2,3,absent\nc,4,1,2\n"
    )
    assert any('results: "final"' in note for note in tryouts.read(path).notes)


def test_one_error_lists_each_cell_that_is_no_number(tmp_path):
    (path := tmp_path / "t.csv").write_text("item,value\na,7/10\nb,3\nc,absent\nd,absent\n")
    with pytest.raises(tryouts.DataError, match=r'"7/10" is not.*"absent", at .*line 4[^;]*$'):
        tryouts.read(path)
