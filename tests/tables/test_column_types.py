"""A column of any type is read, and one that is not used never stops a read."""

import contextlib
import enum
import io
import os
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest
from said import refused

import tryouts
from tryouts.tables.cells.texts import as_text
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.columnar import foreign
from tryouts.tables.sources.listing import listed, open_table

BASE = {"item": ["a", "b"], "value": [1, 2], "cost": [3, 4]}
INDIA, ENDLESS = pa.timestamp("us", "+05:30"), pa.array([2**31 - 1, -(2**31) + 1], pa.date32())
ARROW = {
    "an offset": pa.array([1, None], INDIA),
    "no zone": pa.array([1, 2], pa.timestamp("ms", "Mars/Base")),
    "offsets in lists": pa.array([[1], None], pa.list_(INDIA)),
    "endless dates": ENDLESS,
    "endless dates in lists": pa.ListArray.from_arrays([0, 0, 2], ENDLESS),
    "endless dates in structs in lists": pa.ListArray.from_arrays(
        [0, 1, 2], pa.StructArray.from_arrays([ENDLESS], ["until"])
    ),
    "an endless moment": pa.array([1, 2**63 - 1], pa.timestamp("us", "Europe/Paris")),
    "an endless duration": pa.array([1, 2**62], pa.duration("ms")),
    "a time": pa.array([1, 86_399], pa.time32("s")),
    "a wide decimal": pa.array([Decimal(1), None], pa.decimal256(50, 2)),
    "a round decimal": pa.array([Decimal(100), None], pa.decimal128(5, -2)),
    "half floats": pa.array(np.array([0.1, np.nan], np.float16)),
    "an interval": pa.array([(1, 2, 3), None], pa.month_day_nano_interval()),
    "a map": pa.array([[("k", b"\xff")], []], pa.map_(pa.string(), pa.binary())),
    "uuids": pa.array([b"\xff" * 16, None], pa.uuid()),
    "json": pa.array(["1", "{}"], pa.json_()),
    "a union": pa.UnionArray.from_sparse(
        pa.array([0, 1], pa.int8()), [pa.array([1, 2]), pa.array(["x", "y"])]
    ),
    "runs": pa.RunEndEncodedArray.from_arrays([2], ["x"]),
    "a view of lists": pa.array([[1], [2]], pa.list_view(pa.int8())),
    "coded bytes": pa.array([b"x", b"\xff"]).dictionary_encode(),
    "an empty struct": pa.array([{}, {}], pa.struct([])),
    "nothing": pa.nulls(2),
    "arrays of dates": pa.FixedSizeListArray.from_arrays(ENDLESS, 1),
    "periods": pa.array(pd.period_range("2024-01", periods=2, freq="W")),
    "ranges": pa.array(pd.interval_range(0, 2)),
}
PANDAS = {
    "periods": pd.period_range("2024-01", periods=2, freq="M"),
    "ranges": pd.cut([1, 5], 2),
    "an offset": pd.to_datetime(["2024-01-01T10:00+05:30", None]),
    "far dates": np.array(["20000-01-01", "NaT"], "datetime64[s]"),
    "durations": pd.to_timedelta([1, None], "D"),
    "complex": [1j, 2],
    "long floats": np.array([1, 2], np.longdouble),
    "big-endian": np.array([1, 2], ">i4"),
    "sparse": pd.arrays.SparseArray([1, 0]),
    "nullable": pd.array([True, None]),
    "bytes": [b"\xff", bytearray(b"x")],
    "fractions": [Fraction(1, 3), Decimal("NaN")],
    "objects": [object(), enum.Flag("Colour", "RED").RED],
    "arrays": pd.Series([np.array(1.5), np.ones((2, 2))], dtype=object),
    "sets": [{1}, (2, ("x", None))],
    "a vast number": pd.Series([10**400, 1.5], dtype=object),
}


def parquet(table):
    pyarrow.parquet.write_table(table, out := io.BytesIO())
    return io.BytesIO(out.getvalue())


def ipc(table, new=pa.ipc.new_file):
    with new(out := io.BytesIO(), table.schema) as writer:
        writer.write(table)
    return io.BytesIO(out.getvalue())


CARRIERS = {
    "table": lambda table: table,
    "pandas": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "parquet": parquet,
    "file": ipc,
    "stream": lambda table: ipc(table, pa.ipc.new_stream),
}
carried = pytest.mark.parametrize("carry", CARRIERS.values(), ids=CARRIERS)


def check_harmless(source, capfd):
    before = dict(os.environ)
    assert tryouts.read(source()).costs.tolist() == [3, 4]
    for cells in open_table(listed(source())[0], Hints(wanted=())).sample:
        assert len(as_text(cells).to_list()) == len(cells.to_list()) == 2
    for role in ("item", "value", "time"):
        with contextlib.suppress(tryouts.TryoutsError):
            tryouts.read(source(), **{role: "other"})
    assert (capfd.readouterr().err, dict(os.environ)) == ("", before)


@carried
@pytest.mark.parametrize("kind", ARROW)
def test_any_type_of_arrow(carry, kind, capfd):
    table = pa.table(BASE | {"other": ARROW[kind]})
    try:
        carry(table)
    except (pa.ArrowException, OSError):
        assert carry is parquet  # It cannot hold every type.
    else:
        check_harmless(lambda: carry(table), capfd)


@pytest.mark.parametrize("kind", PANDAS)
def test_any_type_of_pandas(kind, capfd):
    check_harmless(lambda: pd.DataFrame(BASE | {"other": PANDAS[kind]}), capfd)


@pytest.mark.parametrize("kind", [pl.Object, pl.Int128, pl.Date, pl.Duration("ms")])
def test_any_type_of_polars(kind, capfd):
    other = pl.Series([2**31 - 1, None], dtype=kind)
    check_harmless(lambda: pl.DataFrame(BASE | {"other": other}), capfd)


def test_a_type_that_needs_pyarrow_says_so(monkeypatch):
    monkeypatch.setattr(foreign, "find_spec", lambda name: None)
    with refused("unknown_format", '"other"', "pyarrow"):
        tryouts.read(ipc(pa.table(BASE | {"other": ARROW["runs"]})))


@carried
def test_bytes_are_text(carry):
    columns = {"item": [b"ana", "zoé".encode()], "value": [b"1.5", b"2"], "key": [b"\xff\0", b"k"]}
    found = tryouts.read(carry(pa.table(columns)))
    assert (found.ids.tolist(), found.observations("ana").tolist()) == (["ana", "zoé"], [1.5])
    assert found.attributes["key"].tolist() == ["ff00", "k"]


@pytest.mark.skipif(pl.__version__ < "2", reason="Polars 1 hands on only their numbers")
@pytest.mark.parametrize("unit", ["Y", "Q", "M", "D", "h"])
def test_periods_read_as_pandas_prints_them(unit):
    periods = pd.period_range("2023-12-31", periods=2, freq=unit)
    found = tryouts.read(parquet(pa.table(BASE | {"when": pa.array(periods)})))
    assert [one.replace("T", " ") for one in found.attributes["when"]] == list(map(str, periods))


@carried
def test_moments_with_an_offset_give_the_order(carry):
    table = pa.table({"item": ["a", "a"], "value": [2, 1], "at": pa.array([9**9, 0], INDIA)})
    assert tryouts.read(carry(table), time="at").observations("a").tolist() == [1, 2]


def test_an_endless_date_is_no_time():
    with refused("bad_time", "row 1", "infinity"):
        tryouts.read(parquet(pa.table(BASE | {"until": ENDLESS})), time="until")


NARROW = pd.Series([0.1, 0.2], dtype="float32")


@pytest.mark.parametrize(
    "kind",
    ["float32", "Float32", "float32[pyarrow]", "category", "Sparse[float32]", "float16"],
)
def test_narrow_floats_mean_what_they_print(kind):
    costs = NARROW.astype(kind)
    found = tryouts.read(pd.DataFrame(BASE | {"cost": costs}))
    assert len(tryouts.select(found, budget=0.3, objective="sum").items) == 2
    assert found.costs.tolist() == [0.1, 0.2]


def test_narrow_floats_beside_wide_ones():
    found = tryouts.read(pd.DataFrame({"item": ["a", "b"], "w1": NARROW, "w2": [0.5, 0.7]}))
    assert found.observations("a").tolist() == [0.1, 0.5]


@pytest.mark.parametrize("series", [pd.Series([1, 2], ["a", "b"]), pl.Series([1, 2])])
def test_a_series_is_refused(series):
    with refused("bad_shape", "Series"):
        tryouts.read(series)


def test_a_frame_of_dask_is_refused():
    dask = pytest.importorskip("dask.dataframe")
    with refused("bad_shape", "compute()"):
        tryouts.read(dask.from_pandas(pd.DataFrame(BASE), npartitions=1))
