import io

import pytest
from said import refused

import tryouts

HEADER = """% A comment.
@RELATION runs

@attribute item string
@ATTRIBUTE 'run time' NUMERIC
@attribute status {ok, 'timed out'}
@data
"""


def read(rows):
    return tryouts.read(io.StringIO(HEADER + rows), value="run time")


def test_quotes_comments_and_missing_values():
    candidates = read("'a, \\'b\\'', 2.5, ok % why\n% between\nc,?,ok\nc,4,'timed out'\n")
    assert candidates.ids.tolist() == ["a, 'b'", "c"]
    assert candidates.observations("c").tolist() == [4]
    assert candidates.attributes["status"].tolist() == ["ok", "timed out"]


def test_a_sparse_row_leaves_out_zeros():
    candidates = read("{0 'a b'}\n{0 c, 1 3, 2 'timed out'}\n")
    assert candidates.observations("a b").tolist() == [0]
    assert candidates.attributes["status"].tolist() == ["ok", "timed out"]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("a,1", "bad_row"),
        ("a,1,ok,{2}", "bad_row"),
        ("'a,1,ok", "bad_quotes"),
        ("{5 a}", "bad_row"),
        ("a,fast,ok", "not_a_number"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(row, code):
    with refused(code, "line 9", kind=tryouts.DataError):
        read(f"z,1,ok\n{row}\n")
