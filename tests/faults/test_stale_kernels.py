"""An upgrade that changes what a kernel takes in must not leave its old machine code in use."""

import importlib
import sys

import numba
import pytest
from numba.core.caching import Cache

from tryouts.support import compiled

PARTS = """\
from typing import NamedTuple
from tryouts.support.compiled import inner_kernel
FIRST, SECOND, DEEP, UNUSED = 1, 10, 100, 0
class Pair(NamedTuple):
    low: int
    high: int
@inner_kernel
def step(x, by=1000):
    return x + DEEP + by + 10000
"""
KERNEL = """\
import upgraded_parts
from upgraded_parts import FIRST, step
from tryouts.support.compiled import kernel
@kernel
def total(pair):
    return step(FIRST + upgraded_parts.SECOND) + 100000 * pair.low
"""


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Install these parts beside a kernel whose own file never changes; give its sum, and
    whether that came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "upgraded_kernel.py").write_text(KERNEL)

    def install(parts):
        (tmp_path / "upgraded_parts.py").write_text(parts)
        importlib.invalidate_caches()
        try:
            total = importlib.import_module("upgraded_kernel").total
            pair = sys.modules["upgraded_parts"].Pair(low=1, high=2)
            return total(pair), bool(total.stats.cache_hits)
        finally:
            del sys.modules["upgraded_kernel"], sys.modules["upgraded_parts"]

    return install


@pytest.mark.parametrize(
    ("old", "new", "total"),
    [
        ("= 1, 10,", "= 2, 10,", 111112),
        ("= 1, 10,", "= 1, 20,", 111121),
        (" 100, 0", " 200, 0", 111211),
        ("by=1000", "by=2000", 112111),
        ("+ 10000", "+ 20000", 121111),
        ("low: int\n    high: int", "high: int\n    low: int", 111111),
    ],
)
def test_a_change_in_another_file_compiles_it_again(old, new, total, release):
    assert release(PARTS) == (111111, False)
    assert release(PARTS.replace(old, new)) == (total, False)


def test_an_edit_that_it_does_not_take_in_compiles_nothing(release):
    release(PARTS)
    assert release("# A comment.\n" + PARTS.replace("100, 0", "100, 7")) == (111111, True)


def test_without_a_private_name_numbas_own_cache_is_used(release, monkeypatch, request):
    monkeypatch.delitem(sys.modules, "tryouts.support.kernel_cache", raising=False)
    monkeypatch.setattr(Cache, "_renamed", Cache._load_overload, raising=False)
    monkeypatch.delattr(Cache, "_load_overload")
    monkeypatch.setattr(Cache, "load_overload", Cache._renamed)
    compiled._own_cache.cache_clear()
    request.addfinalizer(compiled._own_cache.cache_clear)
    assert [release(PARTS), release(PARTS)] == [(111111, False), (111111, True)]
