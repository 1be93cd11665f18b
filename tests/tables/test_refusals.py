"""A table that cannot be read for sure is refused, with the cause and the place."""

import gzip
import io

import pytest
from said import refused

import tryouts

PLAIN = "item,value\na,1\n"


def read(text, **options):
    return tryouts.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def case(name, text, *says, offer=None, **options):
    """`says` is the error's code, and then the facts that it must name."""
    return pytest.param(text, options, says, offer, id=name)


CELLS = [
    case(
        "a word, below a title and a cell of two lines",
        'Title\n\nitem,value\n"a\nb",1\n\nc,tbd\n',
        "not_a_number",
        'line 7, column "value"',
        '"tbd"',
    ),
    case("infinity", "item,value\na,0.5\nb,inf\n", "not_a_number", "line 3"),
    case("too large for a float", "item,value\na,1\nb,1e999\n", "not_a_number", "line 3", "finite"),
    case(
        "a word in a wide table",
        "item,r1,r2\na,1,2\nb,3,x\n",
        "not_a_number",
        'line 3, column "r2"',
    ),
    case("no id", "item,value\n,1\n", "empty_cell", 'line 2, column "item"'),
    case(
        "commas that may group",
        'item,value\na,"1,200"\nb,"3,450"\n',
        "ambiguous_number",
        "decimal=",
    ),
    case("a point that may group", "item;value\na;1.200\n", "ambiguous_number"),
    case("two decimal marks", "item;value\na;1,5\nb;2.5\n", "mixed_decimals", "line 3", "line 2"),
    case("not the stated mark", "item;value\na;1,5\n", "mixed_decimals", "point", decimal="point"),
    case("a lost percent sign", "item,value\na,50%\nb,60\n", "mixed_units", '"60"', "%"),
]
COSTS = [
    case("a negative cost", "item,value,cost\na,1,-2\n", "bad_cost", "line 2", "-2"),
    case("an empty cost", "item,value,cost\na,1,\n", "missing_cost", '"a"'),
    case(
        "a cost that varies",
        "item,value,cost\na,1,2\na,1,3\n",
        "varying_cost",
        '"a"',
        "2 to 3",
        "cost_rule=",
    ),
    case("two currencies", "item,value,cost\na,1,$5\nb,1,€6\n", "mixed_units", "line 3", "€6", "$"),
    case(
        "an unused price",
        "item,value,priceUsd\na,1,2\n",
        "unclear_columns",
        "unit_cost=",
        'cost="priceUsd"',
        offer={"cost": "priceUsd"},
    ),
    case("costs with no header", PLAIN, "missing_column", costs=io.StringIO("a,1\nb,2\n")),
    case(
        "costs in two places",
        "item,value,cost\na,1,1\n",
        "conflicting_settings",
        "cost=",
        "costs=",
        costs={"a": 1},
        cost="cost",
    ),
    case(
        "costs of other ids",
        "item,value\nA,1\nC,1\n",
        "missing_cost",
        'for "C"',
        '"B"',
        costs={"A": 1, "B": 1},
    ),
]
UNCLEAR = ("unclear_columns", "the results")
COLUMNS = [
    case(
        "one name twice", "item,value,Value\na,1,2\n", "repeated_column", "2 columns", value="VALUE"
    ),
    case(
        "unknown names",
        "name,age,score\na,1,2\n",
        *UNCLEAR,
        '"name", "age", "score"',
        'item="name", value="score"',
        offer={"item": "name", "value": "score"},
    ),
    case("two numeric columns", "item,age,score\na,1,2\n", *UNCLEAR),
    case("a series with an odd end", "item,2021,2022,2023 (est)\na,1,2,3\n", *UNCLEAR),
    case(
        "a series beside a score",
        "item,score,phone1,phone2\na,1,555,666\n",
        *UNCLEAR,
        offer={"value": "score"},
    ),
    case("a second value", "item,value,value_2\na,1,2\n", *UNCLEAR),
    case("a misspelt name", PLAIN, "unknown_column", '"valu"', '"value"?', value="valu"),
]
OPTIONS = [
    case("a sheet of a CSV", PLAIN, "unsupported", "sheet=", sheet="x"),
    case("a rule for no costs", PLAIN, "missing_setting", "cost_rule=", cost_rule="mean"),
    case("missing without scenarios", PLAIN, "missing_setting", "scenario=", missing="zero"),
    case("an unknown encoding", PLAIN, "bad_value", "encoding=", encoding="klingon"),
    case("an encoding of Parquet", b"PAR1", "unsupported", "encoding=", encoding="utf-8"),
]
FILES = [
    case("an empty file", "", "no_observations", "empty"),
    case("only a header", "item,value\n", "no_observations"),
    case("a row too wide", "item,value\na,1\nb,1,5\n", "bad_row", "line 3", "2 columns"),
    case("a late row too wide", "item,value\n" + "a,1\n" * 500 + "b,1,5\n", "bad_row", "line 502"),
    case("an open quote", 'item,value\na,1\n"b,2\nc,3\n', "bad_quotes", "line 3", "opens"),
    case(
        "two encodings",
        "item,value\nJosé,1\n".encode() + b"Jos\xe9,2\n",
        "bad_encoding",
        "line 3",
        "utf-8",
    ),
    case("a false workbook", b"PK\x03\x04 not a workbook", "damaged_file", "workbook"),
    case("false Parquet", b"PAR1 not Parquet", "damaged_file", "Parquet"),
    case("gzip cut short", gzip.compress(PLAIN.encode(), mtime=0)[:-9], "damaged_file"),
    case("unknown binary", bytes(range(256)), "bad_encoding", "NUL"),
]
FIRST = '{"item": "a", "value": 1}\n'
JSON = [
    case("a key in two cases", FIRST + '{"Item": "b", "value": 2}', "repeated_column", "2 columns"),
    case("a key twice", '{"a": [1], "a": [2]}', "bad_json", "'a'"),
    case("half a surrogate pair", '{"item": "\\ud800", "value": 1}', "bad_encoding", "\\ud800"),
    case(
        "a word after a blank line",
        FIRST + '\n{"item": "b", "value": "x"}\n',
        "not_a_number",
        "line 3",
    ),
    case(
        "Infinity in JSON", FIRST + '{"item": "b", "value": Infinity}\n', "not_a_number", "line 2"
    ),
    case("a lost comma", FIRST + '{"item": "b" "value": 2}\n', "bad_json", "line 2"),
]


@pytest.mark.parametrize(
    ("text", "options", "says", "offer"), [*CELLS, *COSTS, *COLUMNS, *OPTIONS, *FILES, *JSON]
)
def test_a_refusal_names_its_cause(text, options, says, offer):
    with refused(*says) as caught:
        read(text, **options)
    assert offer is None or caught.value.offers[0].settings.values == offer


def test_a_file_given_twice(tmp_path):
    (tmp_path / "t.csv").write_text(PLAIN)
    with refused("repeated_file", "t.csv", kind=tryouts.DataError):
        tryouts.read([tmp_path / "t.csv", tmp_path / ".." / tmp_path.name / "t.csv"])


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        pytest.param(lambda: b"item,value\n" + b"x" * (17 << 20), "16 MB", id="row"),
        pytest.param(lambda: b"item,value" + b",x" * 60_000 + b"\n", "50,000 columns", id="width"),
        pytest.param(lambda: b"[" * 100_000, "32 deep", id="nesting"),
        pytest.param(lambda: gzip.compress(b"a,1\n" * (1 << 20)) * 70, "256 MB", id="expansion"),
    ],
)
def test_limits(make, limit):
    with refused("too_large", limit, kind=tryouts.DataError):
        read(make())
