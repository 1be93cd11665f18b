"""JSON, Parquet, Arrow and frames: nested fields, logs, repeated keys and pandas' indexes."""

import gzip
import io
import json

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather
from said import codes, noted, refused

import tryouts
from tryouts.tables.formats import sparse
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.sources.listing import open_table


def results(source, **options):
    found = tryouts.read(io.BytesIO(source) if isinstance(source, bytes) else source, **options)
    return {item: found.observations(item).tolist() for item in found.ids}


def saved(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def lines(records):
    return "\n".join(map(json.dumps, records)).encode()


def table(source, *wanted, **hints):
    source = File("t", source) if isinstance(source, bytes) else source
    return open_table(source, Hints(wanted=wanted, **hints))


SOURCES = {
    "JSON": lambda rows: json.dumps(rows, indent=1).encode(),
    "JSON lines": lines,
    "records": list,
    "pandas": pd.DataFrame,
    "Polars": pl.DataFrame,
    "Arrow": pa.Table.from_pylist,
    "Parquet": lambda rows: saved(pl.DataFrame(rows).write_parquet),
    "Arrow file": lambda rows: saved(pl.DataFrame(rows).write_ipc),
    "Arrow stream": lambda rows: saved(pl.DataFrame(rows).write_ipc_stream),
    "Feather": lambda rows: saved(pd.DataFrame(rows).to_feather),
    "gzipped Arrow": lambda rows: gzip.compress(saved(pl.DataFrame(rows).write_ipc)),
}
NESTED = [
    {"who": {"name": "ana"}, "metrics": {"test": {"score": 71}, "time": 3}},
    {"who": {"name": "ben"}, "metrics": {"test": {"score": 30}, "time": 4}},
    {"who": {"name": "ben"}, "metrics": None},
]


@pytest.mark.parametrize("kind", SOURCES)
def test_nested_fields_have_dotted_names(kind):
    found = results(SOURCES[kind](NESTED), item="who.name", value="metrics.test.score")
    assert found == {"ana": [71], "ben": [30]}


def test_a_field_that_is_only_sometimes_an_object():
    records = [{"item": "a", "m": {"score": 1}}, {"item": "b", "m": "timed out"}]
    assert table(lines(records)).header == ["item", "m", "m.score"]


def test_an_object_of_countless_keys_stays_one_column():
    records = [{"item": "a", "value": 1, "words": {f"w{at}": 1}} for at in range(1500)]
    assert table(lines(records)).header == ["item", "value", "words"]
    assert "words.w7" in table(lines(records), "words.w7").header


def test_a_dict_that_holds_itself_is_refused():
    record = {"item": "a", "value": 1}
    record["self"] = record
    with refused("too_large", "32 deep", kind=tryouts.DataError):
        tryouts.read([record])


SOUND = '{"item": "a: {\\"value\\": [", "value": 1, "m": {"value": 2}}'


@pytest.mark.parametrize(
    "record",
    [
        '{"item": "b", "value": 1, "value": 9}',
        '{"item": "b", "value": null, "value" : 9}',
        '{"item": "b", "value": 1, "\\u0076alue": 9}',
        '{"item": "b\\\\", "m": {"value": 1, "value": 1}}',
        '{"item": "b", "runs": [{"value": 1, "value": 1}]}',
    ],
)
@pytest.mark.parametrize(
    "form", ["{0}\n{0}\n{1}\n{0}", "[{0},\n{0},\n{1}]", '{{"data":\n[{0},\n{1}]}}']
)
def test_a_repeated_key_is_refused_with_its_line(record, form):
    with refused("bad_json", "line 3:", "'value'", kind=tryouts.DataError):
        results(form.format(SOUND, record).encode())


def test_sparse_records_come_in_pieces_of_few_cells(monkeypatch):
    monkeypatch.setattr(sparse, "PIECE_CELLS", 300_000)
    records = [{"item": f"c{at}", f"t{at % 700}": at} for at in range(2000)]
    pieces = list(table(lines(records)).pieces(()))
    assert max(piece.height * piece.width for piece in pieces) <= 300_000
    assert results(lines(records), value="t*") == {f"c{at}": [at] for at in range(2000)}


def test_keys_that_spread_late_in_a_file_meet_the_limit():
    records = [{"item": "a" * 500, "value": 1}] * 3000 + [{f"t{at}": 1} for at in range(10_000)]
    with refused("too_large", "100,000,000 empty", kind=tryouts.DataError):
        results(lines(records))


TASKS = {"t1": {"score": 1}, "t2": {"score": 0}}
LISTED = [{"key": key, **record} for key, record in TASKS.items()]
LOGS = {
    "records by key": (TASKS, []),
    "records beside a version": ({"version": 2, **TASKS}, ['"version"']),
    "an object under a key": (
        {"config": {"seed": 1}, "per_task": TASKS},
        ['under "per_task"', '"config"'],
    ),
    "beside a summary": ({"summary": {"score": 0.5}, "tasks": TASKS}, ['"summary"']),
    "beside its mean": ({"score": 0.5, "tasks": LISTED}, ['"score"']),
    "beside another list": ({"errors": [{"at": 3}], "runs": LISTED}, ['under "runs"', '"errors"']),
    "deeper": ({"id": 1, "out": {"n": 2, "runs": LISTED}}, ['under "out.runs"', '"id", "out.n"']),
    "beside like parts": ({"groups": {"all": {"score": 0.5}}, "results": TASKS}, ['"groups"']),
    "a list for each task": ({key: [record] for key, record in TASKS.items()}, []),
    "an object for each column": ({"score": {"t1": 1, "t2": 0}}, []),
}


@pytest.mark.parametrize("case", LOGS)
def test_the_log_of_one_candidate(case):
    log, keys = LOGS[case]
    found = table(json.dumps(log).encode(), "score", "cost", "key", is_one_candidate=True)
    assert found.header == ["key", "score"]
    assert found.sample.rows() == [("t1", "1"), ("t2", "0")]
    assert codes(found) == (["unread_keys"] if keys else [])
    assert not keys or noted(found, "unread_keys", *keys)


@pytest.mark.parametrize("log", [{"t1": 0.5, "t2": 1}, {"by": "x", "scores": {"t1": 0.5, "t2": 1}}])
def test_plain_numbers_of_one_candidate(log):
    found = table(json.dumps(log).encode(), "value", "cost", is_one_candidate=True)
    assert (found.header, found.sample.rows()) == (["key", "value"], [("t1", 0.5), ("t2", 1)])


def test_one_record_of_one_candidate():
    log = b'{"model": "x", "metrics": {"score": 0.5}}'
    found = table(log, "metrics.score", "cost", is_one_candidate=True)
    assert (found.header, found.sample.rows()) == (["model", "metrics.score"], [("x", 0.5)])


@pytest.mark.parametrize(
    ("log", "options"),
    [
        ({"model": "ana", "cost": 2, "runs": LISTED}, {"item": "model"}),
        ({"config": {"model": "ana"}, "tasks": TASKS}, {"item": "config.model"}),
        ({"item": "ana", "tasks": TASKS}, {}),
    ],
)
def test_the_id_may_stand_beside_the_records(log, options):
    assert results(json.dumps(log).encode(), value="score", **options) == {"ana": [1, 0]}


@pytest.mark.parametrize("runs", [TASKS, LISTED])
def test_records_for_each_candidate(runs):
    assert results({"ana": runs, "ben": runs}, value="score") == {"ana": [1, 0], "ben": [1, 0]}


def test_two_likely_parts_are_refused():
    with refused("several_tables", '"dev", "test"', kind=tryouts.DataError):
        results({"config": {"seed": 1}, "dev": LISTED, "test": LISTED}, value="score")


def test_a_row_longer_than_its_header_is_refused():
    with refused("bad_row", "record 2", kind=tryouts.DataError):
        results(b'{"columns": ["item", "value"], "data": [["a", 1], ["b", 2, 3]]}')


FROM_PANDAS = {
    "frame": lambda frame: frame,
    "Parquet": lambda frame: saved(frame.to_parquet),
    "Feather": lambda frame: saved(lambda out: feather.write_feather(frame, out)),
}


@pytest.mark.parametrize("kind", FROM_PANDAS)
@pytest.mark.parametrize(
    ("index", "name", "cells"),
    [
        (pd.Index(["a", "b"]), "", ["a", "b"]),
        (pd.Index(["a", "b"], name="who"), "who", ["a", "b"]),
        (pd.RangeIndex(7, 11, 2, name="who"), "who", [7, 9]),
    ],
)
def test_an_index_of_pandas_is_a_column(kind, index, name, cells):
    found = table(FROM_PANDAS[kind](pd.DataFrame({"value": [1, 2]}, index)))
    assert sorted(found.header) == sorted([name, "value"])
    assert found.sample[:, found.header.index(name)].to_list() == cells


def test_unnamed_row_numbers_have_no_name():
    frame = pd.DataFrame({"value": [1, 2, 3]}, [3, 900, 4])
    assert table(frame).header == ["value"]
    assert table(saved(frame.to_parquet)).header == ["value", ""]
    assert table(pa.Table.from_pandas(frame)).header == ["value", ""]


def test_an_index_that_partly_repeats_the_columns():
    frame = pd.DataFrame({"item": ["a"], "week": [1], "value": [5]})
    assert results(frame.set_index("item").set_index("week", drop=False, append=True)) == {"a": [5]}


def test_the_first_feather_is_named():
    with refused("unknown_format", "Feather", "version 2", kind=tryouts.DataError):
        results(b"FEA1\0\0\0\0")
