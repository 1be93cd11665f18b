"""Numba's cache only saves time: a kernel runs whatever has become of it."""

import errno
import runpy
import subprocess
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

import tryouts
from tryouts.support.compiled import kernel

LOAD_ALL = """
import importlib, pkgutil, sys, numba, tryouts
loaded = 0
for part in ("models", "objectives", "search", "shrinkage", "tables", "worth"):
    package = importlib.import_module(f"tryouts.{part}")
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for one in vars(importlib.import_module(found.name)).values():
            if isinstance(one, numba.core.dispatcher.Dispatcher) and one._cache.cache_path:
                for key in one._cache._cache_file._load_index():
                    loaded += one._cache.load_overload(key[0], one.targetctx) is not None
print(loaded, "numba.typed.dictimpl" in sys.modules)
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Make the same kernel again, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")
    double = runpy.run_path(str(tmp_path / "doubling.py"))["double"]
    double.__module__ = double.__globals__["__name__"] = __name__
    return lambda: kernel(double)


def is_cached(compiled):
    assert compiled(4) == 8
    return bool(compiled.stats.cache_hits)


def test_a_sound_cache_is_used(fresh):
    assert [is_cached(fresh()), is_cached(fresh())] == [False, True]


@pytest.mark.parametrize("content", [b"", b"not a pickle"])
@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(kind, content, fresh, tmp_path):
    is_cached(fresh())
    (file,) = tmp_path.rglob(f"*.{kind}")
    file.write_bytes(content)
    assert [is_cached(fresh()), is_cached(fresh())] == [False, True]


def test_a_full_disk_is_passed_over(fresh, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert [is_cached(fresh()), is_cached(fresh())] == [False, False]


def test_cached_kernels_load_without_the_compiler():
    """LLVM would end the process if one needed a symbol that only the compiler registers."""
    tryouts.select(
        tryouts.Candidates([[1, 5], [2, 3], [0, 4]], [1, 1, 1]), budget=2, objective="max"
    )
    loaded, has_compiler = subprocess.check_output([sys.executable, "-c", LOAD_ALL]).split()
    assert int(loaded) > 0 and has_compiler == b"False"
