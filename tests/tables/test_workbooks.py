"""Whatever a workbook holds is used, or named in a note, or refused."""

import io
import re

import pytest
from books import KINDS, Sheet, ods, unzipped, xlsx, zipped
from said import noted, refused

import tryouts

HEAD = ["item", "value", "cost"]
LONG = [HEAD, ["ana", 71, 1], ["ben", 0.1 + 0.2, 2]]
WIDE = [["item", "week 1", "week 2"], ["ana", 71, 75], ["ben", 30, 95]]
PRICES = [["item", "cost"], ["ana", 240], ["ben", 250]]


@pytest.fixture(params=KINDS)
def write(request):
    return KINDS[request.param]


def read(data, **options):
    return tryouts.read(io.BytesIO(data), **options)


def results(found):
    return {item: found.observations(item).tolist() for item in found.ids}


def edited(data, part, change):
    parts = unzipped(data)
    changed = change(parts[part].decode())
    assert changed != parts[part].decode()
    return zipped(parts | {part: changed})


def test_a_plain_sheet_has_no_notes(write):
    found = read(write(Sheet("A", LONG), Sheet("Empty", [])))
    assert results(found) == {"ana": [71], "ben": [pytest.approx(0.3)]}
    assert found.notes == ()


def test_a_hidden_sheet_does_not_win(write):
    book = write(Sheet("old", [HEAD, ["zed", 1, 1]], hidden=True), Sheet("new", WIDE))
    assert results(read(book)) == {"ana": [71, 75], "ben": [30, 95]}
    assert noted(read(book), "sheet_chosen", 'sheet "new"', '"old" (hidden)')
    assert results(read(book, sheet="old")) == {"zed": [1]}
    assert noted(read(book, sheet="old"), "sheet_chosen", 'hidden sheet "old"', '"new"')


def test_hidden_rows_and_columns_are_used_and_noted(write):
    found = read(write(Sheet("A", WIDE, hidden_rows=(2, 7), hidden_columns=(2,))))
    assert results(found)["ben"] == [30, 95]
    assert noted(found, "hidden_cells", "1 hidden row", "row 3")
    assert noted(found, "hidden_cells", "1 hidden column", "column C")


@pytest.mark.parametrize("column", range(3), ids=HEAD)
def test_an_error_in_a_used_column_is_refused(write, column):
    row = ["cai", 5, 1]
    row[column] = "#REF!"
    with refused(
        "formula_error", "row 5", '"#REF!"', f"cell {'ABC'[column]}5", kind=tryouts.DataError
    ):
        read(write(Sheet("A", [*LONG, [], row])))


def test_an_error_in_another_column_is_noted(write):
    found = read(write(Sheet("A", [[*HEAD, "ratio"], ["ana", 1, 1, "#DIV/0!"]])))
    assert results(found) == {"ana": [1]}
    assert noted(found, "unused_formula_errors", " 1 cell", "D2")


def test_not_available_is_handed_on_as_text(write):
    assert results(read(write(Sheet("A", [HEAD, ["#N/A", 1, 1]])))) == {"#N/A": [1]}


SHEET = "xl/worksheets/sheet1.xml"
FORMULA = Sheet("A", [HEAD, ["ana", 50, 1], ["ben", "=90+5", 1]])


@pytest.mark.parametrize("result", ["<v/>", "<v></v>", "", "<v>0</v> "])
def test_a_formula_with_no_result_is_refused(result):
    book = edited(xlsx(FORMULA), SHEET, lambda xml: xml.replace("</f><v>0</v>", f"</f>{result}"))
    with refused("formula_error", '"=90+5"', "cell B3", "saved", kind=tryouts.DataError):
        read(book)


def test_a_formula_with_no_result_in_open_document():
    with refused("formula_error", "cell B3", "saved", kind=tryouts.DataError):
        read(ods(FORMULA))


def test_calculated_formulas_are_read():
    book = xlsx(FORMULA)
    zero = edited(book, "xl/workbook.xml", lambda xml: xml.replace(' fullCalcOnLoad="1"', ""))
    assert results(read(zero))["ben"] == [0]
    blank = 't="str"><f>90+5</f><v></v>'
    empty = edited(book, SHEET, lambda xml: xml.replace("><f>90+5</f><v>0</v>", f" {blank}"))
    assert results(read(empty)) == {"ana": [50]}


def test_an_error_of_recent_excel_is_named():
    book = xlsx(Sheet("A", [*LONG, ["cai", "#REF!", 1]]))
    with refused("formula_error", '"#SPILL!"', "cell B4", kind=tryouts.DataError):
        read(edited(book, SHEET, lambda xml: xml.replace("#REF!", "#SPILL!")))


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda xml: re.sub(r' r="\w+"', "", xml), id="no addresses"),
        pytest.param(lambda xml: re.sub(r'<c (r="\w+")', r'<c s="0" \1', xml), id="address later"),
        pytest.param(lambda xml: xml.replace('"', "'"), id="single quotes"),
        pytest.param(lambda xml: re.sub(r"<(/?)(\w)", r"<\1x:\2", xml), id="a prefix"),
    ],
)
def test_other_spellings_of_the_xml(change):
    found = read(edited(xlsx(Sheet("A", WIDE, hidden_rows=(1,))), SHEET, change))
    assert results(found) == {"ana": [71, 75], "ben": [30, 95]}
    assert noted(found, "hidden_cells", "row 2")


def test_repeated_cells_and_comments_in_open_document():
    comment = "<office:annotation><text:p>Call her</text:p></office:annotation>"

    def change(xml):
        xml = xml.replace("<text:p>ana</text:p>", f"{comment}<text:p>a<text:s/>na</text:p>")
        return xml.replace('value="71"', 'value="71" table:number-columns-repeated="2"')

    book = edited(ods(Sheet("A", [WIDE[0], ["ana", 71]])), "content.xml", change)
    assert results(read(book)) == {"a na": [71, 71]}
    vast = '<table:table-row table:number-rows-repeated="999999999">'
    with refused("too_large", "999,999,999", kind=tryouts.DataError):
        read(edited(book, "content.xml", lambda xml: xml.replace("<table:table-row>", vast)))


MERGED = {
    "an id and a cost over two rows": (
        [HEAD, ["ana", 71, 1], [None, 75]],
        [(1, 0, 2, 0), (1, 2, 2, 2)],
    ),
    "a title": ([["item"], *WIDE[:2]], [(0, 0, 0, 2)]),
    "a heading across the table": ([WIDE[0], ["Forwards"], WIDE[1]], [(1, 0, 1, 2)]),
    "cells that are only made larger": (
        [["item", None, "value"], ["ana", None, 71], [], ["ana", None, 75]],
        [(0, 0, 0, 1), (0, 2, 0, 3), (1, 0, 2, 1), (1, 2, 2, 3), (3, 0, 3, 1), (3, 2, 3, 3)],
    ),
    "a name over two columns": ([["item", "week"], WIDE[1]], [(0, 1, 0, 2)]),
    "a header of two rows": (
        [["item", "Scores"], [None, "week 1", "week 2"], WIDE[1]],
        [(0, 0, 1, 0), (0, 1, 0, 2)],
    ),
    "a remark beside the data": (
        [[*HEAD, "Checked by Bo"], ["ana", 71, 1], ["ana", 75, 1]],
        [(0, 3, 1, 3)],
    ),
    "a value that is covered": ([HEAD, ["ana", 71, 1], ["old", 75, 1]], [(1, 0, 2, 0)]),
}


@pytest.mark.parametrize("case", MERGED)
def test_merged_cells(write, case):
    assert results(read(write(Sheet("A", *MERGED[case])))) == {"ana": [71, 75]}


def test_a_number_fills_its_range(write):
    found = read(write(Sheet("A", [*WIDE, ["cai", 5]], [(3, 1, 3, 2)])))
    assert results(found)["cai"] == [5, 5]


@pytest.mark.parametrize("is_tall", [True, False])
def test_groups_of_columns_are_not_pooled(write, is_tall):
    top, low = [None, "score", None, "minutes"], [None, "w1", "w2", "w1", "w2"]
    (top if is_tall else low)[0] = "item"
    merged = [(0, 1, 0, 2), (0, 3, 0, 4), *[(0, 0, 1, 0)] * is_tall]
    book = write(Sheet("A", [top, low, ["ana", 7, 8, 90, 80]], merged))
    with refused("unclear_columns", '"score w1", "score w2", "minutes w1"', kind=tryouts.DataError):
        read(book)
    assert results(read(book, value="score*")) == {"ana": [7, 8]}


def test_rows_above_the_header_are_noted(write):
    found = read(write(Sheet("A", [[], ["Trials"], ["May"], *LONG])))
    assert noted(found, "above_header", "2 rows", '"Trials"', "cell A2")


@pytest.mark.parametrize(
    "prices",
    [Sheet("B", PRICES), Sheet("B", [["item", "cost", "age"], ["ana", 240, 3], ["ben", 250, 4]])],
)
def test_each_sheet_in_its_role(write, prices):
    book = write(prices, Sheet("A", WIDE), Sheet("Read me", [["Made in May"]]))
    found = read(book, costs=io.BytesIO(book))
    assert results(found) == {"ana": [71, 75], "ben": [30, 95]}
    assert found.costs.tolist() == [240, 250]
    assert noted(found, "sheet_chosen", "results", 'sheet "A"', '"Read me"')
    assert noted(found, "sheet_chosen", "costs", 'sheet "B"')


def test_two_sheets_of_costs_are_refused():
    with refused("several_tables", "costs", '"A", "B"', kind=tryouts.DataError):
        read(xlsx(Sheet("W", WIDE)), costs=io.BytesIO(xlsx(Sheet("A", PRICES), Sheet("B", PRICES))))


def with_stray(row, column):
    cells = {(r, c): cell for r, line in enumerate(LONG) for c, cell in enumerate(line)}
    return Sheet("A", cells | {(row, column): "x"})


def test_a_stray_cell_is_noted(write):
    found = read(write(with_stray(60_000, 200)))
    assert found.ids.tolist() == ["ana", "ben"]
    assert noted(found, "stray_cells", " 1 row", "GS60001")
