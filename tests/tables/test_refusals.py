"""A table that cannot be read for sure is refused, with the cause and the place."""

import gzip
import io

import pytest

import tryouts

PLAIN = "item,value\na,1\n"


def read(text, **options):
    return tryouts.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def case(name, text, *, says, **options):
    return pytest.param(text, options, says, id=name)


CELLS = [
    case(
        "a word, below a title and a cell of two lines",
        'Title\n\nitem,value\n"a\nb",1\n\nc,tbd\n',
        says='line 7, column "value": "tbd" is not a number',
    ),
    case("infinity", "item,value\na,0.5\nb,inf\n", says="line 3"),
    case("too large for a float", "item,value\na,1\nb,1e999\n", says="line 3.*finite"),
    case("a word in a wide table", "item,r1,r2\na,1,2\nb,3,x\n", says='line 3, column "r2"'),
    case("no id", "item,value\n,1\n", says='line 2, column "item"'),
    case("commas that may group", 'item,value\na,"1,200"\nb,"3,450"\n', says="ambiguous.*decimal="),
    case("a point that may group", "item;value\na;1.200\n", says="ambiguous"),
    case(
        "two decimal marks",
        "item;value\na;1,5\nb;2.5\n",
        says="line 3.*line 2.*different decimal marks",
    ),
    case("not the stated mark", "item;value\na;1,5\n", decimal="point", says="decimal point"),
    case("a lost percent sign", "item,value\na,50%\nb,60\n", says="percentages"),
]
COSTS = [
    case("a negative cost", "item,value,cost\na,1,-2\n", says="line 2.*-2"),
    case("an empty cost", "item,value,cost\na,1,\n", says='"a" has none'),
    case(
        "a cost that varies",
        "item,value,cost\na,1,2\na,1,3\n",
        says='"a" runs from 2 to 3.*cost_rule=',
    ),
    case("two currencies", "item,value,cost\na,1,$5\nb,1,€6\n", says="line 3.*currency"),
    case("an unused price", "item,value,priceUsd\na,1,2\n", says='unit_cost=.*cost="priceUsd"'),
    case("costs with no header", PLAIN, costs=io.StringIO("a,1\nb,2\n"), says="needs a header"),
    case(
        "costs in two places",
        "item,value,cost\na,1,1\n",
        costs={"a": 1},
        cost="cost",
        says="got both",
    ),
    case(
        "costs of other ids",
        "item,value\nA,1\nC,1\n",
        costs={"A": 1, "B": 1},
        says='none for "C".*prices "B"',
    ),
]
UNCLEAR = "which columns hold the results"
COLUMNS = [
    case("one name twice", "item,value,Value\na,1,2\n", value="VALUE", says="2 columns called"),
    case(
        "unknown names",
        "name,age,score\na,1,2\n",
        says='"name", "age", "score".*item="name", value="score"',
    ),
    case("two numeric columns", "item,age,score\na,1,2\n", says=UNCLEAR),
    case("a series with an odd end", "item,2021,2022,2023 (est)\na,1,2,3\n", says=UNCLEAR),
    case(
        "a series beside a score", "item,score,phone1,phone2\na,1,555,666\n", says='value="score"'
    ),
    case("a second value", "item,value,value_2\na,1,2\n", says=UNCLEAR),
    case("a misspelt name", PLAIN, value="valu", says='Did you mean "value"'),
]
OPTIONS = [
    case("a sheet of a CSV", PLAIN, sheet="x", says="sheet="),
    case("a rule for no costs", PLAIN, cost_rule="mean", says="cost_rule="),
    case("missing without scenarios", PLAIN, missing="zero", says="scenario="),
    case("an unknown encoding", PLAIN, encoding="klingon", says="encoding="),
    case("an encoding of Parquet", b"PAR1", encoding="utf-8", says="is for text files"),
]
FILES = [
    case("an empty file", "", says="empty"),
    case("only a header", "item,value\n", says="no observations"),
    case("a row too wide", "item,value\na,1\nb,1,5\n", says="line 3.*2 columns"),
    case("a late row too wide", "item,value\n" + "a,1\n" * 500 + "b,1,5\n", says="line 502"),
    case("an open quote", 'item,value\na,1\n"b,2\nc,3\n', says="line 3.*never closed"),
    case("two encodings", "item,value\nJosé,1\n".encode() + b"Jos\xe9,2\n", says="line 3.*utf-8"),
    case("a false workbook", b"PK\x03\x04 not a workbook", says="not a workbook"),
    case("false Parquet", b"PAR1 not Parquet", says="not Parquet"),
    case("gzip cut short", gzip.compress(PLAIN.encode(), mtime=0)[:-9], says="cut short"),
    case("unknown binary", bytes(range(256)), says="not a text table"),
]
FIRST = '{"item": "a", "value": 1}\n'
JSON = [
    case("a key in two cases", FIRST + '{"Item": "b", "value": 2}', says="2 columns called"),
    case("a key twice", '{"a": [1], "a": [2]}', says="stands twice"),
    case("half a surrogate pair", '{"item": "\\ud800", "value": 1}', says="Unicode"),
    case("a word after a blank line", FIRST + '\n{"item": "b", "value": "x"}\n', says="line 3"),
    case("Infinity in JSON", FIRST + '{"item": "b", "value": Infinity}\n', says="line 2"),
    case("a lost comma", FIRST + '{"item": "b" "value": 2}\n', says="line 2.*JSON"),
]


@pytest.mark.parametrize(
    ("text", "options", "says"), [*CELLS, *COSTS, *COLUMNS, *OPTIONS, *FILES, *JSON]
)
def test_a_refusal_names_its_cause(text, options, says):
    with pytest.raises(tryouts.TryoutsError, match=says):
        read(text, **options)


def test_a_file_given_twice(tmp_path):
    (tmp_path / "t.csv").write_text(PLAIN)
    with pytest.raises(tryouts.DataError, match="given twice"):
        tryouts.read([tmp_path / "t.csv", tmp_path / ".." / tmp_path.name / "t.csv"])


@pytest.mark.parametrize(
    ("make", "says"),
    [
        pytest.param(lambda: b"item,value\n" + b"x" * (17 << 20), "a row may take", id="row"),
        pytest.param(lambda: b"item,value" + b",x" * 60_000 + b"\n", "50,000 columns", id="width"),
        pytest.param(lambda: b"[" * 100_000, "nest", id="nesting"),
        pytest.param(lambda: gzip.compress(b"a,1\n" * (1 << 20)) * 70, "unpack", id="expansion"),
    ],
)
def test_limits(make, says):
    with pytest.raises(tryouts.DataError, match=says):
        read(make())
