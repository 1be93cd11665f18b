"""Packed files are read, and other known formats are named."""

import bz2
import contextlib
import gzip
import io
import lzma
import pickle
import sqlite3
import tarfile
import zipfile

import numpy as np
import polars as pl
import pytest
from said import noted, refused

import tryouts
from tryouts.tables.formats.files.packing import zstd

FRAME = pl.DataFrame({"item": ["ana", "ben"], "value": [1, 2]})
CSV = FRAME.write_csv().encode()


def read(content, **options):
    return tryouts.read(io.BytesIO(content), **options)


def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def tarred(out):
    with tarfile.open(fileobj=out, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))


def database():
    with contextlib.closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table t (item)")
        return connection.serialize()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd.compress,
    "zip": lambda content: zipped({"runs/": "", "runs/t": content, "__MACOSX/runs/._t": "x"}),
    "gzip in a zip": lambda content: zipped({"t.gz": gzip.compress(content)}),
}
CONTENTS = {
    "CSV": CSV,
    "UTF-16": CSV.decode().encode("utf-16"),
    "JSON Lines": FRAME.write_ndjson().encode(),
    "ARFF": b"@relation r\n@attribute item string\n@attribute value real\n@data\nana,1\nben,2\n",
    "Parquet": written(FRAME.write_parquet),
    "workbook": written(FRAME.write_excel),
}


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize("kind", CONTENTS)
def test_a_packed_file_may_hold_any_format(packer, kind):
    candidates = read(PACKERS[packer](CONTENTS[kind]))
    assert candidates.ids.tolist() == ["ana", "ben"]
    assert candidates.observations("ben").tolist() == [2]


@pytest.mark.parametrize("packer", PACKERS)
def test_the_unpacked_size_is_limited(packer, monkeypatch):
    monkeypatch.setattr("tryouts.tables.formats.table.FREE_EXPANSION", 1 << 16)
    with refused("too_large", "250 times", kind=tryouts.DataError):
        read(PACKERS[packer](CSV + b"ana,1\n" * 200_000))


@pytest.mark.parametrize("packer", ["bz2", "xz", "zstd"])
def test_a_file_cut_short_is_refused(packer):
    with refused("damaged_file", kind=tryouts.DataError):
        read(PACKERS[packer](CSV)[:-5])


def test_papers_beside_the_table_get_a_note():
    found = read(zipped({"README.md": "Read me", "t.csv": CSV}))
    assert noted(found, "unread_files", 'read "t.csv"', " 1 ", '"README.md"')


@pytest.mark.parametrize(
    ("content", "says"),
    [
        pytest.param(
            zipped({"a.csv": CSV, "b.csv": CSV}),
            ["several_tables", '2: "a.csv", "b.csv"'],
            id="several",
        ),
        pytest.param(zipped({}), ["several_tables", "none"], id="none"),
        pytest.param(
            gzip.compress(gzip.compress(PACKERS["gzip in a zip"](CSV))),
            ["too_large", "3 times"],
            id="4",
        ),
    ],
)
def test_an_archive_must_show_one_table(content, says):
    with refused(*says, kind=tryouts.DataError):
        read(content)


FOREIGN = {
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "SQLite": database(),
    "DuckDB": b"checksumDUCK" + (999).to_bytes(8, "little") + bytes(32) + b"v2.0.1",
    "a DuckDB database": b"checksumDUCK" + (64).to_bytes(8, "little") + bytes(32),
    "pickle": pickle.dumps({"ana": [1]}),
    "Python pickle": pickle.dumps({"ana": [1]}, protocol=2),
    "HDF5": b"\x89HDF\r\n\x1a\n\0\0",
    "npy": written(lambda out: np.save(out, np.ones(2))),
    "npz": written(lambda out: np.savez(out, np.ones(2))),
    "SPSS": b"$FL2@(#) IBM SPSS STATISTICS",
    "Stata": b"<stata_dta><header>",
    "a Stata file": written(lambda out: FRAME.to_pandas().to_stata(out, version=114)),
    "RData": gzip.compress(b"RDX3\nX\n\0\0\0\3"),
    "rds": gzip.compress(b"X\n\0\0\0\3"),
    "7z": b"7z\xbc\xaf\x27\x1c\0\4",
    "RAR": b"Rar!\x1a\x07\x01\0",
    "tar": written(tarred),
    "PNG": b"\x89PNG\r\n\x1a\n",
    "JPEG": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "docx": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "Numbers": zipped({"Index/Document.iwa": "", "preview.jpg": ""}),
    "ORC": written(FRAME.to_pandas().to_orc),
    "Avro": written(FRAME.write_avro),
    "HTML": b"<!DOCTYPE html>\n<html>",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_another_format_is_named(name):
    with refused("unknown_format", name, kind=tryouts.DataError):
        read(FOREIGN[name])


@pytest.mark.parametrize("first", ["ORC", "ORCID", "BMI", "BZh", "Obj", "CDF", "X", "PK"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
def test_a_header_is_not_taken_for_a_signature(first, encoding):
    assert read(f"{first},item,value\nx,ana,1\n".encode(encoding)).ids.tolist() == ["ana"]
