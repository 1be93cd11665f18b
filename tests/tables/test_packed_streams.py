"""A packed file of several streams gives all its rows, or none."""

import bz2
import gzip
import io
import lzma

import pytest
from said import refused

import tryouts
from tryouts.tables.formats.files.packing import zstd

FIRST, SECOND = b"item,value\n" + b"a,1\n" * 3000, b"b,2\n" * 3
pytestmark = pytest.mark.parametrize("pack", [one.compress for one in (gzip, bz2, lzma, zstd)])


@pytest.mark.parametrize("zeros", [0, 4, 100_000])
def test_every_stream_is_read(pack, zeros):
    padded = b"".join(pack(part) + bytes(zeros) for part in (FIRST, b"", SECOND))
    found = tryouts.read(io.BytesIO(padded))
    assert [len(found.observations(item)) for item in found.ids] == [3000, 3]


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda stream: b"?" + stream[1:], id="its start"),
        pytest.param(lambda stream: stream[:4] + b"\xff" * 12 + stream[16:], id="its middle"),
        pytest.param(lambda stream: stream[:-3], id="cut short"),
        pytest.param(lambda stream: stream[:1], id="barely begun"),
        pytest.param(lambda stream: SECOND, id="not packed"),
    ],
)
def test_a_damaged_later_stream_is_refused(pack, damage):
    with refused("damaged_file"):
        tryouts.read(io.BytesIO(pack(FIRST) + damage(pack(SECOND))))
