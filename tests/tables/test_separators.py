"""A separator is judged by the table that it makes, and the header is found however far down."""

import io

import pytest
from books import KINDS, Sheet
from said import noted, refused

import tryouts
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.formats.registry import open_file
from tryouts.tables.request import Request


def opened(content):
    content = content.encode() if isinstance(content, str) else content
    table = open_file(File("t", content), Request().hints)
    return [table.header, *(list(filter(None, row)) for row in table.sample.rows())]


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


SEMICOLONS = {
    "long": [["Wer", "Lohn", "Note"], ["Ida Roth", "310,25", "8,5"], ["Udo", "99,10", "7,0"]],
    "prices": [["Firma", "Betrag"], ["Ida", "310,25"], ["Udo", "99,10"]],
    "a comma in a heading": [["Firma", "Betrag, netto"], ["Ida", "310,25"], ["Udo", "99,10"]],
    "commas in names": [["Nom, prénom", "zz"], ["Roth, Ida", "7"], ["Lenz, Udo", "8"]],
    "currencies": [["kto", "ile, netto"], ["Ida", "PLN 310,25"], ["Udo", "PLN 99,10"]],
    "years": [["x", "2023", "2024"], ["Ida", "1,5", "2,5"], ["Udo", "3,5", "4,5"]],
}


@pytest.mark.parametrize("title", ["", "Liste\n", "Liste, Mai, neu\n\n"])
@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("rows", SEMICOLONS.values(), ids=SEMICOLONS)
def test_decimal_commas_are_no_separators(rows, separator, title):
    assert opened(title + "".join(separator.join(row) + "\n" for row in rows)) == rows


def test_one_column_with_decimal_commas():
    assert opened("Note\n1,5\n2\n3,25\n") == [["Note"], ["1,5"], ["2"], ["3,25"]]


def test_a_typed_header_over_rows_of_words_is_no_title():
    assert opened("who, ok\nida,yes\nudo,no\n")[0] == ["who", "ok"]


def test_a_file_of_costs_with_unknown_headings():
    costs = io.StringIO("Firma;Betrag\nIda;310,25\nUdo;99,10\n")
    assert read("item,value\nIda,1\nUdo,2\n", costs=costs).costs.tolist() == [310.25, 99.1]


@pytest.mark.parametrize("quote", ['"', ""])
def test_semicolons_in_a_cell_of_short_rows(quote):
    rows = [["job", "tags", "who", "mark", "pass", "fail"]]
    rows += [[f"j{at}", "set:1;form:2;", f"p{at % 2}", str(at)] for at in range(4)]
    text = "".join(",".join(quote + cell + quote for cell in row) + "\n" for row in rows)
    assert opened(text) == rows
    assert read(text, item="who", value="mark").observations("p1").tolist() == [1, 3]


UNCLEAR = "a,b;c\n1,x;2\n3,y;4\n"


def test_two_separators_that_fit_alike_are_left_to_the_user():
    with refused("unclear_separator", 'separator=","', 'separator=";"', "sep=,"):
        read(UNCLEAR)
    assert read(UNCLEAR, separator=";", item="a,b", value="c").ids.tolist() == ["1,x", "3,y"]
    assert read(UNCLEAR, separator=",", item="b;c", value="a").ids.tolist() == ["x;2", "y;4"]
    assert opened("sep=;\n" + UNCLEAR)[0] == ["a,b", "c"]


def test_the_separator_settles_a_file_of_costs_only_if_that_is_in_doubt():
    results = "item;value\n1,x;5\n3,y;6\n"
    for costs in (UNCLEAR, 'item,cost\n"1,x",2\n"3,y",4\n'):
        assert read(results, separator=";", costs=io.StringIO(costs)).costs.tolist() == [2, 4]


@pytest.mark.parametrize(
    ("typed", "sign"), [("tab", "\t"), ("\\t", "\t"), ("\t", "\t"), ("space", " "), (":", ":")]
)
def test_a_separator_on_the_command_line(run, tmp_path, typed, sign):
    (path := tmp_path / "t.txt").write_text(f"sep=,\nitem{sign}value\nana{sign}1\nben{sign}2\n")
    flags = ["--budget", "1", "--objective", "sum", "--format", "json", "--separator", typed]
    assert run(["select", str(path), *flags]).json["items"] == ["ben"]


@pytest.mark.parametrize("typed", ["", ";;", "x", '"', "\n", "§", 5])
def test_a_separator_is_one_sign(typed):
    with refused("bad_value", "separator"):
        read("item,value\na,1\n", separator=typed)


@pytest.mark.parametrize(
    "source",
    [
        {"a": [1]},
        File("t", b'[{"item": "a", "value": 1}]'),
        File("t", b"@relation r\n@attribute item string\n@attribute value real\n@data\na,1\n"),
        File("t", KINDS["xlsx"](Sheet("A", [["item", "value"], ["a", 1]]))),
    ],
    ids=["dict", "JSON", "ARFF", "workbook"],
)
def test_a_separator_is_never_ignored(source):
    with refused("unsupported", "separator"):
        tryouts.read(source, separator=";")


TABLE = [["wer", "was", "wo"], ["Ida", "7", "Ulm"], ["Udo", "8", "Hof"]]
WRITERS = {
    "csv": lambda rows: "".join(",".join(row) + "\n" for row in rows).encode(),
    "semicolons": lambda rows: "".join(";".join(row) + "\n" for row in rows).encode(),
    "xlsx": lambda rows: KINDS["xlsx"](Sheet("A", rows)),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("lines", [60, 99, 100, 1500])
@pytest.mark.parametrize("preamble", ["remark number {}", "# remark {}"])
def test_a_header_below_a_long_preamble(kind, lines, preamble):
    assert opened(WRITERS[kind]([[preamble.format(at)] for at in range(lines)] + TABLE)) == TABLE


@pytest.mark.parametrize("kind", WRITERS)
def test_names_find_a_header_below_many_settings(kind):
    content = WRITERS[kind]([[f"knob{at}", str(at)] for at in range(250)] + TABLE)
    found = tryouts.read(File("t", content), item="wer", value="was")
    assert found.observations("Udo").tolist() == [8]
    assert noted(found, "above_header", "250 ")
