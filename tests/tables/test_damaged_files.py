"""A damaged file is read or refused, and raises nothing else. TRYOUTS_TEST_SEEDS widens the run."""

import io
import json
import random
import re

import pandas as pd
import polars as pl
import pytest
from books import KINDS, Sheet, unzipped, zipped
from cases import SEEDS
from sweeps import some

import tryouts

_FILES_PER_SEED = 3
RECORDS = [
    {"item": f"c{at % 5}", "value": at / 4, "cost": at % 5, "m": {"n": at, "tags": ["a", "b"]}}
    for at in range(12)
]
SHEETS = (
    Sheet(
        "A",
        [["Trials"], ["item", "value", "cost", "x"], ["a", 1.5, 1, "#REF!"], [None, 2, 1]],
        merged=[(0, 0, 0, 2), (2, 0, 3, 0)],
        hidden_rows=(3,),
        hidden_columns=(2,),
    ),
    Sheet("B", [["item", "cost"], ["a", 1]]),
)
WORDS = ["item", "value", "cost", "key", "data", "columns", "index", "results", "a", "a.b", "", "*"]
SCALARS = [None, True, 0, 1, -2.5, 1e308, 10**30, 10**400, "1,5", "\ud800", "\0", *WORDS]
TOKENS = [b"0", b"-1", b"99999999", b"4294967295", b"1e999", b"XFD1048576", b"ZZZZZZZZ1", b""]


def saved(write, **options):
    out = io.BytesIO()
    write(out, **options)
    return out.getvalue()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, how = rng.randrange(len(data) + 1), rng.random()
        if how < 0.5:
            data[at : at + 1] = rng.randbytes(1)
        elif how < 0.7:
            data[at : at + 4] = rng.choice([b"\xff\xff\xff\x7f", b"\xff" * 4, bytes(4)])
        elif how < 0.8:
            del data[at : at + rng.randrange(40)]
        elif how < 0.95:
            start = rng.randrange(len(data) + 1)
            data[at:at] = data[start : start + rng.randrange(40)]
        else:
            del data[at:]
    return bytes(data)


def damaged_inside(data, rng):
    """With sound checksums, so that the damage reaches the parser."""
    parts = unzipped(data)
    name = rng.choice([name for name in parts if "theme" not in name and "docProps" not in name])
    spots = list(re.finditer(rb'(?<=")[\w:]+(?=")|(?<=>)[^<]+(?=<)', parts[name]))
    if spots and rng.random() < 0.5:
        start, end = rng.choice(spots).span()
        return zipped(parts | {name: parts[name][:start] + rng.choice(TOKENS) + parts[name][end:]})
    return zipped(parts | {name: damaged(parts[name], rng)})


def anything(rng, depth):
    how = rng.random()
    if not depth or how < 0.3:
        return rng.choice(SCALARS)
    if how < 0.55:
        return [anything(rng, depth - 1) for _ in range(rng.randrange(4))]
    return some_object(rng, depth)


def some_object(rng, depth):
    return {rng.choice(WORDS): anything(rng, depth - 1) for _ in range(rng.randrange(5))}


def any_json(rng):
    records = [RECORDS[at] | some_object(rng, 3) for at in range(rng.randrange(1, 4))]
    whole = rng.choice([some_object(rng, 4), records, some_object(rng, 2) | {"runs": records}])
    return rng.choice([json.dumps(whole), "\n".join(map(json.dumps, records))]).encode()


def makers():
    frame, books = pl.DataFrame(RECORDS), {kind: write(*SHEETS) for kind, write in KINDS.items()}
    sound = books | {
        "JSON": json.dumps({"version": 1, "results": RECORDS}, indent=1).encode(),
        "JSON list": json.dumps(RECORDS).encode(),
        "JSON lines": "\n".join(map(json.dumps, RECORDS)).encode(),
        "Parquet": saved(frame.write_parquet, compression="uncompressed"),
        "Parquet of pandas": saved(pd.DataFrame(RECORDS).to_parquet),
        "Arrow": saved(frame.write_ipc),
        "Arrow stream": saved(frame.write_ipc_stream),
        "Feather": saved(pd.DataFrame(RECORDS).to_feather),
    }
    for kind, data in sound.items():
        yield pytest.param(lambda rng, data=data: damaged(data, rng), id=kind)
    for kind in ("xlsx", "ods", "xlsb"):
        yield pytest.param(lambda rng, k=kind: damaged_inside(books[k], rng), id=f"inside {kind}")
    yield pytest.param(any_json, id="any JSON")


@pytest.mark.parametrize("make", list(makers()))
def test_only_our_own_errors(make):
    for seed in some(range(_FILES_PER_SEED * len(SEEDS)), 12):
        data = make(random.Random(seed))
        try:
            assert len(tryouts.read(io.BytesIO(data))) > 0
        except tryouts.TryoutsError as error:
            assert str(error).encode()
        except BaseException as error:
            error.add_note(f"The seed was {seed}.")
            raise
