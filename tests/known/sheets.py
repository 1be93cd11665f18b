"""Sheets as an office keeps them: seeded ones with marks, and tiny ones that rest on words."""

import numpy as np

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


TINY = [
    ("Clerk,ID No.,Pay,Errors Mon,Errors Tue\nAl,71,9,1,2\nBo,52,8,3,4\n", "Clerk", "Pay"),
    (
        "Photographer,Property,Rating\nAl,Elm St,4\nAl,Oak St,5\nBo,Ash St,3\n",
        "Photographer",
        None,
    ),
    (
        "Nachname;Vorname;Lohn;Probe 1;Probe 2\nNg;Al;900,00 €;8,7;7\nNg;Bo;950,00 €;7,3;8\n",
        "Vorname / Nachname",
        "Lohn",
    ),
    (
        "Your name,Which artist?,Sample,Rating,Their quote\nJo,Al,A,7,900\nJo,Al,B,8,900\n"
        "Jo,Bo,A,6,500\nJo,Bo,B,5,500\nMo,Al,A,9,900\nMo,Bo,B,4,500\n",
        "Which artist?",
        "Their quote",
    ),
    ("Seller,Calls,Revenue\nAl,3,$70\nAl,4,$80\nBo,5,$60\n", "Seller", None),
    ("Name,Rating,Day cost\nAl,5,9\nBo,4,8\n", "Name", "Day cost"),
    ("Name;Rating;Day cost\nAl Ng;5;9\nBo Li;4;8\n", "Name", "Day cost"),
    ("What they cost in 2025\nName,Rating,Fee\nAl,5,9\nBo,4,8\n", "Name", "Fee"),
    ("Name Rating Age cost\nAl 5,5 30 9\nBo 4,5 40 8\n", "Name", "cost"),
    ("Name,Essay,Oral\nTom Price,7,5\nMark Ng,9,8\n", "Name", None),
    ("Name,Age,Takings\nAl,31,$900\nBo,42,$600\n", "Name", None),
    ("Name,Week,Raised\nAl,1,$9\nAl,2,$7\nBo,1,$6\n", "Name", None),
    ("Name,Fee notes,Fee,Score\nAl,wants $5 more,9,7\nBo,,8,6\n", "Name", "Fee"),
    ("Branch,Staff,Pay,Sales\nHull,3,9,7\nYork,4,8,6\n", "Branch", "Pay"),
    ("Student,Teacher,Score\nAl,Jo,7\nBo,Jo,6\nCy,Mo,5\n", "Student", None),
    ("task,Al,Bo\nprice lookup,1,0\nmin-cost-flow,0,1\n", "the header", None),
]
"""Each with its columns of ids and of costs."""
