"""What a workbook's cells say beyond their values, and how other programs write them."""

import io
import re
import struct

import pytest
import xlsxwriter
from books import KINDS, Formula, Money, Sheet, ods, unzipped, xls, xlsb, xlsx, zipped
from said import refused

import tryouts
from tryouts.tables.formats.books.currencies import shown_currency, style_currencies

HEAD = ["item", "value", "cost"]
SHEET = "xl/worksheets/sheet1.xml"
every = pytest.mark.parametrize("write", KINDS.values(), ids=KINDS)
with_formulas = pytest.mark.parametrize("write", [xlsx, xls, ods])


def read(data, **options):
    return tryouts.read(io.BytesIO(data), **options)


def edited(data, part, change):
    parts = unzipped(data)
    assert change(parts[part]) != parts[part]
    return zipped(parts | {part: change(parts[part])})


@every
@pytest.mark.parametrize("other", [Money(30, "€"), "€30"])
def test_costs_in_two_currencies_are_refused(write, other):
    with refused("mixed_units", "row 3", "£", "€"):
        read(write(Sheet("A", [HEAD, ["a", 1, Money(20, "£")], ["b", 2, other]])))


@every
def test_one_currency_is_shown_and_unused_ones_do_not_matter(write):
    rows = [[*HEAD, "paid"], ["a", 1, Money(20.5, "£"), Money(1, "$")], ["b", 2, 30, Money(2, "€")]]
    found = read(write(Sheet("A", rows)))
    assert found.costs.tolist() == [20.5, 30]
    assert found.attributes["paid"].tolist() == ["1", "2"]
    assert "£50.50" in str(tryouts.select(found, budget=60, objective="sum"))


@every
def test_a_row_of_costs_has_a_currency_of_its_own(write):
    rows = [["task", "a", "b"], ["t", Money(1, "$"), 2], ["cost", Money(5, "€"), Money(6, "€")]]
    facts = read(write(Sheet("A", rows)), transpose=True)._data.facts
    assert (facts.currency, facts.result_currency) == ("€", "$")


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ('"£"#,##0.00;[Red]\\-"£"#,##0.00', "£"),
        ("$#,##0_);($#,##0)", "$"),
        ("#,##0.00\\ [$€-407]", "€"),
        ("[$USD]\\ 0", "$"),
        ('_-* #,##0\\ "zł"_-', "ZŁ"),
        ("0\\ \\k\\r", "KR"),
        ('"R$" 0', "R$"),
        ('"£"0"/day"', "£"),
        ('"£"0,"k"', "£"),
        ('"£"0.0"m"', None),
        ("_-* #,##0\\ _€_-", None),
        ("[$-409]0.00", None),
        ('0" points"', None),
        ("General", None),
    ],
)
def test_the_currency_of_a_number_format(code, currency):
    assert style_currencies({164: code}, [0, 164]).get(1) == currency


def test_the_currency_that_open_document_shows():
    shown = ["1.200,00 €", "-£5.00", "12 kg", "1E+05"]
    assert list(map(shown_currency, shown)) == ["€", "£", "", ""]


def priced(*rows):
    """Each row is the saved result of days times rate, and the days."""
    lines = [[f"p{at}", 1, Formula(saved), days, 10] for at, (saved, days) in enumerate(rows)]
    return Sheet("A", [[*HEAD, "days", "rate"], *lines])


@with_formulas
@pytest.mark.parametrize("first", [(0, 0), (20, 2)])
def test_a_zero_that_was_never_calculated_is_refused(write, first):
    with refused("formula_error", "cell C3", "=D3*E3"):
        read(write(priced(first, (0, 3))))


@with_formulas
@pytest.mark.parametrize("first", [(0, 0), (20, 2)])
def test_a_true_zero_is_read(write, first):
    assert read(write(priced(first, (0, 0)))).costs.tolist() == [first[0], 0]


@pytest.mark.parametrize("flag", [b'fullCalcOnLoad="true"', b""])
def test_zeros_as_poi_saves_them(flag):
    book = edited(xlsx(priced((0, 2))), SHEET, lambda xml: xml.replace(b"f><v>0<", b"f><v>0.0<"))
    book = edited(book, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', flag))
    with refused("formula_error", "cell C2"):
        read(book)


def test_the_empty_result_that_xlwt_saves_is_refused():
    saved, empty = struct.pack("<dH", 77, 2), b"\x03\0\0\0\0\0\xff\xff\0\0"
    with refused("formula_error", "cell C2"):
        read(xls(priced((77, 2))).replace(saved, empty))


def looked_up(*results):
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*HEAD, "twice"])
        for row, result in enumerate(results, 1):
            sheet.write_row(row, 0, [f"p{row}", 4])
            sheet.write_formula(row, 2, f"=VLOOKUP(A{row + 1},X:Y,2)", None, result)
            sheet.write_formula(row, 3, f"=B{row + 1}*2", None, 8)
    return out.getvalue()


def test_any_other_formula_is_judged_by_its_column():
    assert read(looked_up(5, 0)).costs.tolist() == [5, 0]
    with refused("formula_error", "cell C2"):
        read(looked_up(0, 0))


def test_short_records_of_a_binary_workbook():
    def shorten(part):
        part = re.sub(rb"\x05\x10[\x01\x02]\0\0\0", b"\x10\x0c", part)
        return re.sub(rb"\x07\x0c[\x01\x02]\0\0\0", b"\x12\x08", part)

    book = xlsb(Sheet("A", [HEAD, ["a", 1.125, 3], ["b", 2, "4,5"]]))
    found = read(edited(book, "xl/worksheets/sheet0.bin", shorten))
    assert (found.observations("a").tolist(), found.costs.tolist()) == ([1.125], [3, 4.5])


def test_open_document_with_other_prefixes():
    def rename(xml):
        spaces = b""
        for at, usual in enumerate([b"office", b"table", b"text"]):
            xml = xml.replace(usual + b":", b"n%d:" % at)
            spaces += b' xmlns:n%d="urn:oasis:names:tc:opendocument:xmlns:%b:1.0"' % (at, usual)
        return xml.replace(b">", spaces + b">", 1)

    found = read(edited(ods(Sheet("A", [HEAD, ["a", 1.5, 3]])), "content.xml", rename))
    assert (found.observations("a").tolist(), found.costs.tolist()) == ([1.5], [3])


@pytest.mark.parametrize("empty", [b"<v/>", b"<v></v>"])
def test_an_empty_shared_string_is_not_the_first_one(empty):
    book = xlsx(Sheet("A", [["item", "value", "note"], ["a", 1, "x"], ["b", 2, "y"]]))
    found = read(edited(book, SHEET, lambda xml: xml.replace(b"<v>4</v>", empty)))
    assert found.attributes["note"].tolist() == ["", "y"]
