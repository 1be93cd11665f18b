"""Shapes of input that are hard for a search, and a plain one for comparison."""

import inspect
import runpy
from functools import partial

import numpy as np

import tryouts
from benchmarks.common import DATA, header, need_data, row, timed

SHAPES = DATA.parent / "cases" / "hard_shapes.py"


def shapes():
    found = runpy.run_path(str(SHAPES))
    return {n: f for n, f in found.items() if inspect.isfunction(f) and not n.startswith("_")}


if __name__ == "__main__":
    need_data()
    forecasts = []
    header("shape", "seconds", "value", "value / bound")
    for name, shape in shapes().items():
        candidates, options = shape(np.random.default_rng(0))
        seconds, team = timed(partial(tryouts.select, candidates, **options), 2)
        label = name.replace("_", " ")
        row(label, seconds, f"{team.value:.6g}", f"{team.value / team.bound:.4f}")
        if name.startswith(("forecast", "top", "own")):
            forecasts.append((label, timed(team.forecast, 2)[0], seconds))
    header("shape", "forecast, seconds", "x its select")
    for label, forecast, seconds in forecasts:
        row(label, forecast, forecast / seconds)
