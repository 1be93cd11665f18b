"""Each line of an ARFF file's data is a row, or is counted in a note, or is refused."""

import io

import pytest
from said import noted, refused

import tryouts

HEADER = "@relation r\n@attribute item string % who\n@attribute value numeric\n@data\n"


def read(text):
    return tryouts.read(io.StringIO(text))


@pytest.mark.parametrize("row", ["{0 a, 1 2} % why", "a\t2", "'a' 2", '"a" , 2', "{0 'a',1 2}"])
def test_spellings_of_a_row(row):
    assert read(HEADER + row).observations("a").tolist() == [2]


def test_marks_within_quotes_are_text():
    assert read(HEADER + "'5%',1\n'?',2\n'{1}',3\n").ids.tolist() == ["5%", "?", "{1}"]


def test_comments_among_the_rows_are_counted():
    found = read(HEADER + "a,1\n%b,2\n%c,3\n")
    assert noted(found, "comment_lines", " 2 ", '"%b,2"', "the stream, line 6")


def test_a_few_long_comments_may_come_first():
    assert read(f"% {'words ' * 500}\n" * 3 + HEADER + "a,1\n").ids.tolist() == ["a"]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("{1 5}", ["empty_cell", 'column "item"']),
        ("{0 a, 1 25", ["bad_row", '"{0 a, 1 25"']),
        ("{0 a, 1 2}, {3}", ["bad_row", "weight"]),
        ("a,{3}", ["bad_row", "weight"]),
        ("7 'a',2", ["bad_quotes"]),
        pytest.param("a," + " " * 50_000 + "x'", ["bad_quotes"], id="a long gap"),
        (HEADER, ["second_header"]),
    ],
)
def test_a_doubtful_row_is_refused(row, says):
    with refused(*says, "line 7", kind=tryouts.DataError):
        read(f"{HEADER}z,1\n% fine\n{row}\n")
