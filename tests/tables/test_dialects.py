"""A table as its owner saved it reads as the clean one does."""

import csv
import gzip
import io
import json
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from said import codes, noted, refused
from sweeps import size

import tryouts
from tryouts.tables.formats.files.decoding import File

# Each id's cost and results.
TABLE = {
    "007": (1200.5, [0.1234567890123, 1234.5]),
    "7": (3.0, [2.0]),
    "NA": (0.25, [-1.5, 0.0, 1e-12]),
    "José": (10.0, [4.0]),
    "Josè": (11.0, [5.0, 6.0]),
}
LONG = [{"item": i, "value": v, "cost": cost} for i, (cost, row) in TABLE.items() for v in row]
WIDE = [
    {"item": item, "cost": cost} | {f"trial {j + 1}": (row + [None] * 2)[j] for j in range(3)}
    for item, (cost, row) in TABLE.items()
]


def contents(candidates):
    pairs = zip(candidates.ids.tolist(), candidates.costs.tolist(), strict=True)
    return {item: (cost, candidates.observations(item).tolist()) for item, cost in pairs}


def workbook(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at + 1, 1, row)


def as_rows(records):
    return [list(records[0]), *(list(record.values()) for record in records)]


def as_parquet(records):
    out = io.BytesIO()
    pl.DataFrame(records).write_parquet(out)
    return out.getvalue()


WRITERS = {
    "csv": lambda path, rows: pl.DataFrame(rows).write_csv(path),
    "tsv": lambda path, rows: pl.DataFrame(rows).write_csv(path, separator="\t"),
    "gz": lambda path, rows: path.write_bytes(
        gzip.compress(pl.DataFrame(rows).write_csv().encode())
    ),
    "index": lambda path, rows: pd.DataFrame(rows).to_csv(path),
    "parquet": lambda path, rows: pl.DataFrame(rows).write_parquet(path),
    "gzipped parquet": lambda path, rows: path.write_bytes(gzip.compress(as_parquet(rows))),
    "json": lambda path, rows: path.write_text(json.dumps(rows, indent=1), "utf-16"),
    "wrapped": lambda path, rows: path.write_text(json.dumps({"version": 1, "data": rows})),
    "columns": lambda path, rows: pd.DataFrame(rows).to_json(path, double_precision=15),
    "split": lambda path, rows: pd.DataFrame(rows).to_json(
        path, orient="split", double_precision=15
    ),
    "jsonl": lambda path, rows: path.write_text(
        "\r\n\r\n".join(map(json.dumps, rows)), "utf-8-sig"
    ),
    "xlsx": lambda path, rows: workbook(
        path, {"Notes": [["See overleaf"]], "Data": [["Trials"], [], *as_rows(rows)]}
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("rows", [LONG, WIDE], ids=["long", "wide"])
def test_every_format(kind, rows, tmp_path):
    path = tmp_path / "a[1].dat"  # The name tells nothing, and is no pattern.
    WRITERS[kind](path, rows)
    assert contents(tryouts.read(path)) == TABLE


@pytest.mark.parametrize(
    "make",
    [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.Table.from_pylist, list],
    ids=["pandas", "Polars", "lazy Polars", "Arrow", "records"],
)
@pytest.mark.parametrize("rows", [LONG, WIDE], ids=["long", "wide"])
def test_every_frame(make, rows):
    assert contents(tryouts.read(make(rows))) == TABLE


def test_dicts_of_observations_and_of_costs():
    costs = {item: cost for item, (cost, _) in TABLE.items()}
    observed = {item: np.array(row) for item, (_, row) in TABLE.items()}
    assert contents(tryouts.read(observed, costs=costs)) == TABLE


def test_ids_in_a_pandas_index():
    assert contents(tryouts.read(pd.DataFrame(WIDE).set_index("item"))) == TABLE


def test_a_list_of_values_in_each_line():
    lines = [json.dumps({"item": i, "cost": c, "values": row}) for i, (c, row) in TABLE.items()]
    assert contents(tryouts.read(io.StringIO("\n".join(lines)))) == TABLE


def test_several_files_and_a_file_of_costs(tmp_path):
    pl.DataFrame(LONG[:4]).drop("cost").write_parquet(tmp_path / "a")
    pl.DataFrame(LONG[4:]).drop("cost").write_csv(tmp_path / "b", separator=";", decimal_comma=True)
    pl.DataFrame(WIDE).select(name="item", fee="cost").write_csv(tmp_path / "fees")
    candidates = tryouts.read([tmp_path / "a", tmp_path / "b"], costs=tmp_path / "fees")
    assert contents(candidates) == TABLE


class Marks(NamedTuple):
    decimal: str
    thousands: str

    def spell(self, cents):
        return f"{cents / 100:,.2f}".translate({ord(","): self.thousands, ord("."): self.decimal})


names = st.text("abNA07éèß -,;|\t\"'\n", min_size=1, max_size=6).filter(
    lambda name: name == name.strip() and not name.startswith("'")
)
cents = st.integers(0, 10**8)


@settings(max_examples=size(300, quick=75))
@given(
    table=st.dictionaries(
        names, st.tuples(cents, st.lists(cents, min_size=1, max_size=3)), min_size=1, max_size=5
    ),
    wide=st.booleans(),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from(
        [Marks(decimal=".", thousands=mark) for mark in ("", ",", "'")]
        + [Marks(decimal=",", thousands=mark) for mark in ("", ".", "\xa0")]
    ),
    currency=st.sampled_from(["{}", "${}", "{} €", "GBP {}", " {} "]),
    above=st.sampled_from([[], ["sep"], ["Results, spring; final", ""]]),
    padded=st.booleans(),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_random_tables_in_random_dialects(
    *, table, wide, separator, encoding, ending, marks, currency, above, padded, quoting
):
    rows = [["item", "cost", *(["r1", "r2", "r3"] if wide else ["value"])]]
    for item, (cost, values) in table.items():
        start, cells = [item, currency.format(marks.spell(cost))], list(map(marks.spell, values))
        rows += [start + cells] if wide else [[*start, cell] for cell in cells]
    if padded:
        rows = [
            ["", *(f" {name.upper()} " for name in rows[0]), ""],
            [],
            *(["", *row] for row in rows[1:]),
            ["", ""],
        ]
    lines = [f"sep={separator}" if line == "sep" else line for line in above]
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=separator, quoting=quoting).writerow(row)
        lines.append(line.getvalue()[:-2])
    expected = {
        item: (cost / 100, [v / 100 for v in values]) for item, (cost, values) in table.items()
    }
    named = encoding if encoding == "cp1252" else None  # Random letters show no language.
    file = io.BytesIO(ending.join(lines).encode(encoding))
    assert contents(tryouts.read(file, encoding=named)) == expected


def in_small_blocks(text):
    return File("t", text.encode(), block_bytes=257)


@pytest.mark.parametrize(
    "last",
    [
        pytest.param("plain,1", id="plain"),
        pytest.param('"two\nlines",1', id="two lines"),
        pytest.param('5" disk,1', id="a stray quote"),
        pytest.param('x,"1,000.5"', id="grouped thousands"),
    ],
)
def test_block_boundaries_change_nothing(last):
    text = "item,value\n" + '"a\r\n,b",2\r\né,0.125\n' * 600 + last
    whole = contents(tryouts.read(io.StringIO(text)))
    assert contents(tryouts.read(in_small_blocks(text))) == whole
    assert len(whole) == 3
    assert whole["é"] == (1, [0.125] * 600)


@pytest.mark.parametrize(
    ("first", "last"), [("0,125", "1.234"), ("0.125", "1,234"), ("0,125", "1 234")]
)
def test_a_late_cell_keeps_the_convention_of_the_column(first, last):
    text = "item;value\n" + f"a;{first}\n" * 1200 + f"b;{last}\n"
    candidates = tryouts.read(in_small_blocks(text))
    assert contents(candidates) == {"a": (1, [0.125] * 1200), "b": (1, [1234])}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        pytest.param(["1,200", "1,5"], [1.2, 1.5], id="one decimal proves a comma"),
        pytest.param(["1,200", "1,200,000"], [1200, 1200000], id="two commas prove grouping"),
        pytest.param(["1,200", "950"], [1200, 950], id="a bare number suggests grouping"),
        pytest.param(["1.200", "0.125"], [1.2, 0.125], id="a leading zero proves a point"),
        pytest.param(["$1,200", "USD 3,400"], [1200, 3400], id="dollars have a point"),
        pytest.param(["12,34,567.5"], [1234567.5], id="lakhs"),
        pytest.param(["7%", "14,5 %"], [0.07, 0.145], id="percentages"),
        pytest.param(["Yes", "FALSE", " true", "no"], [1, 0, 1, 0], id="words"),
        pytest.param(
            ["(2.5)", "\u22121", "+3", "-$4", "1E-3", ".5"],
            [-2.5, -1, 3, -4, 0.001, 0.5],
            id="signs and exponents",
        ),
    ],
)
def test_spellings(cells, values):
    text = "item;value\n" + "".join(f"a;{cell}\n" for cell in cells)
    assert contents(tryouts.read(io.StringIO(text))) == {"a": (1, values)}


@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        pytest.param("cp1252", ["Fàbregas", "Özil", "Agüero"], id="Western"),
        pytest.param(
            "cp1251", ["Александр Иванов", "Мария Петрова", "Николай Смирнов"], id="Cyrillic"
        ),
    ],
)
def test_a_code_page_is_guessed_and_named(encoding, ids):
    data = ("item,value\n" + "".join(f"{item},1\n" for item in ids)).encode(encoding)
    guessed = tryouts.read(io.BytesIO(data))
    assert guessed.ids.tolist() == ids
    assert noted(guessed, "guessed_encoding", encoding)
    assert "guessed_encoding" not in codes(tryouts.read(io.BytesIO(data), encoding=encoding))


ONE_ROW = [["item", "value"], ["a", 1]]


@pytest.fixture
def two_sheets(tmp_path):
    workbook(tmp_path / "two", {"May": ONE_ROW, "June": [*ONE_ROW, ["b", 2]]})
    return tmp_path / "two"


def test_the_user_chooses_between_two_likely_sheets(two_sheets):
    with refused("unclear_sheet", '"May", "June"', "sheet=", kind=tryouts.DataError):
        tryouts.read(two_sheets)


@pytest.mark.parametrize("sheet", ["june", 2])
def test_a_sheet_by_name_or_number(sheet, two_sheets):
    assert tryouts.read(two_sheets, sheet=sheet).ids.tolist() == ["a", "b"]


def test_a_failed_formula_is_not_an_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "failed") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([*ONE_ROW, ["b"]], start=1):
            sheet.write_row(f"B{at}", row)
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
    with refused("formula_error", 'row 3, column "value"', '"#DIV/0!"', kind=tryouts.DataError):
        tryouts.read(tmp_path / "failed")


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "vast") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "item")
        sheet.write("XFD1048576", "stray")
    with refused("too_large", "100,000,000 empty", kind=tryouts.DataError):
        tryouts.read(tmp_path / "vast")
