"""A number that its format declares neither gives nor takes a decimal mark."""

import io
import json
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest
from books import KINDS, Sheet
from said import refused

import tryouts

HEAD = ["item", "value", "cost"]


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def saved(write):
    def source(rows):
        write(pl.DataFrame(records(rows)), out := io.BytesIO())
        return io.BytesIO(out.getvalue())

    return source


def arff(rows):
    kinds = ["string" if isinstance(cell, str) else "numeric" for cell in rows[1]]
    header = [f"@attribute {name} {kind}" for name, kind in zip(rows[0], kinds, strict=True)]
    lines = [",".join(map(repr, row)) for row in rows[1:]]
    return io.StringIO("\n".join(["@relation r", *header, "@data", *lines]))


MIXING = {
    **{
        kind: lambda rows, write=write: io.BytesIO(write(Sheet("A", rows)))
        for kind, write in KINDS.items()
    },
    "records": records,
    "pandas": lambda rows: pd.DataFrame(records(rows)),
    "json": lambda rows: io.StringIO(json.dumps(records(rows))),
    "json lines": lambda rows: io.StringIO("\n".join(map(json.dumps, records(rows)))),
}
"""Their columns may hold numbers beside text."""
SOURCES = MIXING | {
    "polars": lambda rows: pl.DataFrame(records(rows)),
    "parquet": saved(pl.DataFrame.write_parquet),
    "arrow": saved(pl.DataFrame.write_ipc),
    "arff": arff,
}
every = pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
mixing = pytest.mark.parametrize("source", MIXING.values(), ids=MIXING)


def values(found):
    return [one for item in found.ids for one in found.observations(item).tolist()]


@every
def test_it_is_no_clue_for_another_column(source):
    rows = [HEAD, ["a", 17.5, "1.200 €"], ["b", 3.25, "800 €"]]
    with refused("ambiguous_number", "1.200 €"):
        tryouts.read(source(rows))
    found = tryouts.read(source(rows), decimal="comma")
    assert (values(found), found.costs.tolist()) == ([17.5, 3.25], [1200, 800])


@every
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_it_takes_no_mark_from_another_column(source, decimal):
    found = tryouts.read(source([HEAD, ["a", 1.125, "4,50"], ["b", 2.0, "1.200"]]), decimal=decimal)
    assert (values(found), found.costs.tolist()) == ([1.125, 2], [4.5, 1200])


@mixing
def test_in_one_column_with_text(source):
    with refused("ambiguous_number", "1.200 €"):
        tryouts.read(source([HEAD, ["a", 1, 17.5], ["b", 1, "1.200 €"]]))
    rows = [HEAD, ["a", 1.125, 1], ["b", "1.125", 1], ["c", "2,5", 1], ["d", 1e-7, 1]]
    assert values(tryouts.read(source(rows))) == [1.125, 1125, 2.5, 1e-7]


@every
def test_in_a_wide_table_with_a_total(source):
    rows = [["item", "w1", "w2"], ["a", 1.125, "2,5"], ["b", 2.25, "1,5"], ["Total", 3.375, "4,0"]]
    assert values(tryouts.read(source(rows))) == [1.125, 2.5, 2.25, 1.5]


@every
def test_ids_and_attributes_read_as_typed(source):
    rows = [[*HEAD, "mass"], [1.5, 5, "4,50", 1.125], [2.125, 4, "1,50", 2.375]]
    found = tryouts.read(source(rows))
    assert found.ids.tolist() == ["1.5", "2.125"]
    assert found.attributes["mass"].tolist() == ["1.125", "2.375"]
    team = tryouts.select(found, budget=9, objective="sum", limits=["mass=..2"])
    assert list(team.items) == ["1.5"]


@every
def test_it_can_be_a_code_for_a_missing_value(source):
    rows = [HEAD, ["a", -9.5, 1], ["a", 2.5, 1]]
    assert values(tryouts.read(source(rows), empty=["-9.5"])) == [2.5]


@pytest.mark.parametrize("write", KINDS.values(), ids=KINDS)
def test_headings_read_as_typed(write):
    book = write(Sheet("A", [["task", 1.5, 2.125], ["t1", 1, 2], ["t2", 3, 4]]))
    assert tryouts.read(io.BytesIO(book), transpose=True).ids.tolist() == ["1.5", "2.125"]


def test_pythons_decimals_are_typed():
    rows = [HEAD, ["a", "1,5", Decimal("1.200")], ["b", "2,5", Decimal("3.000")]]
    assert tryouts.read(records(rows)).costs.tolist() == [1.2, 3]


def test_numbers_in_text_files_still_give_clues():
    text = "item;value;cost\na;17,5;1.200 €\nb;3,25;800 €\n"
    assert tryouts.read(io.StringIO(text)).costs.tolist() == [1200, 800]
    text = 'item,value,cost\na,17.5,"1,200"\nb,3.25,"2,125"\n'
    assert tryouts.read(io.StringIO(text)).costs.tolist() == [1200, 2125]


@pytest.mark.parametrize(
    ("declared", "early", "late"),
    [
        ('"dd/MM/yyyy"', "02/01/2024", "01/02/2024"),
        ('"MM/dd/yy h:mm a"', "'01/02/24 11:00 AM'", "'01/02/24 1:00 PM'"),
        ("\"d MMM yyyy 'at' HH.mm\"", "'9 Jan 2024 at 10.00'", "'1 Feb 2024 at 09.00'"),
        ("yyyyMMddHHmmss", "20240101090000", "20240101100000"),
        ("", "2024-01-01T09:00:00", "2024-01-01T10:00:00"),
    ],
)
def test_arff_dates_follow_their_declared_format(declared, early, late):
    kinds = ["item string", "value real", "cost real", f"day DATE {declared}"]
    header = "".join(f"@attribute {kind}\n" for kind in kinds)
    text = f"@relation r\n{header}@data\na,2.000,7,{late}\na,1.000,5,{early}\n"
    found = tryouts.read(io.StringIO(text), time="day")
    assert (values(found), found.costs.tolist()) == ([1, 2], [7])
