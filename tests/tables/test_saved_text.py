"""A table in any dialect and with any headings is read rightly or refused, and seldom refused."""

import csv
import io
import random
import re
from dataclasses import dataclass

import pytest
from sweeps import seeds, size

import tryouts
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.registry import open_file
from tryouts.tables.request import Request

TABLES = 60
"""For each seed."""
MOST_REFUSED = 0.05
HEADINGS = ["Nom", "Punkte", "Runde A", "Prix, HT", "qx", "Ünvan", "得点", "Last, First", "a b c"]
HEADINGS += ["Оценка", "k_7", "Test 2", "kg/m", "w;l", "p|q", "Preis (€)", "zz,y"]
NAMES = ["Ana", "Bo Li", "Wu, Cai", "Zoë", "d7", "Team 4", "007", 'Al "Ace" Ng', "O'Hara", "x,y"]
REMARKS = ["ok", "a;b;", "tall, fast", "p|q", "1;2;3", "see 4,5", "two\nlines"]
TITLES = [
    "Results",
    "Spring trials",
    "Trials, spring",
    "Stand: 3. Mai",
    "a; b, c",
    "# by us, today",
]


@dataclass(frozen=True)
class Saved:
    header: list[str]
    rows: list[list[str]]
    results: dict[str, list[float]]
    named: dict
    content: bytes


def usable(texts, separator):
    """Among spaces, `a,b c` over `Ana 7,5` would be a sound table of commas."""
    return [one for one in texts if separator != " " or " " in one or not re.search("[,;|]", one)]


def saved(rng):
    separator = rng.choice(",;;\t| ")
    mark, decimals = rng.choice(".,"), rng.choice([[0], [1], [2], [2], [0, 1, 2]])
    marks, has_remarks = rng.choice([1, 1, 2, 3, 6]), rng.random() < 0.3
    header = rng.sample(usable(HEADINGS, separator), 1 + marks + has_remarks)
    names = rng.sample(usable(NAMES, separator), rng.randint(1, 6))
    remarks = rng.sample(REMARKS, rng.randint(1, 3))
    share_short = rng.choice([0, 0, 0.3, 1] if has_remarks else [0, 0, 0.3])
    rows, results = [], {}
    for _ in range(rng.choice([1, 2, 3, 5, 14, 130])):
        figures = [f"{rng.uniform(0, 900):.{rng.choice(decimals)}f}" for _ in range(marks)]
        row = [rng.choice(names), *(one.replace(".", mark) for one in figures)]
        row += [rng.choice(remarks)] if has_remarks else []
        if len(row) > 2 and rng.random() < share_short:
            row.pop()
        rows.append(row)
        results.setdefault(row[0], []).extend(map(float, figures[: len(row) - 1]))
    # Among spaces, nothing tells the words of a title from names.
    titles = rng.sample(TITLES, rng.choice([0, 0, 1, 2])) if separator != " " else []
    ending, text = rng.choice(["\n", "\r\n", "\r"]), io.StringIO()
    text.write("".join(title + "\n" for title in titles) + rng.choice(["", "\n"]))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n")
    writer.writerows([header, *rows])
    content = text.getvalue().replace("\n", ending)
    named = {"item": header[0], "value": header[1 : 1 + marks], "unit_cost": True}
    return Saved(header, rows, results, named, content.encode(rng.choice(["utf-8", "utf-8-sig"])))


def check_named(table):
    found = tryouts.read(File("t", table.content), **table.named)
    results = {item: found.observations(item).tolist() for item in found.ids.tolist()}
    assert results == table.results, table.content


def check_unnamed(table):
    opened = open_file(File("t", table.content), Request().hints)
    assert opened.header == table.header, table.content
    rows = [row for piece in opened.pieces(()) for row in piece.rows()]
    cells = [[cell.replace("\r\n", "\n") for cell in row if cell] for row in rows]
    assert cells == table.rows, table.content


@pytest.mark.parametrize("check", [check_named, check_unnamed])
@pytest.mark.parametrize("seed", seeds(size(12, quick=2)))
def test_the_right_table_or_a_rare_refusal(check, seed):
    rng, refusals = random.Random(seed), []
    for _ in range(TABLES):
        table = saved(rng)
        try:
            check(table)
        except tryouts.DataError as error:
            refusals.append((str(error), table.content))
    assert len(refusals) <= MOST_REFUSED * TABLES, refusals
