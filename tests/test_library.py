"""The library as a notebook and a type checker see it."""

import inspect
import subprocess
import sys
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from said import refused
from sweeps import size

import tryouts

OPTIONS = {"budget": 500, "objective": "max"}


@pytest.mark.parametrize("opened", [str, Path, pd.read_csv, pl.read_csv])
def test_a_path_or_a_frame_stands_for_candidates(opened, example):
    source, read = opened(example), tryouts.read(example)
    assert tryouts.select(source, **OPTIONS) == tryouts.select(read, **OPTIONS)
    assert (tryouts.scores(source, **OPTIONS) == tryouts.scores(read, **OPTIONS)).all()
    assert tryouts.plan(source, **OPTIONS) == tryouts.plan(read, **OPTIONS)
    assert (
        tryouts.evaluate(source, ["bold-gia"], objective="max")
        == read.observations("bold-gia").mean()
    )


def test_a_frame_that_needs_keywords_is_sent_to_read():
    with refused("unclear_columns", 'item="name"', "tryouts.read", kind=tryouts.DataError):
        tryouts.select(pd.DataFrame({"name": ["a"], "points": [1]}), **OPTIONS)


def test_every_result_is_a_pandas_frame(example):
    team = tryouts.select(example, **OPTIONS)
    results = {
        "adds": team,
        "gain": team.alternatives(2),
        "break_even": team.why("novice-jo"),
        "rate": team.forecast(resamples=2),
        "budget": tryouts.frontier(example, budgets=[300, 600], objective="max"),
        "delivered": tryouts.backtest(example, **OPTIONS),
        "test_next": tryouts.plan(example, **OPTIONS),
    }
    for column, result in results.items():
        frame = result.to_pandas()
        assert list(frame.columns) == result.to_frame().columns
        assert frame[column].tolist() == result.to_frame()[column].to_list() != []


def test_pandas_needs_no_arrow():
    script = (
        "import sys; sys.modules['pyarrow'] = None; import pandas, tryouts;"
        "table = pandas.DataFrame({'item': ['a', 'b'], 'value': [1, 2]});"
        "print(*tryouts.select(table, budget=1, objective='sum').to_pandas()['item'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "b\n"


def test_everything_public_has_a_docstring():
    modules = (tryouts, tryouts.objectives, tryouts.theory)
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    for name, kind in list(public.items()):
        for attribute in dir(kind) if inspect.isclass(kind) else ():
            member = inspect.getattr_static(kind, attribute)
            is_own = attribute[0] != "_" and not hasattr(Exception, attribute)
            if is_own and (callable(member) or hasattr(member, "__get__")):
                public[f"{name}.{attribute}"] = getattr(kind, attribute)
    bare = [n for n, one in public.items() if (inspect.getdoc(one) or f"{n}(").startswith(f"{n}(")]
    assert bare == []


SLIPS = """import polars, tryouts
c = tryouts.read("t.csv", cost_rule="mean")
tryouts.select(polars.DataFrame(), budget=1, objective="max", method="exact").report("r.html")
tryouts.frontier(c, budgets=[1], objective="max", quotas={"club": (None, 3)}, include=["a"])
tryouts.select(c, budget=1, objective="max", method="fast")  # slip
tryouts.select(c, buget=1, objective="max")  # slip
tryouts.frontier(c, budgets=[1], objective="max", shrinkage="on")  # slip
tryouts.backtest(c, budget=1, objective="max", max_sise=3)  # slip
tryouts.scan("t.csv", cost_rule="latest")  # slip
tryouts.selct  # slip
"""


ONLY_WHAT_THE_SLIPS_USE = """[mypy]
ignore_missing_imports = True
follow_imports = skip
[mypy-tryouts.*,numpy.*,polars.*]
follow_imports = normal
"""


def test_a_checker_catches_slips(tmp_path):
    (config := tmp_path / "mypy.ini").write_text(ONLY_WHAT_THE_SLIPS_USE)
    narrow = size([], quick=["--config-file", config, "--cache-dir", ".mypy_cache/slips"])
    (script := tmp_path / "slips.py").write_text(SLIPS)
    command = [sys.executable, "-m", "mypy", "--no-error-summary", *narrow, script]
    found = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    flagged = {int(line.split(":")[1]) for line in found.stdout.splitlines() if ": error" in line}
    assert flagged == {at for at, line in enumerate(SLIPS.splitlines(), 1) if "# slip" in line}
