"""Each line of an ARFF file's data is a row, or is counted in a note, or is refused."""

import io

import pytest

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
    notes = read(HEADER + "a,1\n%b,2\n%c,3\n").notes
    assert 'Passed over 2 comments. The first is "%b,2", at the stream, line 6.' in notes


def test_a_few_long_comments_may_come_first():
    assert read(f"% {'words ' * 500}\n" * 3 + HEADER + "a,1\n").ids.tolist() == ["a"]


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("{1 5}", "this cell is empty"),
        ("{0 a, 1 25", "in braces"),
        ("{0 a, 1 2}, {3}", "no weight"),
        ("a,{3}", "no weight"),
        ("7 'a',2", "a quote must enclose"),
        pytest.param("a," + " " * 50_000 + "x'", "a quote must enclose", id="a long gap"),
        (HEADER, "a second header"),
    ],
)
def test_a_doubtful_row_is_refused(row, says):
    with pytest.raises(tryouts.DataError, match=f"line 7.*{says}"):
        read(f"{HEADER}z,1\n% fine\n{row}\n")
