"""Shapes of input that are hard for a search, against version 1.0's time on a plain one."""

import inspect
import runpy
from functools import partial

import numpy as np

import tryouts
from benchmarks.common import DATA, header, in_process, need_data, row, timed, version_one

SHAPES = DATA.parent / "cases" / "hard_shapes.py"
PLAIN = f"""
import runpy, numpy, tryouts
from benchmarks.common import timed
candidates, options = runpy.run_path({str(SHAPES)!r})["plain"](numpy.random.default_rng(0))
print(timed(lambda: tryouts.select(candidates, **options))[0])
"""


def yardstick():
    with version_one() as env:
        return in_process(PLAIN, env)[0]


def shapes():
    found = runpy.run_path(str(SHAPES))
    return {n: f for n, f in found.items() if inspect.isfunction(f) and not n.startswith("_")}


if __name__ == "__main__":
    need_data()
    plain, forecasts = yardstick(), []
    header("shape", "seconds", f"x 1.0's plain ({plain:.2g} s)", "value", "value / bound")
    for name, shape in shapes().items():
        candidates, options = shape(np.random.default_rng(0))
        seconds, team = timed(partial(tryouts.select, candidates, **options), 2)
        label = name.replace("_", " ")
        row(label, seconds, seconds / plain, f"{team.value:.6g}", f"{team.value / team.bound:.4f}")
        if name.startswith(("forecast", "top", "own")):
            forecasts.append((label, timed(team.forecast, 2)[0], seconds))
    header("shape", "forecast, seconds", "x its select")
    for label, forecast, seconds in forecasts:
        row(label, forecast, forecast / seconds)
